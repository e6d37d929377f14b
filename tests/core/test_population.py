"""evaluate(X) equals a call for each row, whatever kind the problem is."""

from dataclasses import replace

import numpy as np
import pytest

import cebench
from cebench.config.user_code.algorithm import user_algorithm
from cebench.core.result import Conditions
from cebench.core.single_run import run_once
from cebench.problems.registry import find_problem

FIELDS = ("x", "f", "g", "h", "excess", "violation", "feasible")


def parts(x):
    """It takes one point or many, and has no values where a < 0."""
    a, b, c = x.T
    with np.errstate(invalid="ignore"):
        return np.sqrt(a) + b * c, [a - b, b * b - 3], [a + c - 2]


PLAIN = cebench.Problem("p", [(-0.5, 2), (-2, 2), (0, 3)], functions=parts, sense="max", integers=[2], optimum=2)
SEPARATE = {"functions": None, "vectorized": True, "objective": lambda x: parts(x)[0]}
SEPARATE["equalities"] = lambda x: parts(x)[2][0]
VECTORISED = {
    "a list of columns": replace(PLAIN, vectorized=True),
    "a row a point": replace(PLAIN, **SEPARATE, inequalities=lambda x: np.column_stack(parts(x)[1])),
    "a list of rows": replace(PLAIN, **SEPARATE, inequalities=lambda x: np.column_stack(parts(x)[1]).tolist()),
    "a row a constraint": replace(PLAIN, **SEPARATE, inequalities=lambda x: np.array(parts(x)[1])),
}


def outcome(problem, conditions, at_once):
    """Every point that the algorithm saw in full populations, and the result."""
    seen = []

    def search(evaluate, rng):
        width = evaluate.upper - evaluate.lower
        for size in [3, 2, 1, 0, *[40] * 9]:  # 2 makes a square array of constraints
            X = evaluate.lower + width * rng.uniform(-0.1, 1.1, (size, evaluate.n))
            X[5:6, 0] = np.nan
            points = evaluate(X) if at_once else [evaluate(x) for x in X]
            for name in FIELDS * bool(size):
                seen.append([getattr(point, name) for point in points])
                if at_once:
                    np.testing.assert_array_equal(getattr(points, name), seen[-1])

    algorithm = user_algorithm(search, "search")
    return seen, vars(run_once(problem, algorithm, algorithm.parameters(), conditions, 1))


@pytest.mark.parametrize("name", ["g05", "plain", *VECTORISED])
@pytest.mark.parametrize(
    "conditions",
    [Conditions(1), Conditions(46), Conditions(200, 0.5, 0.1, (7, 100)), Conditions(300, 0.5, 0, (), True)],
    ids=["one point", "a budget that ends with a population", "one that ends within", "a stop at success"],
)
def test_a_population_equals_its_rows_in_turn(name, conditions):
    problem = {"g05": find_problem("g05"), "plain": PLAIN, **VECTORISED}[name]
    expected = outcome(PLAIN if problem.vectorized else problem, conditions, False)
    np.testing.assert_equal(outcome(problem, conditions, True), expected)
    stops = conditions.stop_at_success and name != "g05"
    assert expected[1]["evaluations"] == (expected[1]["evaluations_to_success"] if stops else conditions.budget)


def test_a_vectorised_problem_gets_whole_populations_and_no_row_past_the_budget():
    sizes = []

    def search(evaluate, rng):
        while True:
            evaluate(rng.random((30, 3)))

    problem = replace(PLAIN, vectorized=True, functions=lambda x: sizes.append(x.shape) or parts(x))
    cebench.solve(problem, search, budget=100)
    assert sizes == [(1, 3), (29, 3), (30, 3), (30, 3), (10, 3)]


def test_a_compiled_method_takes_a_vectorised_problem():
    ours, plain = (cebench.solve(each, "edea", budget=300) for each in (VECTORISED["a row a constraint"], PLAIN))
    np.testing.assert_array_equal(ours.trace, plain.trace)


@pytest.mark.parametrize("mistake", [{"objective": np.sum}, {"inequalities": lambda x: [np.sum(x) - 1]}])
def test_a_sum_over_the_whole_population_is_refused(mistake):
    problem = cebench.Problem("p", [(0, 1)] * 2, **{"objective": lambda x: x[:, 0]} | mistake, vectorized=True)
    with pytest.raises(TypeError, match=r"p.*of shape \(\d, 2\).*axis=1"):
        cebench.solve(problem, lambda evaluate, rng: evaluate(rng.random((5, 2)))[0])


@pytest.mark.parametrize("pick", [lambda points: points[3], lambda points: points.x[3], lambda p: p[p.f == p.f[3]][0]])
def test_a_point_of_a_population_can_be_the_answer(pick):
    X = np.random.default_rng(0).random((10, 2))
    result = cebench.solve("g24", lambda evaluate, rng: pick(evaluate(X)))
    assert result.x.tolist() == X[3].tolist() and (result.evaluations, result.evaluations_to_best) == (10, 4)


def test_changing_a_populations_arrays_changes_no_point():
    def search(evaluate, rng):
        points = evaluate([[1, 1], [2, 2]])
        points.f[0], points.x[0] = -99, 0
        assert points.f[0] == -99 and not points.x[0].any()
        return points[0]

    result = cebench.solve("g24", search)
    assert (result.f, *result.x) == (-2, 1, 1)


@pytest.mark.parametrize("shape", [(2, 5), (3,), (1, 1, 2)])
def test_a_wrong_shape_is_named(shape):
    with pytest.raises(ValueError, match=r"\(2,\), or a population \(N, 2\)"):
        cebench.solve("g24", lambda evaluate, rng: evaluate(np.zeros(shape)))


def test_vectorised_and_compiled_exclude_each_other():
    with pytest.raises(cebench.InputError, match="either vectorized"):
        replace(PLAIN, vectorized=True, compile=True)
