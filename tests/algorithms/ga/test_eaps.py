"""EA-PS: its operators against known answers, and the bundled config against what a sound implementation reaches."""

import math
import re
from statistics import median

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cebench
from cebench.algorithms.ga._hooke_jeeves import PatternSearchParameters, hooke_jeeves
from cebench.algorithms.ga._nsga2 import crowding, front_ranks, survive
from cebench.algorithms.ga._penalty_loop import fitted_penalty
from cebench.algorithms.ga._sbx import polynomial_mutation, sbx
from cebench.algorithms.ga.eaps import EapsParameters
from cebench.analysis.published import published_tables
from cebench.core.algorithm import pack
from cebench.core.evaluator.python import Evaluator
from cebench.core.point_values import values_at
from cebench.core.result import Conditions
from cebench.jit.rng import new_rng
from cebench.problems.registry import find_problem
from cebench.store.reading import read_results
from tests.conftest import ROOT, command

pytestmark = pytest.mark.xdist_group("eaps")


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1, max_size=25))
def test_fronts_are_those_of_peeling_off_the_non_dominated(points):
    expected, left = {}, set(points)
    for rank in range(len(points)):
        front = {p for p in left if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in left)}
        expected |= dict.fromkeys(front, rank)
        left -= front
    first, second = np.array(points, float).T.copy()
    assert front_ranks(first, second)[0].tolist() == [expected[point] for point in points]


def test_crowding_sums_the_gaps_between_neighbours_in_each_front():
    first, second = np.array([4.0, 0, 1, 10, 5, 6, 11]), np.array([1.0, 5, 3, 0, 9, 8, 7])
    distances = crowding(first, second, *front_ranks(first, second))
    assert distances == pytest.approx([9 / 10 + 3 / 5, math.inf, 4 / 10 + 4 / 5, math.inf, math.inf, 2, math.inf])


def test_a_point_beyond_the_front_limit_ranks_last_however_low_its_f():
    ev = Evaluator(cebench.Problem("line", [(0, 9)], sum), Conditions(1)).state
    pool = np.array([[0, -99, 3.0], [1, -50, 2.0], [2, 7, 0.5], [3, 5, 0.0], [4, 4, 0.9]])  # x, f, violation
    members = np.empty((4, 3))
    assert survive(ev, pool, np.ones(1), 1.0, members) == 2
    assert members[:, 0].tolist() == [3, 4, 2, 1]


@pytest.mark.parametrize("index", [1.0, 10.0])
def test_sbx_keeps_the_parents_mean_and_has_its_spread(index):
    first, second, far = np.full(40_000, 1.0), np.full(40_000, 3.0), np.full(40_000, 1e9)
    sbx(new_rng(1), first, second, -far, far, index, False)
    beta = np.abs(first - second)[first != 1] / 2
    assert first + second == pytest.approx(4) and len(beta) == pytest.approx(20_000, rel=0.03)
    for below, share in ((0.9, 0.9 ** (index + 1) / 2), (1, 0.5), (1.2, 1 - 1.2 ** -(index + 1) / 2)):
        assert np.mean(beta < below) == pytest.approx(share, abs=0.015)


@pytest.mark.parametrize("symmetric", [False, True])
def test_near_a_bound_children_stay_strictly_inside(symmetric):
    first, second, x, lower, upper = (np.full(5000, value) for value in (0.01, 0.5, 0.01, 0.0, 1.0))
    sbx(new_rng(1), first, second, lower, upper, 1.0, symmetric)
    polynomial_mutation(new_rng(1), x, lower, upper, 1.0, 5.0, symmetric)
    assert min(first.min(), second.min(), x.min()) > 0
    assert (first.max() <= 0.51) == (x.max() <= 0.02) == symmetric


def test_polynomial_mutation_has_its_rate_and_mean_step():
    x = np.full(40_000, 0.5)
    polynomial_mutation(new_rng(1), x, np.zeros(len(x)), np.ones(len(x)), 0.25, 100.0, False)
    steps = (x - 0.5)[x != 0.5]
    assert [len(steps), np.abs(steps).mean(), np.mean(steps > 0)] == pytest.approx([10_000, 1 / 102, 0.5], rel=0.04)


