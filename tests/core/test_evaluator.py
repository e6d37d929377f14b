import math

import numpy as np
import pytest

from cebench import BudgetExhausted, Problem
from cebench.core.evaluator import compiled
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions
from cebench.problems.registry import expand, find_problem

LINE = Problem("line", [(0, 10)], lambda x: x[0], lambda x: [2 - x[0], 1 - x[0]], optimum=2)


def test_it_counts_clips_and_stops_at_the_budget():
    evaluate = Evaluator(LINE, Conditions(3))
    assert [evaluate([x]).x[0] for x in (11, -1, math.nan)] == [10, 0, 0]
    with pytest.raises(BudgetExhausted):
        evaluate([5])
    result = evaluate.result({})
    assert (result.x[0], result.evaluations, result.evaluations_to_best) == (10, 3, 1)


def test_trace_checkpoints_and_success():
    evaluate = Evaluator(LINE, Conditions(100, checkpoints=(2, 7, 100)))
    for x in (0, 0.5, 0, 9, 9.5, 4, 5, 2.00005, 2, 3):
        evaluate([x])
    result = evaluate.result({})
    assert result.trace == [[1, 0, 1.5], [2, 0.5, 1], [4, 9, 0], [6, 4, 0], [8, 2.00005, 0], [9, 2, 0]]
    assert [(point["f"], point["g"]) for point in result.checkpoints] == [
        (0.5, [1.5, 0.5]),
        (4, [-2, -3]),
        (2, [0, -1]),
    ]
    assert result.evaluations_to_success == 8


def test_it_can_stop_at_success():
    evaluate = Evaluator(LINE, Conditions(100, stop_at_success=True))
    evaluate([2])
    with pytest.raises(BudgetExhausted):
        evaluate([3])


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf])
@pytest.mark.parametrize("where", range(3))
def test_a_value_that_is_not_finite_ranks_last(bad, where):
    def functions(x):
        f, g, h = (bad if x[0] == 0 and k == where else x[0] for k in range(3))
        return f, [g], [h]

    evaluate = Evaluator(Problem("holed", [(0, 1)], functions=functions), Conditions(9))
    point = evaluate([0])
    assert (point.f, point.excess, evaluate.result({}).feasible) == (math.inf, math.inf, False)
    evaluate([1])
    evaluate([0])
    assert evaluate.result({}).x[0] == 1


def test_discrete_variables_go_to_the_nearest_allowed_value():
    problem = Problem("steps", [(0.5, 3.7), (1, 10)], sum, integers=[0], values={1: [1, 2, 10]})
    evaluate = Evaluator(problem, Conditions(9))
    assert [evaluate(x).x.tolist() for x in ([0, 1.4], [2.4, 5.9], [3.7, 6.1])] == [[1, 1], [2, 2], [3, 10]]


def test_each_tolerance_is_applied_to_its_own_kind_of_constraint():
    problem = Problem("both", [(-9, 9)] * 2, sum, lambda x: [x[0]], lambda x: [x[1]])
    evaluate = Evaluator(problem, Conditions(9, equality_tolerance=0.25, inequality_tolerance=0.5))
    points = [evaluate(x) for x in ([2, -1], [0.75, 0], [-3, 0.5], [0.5, -0.25])]
    assert [(point.excess, point.violation) for point in points] == [(2.25, 2), (0.25, 0.75), (0.25, 0.5), (0, 0.5)]
    result = evaluate.result({})
    assert (result.feasible, result.x.tolist(), result.violation) == (True, [0.5, -0.25], 0.5)
    assert [violation for *_, violation in result.trace] == [1.5, 0.375, 0.25, 0]  # whole values, over both constraints


@pytest.mark.parametrize(("sense", "sign"), [("min", 1), ("max", -1)])
def test_success_is_a_feasible_point_within_1e_4_on_the_worse_side_of_the_optimum(sense, sign):
    problem = Problem("line", [(0, 9)], lambda x: sign * x[0], lambda x: [5 - x[0]], sense=sense, optimum=sign * 5)
    evaluate = Evaluator(problem, Conditions(9))
    for x in (4.99, 8, 5.005, 5.00011, 5.00009, 5):
        evaluate([x])
    result = evaluate.result({})
    assert (result.evaluations_to_success, result.f) == (5, sign * 5)


