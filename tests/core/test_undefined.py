"""Where f is undefined because a constraint is broken, and where a Python function raises."""

import math

import numpy as np
import pytest

import cebench
from cebench import Problem
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions
from cebench.problems.registry import find_problem, problems
from tests.conftest import answers, command, write

BOX, BEST = [(-2, 2)] * 5, 0.3 - 0.1 * math.sqrt(2)


def outside(x):
    return ((x - 0.3) ** 2).sum(axis=-1) - 0.01


def height(x):
    return x[..., 0] - np.sqrt(np.where(outside(x) <= 0, -outside(x), np.nan))


def raising(x):
    return x[0] - math.sqrt(-outside(x))


@pytest.mark.parametrize(("method", "budget"), [("auto", 300), ("edea", 6000), ("scipy-slsqp", 300)])
def test_the_constraint_leads_to_where_f_is_defined(method, budget):
    result = cebench.solve(Problem("dome", BOX, height, outside), method, budget=budget)
    assert result.feasible and result.f == pytest.approx(BEST, abs=1e-3)


def test_formulas_are_led_there_too():
    dome = {"variables": {"a": [-99, 99], "b": [-99, 99]}, "minimize": "a - sqrt(0.01 - a^2 - b^2)"}
    assert cebench.solve(dome | {"subject_to": "a^2 + b^2 <= 0.01"}, budget=300).f == pytest.approx(BEST - 0.3)


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("sense", ["min", "max"])
def test_such_a_point_ranks_by_its_violation_and_has_no_f(vectorized, sense):
    evaluate = Evaluator(Problem("dome", BOX, height, outside, sense=sense, vectorized=vectorized), Conditions(9))
    xs = np.repeat([[2.0], [1], [1.5]], 5, axis=1)
    points, point, result = evaluate.population(xs), evaluate(xs[0]), evaluate.result({})
    assert points.f.tolist() == [math.inf] * 3 and points.excess.tolist() == points.violation.tolist() == [*outside(xs)]
    assert (point.f, point.excess, point.violation) == (math.inf, outside(xs[0]), outside(xs[0]))
    assert (result.x[0], result.feasible, result.violation) == (1, False, outside(xs[1]))
    assert np.isnan([result.f, *(f for _, f, _ in result.trace)]).all()


def test_at_the_same_violation_a_defined_f_wins():
    evaluate = Evaluator(Problem("p", [(0, 2)], lambda x: 5 if x[0] == 1 else -math.inf, lambda x: 1), Conditions(9))
    evaluate.population([[0], [1], [2]])
    assert evaluate.result({}).f == 5


def test_a_built_in_problem_ranks_such_a_point_last_as_its_suite_does():
    point = Evaluator(find_problem("g08"), Conditions(9))([0, 0])
    assert np.isfinite(point.g).all() and point.g.max() > 0 and point.excess == math.inf
    assert all(problem.built_in for problem in [*problems().values(), find_problem("cec2017-c05-d10-i1")])


def test_an_exception_passes_on_with_the_way_round_or_counts_as_a_failed_point():
    with pytest.raises(ValueError, match='on_failure="infeasible"'):
        cebench.solve(Problem("dome", BOX, raising, outside), budget=300)
    with pytest.warns(UserWarning, match="Failed evaluations: .* ValueError"):
        result = cebench.solve(Problem("dome", BOX, raising, outside, on_failure="infeasible"), budget=300)
    assert result.f == pytest.approx(BEST, abs=1e-3)


@pytest.mark.parametrize("method", ["auto", "edea", lambda evaluate, rng: evaluate(rng.random((200, 1)))[0] and None])
def test_every_call_is_counted_though_the_first_ones_fail(method):
    calls = []

    def simulate(x):
        calls.append(x[0])
        if len(calls) <= 3 or x[0] > 0.8:
            raise RuntimeError("no mesh")
        return -x[0], [x[0] - 0.9, -1], []

    with pytest.warns(UserWarning, match="RuntimeError: no mesh"):
        result = cebench.solve(Problem("p", [(0, 1)], functions=simulate, on_failure="infeasible"), method, budget=200)
    assert len(calls) == result.evaluations == 200 and len(result.g) == 2
    assert result.details["failed_evaluations"] == 3 + sum(x > 0.8 for x in calls[3:])
    assert calls[result.evaluations_to_best - 1] == -result.f > 0.7


def test_constraints_that_always_fail_end_the_run():
    with pytest.raises(ZeroDivisionError, match="failed at all 20 points"):
        cebench.solve(Problem("p", BOX, sum, lambda x: 1 / 0, on_failure="infeasible"), "edea", budget=20)


def test_one_failed_row_does_not_fail_its_population():
    def objective(X):
        return [math.sqrt(x) for x in X[:, 0]]

    evaluate = Evaluator(Problem("p", [(-9, 9)], objective, vectorized=True, on_failure="infeasible"), Conditions(9))
    assert evaluate.population([[4], [-1], [9]]).f.tolist() == [2, math.inf, 3]
    assert (evaluate.evaluations, evaluate.details["failed_evaluations"]) == (3, 1)


def test_a_stored_run_has_no_made_up_f():
    source = "import cebench\np = cebench.Problem('p', [(1, 2)], lambda x: 1 / 0, sum, on_failure='infeasible')"
    write(source, "p.py")
    write("runs: 1\nbudget: 50\nproblems: [p.py:p]\nalgorithms: [edea]")
    assert command("run", "study.yaml").status == 0
    (run,) = answers()
    assert (run["f"], run["feasible"], run["details"]["failed_evaluations"]) == (
        None,
        False,
        run["objective_evaluations"],
    )
    assert run["violation"] < 1.1 and "ZeroDivisionError" in command("eval", "p.py:p", 1).err