def pattern_search(objective, start, upper=9, **options):
    seen = []
    problem = cebench.Problem("bowl", [(-9, upper)] * 2, lambda x: seen.append(x.tolist()) or objective(x))
    evaluate, x = Evaluator(problem, Conditions(5000)), np.array([*start, objective(start)], float)
    hooke_jeeves(evaluate.state, x, np.ones(0), pack(PatternSearchParameters(epsilon=1e-7, **options)), 5000)
    return x, seen


def test_hooke_jeeves_explores_then_follows_the_pattern_to_a_quadratics_minimum():
    x, seen = pattern_search(lambda x: (x[0] - 6) ** 2 + (x[1] + 3) ** 2 + 0.1 * (x[0] - 6) * (x[1] + 3), [2, 0])
    assert seen[:5] == [[3, 0], [3, 0.5], [3, -0.5], [4, -1], [5, -1]]  # steps ρ x and, at 0, ρ
    assert x == pytest.approx([6, -3, 0], abs=1e-6) and len(seen) < 500


def test_as_printed_the_pattern_point_is_evaluated_only_if_no_step_from_it_is_better():
    x, seen = pattern_search(lambda x: (x[0] - 6) ** 2 + 9 * (x[1] + 3) ** 2, [2, -3], evaluate_pattern=False, creep=0)
    assert seen[3:6] == [[5, -3], [5, -4.5], [5, -1.5]]  # steps from (4, -3), which is skipped
    assert seen[6:11] == [[8, -3], [6, -3], [6, -4.5], [6, -1.5], [8, -3]] and seen[14] == [7, -3]
    assert x == pytest.approx([6, -3, 0], abs=1e-6)


def test_hooke_jeeves_projects_onto_the_bounds():
    x, _ = pattern_search(lambda x: (x[0] - 6) ** 2 + (x[1] - x[0] / 2) ** 2, [1, 1], upper=4.2)
    assert x[0] == 4.2 and x[1] == pytest.approx(2.1, abs=1e-6)


def test_the_penalty_is_minus_the_cubics_slope_at_no_violation():
    theta = np.array([0.01, 0.1, 0.2, 0.2, 0.3, 0.4])
    f = 1e4 - 7 * theta + 2 * theta**2 - theta**3
    assert fitted_penalty(theta, f) == pytest.approx(7)
    assert fitted_penalty(theta[:4], f[:4]) is None and fitted_penalty(theta, -f) is None


def test_the_options_change_what_they_say():
    def details(problem="p1", **options):
        return cebench.solve(problem, "eaps", budget=30_000, seed=1, **options).details

    assert details(agreements=6)["local_searches"] >= details()["local_searches"] + 5
    for change in ({"reinsert": False}, {"worst_of": "front"}, {"front_limit": None}, {"creep": 1.5}):
        assert details("tp5", **change) != details("tp5"), change
    weak = {"penalty_growth": 1, "slope_factor": 0.1}  # so that no local result is feasible
    assert details(**weak, feasible_stop=False)["converged"] and not details(**weak)["converged"]
    assert details(local_budget=10)["local_evaluations"] <= 15 * details(local_budget=10)["local_searches"]
    free = cebench.Problem("free", [(-1, 1)] * 2, lambda x: x @ x)
    assert details(free, fallback_penalty=1)["converged"]


def test_one_line_runs_the_literal_method_and_the_table_finds_no_departure():
    changes = ["problems=[p1]", "runs=2", "budget=2000", "algorithms=[{name: eaps, literal: true}]", "tables=[eaps-1]"]
    done = command("run", "eaps", *(word for change in changes for word in ("--set", change)))
    assert done.status == 0 and " eaps " in done.out and "departs" not in done.out
    assert EapsParameters(literal=True, penalty_growth=3).penalty_growth == 3


def test_p1s_optimum_lies_on_its_first_constraint():
    p1, direction = find_problem("p1"), np.array([2.95, -0.5])
    f, g, _ = values_at(p1, np.array([0.05, 2.5]) + 2.2 * direction / np.linalg.norm(direction))
    assert (f, g[0]) == pytest.approx((p1.optimum, 0), abs=1e-12) and round(f, 6) == 0.627379 and g[1] < 0


