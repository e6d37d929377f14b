"""Genocop I and II: the operators keep linear constraints, and the iterates are the penalised minimisers."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cebench
from cebench.algorithms.genocop import _variation
from cebench.algorithms.genocop._polytope import polytope
from cebench.jit.rng import new_rng
from cebench.problems.registry import find_problem
from cebench.store.reading import read_results
from tests.conftest import ROOT, command, write

pytestmark = pytest.mark.xdist_group("genocop1")


def space_of(bounds, g=(), h=()):
    lower, upper = np.array(bounds, float).T
    return polytope(lower, upper, np.zeros(len(bounds), bool), dict(enumerate(g)), dict(enumerate(h)))


def linear_problem(bounds, objective, g=(), h=(), **fields):
    """The problem, and a list that gathers every point at which it is evaluated."""
    seen = []

    def values(rows):
        return (lambda x: [float(np.dot(row[:-1], x) + row[-1]) for row in rows]) if len(rows) else None

    rows = {"linear_inequalities": dict(enumerate(g)), "linear_equalities": dict(enumerate(h))}
    noted = lambda x: seen.append(x) or objective(x)  # noqa: E731
    return cebench.Problem("linear", bounds, noted, values(g), values(h), **rows | fields), seen


def random_rows(seed):
    """Bounds, inequalities and equalities of very different sizes, all satisfied at some point."""
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 7)
    scale = 10.0 ** rng.integers(-2, 4, n)
    point = rng.uniform(-1, 1, n) * scale
    g, h = (rng.normal(size=(count, n)) / scale for count in (rng.integers(1, 8), rng.integers(0, n)))
    g = np.column_stack([g, -g @ point - rng.uniform(0.01, 1, len(g))]) * 10.0 ** rng.integers(-3, 4, (len(g), 1))
    return np.column_stack([-scale, scale]).tolist(), g.tolist(), np.column_stack([h, -h @ point]).tolist()


def test_dynamic_ranges_are_where_the_rows_and_the_box_cut_a_line():
    space = space_of([(0, 10), (0, 4)], g=[(1, 2, -10), (-1, 1, -1), (-3, 0, 3)])
    y = np.array([4.0, 2.0])
    assert _variation.dynamic_range(space, y, 0) == pytest.approx((1, 6))
    assert _variation.dynamic_range(space, y, 1) == pytest.approx((0, 3))


def test_an_equality_eliminates_a_variable_whose_bounds_then_limit_the_rest():
    space = space_of([(0, 10), (0, 8), (2, 2)], h=[(2, 1, 1, -22), (4, 2, 2, -44)])  # x1 = 10 - x2 / 2
    assert space.genes.tolist() == [1] and (space.lift @ [4, 1]).tolist() == [8, 4, 2]
    space = space_of([(7, 30), (0, 8)], h=[(2, 1, -20)])
    assert _variation.dynamic_range(space, space.centre, 0) == pytest.approx((0, 6))


@given(st.integers(0, 2**32))
def test_every_operator_keeps_random_linear_constraints(seed):
    bounds, g, h = random_rows(seed)
    space, rng = space_of(bounds, g, h), new_rng(seed)
    where, m = (rng, space), len(space.genes)
    pair, children, moved = np.array([space.centre] * 2), np.empty((2, m)), set()
    for step in range(140):
        y, k, operator, before = pair[step // 7 % 2], step // 14 % m, step % 7, pair.copy()
        if operator == 0:
            _variation.uniform_mutation(*where, y, k)
        elif operator == 1:
            _variation.boundary_mutation(*where, y, (k + 1) % m)
        elif operator == 2:
            _variation.nonuniform_mutation(*where, y, k, 0.7)
        elif operator == 3:
            _variation.whole_nonuniform_mutation(*where, y, np.empty(m), 0.7)
        elif operator == 4 and _variation.simple_crossover(*where, pair, children, 10):
            pair[:] = children
        elif operator == 5:
            _variation.arithmetical_crossover(*pair, 0.25, 0)
        elif operator == 6 and _variation.heuristic_crossover(*where, *pair, children[0], 10):
            pair[0] = children[0]
        moved |= {operator} if (pair != before).any() else set()
        for x in (space.lift @ [*genes, 1] for genes in pair):
            assert (np.dot(g, [*x, 1]) <= 0).all() and (np.abs(x) <= np.array(bounds)[:, 1]).all()
            assert not h or np.dot(h, [*x, 1]) == pytest.approx(0, abs=1e-9)
    assert moved >= {0, 1, 2, 3, 5}


def test_the_crossovers_give_the_children_of_their_formulas():
    space, children = space_of([(0, 9)] * 2), np.empty((2, 2))
    parents = np.array([[4.0, 2.0], [3.0, 6.0]])
    assert _variation.simple_crossover(new_rng(1), space, parents, children, 10)
    assert children.ravel() == pytest.approx([4, 5.6, 3, 2.4])
    assert _variation.heuristic_crossover(new_rng(1), space, *parents, children[0], 10)
    assert 4 < children[0, 0] <= 4.5 and children[0, 1] == pytest.approx(2 - 4 * (children[0, 0] - 4))
    _variation.arithmetical_crossover(*parents, 0.25, 0)
    assert parents.tolist() == [[3.25, 5], [3.75, 3]]


@settings(max_examples=12)
@given(st.integers(0, 2**32), st.sampled_from(["genocop1", "genocop2"]))
def test_no_evaluated_point_breaks_a_linear_constraint_though_the_optimum_is_a_vertex(seed, name):
    bounds, g, h = random_rows(seed)
    problem, seen = linear_problem(bounds, lambda x: -np.dot(g[0][:-1], x), g, h, start=[high for _, high in bounds])
    assert cebench.solve(problem, name, budget=1500, seed=seed).feasible
    assert max(max(problem.inequalities(x)) for x in seen) <= 0
    assert not h or max(np.abs(problem.equalities(x)).max() for x in seen) < 1e-9


def test_inequalities_that_leave_no_room_are_taken_as_an_equality():
    problem, seen = linear_problem([(0, 4)] * 2, lambda x: (x[0] - 3) ** 2, g=[(1, 1, -4), (-1, -1, 4)])
    assert cebench.solve(problem, "genocop1", budget=2000).x == pytest.approx([3, 1], abs=1e-4)
    assert np.sum(seen, axis=1) == pytest.approx(4)


def test_discrete_variables_are_rounded_before_the_constraints_are_applied():
    g, h = [(2, 3, 0, -19)], [(1, 0, 1, -5.5)]
    problem, seen = linear_problem([(0, 9)] * 3, lambda x: -3 * x[0] - 4 * x[1], g, h, integers=[0, 1])
    assert cebench.solve(problem, "genocop1", budget=2000).x.tolist() == [5, 3, 0.5]
    assert all(problem.inequalities(x)[0] <= 0 and problem.equalities(x) == [0] for x in seen)


def test_genocop1_solves_g01():
    assert cebench.solve("g01", "genocop1", budget=20_000, seed=1).f == pytest.approx(-15, abs=1e-9)


@pytest.mark.parametrize("name", ["genocop1", "genocop2"])
@pytest.mark.parametrize(
    "rows",
    [
        {"g": [(1, 1, -1), (-1, -1, 1.001)]},
        {"g": [(-1, -1, 9)]},
        {"h": [(1, 1, -1), (2, 2, -3)]},
        {"g": [(1, 1, -1)], "h": [(1, 1, -2)]},
    ],
)
def test_contradictory_linear_constraints_are_refused_unevaluated(name, rows):
    problem, seen = linear_problem([(0, 4)] * 2, sum, **rows)
    with pytest.raises(cebench.InputError, match="linear constraints contradict"):
        cebench.solve(problem, name)
    assert not seen


def test_genocop1_refuses_a_nonlinear_constraint_by_name_before_any_run(tmp_path):
    outcome = command("run", write("problems: [g01, g10]\nalgorithms: [genocop1]\n"))
    assert outcome.status == 2 and "g4, g5, g6 are not declared linear" in " ".join(outcome.err.split())
    assert not (tmp_path / "results/study").exists()


def test_genocop1_refuses_a_python_problem_as_soon_as_it_can_know():
    calls = []
    parts = [(0, 1)] * 2, sum, lambda x: calls.append(x) or [x[0] - x[1], x @ x - 1]
    with pytest.raises(cebench.InputError, match="none of its constraints is declared linear"):
        cebench.solve(cebench.Problem("silent", *parts), "genocop1")
    assert not calls
    with pytest.raises(cebench.InputError, match="g2 is not declared linear"):
        cebench.solve(cebench.Problem("half", *parts, linear_inequalities={0: (1, -1, 0)}), "genocop1")
    assert len(calls) == 1


# The optimum, how near f must be to it, and the exact minimiser of F at some iterations.
TARGETS = {
    "genocop-example": ((0.816497, 1.154701), 1e-3, {2: (0.833333, 1.178511), 3: (0.818165, 1.157060)}),
    "genocop-1": ((0.5, 0.25), 1e-3, {}),
    "genocop-2": ((2.329520, 3.178493), 1e-3, {2: (2.092497, 4), 3: (2.329850, 3.184066)}),
    "genocop-3": ((14.095, 0.842961), 2, {3: (13.634563, 0), 4: (13.635234, 0), 6: (14.083420, 0.819024)}),
    "genocop-4": ((15.811388, 1.581139), 1e-3, {2: (15.652476, 1.565248), 3: (15.732133, 1.573213)}),
    "genocop-5": ((1, 1), 1e-3, {2: (1.020858, 0.979142), 3: (1.002208, 0.997792)}),
}


def test_the_papers_cases_end_at_their_optima_by_way_of_the_penalised_minimisers(tmp_path):
    assert command("run", "genocop2", "--out", tmp_path / "out").status == 0
    results = read_results(tmp_path / "out")
    assert [cell.problem for cell in results.experiment.cells] == list(TARGETS)
    for cell in results.experiment.cells:
        runs, problem, (x, near, minimisers) = results.of(cell), find_problem(cell.problem), TARGETS[cell.problem]
        good = [r for r in runs if r.violation <= 1e-4 and np.abs(r.x) == pytest.approx(x, abs=0.01)]
        assert sum(abs(run.f - problem.optimum) <= near for run in good) >= 9, cell.problem
        paths = [run.details["iterations"] for run in runs]
        assert all(path[0]["x"] == list(problem.start) and (minimisers or len(path) == 2) for path in paths)
        for t, exact in minimisers.items():
            assert np.median(np.abs([path[t]["x"] for path in paths]), axis=0) == pytest.approx(exact, abs=1e-3)


def path(problem, **options):
    return cebench.solve(problem, "genocop2", seed=1, generations=300, **options).details["iterations"]


def test_a_sequence_of_temperatures_is_followed_to_its_end():
    assert [item["tau"] for item in path("genocop-2", temperature={"sequence": [2, 1, 0.3]})] == [None, 2, 1, 0.3]


def test_the_literal_release_rule_returns_to_the_unconstrained_minimum():
    assert [item["x"] for item in path("genocop-2", release="satisfied", iterations=6)].count([3, 4]) > 1
    assert [item["x"] for item in path("genocop-2", iterations=6)].count([3, 4]) == 1


def test_the_two_sided_penalty_has_its_own_minimiser():
    first = path("genocop-4", penalty="two-sided", temperature={"sequence": [5]})[1]
    assert first["x"] == pytest.approx([4.475263, 2.967754], abs=1e-3)


def test_a_small_budget_is_shared_among_all_temperatures():
    result = cebench.solve("genocop-5", "genocop2", budget=2000, seed=1)
    counts = [item["evaluations"] for item in result.details["iterations"]]
    assert len(counts) == 21 and counts[-1] == 2000 and result.feasible
    assert max(np.diff(counts)) <= 100 + 24  # an even share, and the rest of the generation that passes it


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("temperature: 1", "expected {initial: 1, factor: 0.1} or {sequence"),
        ("temperature: [1, 0.1]", "expected {initial: 1, factor: 0.1} or {sequence"),
        ("temperature: {initial: 1, sequence: [1]}", "either a sequence"),
        ("temperature: {sequence: [1, 0]}", "sequence"),
        ("temperature: {factr: 0.5}", "factr"),
        ("population: 20", "population must be above"),
    ],
)
def test_bad_parameters_are_refused_with_the_cause(keys, cause):
    outcome = command("run", write(f"problems: [genocop-1]\nalgorithms: [{{name: genocop2, {keys}}}]\n"))
    assert outcome.status == 2 and cause in " ".join(outcome.err.split())


def test_the_progress_table_sets_a_run_beside_the_printed_rows():
    text = command("table", ROOT / "results/baselines/genocop2", "--layout", "genocop2-1").out
    assert "3 0.01 2.329850 3.184066 c1, c2 2.3298 3.1839 c1, c2" in " ".join(text.split())
    assert "departs from the paper: release = slack (paper: satisfied), penalty =" in text
    assert "needs runs of genocop2" in command("table", ROOT / "results/baselines/edea", "--layout", "progress").out