def test_of_equal_points_the_first_stays_best_and_equal_violations_go_by_f():
    evaluate = Evaluator(Problem("flat", [(0, 9)], lambda x: x[0] // 2, lambda x: [1]), Conditions(9))
    for x in (5, 2, 3, 4):
        evaluate([x])
    assert evaluate.result({}).x[0] == 2


def test_a_nominated_point_is_the_answer_but_the_trace_follows_the_best():
    evaluate = Evaluator(LINE, Conditions(9))
    evaluate([3])
    evaluate.nominate(evaluate([1]))
    result = evaluate.result({})
    assert (result.f, result.feasible, result.violation, result.evaluations_to_best) == (1, False, 1, 2)
    assert result.trace == [[1, 3, 0]]


def test_an_integer_stays_within_bounds_that_are_not_whole():
    evaluate = Evaluator(Problem("steps", [(0.2, 3.9)], sum, integers=[0]), Conditions(9))
    assert [evaluate([x]).x[0] for x in (0.2, 1.49, 1.5, 3.9)] == [1, 1, 2, 3]


def test_a_run_that_stops_at_success_answers_with_that_point_whatever_was_nominated():
    evaluate = Evaluator(LINE, Conditions(9, stop_at_success=True))
    evaluate.nominate(evaluate([7]))
    evaluate([2])
    assert evaluate.result({}).f == 2


def test_a_negative_h_is_a_violation():
    assert Evaluator(Problem("low", [(0, 1)], sum, equalities=lambda x: [-3]), Conditions(9))([0]).violation == 3


def test_samples_hold_the_best_point_at_even_steps_and_leave_the_trace_alone():
    results = []
    for samples in (0, 4):
        evaluate = Evaluator(LINE, Conditions(28, samples=samples))
        for x in [0] * 6 + [0.5] + [0.75] + [1.5] * 6 + [9] + [4] * 6:  # it ends early, after 21
            evaluate([x])
        results.append(evaluate.result({}))
    assert results[1].samples.tolist() == [[0.5, 1.5, 4, 4], [2, 0.5, 0, 0]]
    assert results[0].samples is None and results[0].trace == results[1].trace


def test_before_the_first_f_there_is_no_best_point_to_record():
    evaluate = Evaluator(expand("g11")[0], Conditions(2, checkpoints=(1,), samples=2))
    compiled.evaluate_constraints(evaluate.state, np.zeros(2))
    evaluate([-1, 1])
    result = evaluate.result({})
    assert math.isnan(result.checkpoints[0]["f"]) and result.samples.tolist() == [[math.inf, 1], [math.inf, 0]]


@pytest.mark.parametrize(("sense", "sign"), [("min", 1), ("max", -1)])
@pytest.mark.parametrize("tolerance", [0, 1])
def test_the_best_point_is_the_first_in_the_order_of_cec_2006(sense, sign, tolerance):
    problem = Problem("given", [(-9, 9)] * 3, lambda x: x[0], lambda x: [x[1]], lambda x: [x[2]], sense=sense)
    for points in np.random.default_rng(0).integers(-3, 4, (200, 12, 3)):
        evaluate = Evaluator(problem, Conditions(12, tolerance, tolerance))
        evaluate.population(points)
        keys = [(sum(value for value in (g, abs(h)) if value > tolerance), sign * f) for f, g, h in points]
        assert evaluate.result({}).evaluations_to_best == 1 + keys.index(min(keys))


def test_runs_of_one_compiled_problem_leave_nothing_to_each_other():
    problem, conditions = find_problem("g06"), Conditions(5)
    first = Evaluator(problem, conditions)
    first([15.05, 5])
    first.discrete[:] = True
    second = Evaluator(problem, conditions)
    second([50, 50])
    assert not second.discrete.any()
    assert [one.result({}).x.tolist() for one in (first, second)] == [[15.05, 5], [50, 50]]
    assert first.evaluations == second.evaluations == 1
