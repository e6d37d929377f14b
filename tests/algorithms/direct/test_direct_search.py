"""The mechanisms that define alpha-simplex, hm, fsa and nm-pso, mostly as seen from the problem's side."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cebench
from cebench.algorithms.direct import alpha_simplex, fsa, nm_pso
from cebench.algorithms.direct._nelder_mead import WORK_ROWS, nelder_mead_step
from cebench.algorithms.registry import find_algorithm
from cebench.core.algorithm import pack
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions
from cebench.jit.decorators import jit
from cebench.problems.registry import find_problem

pytestmark = pytest.mark.slow

METHODS = ["alpha-simplex", "hm", "fsa", "nm-pso"]
SQUARE = [(-2, 2), (-2, 2)]


def watch(name, bounds, f, g=lambda x: [], h=None, start=None, **parameters):
    """Every point that a run evaluates, and the positions of those at which it asks for f."""
    points, scored = [], []

    def inequalities(x):
        points.append(x.copy())
        return [-1, *g(x)]

    def objective(x):
        scored.append(len(points) - 1)
        return f(x)

    cebench.solve(cebench.Problem("watched", bounds, objective, inequalities, h, start=start), name, **parameters)
    return np.array(points), np.array(scored)


@jit
def scripted(ev, script, vertex):
    """Row 0 counts the calls. Each further row gives an f, and receives the x."""
    script[0, 0] += 1
    row = script[int(script[0, 0])]
    row[0], row[1], vertex[2], vertex[3] = vertex[0], vertex[1], row[2], 0.0


STEP = nelder_mead_step(scripted)


@pytest.mark.parametrize(
    ("tried", "kept"),
    [
        ([(2, -2, 1.5)], [(0, 0, 1), (2, -2, 1.5), (2, 0, 2)]),
        ([(2, -2, 0), (3, -4, -1)], [(3, -4, -1), (0, 0, 1), (2, 0, 2)]),
        ([(2, -2, 0), (3, -4, 5)], [(2, -2, 0), (0, 0, 1), (2, 0, 2)]),
        ([(2, -2, 2.5), (1.5, -1, 2.2)], [(0, 0, 1), (2, 0, 2), (1.5, -1, 2.2)]),
        ([(2, -2, 9), (0.5, 1, 2.2)], [(0, 0, 1), (2, 0, 2), (0.5, 1, 2.2)]),
        ([(2, -2, 9), (0.5, 1, 9), (1, 0, 4), (0, 1, 0)], [(0, 1, 0), (0, 0, 1), (1, 0, 4)]),
    ],
    ids=["reflect", "expand", "overreach", "contract outside", "contract inside", "shrink"],
)
def test_each_move_of_nelder_mead(tried, kept):
    evaluate = Evaluator(cebench.Problem("box", [(-9, 9)] * 2, np.sum), Conditions(9))
    points, order = np.array([[0.0, 0, 1, 0], [2, 0, 2, 0], [0, 2, 3, 0]]), np.arange(3)
    script = np.zeros((9, 3))
    script[1 : len(tried) + 1, 2] = [f for *_, f in tried]
    STEP(evaluate.state, script, pack(fsa.FsaParameters()), points, order, np.empty((WORK_ROWS, 4)))
    assert script[0, 0] == len(tried) and np.array_equal(script[1 : len(tried) + 1], tried)
    assert np.array_equal(points[order, :3], kept)


def mutations(g):
    """The line search and the outcome of each mutation, in a run of αSimplex that does nothing else."""
    for seed in range(30):
        points, scored = watch(
            "alpha-simplex", SQUARE, np.sum, g, seed=seed, population=3, iterations=1, mutation_rate=1
        )
        yield points[:3], points[3:-1], points[-1]
        assert scored.tolist() == [0, 1, 2, len(points) - 1]


def test_alpha_simplex_mutates_its_worst_point_to_the_boundary_if_it_is_feasible():
    ends = []
    for first, _, x in mutations(lambda x: [x @ x - 5]):
        if (np.square(first).sum(axis=1) <= 5).all():
            assert x @ x <= 5 and (x == max(first, key=np.sum)).sum() == 1
            ends.append("box" if np.abs(x).max() == 2 else round(x @ x, 4))
    assert set(ends) == {"box", 5}


def test_alpha_simplex_mutates_an_infeasible_point_to_the_most_satisfying_of_its_line():
    for _, line, x in mutations(lambda x: [1 + (x[0] - 0.3) ** 2 + (x[1] + 1) ** 2]):
        (j,) = np.flatnonzero(np.ptp(line, axis=0))
        assert len(line) == 21 and x[j] == pytest.approx([0.3, -1][j], abs=1e-3)


def test_alpha_starts_midway_between_the_best_and_the_mean_satisfaction():
    points = np.array([[0, 0, 0.1], [0, 0, 0.4], [0, 0, math.inf]])  # μ = 0.9, 0.6, 0
    assert 1 - alpha_simplex.initial_shortfall.py_func(points) == pytest.approx((0.9 + 0.5) / 2)


def test_f_leads_alpha_simplex_to_the_level_alpha_until_that_is_set_to_1():
    points, scored = watch("alpha-simplex", [(-2, 2)], np.sum, h=lambda x: x, budget=12_000, beta=0, population=20)
    first = np.abs(points[:20, 0])
    early, late = (np.median(points[scored[scored < end][-100:]]) for end in (6000, 12_000))
    assert early == pytest.approx(-(first.min() + first.mean()) / 2, rel=0.01)
    assert late == pytest.approx(-1e-4, rel=0.1)


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(1, 9)), max_size=30))
def test_the_filter_holds_just_the_undominated_pairs_below_its_limit(pairs):
    members, count, seen = np.empty((12, 2)), 0, set()
    for pair in pairs:
        refused = pair[1] >= 8 or any(f <= pair[0] and pair[1] >= G for f, G in seen)
        assert fsa.filtered.py_func(members, count, pair, (0, 0), 8) == refused
        if not refused:
            count = fsa.admit.py_func(members, count, pair)
            seen.add(pair)
    front = [a for a in seen if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in seen)]
    assert list(map(tuple, members[:count])) == sorted(front, reverse=True)


def test_a_feasible_point_passes_the_filter_only_as_a_new_best():
    cases = [((1, 0), (2, 0)), ((2, 0), (2, 0)), ((3, 0), (2, 1))]
    assert [fsa.filtered.py_func([], 0, point, best, 8) for point, best in cases] == [False, True, False]


def test_a_full_filter_drops_its_most_violating_member():
    members, count = np.empty((3, 2)), 0
    for pair in [(1, 3), (3, 1), (2, 2)]:
        count = fsa.admit.py_func(members, count, pair)
    assert members[:count].tolist() == [[3, 1], [2, 2]]


@pytest.mark.parametrize(("g", "downhill"), [(lambda x: [], -1), (lambda x: [2000 - x[0]], 1)], ids=["f", "G"])
def test_fsa_steps_down_f_where_feasible_and_down_g_elsewhere(g, downhill):
    points, _ = watch("fsa", [(-1000, 1000)], np.sum, g, budget=200, starts=1, annealing=1, step=1e-4)
    near, _, trial = points[1:61, 0].reshape(-1, 3).T
    assert (np.sign(trial - near) == downhill).mean() > 0.9 and np.abs(trial - near).max() < 0.202


def test_fsa_accepts_filtered_trials_while_it_is_hot_and_not_when_cold():
    points, _ = watch(
        "fsa", [(-1, 1)], lambda x: abs(x[0]), budget=3000, starts=1, annealing=1, radius=1e-12, patience=99
    )
    walk = np.abs(points[4:600:3, 0])  # the first explorer of each trial shows where x is
    rises = np.diff(walk) > 1e-9
    assert rises[:50].sum() > 5 and rises[-50:].sum() == 0


@pytest.mark.parametrize(
    ("values", "expected"), [([-1, 0, 0.1], 0), ([4, 1, 0], 1.25 / 3), ([-1, 2, -4.1], 0.5), ([1e-9, -1, 0], 1 / 3)]
)
def test_constraint_fitness_weighs_each_violation_by_the_largest(values, expected):
    problem = cebench.Problem("p", SQUARE, sum, lambda x: x, lambda x: x[:1])
    evaluate = Evaluator(problem, Conditions(9, equality_tolerance=0.1))
    evaluate([0, 0])
    assert nm_pso.unfitness(evaluate.state, np.array(values, float)) == pytest.approx(expected)


def test_nm_pso_repairs_each_point_and_pays_for_the_gradient():
    def g(x):
        return [x[0] + 2 * x[1]]

    points, scored = watch("nm-pso", [(-9, 9)] * 2, np.sum, g, budget=100, particles=200, overshoot=0.1)
    drawn = points[np.r_[0, scored[:-1] + 1]]
    repaired = 0
    for x, mended, cost in list(zip(drawn, points[scored], np.diff(scored, prepend=-1), strict=True))[:-3]:
        expected = x - 1.1 * max(g(x)[0], 0) * np.array([1, 2]) / 5
        if np.abs(expected).max() < 9:
            assert mended == pytest.approx(expected, abs=1e-5) and cost == (4 if g(x)[0] > 0 else 1)
            repaired += cost > 1
    assert repaired > 5


def test_a_repair_leaves_a_variable_at_the_bound_that_it_met():
    def g(x):  # the gradient points almost wholly along x[0], which cannot go below 0
        return [100 * x[0] + x[1] + 0.9]

    points, scored = watch("nm-pso", [(0, 1), (-1, 1)], np.sum, g, budget=200, particles=200)
    assert len(scored) > 20 and all(g(x)[0] <= 0 for x in points[scored[:20]])


def test_nm_pso_gives_its_best_points_to_the_simplex_and_flies_the_rest_in_pairs():
    points, _ = watch("nm-pso", [(-9, 9)], lambda x: x[0] ** 2, particles=20, iterations=1, c1=1, c2=0)
    ranked = np.array(sorted(points[:22, 0], key=abs))
    assert points[22, 0] == pytest.approx(2 * ranked[0] - ranked[1])
    better, worse = ranked[2:].reshape(-1, 2).T
    stayed, moved = points[:-21:-1, 0].reshape(-1, 2).T
    shares = (moved - worse) / (better - worse)
    assert (stayed == better).all() and ((shares > 0) & (shares < 1)).all()


@pytest.mark.parametrize(
    ("name", "budget", "printed_means"),
    [
        ("alpha-simplex", 330_000, {"g01": -15, "g04": -30665.539, "g07": 24.306, "g09": 680.63, "g10": 7049.248}),
        ("fsa", 400_000, {"g01": -14.9933, "g04": -30665.4665, "g07": 24.3795, "g09": 680.6364, "g10": 7509.321}),
        ("nm-pso", 1_000_000, {"g04": -30665.5386, "g09": 680.6301}),
        ("hm", 5_000_000, {"g04": -30665.3, "g09": 680.16}),
    ],
)
def test_the_median_gap_is_near_that_of_the_printed_mean(name, budget, printed_means):
    for problem, printed in printed_means.items():
        optimum = find_problem(problem).optimum
        runs = [cebench.solve(problem, name, budget=budget, seed=seed) for seed in range(3)]
        assert all(run.feasible for run in runs)
        assert np.median([run.f for run in runs]) - optimum <= 3 * abs(printed - optimum) + 1e-3 * abs(optimum)


@pytest.mark.parametrize("name", METHODS)
def test_each_is_labelled_a_reconstruction_and_finds_a_point_on_an_equality(name):
    assert find_algorithm(name).reconstruction
    result = cebench.solve("g11", name, budget=50_000)
    assert result.feasible and result.f == pytest.approx(0.7499, abs=0.01)
