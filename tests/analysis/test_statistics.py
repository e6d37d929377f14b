import numpy as np
import pytest
from scipy import stats

from cebench.analysis.published import PrintedValue
from cebench.analysis.summary import STATISTICS, summarise, tied_levels
from cebench.analysis.verdicts import PrintedRange, chance_of_beating, judge
from cebench.store.records import Cell, Experiment, Results, Run


def summary(values, infeasible=(), failed=0, missing=0, sense="min"):
    runs = [Run("k", 0, "ok", f=f, violation=0, feasible=True) for f in values]
    runs += [Run("k", 0, "ok", f=f, violation=violation) for f, violation in infeasible]
    runs += [Run("k", 0, "failed")] * failed
    shared = {"seed": 1, "budget": 1, "equality_tolerance": 0, "inequality_tolerance": 0, "params": {}}
    cell = Cell(problem="p", label="a", algorithm="a", runs=len(runs) + missing, key="k", **shared)
    problem = {"sense": sense, "optimum": None, "lower": [], "upper": [], "inequalities": 1, "equalities": 0}
    experiment = Experiment(name="e", problems={"p": problem}, algorithms={}, cells=[cell])
    return summarise(Results(experiment, {"k": dict(enumerate(runs, 1))}), cell)


def verdict(ours, statistic, printed):
    return judge(ours, PrintedValue("p", "a", "", statistic, printed), 30)


def test_the_five_statistics_respect_the_sense():
    values = [4.0, 1.0, 2.0, 9.0]
    std = np.std(values, ddof=1)
    assert [summary(values).get(name) for name in STATISTICS] == pytest.approx([1, 3, 4, 9, std])
    assert [summary(values, sense="max").get(name) for name in STATISTICS] == pytest.approx([9, 3, 4, 1, std])


def test_feasible_runs_rank_first_and_the_others_are_counted():
    ours = summary([5.0, 7.0], infeasible=[(-9.0, 2.0), (-1.0, 3.0), (0.0, 1.0)], failed=1, missing=2)
    assert [ours.get(name) for name in ("best", "median", "mean", "worst")] == [5, 0, 6, -1]
    assert [ours.is_infeasible(name) for name in ("best", "median", "worst")] == [False, True, True]
    assert ours.shortfall() == "2 of 8 runs feasible; 3 infeasible, 1 failed, 2 missing"


def test_round_off_is_a_tie():
    assert tied_levels(summary([1e4, 1e4 + 1e-9, 1e4 + 1e-3], infeasible=[(0.0, 1e-12)]).ranked, 1) == [0, 0, 1, 2]


def test_the_rank_law_is_beta_binomial():
    assert chance_of_beating(22, 25, 15.5, 30) == pytest.approx(stats.betabinom.sf(21, 25, 15.5, 15.5))


@pytest.mark.parametrize(
    ("statistic", "printed", "expected"),
    [
        ("mean", "10.5", "equal"),
        ("mean", "10.60", "within chance"),
        ("mean", "11.00", "better"),
        ("mean", "10.00", "worse"),
        ("median", "10.01", "worse"),
        ("median", "10.99", "better"),
        ("best", "9.90", "within chance"),
        ("best", "9.00", "worse"),
        ("best", "10.50", "better"),
        ("worst", "10.90", "within chance"),
        ("worst", "10.50", "worse"),
        ("worst", "12.00", "better"),
        ("std", "0.3", "equal"),
        ("std", "0", "worse"),
        ("std", "5.0", "better"),
    ],
)
def test_verdicts(statistic, printed, expected):
    values = np.linspace(10, 11, 30)
    assert verdict(summary(values.tolist()), statistic, printed) == expected
    mirrored = printed if statistic == "std" else f"-{printed}"
    assert verdict(summary((-values).tolist(), sense="max"), statistic, mirrored) == expected


def test_infeasible_runs_count_against_a_verdict():
    assert verdict(summary([1.0] * 29, [(1.0, 1.0)]), "mean", "1.0") == "within chance"
    assert verdict(summary([1.0] * 29, [(1.0, 1.0)]), "worst", "1.0") == "worse"
    assert verdict(summary([1.0] * 15, [(1.0, 1.0)] * 15), "mean", "1.0") == "worse"


def test_two_blocks_of_one_method_are_seldom_told_apart():
    rng, found = np.random.default_rng(0), []
    for _ in range(100):
        ours, theirs = (summary(rng.normal(size=30).tolist()) for _ in range(2))
        found += [verdict(ours, name, f"{theirs.get(name):.6f}") for name in STATISTICS]
    assert found.count("better") + found.count("worse") <= 0.02 * len(found)


@pytest.mark.parametrize("statistic", ["best", "mean"])
def test_equal_means_that_ours_rounds_to_the_printed_digits(statistic):
    found = [verdict(summary([f] * 30), statistic, "2.50") for f in (2.494, 2.496, 2.504, 2.506)]
    assert found == ["better", "equal", "equal", "worse"]


def test_a_mean_is_within_chance_up_to_three_standard_errors():
    values = np.linspace(10, 11, 30)
    error = values.std(ddof=1) * (2 / 30) ** 0.5
    found = [verdict(summary(values.tolist()), "mean", f"{10.5 + k * error:.6f}") for k in (-3.05, -2.95, 2.95, 3.05)]
    assert found == ["worse", "within chance", "within chance", "better"]


def test_ties_end_at_1e_8_of_the_value():
    assert tied_levels(summary([1, 1 + 0.9e-8, 1 + 1.2e-8]).ranked, 1) == [0, 0, 1]


def test_a_median_between_a_feasible_and_an_infeasible_run_is_the_infeasible_ones():
    ours = summary([5.0], infeasible=[(1.0, 2.0)])
    assert (ours.get("median"), ours.is_infeasible("median")) == (1, True)


def test_the_standard_error_takes_in_how_few_runs_the_paper_made():
    ours, printed = summary(np.linspace(10, 11, 30).tolist()), PrintedValue("p", "a", "", "mean", "10.1000")
    assert [judge(ours, printed, runs) for runs in (3, 30)] == ["within chance", "worse"]


def ranged(ours, statistic, sign=1, optimum=None, **printed):
    figures = {name: PrintedValue("p", "a", "", name, text) for name, text in printed.items()}
    return judge(ours, figures[statistic], 50, PrintedRange.of(figures, sign, 50, optimum))


@pytest.mark.parametrize("statistic", ["mean", "worst", "std"])
@pytest.mark.parametrize("sign", [1, -1])
def test_our_own_spread_does_not_excuse_what_lies_outside_the_papers_range(statistic, sign):
    printed = {name: f"{sign * f:.3f}" for name, f in {"best": -14.997, "mean": -14.989, "worst": -14.968}.items()}
    printed["std"] = "0.005"
    near, far = ([-14.99] * 48 + [last] * 2 for last in (-14.95, -12.288))
    near, far = (summary([sign * f for f in runs], sense="min" if sign > 0 else "max") for runs in (near, far))
    assert judge(far, PrintedValue("p", "a", "", statistic, printed[statistic]), 50) == "within chance"
    assert [ranged(ours, statistic, sign, **printed) for ours in (near, far)] == ["within chance", "worse"]


def test_a_printed_mean_near_the_optimum_bounds_the_papers_worst_run():
    found = [ranged(summary([0.0] * 49 + [last]), "mean", optimum=0.0, mean="0.0100") for last in (24.0, 26.0)]
    assert found == ["within chance", "worse"]  # no run of the paper's was above 50 times 0.01