# feasible runs, best f, median f, median evaluations, and the range of the median penalty. The penalty estimates
# the Lagrange multiplier: 0.360 on p1, 1.14 on tp5 and 809 on tp6.
TARGETS = {
    "p1": (47, 0.6275, 0.6295, 2_700, (0.30, 0.45)),
    "tp3": (47, -14.999, -14.995, 17_000, None),
    "tp4": (25, 8200, 10_500, math.inf, None),
    "tp5": (47, 680.9, 682.2, 25_000, (0.9, 3)),
    "tp6": (47, -30665.5, -30655, 13_000, (650, 950)),
    "tp8": (47, 25.0, 27.5, 85_000, None),
}


def test_the_papers_setting_meets_its_targets(tmp_path):
    assert command("run", "eaps", "--set", "algorithms=[eaps]", "--out", tmp_path / "out").status == 0
    results = read_results(tmp_path / "out")
    assert [cell.problem for cell in results.experiment.cells] == list(TARGETS)
    for cell in results.experiment.cells:
        runs, (feasible, best, middle, evaluations, penalty) = results.of(cell), TARGETS[cell.problem]
        fs = [run.f for run in runs if run.feasible]
        assert len(fs) >= feasible and min(fs) <= best and median(fs) <= middle, cell.problem
        assert median(run.evaluations for run in runs) <= evaluations, cell.problem
        assert all(r.details["ea_evaluations"] + r.details["local_evaluations"] == r.evaluations for r in runs)
        stopped = [run.details for run in runs if run.evaluations < cell.budget]
        assert all(d["converged"] and d["ea_evaluations"] % (5 * cell.params["population"]) == 0 for d in stopped)
        if penalty:
            assert penalty[0] <= median(run.details["penalty"] for run in runs) <= penalty[1], cell.problem


def test_tables_1_and_2_rank_by_evaluations_and_show_both_parts():
    baseline = ROOT / "results/baselines/eaps"
    results = read_results(baseline)
    runs = sorted(results.of(results.experiment.cells[0]), key=lambda run: run.evaluations)
    lines = command("table", baseline, "--layout", "eaps-1", "--format", "markdown").out.splitlines()
    at = next(k for k, line in enumerate(lines) if " EA-PS " in line)
    for run in (runs[0], runs[-1]):
        parts = run.details["ea_evaluations"], run.details["local_evaluations"]
        assert "{:,} ({:,} + {:,})".format(run.evaluations, *parts) in lines[at] and f"{run.f:.6f}" in lines[at + 1]
    assert any("1,342 (1,200 + 142)" in line for line in lines)
    row = command("table", baseline, "--layout", "eaps-1", "--format", "json").json()[0]["rows"][2]
    assert row["best"] == row["best_ea_evaluations"] + row["best_local_evaluations"] == runs[0].evaluations


def test_table_3_has_both_labels_and_says_what_is_worse_and_what_departs():
    text = " ".join(command("table", ROOT / "results/baselines/eaps", "--layout", "eaps-3").out.split())
    assert "EA-PS improved departs from the paper as EA-PS does, but with: agreements = 5 (paper: 1)" in text
    named = re.findall(r"(\w+) = ", re.search(r"EA-PS departs(.*?)EA-PS improved", text)[1])
    assert named == ["penalty_growth", "front_limit", "feasible_stop", "worst_of", "creep", "evaluate_pattern"]
    assert "-12.288!" in text and "-14.801!" in text and "7298.1528" in text and " 0 worse" not in text


def test_printed_totals_are_their_parts_or_have_an_erratum():
    for table in (published_tables()[name] for name in ("eaps-1", "eaps-2")):
        for ea in (figure for figure in table.printed_values if figure.statistic.endswith("_ea_evaluations")):
            total, local = (
                table.find(problem=ea.problem, algorithm=ea.algorithm, statistic=ea.statistic.replace("_ea_", part))[0]
                for part in ("_", "_local_")
            )
            assert (ea.value + local.value != total.value) == bool(total.erratum)
