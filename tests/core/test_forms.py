"""Bounds and constraints as SciPy's users write them."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint
from scipy.sparse import csr_array

import cebench
from cebench import InputError, Problem
from cebench.core.evaluator.python import Evaluator
from cebench.core.point_values import values_at
from cebench.core.result import Conditions

BOX, INF = [(0, 5), (0, 5)], math.inf


def at(problem, x):
    f, g, h = values_at(problem, np.array(x, float))
    return f, g.tolist(), h.tolist()


@pytest.mark.parametrize(
    ("bounds", "upper"),
    [
        (Bounds([0, 0], [5, 6]), [5, 6]),
        (Bounds(0, 5), [5, 5]),
        (Bounds([0, 0]), [INF, INF]),
        (zip([0, 0], [5, 6], strict=True), [5, 6]),
        (((0, k) for k in (5, 6)), [5, 6]),
        ({"a": (0, 5), "b": (0, 6)}.values(), [5, 6]),
        ([(0, None), (0, INF)], [INF, INF]),
    ],
)
def test_the_forms_of_bounds(bounds, upper):
    problem = replace(Problem("p", bounds, sum, start=[1, 1]), name="again")
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([0, 0], upper)


@pytest.mark.parametrize(
    ("fields", "g", "h"),
    [
        ({"inequalities": [lambda x: x[0], lambda x: x], "equalities": (lambda x: [7],)}, [1, 1, 4], [7]),
        ({"inequalities": [{"type": "ineq", "fun": lambda x: 3 - x.sum()}]}, [2], []),
        ({"constraints": {"type": "eq", "fun": lambda x, a: x - a, "args": (2,), "jac": None}}, [], [-1, 2]),
        ({"constraints": LinearConstraint([[1, 1], [1, 0]], [0, 3], [3, 3])}, [-5, 2], [-2]),
        ({"constraints": [LinearConstraint(csr_array([[1.0, 1]]), ub=3)], "inequalities": lambda x: 9}, [9, 2], []),
        ({"constraints": [NonlinearConstraint(lambda x: x**2, 2, INF)]}, [1, -14], []),
        ({"constraints": [], "inequalities": []}, [], []),
    ],
)
def test_the_forms_of_constraints(fields, g, h):
    assert at(replace(Problem("p", BOX, sum, **fields), name="again"), [1, 4]) == (5, g, h)


def test_a_constraint_that_gives_g_and_h_is_called_once_a_point():
    calls = []
    both = NonlinearConstraint(lambda x: calls.append(0) or x, [1, 2], [INF, 2])
    result = cebench.solve(Problem("p", BOX, sum, constraints=both), budget=60)
    assert len(calls) == 60 and result.f == pytest.approx(3, abs=2e-4)


def test_a_linear_constraint_is_known_to_be_linear():
    problem = Problem("p", BOX, sum, constraints=LinearConstraint([[1, 2], [3, 0]], [1, 6], [4, 6]))
    assert {k: row.tolist() for k, row in problem.linear_inequalities.items()} == {0: [-1, -2, 1], 1: [1, 2, -4]}
    assert problem.linear_equalities[0].tolist() == [3, 0, -6]


def test_a_list_of_vectorised_functions_takes_a_population():
    listed = {"a": lambda X: X[:, 0], "b": lambda X: X[:, 1] - 1}
    problem = Problem("p", BOX, lambda X, k: k * X[:, 0], listed, vectorized=True, args=(2,))
    points = Evaluator(problem, Conditions(9)).population([[1, 2], [3, 4], [5, 0]])
    assert (points.f.tolist(), points.g.tolist()) == ([2, 6, 10], [[1, 1], [3, 3], [5, -1]])
    assert problem.constraint_names == ["a", "b"]


def test_words_are_a_named_choice_and_round_off_is_forgiven():
    problem = Problem("p", [(0, 5), (0.1, 0.3)], sum, values={0: ["steel", "alu"], 1: [0.1, 0.1 + 0.2]})
    assert (problem.choices, problem.values) == ({0: ["steel", "alu"]}, {0: [0, 1], 1: [0.1, 0.3]})
    assert problem.upper.tolist() == [1, 0.3]


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"bounds": [[(0, 1)] * 3] * 2}, r"x.reshape\(2, 3\)"),
        ({"bounds": [(0, math.nan)]}, "For no bound, write inf"),
        ({"bounds": [(INF, INF)]}, "no number lies within"),
        ({"bounds": iter(lambda: (0, 1), None)}, "the limit is 10,000"),
        ({"values": {0: ["a", "a"]}}, "distinct words"),
        ({"constraints": [sum]}, "as inequalities="),
        ({"constraints": {"type": "less", "fun": sum}}, "'ineq' or 'eq'"),
        ({"constraints": {"type": "ineq", "fun": lambda x: x[0] > 1}}, "must return real numbers"),
        ({"constraints": LinearConstraint([[1, 1, 1]], ub=1)}, "3 columns, but there are 2"),
        ({"constraints": NonlinearConstraint(sum, 2, 1)}, "no value lies within"),
        ({"constraints": NonlinearConstraint(sum, [0, 0], 1)}, "returned 1 values, but has limits for 2"),
        ({"constraints": NonlinearConstraint(sum, 0, 1), "vectorized": True}, "With vectorized=True, give"),
        ({"inequalities": [sum], "compile": True}, "one function of x alone"),
        ({"inequalities": {"a": sum}, "equalities": sum}, "name all of its constraints"),
        ({"inequalities": {"a": lambda x: x}}, "names 1 constraints, but has 2"),
        ({"on_failure": "infeasible", "compile": True}, "return NaN"),
    ],
)
def test_what_cannot_be_taken_is_refused_with_what_to_write(fields, said):
    with pytest.raises(InputError, match=said):
        cebench.solve(Problem("p", **{"bounds": BOX, "objective": sum} | fields), "edea", budget=9)


def test_a_function_of_a_population_is_told_of_vectorized():
    with pytest.raises(IndexError, match="give vectorized=True"):
        cebench.solve(Problem("p", BOX, lambda X: X[:, 0]), "edea", budget=9)
