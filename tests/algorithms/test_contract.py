"""What every registered algorithm is held to. The constraints are linear and say so, so that all can take them."""

import json
import math

import numpy as np
import pytest

import cebench
from cebench.algorithms.registry import algorithm_names, find_algorithm
from tests.conftest import ROOT, SLOW_TO_COMPILE, command, write


def case(name):
    slow = [pytest.mark.slow] if name in SLOW_TO_COMPILE else []
    return pytest.param(name, marks=[pytest.mark.xdist_group(name), *slow])


every_algorithm = pytest.mark.parametrize("name", list(map(case, algorithm_names())))

BOUNDS = [(-1, 2), (0.5, 3), (-4, -1)]


def bowl(x):
    return float((x[0] - 1.5) ** 2 + (x[1] - 2) ** 2 + 0.1 * x[2] ** 2)


class Watched:
    """A problem that notes every point at which it is called."""

    def __init__(self, objective=bowl, g=lambda x: x[0] + x[1] - 2, h=None, bounds=BOUNDS, **fields):
        self.objectives, self.constraints = [], []

        def noted_objective(x):
            self.objectives.append(x.tolist())
            return objective(x)

        def noted_inequalities(x):
            self.constraints.append(x.tolist())
            return [g(x)]

        linear = {"linear_inequalities": {0: (1, 1, 0, -2)}, "linear_equalities": {0: (1, 0, 1, 2)} if h else {}}
        equalities = h and (lambda x: [h(x)])
        self.problem = cebench.Problem(
            "watched", bounds, noted_objective, noted_inequalities, equalities, **linear | fields
        )


def equality(x):
    return x[0] + x[2] + 2


def affordable(name, budget):
    """COBYQA's own work takes milliseconds a point."""
    return min(budget, 50) if name == "scipy-cobyqa" else budget


def solve(name, problem, budget=600):
    return cebench.solve(problem, name, budget=affordable(name, budget), seed=3)


@every_algorithm
@pytest.mark.parametrize("budget", [1, 5, 105, 3000])
@pytest.mark.parametrize("h", [None, equality])
def test_counts_agree_with_the_problems_own_and_stay_within_budget_and_bounds(name, budget, h):
    watched = Watched(h=h)
    result = solve(name, watched.problem, budget)
    assert len(watched.constraints) == result.constraint_evaluations == result.evaluations <= budget
    assert len(watched.objectives) == result.objective_evaluations
    points, (lower, upper) = np.array(watched.constraints), np.transpose(BOUNDS)
    assert ((lower <= points) & (points <= upper)).all()
    assert result.x.tolist() == watched.constraints[result.evaluations_to_best - 1]
    assert result.f == bowl(result.x)


@every_algorithm
@pytest.mark.parametrize("bad", [math.nan, *(pytest.param(v, marks=pytest.mark.slow) for v in (math.inf, -math.inf))])
@pytest.mark.parametrize("where", "fgh")
def test_a_value_that_is_not_finite_never_wins_by_itself(name, bad, where):
    def holed(function, part):
        return lambda x: bad if part == where and x[1] > 1.2 else function(x)

    watched = Watched(holed(bowl, "f"), holed(lambda x: x[0] + x[1] - 2, "g"), holed(equality, "h"))
    result = solve(name, watched.problem, 1500)
    if where == "f" and result.x[1] > 1.2:  # a point that lacks only f ranks by its violation
        defined = [x for x in watched.objectives if x[1] <= 1.2]
        least = min(max(x[0] + x[1] - 2, 0) + abs(equality(x)) for x in defined)
        assert not result.feasible and 0 < result.violation <= least
    else:
        assert result.x[1] <= 1.2 and np.isfinite([result.f, result.violation]).all()


@every_algorithm
def test_a_problem_that_is_nowhere_defined_ends_infeasible(name):
    assert not solve(name, Watched(lambda x: math.nan).problem).feasible
    assert not solve(name, Watched(g=lambda x: math.nan).problem).feasible


@every_algorithm
def test_with_no_feasible_point_the_answer_has_its_violation(name):
    if name == "genocop1":
        with pytest.raises(cebench.InputError, match="linear"):
            cebench.solve("g06", name)
        return
    result = solve(name, Watched(g=lambda x: 1 + x[0] ** 2, linear_inequalities={}).problem)
    assert not result.feasible and result.violation == 1 + result.x[0] ** 2


@every_algorithm
def test_maximising_f_is_minimising_its_negative(name):
    low, high = solve(name, Watched().problem), solve(name, Watched(lambda x: -bowl(x), sense="max").problem)
    assert (low.x.tolist(), low.f) == (high.x.tolist(), -high.f)


@every_algorithm
@pytest.mark.parametrize("n", [1, 3])
def test_a_constant_problem_gives_the_same_answer_twice(name, n):
    constant = cebench.Problem("constant", [(0, 1)] * n, lambda x: 7.0)
    first, second = solve(name, constant), solve(name, constant)
    assert first.feasible and (first.x.tolist(), first.evaluations) == (second.x.tolist(), second.evaluations)


@every_algorithm
def test_discrete_and_fixed_variables_hold_at_every_point(name):
    watched = Watched(bounds=[(-1, 2), (0.5, 3), (-2.5, -2.5)], integers=[0], values={1: [0.5, 0.75, 3]})
    result = solve(name, watched.problem)
    assert all(a in (-1, 0, 1, 2) and b in (0.5, 0.75, 3) and c == -2.5 for a, b, c in watched.constraints)
    assert result.x.tolist() in watched.objectives


@every_algorithm
def test_a_problem_with_every_variable_fixed_has_its_one_answer(name):
    assert solve(name, Watched(bounds=[(1, 1), (1, 1), (-2, -2)]).problem, 50).x.tolist() == [1, 1, -2]


@every_algorithm
def test_the_problems_exception_ends_the_run_at_once(name):
    def failing(x):
        if len(watched.constraints) == 7:
            raise ValueError("the simulator is down")
        return x[0] + x[1] - 2

    watched = Watched(g=failing)
    with pytest.raises(ValueError, match="the simulator is down"):
        solve(name, watched.problem)
    assert len(watched.constraints) == 7


@every_algorithm
def test_a_run_is_stored_with_every_parameter_and_is_described(name):
    config = f"runs: 2\nbudget: {affordable(name, 300)}\nproblems: [g01]\nalgorithms: [{name}]\n"
    assert command("run", write(config)).status == 0
    first, second = command("export", "results/study", "--format", "json").json()
    algorithm = find_algorithm(name)
    assert first["params"].keys() == algorithm.parameters.model_fields.keys() and first["x"] != second["x"]
    assert all(field.description for field in algorithm.parameters.model_fields.values())
    assert algorithm.name == name and ("reconstruction" in command("show", name).out) >= algorithm.reconstruction


def test_every_algorithm_has_a_baseline():
    heads = (ROOT / "results/baselines").glob("*/experiment.json")
    covered = {name for head in heads for name in json.loads(head.read_text(encoding="utf-8"))["algorithms"]}
    assert set(algorithm_names()) <= covered
