"""The rules of `cebench check`, on made-up runs."""

import pytest
from scipy import stats

from cebench.analysis.baseline_check import compare_with_baseline
from tests.fabricate import results


def regressions(new, old, exact=False, **changes):
    return compare_with_baseline(results(new, **changes), results(old, **changes), exact).regressions


def test_a_difference_that_counts_alone_is_within_chance_among_many_cells():
    old, new = [*map(float, range(20))], [k + 8.5 for k in range(20)]  # p = 9e-5
    (alone,) = regressions({"p": {"a": new}}, {"p": {"a": old}})
    others = {f"q{k}": {"a": old} for k in range(10)}
    assert "worse values" in alone and not regressions({"p": {"a": new}} | others, {"p": {"a": old}} | others)


def test_worse_follows_the_sense():
    low, high = ({"p": {"a": [k + shift for k in range(20)]}} for shift in (0.0, 30.0))
    assert regressions(high, low) and not regressions(low, high)
    assert regressions(low, high, problem={"sense": "max"}) and not regressions(high, low, problem={"sense": "max"})


@pytest.mark.parametrize(
    "change",
    [{"x": [0, 1e-300]}, {"f": 1 + 3e-16}, {"violation": 1e-9}, {"evaluations": 9}, {"objective_evaluations": 9}],
)
def test_the_exact_check_notices_one_field(change):
    run = {"x": [0, 0], "f": 1.0, "violation": 0.0, "feasible": True, "objective_evaluations": 5}
    same, other = {"p": {"a": [run]}}, {"p": {"a": [run | change]}}
    (finding,) = regressions(other, same, exact=True)
    assert next(iter(change)) in finding.partition("differs")[2] and not regressions(same, same, exact=True)


def test_a_failed_run_fails_the_check_even_in_a_new_cell():
    found = regressions({"p": {"a": [1.0, None], "b": [None, 1.0]}}, {"p": {"a": [1.0, 1.0]}})
    assert found == ["p, a: 1 of 2 runs failed", "p, b: 1 of 2 runs failed"]


def test_with_few_runs_only_three_times_the_old_range_fails():
    old = {"p": {"a": [1.0, 2.0]}}
    assert regressions({"p": {"a": [5.1, 6.0]}}, old) and not regressions({"p": {"a": [4.9, 6.0]}}, old)


@pytest.mark.parametrize(("new", "old"), [(5, 30), (15, 100)])
def test_on_two_valued_results_false_alarms_stay_under_one_in_a_thousand(new, old):
    """However many runs of both sides are bad, chance alone deals them hypergeometrically."""

    def cell(bad, runs):
        return {"p": {"a": [1.0] * bad + [0.0] * (runs - bad)}}

    rates = [
        sum(
            stats.hypergeom.pmf(ours, new + old, bad, new)
            for ours in range(min(bad, new) + 1)
            if regressions(cell(ours, new), cell(bad - ours, old))
        )
        for bad in range(1, 9)
    ]
    assert 0 < max(rates) <= 0.001
