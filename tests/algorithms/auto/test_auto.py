import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest

import cebench
from benchmarks.hard import first, second, third
from benchmarks.hard_problems import successes
from cebench import Problem
from cebench.algorithms.auto._breakpoints import Breakpoints
from cebench.algorithms.auto._coordinates import KIND, WARPED, make_transform, to_x, to_z
from cebench.algorithms.auto._points import Z, transformed
from cebench.algorithms.auto._ridge_search import crossing_variable, line_minimum
from cebench.algorithms.operators.quadratic_program import solve_quadratic
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions
from cebench.problems.registry import find_problem

pytestmark = pytest.mark.xdist_group("auto")

CASES = {case.problem.name: case for case in first.CASES + second.CASES + third.CASES}


def evaluator(bounds, objective, **keys):
    return Evaluator(Problem("p", bounds, objective, **keys), Conditions(10_000))


@pytest.mark.parametrize("cap", [0.3, 1e4])
def test_the_quadratic_program_meets_the_optimality_conditions(cap):
    rng = np.random.default_rng(1)
    given_up = 0
    for _ in range(25):
        n, m = rng.integers(1, 6), rng.integers(0, 8)
        root, g, A = rng.normal(size=(n, n)), 3 * rng.normal(size=n), rng.normal(size=(m, n))
        A[-1:] = A[:1]  # dependent rows, which may contradict each other
        B, rows = root @ root.T + 0.1 * np.eye(n), np.vstack([A, np.eye(n)])
        low = np.r_[rng.normal(size=m), -np.ones(n)]
        high = low + np.r_[rng.choice([0, 1], m), 2 * np.ones(n)]
        d, multipliers = np.empty(n), np.empty(m + n)
        assert solve_quadratic(B, g, A, low, high, cap, d, multipliers)

        # These conditions hold at the minimum of a convex program, and only there.
        values = rows @ d
        assert B @ d + g + rows.T @ multipliers == pytest.approx(0, abs=1e-7)
        assert (np.abs(multipliers[:m]) <= cap * (1 + 1e-12)).all() and (np.abs(d) <= 1 + 1e-8).all()
        assert (values >= high - 1e-7)[multipliers > 1e-9].all() and (values <= low + 1e-7)[multipliers < -1e-9].all()
        assert (multipliers == cap)[values > high + 1e-7].all() and (multipliers == -cap)[values < low - 1e-7].all()
        given_up += (np.abs(multipliers[:m]) == cap).sum()
    assert given_up > 0


def test_the_quadratic_program_refuses_a_matrix_that_is_not_positive_definite():
    ones = np.ones(2)
    assert not solve_quadratic(np.diag([1.0, -1]), ones, np.empty((0, 2)), -ones, ones, 1.0, np.empty(2), np.empty(2))


def test_a_transform_warps_only_what_spans_decades_and_numbers_listed_values():
    evaluate = evaluator([(1e-6, 1e3), (-5, 5), (0, 1e9), (1, 50)], sum, integers=[2], values={3: [50, 1, 2]})
    plain, warped = make_transform(evaluate), make_transform(evaluate, 3)
    x = np.array([2e-5, -1, 7, 2])
    z = to_z(plain, x)
    assert (warped[:, KIND] == WARPED).tolist() == [True, False, False, False]
    assert z[3] == 1 and to_x(plain, z).tolist() == x.tolist()
    there = transformed(np.r_[0, 0, z], plain, warped)
    assert there[Z] == pytest.approx(math.asinh(20)) and transformed(there, warped, plain)[Z:] == pytest.approx(z)


@pytest.mark.parametrize(
    ("objective", "cell"),
    [
        (lambda x: math.floor(x[0]) + 0.1 * x[1], (2, 3)),
        (lambda x: x[1] if x[0] >= 2.25 else math.nan, (2.25, 5)),
        (lambda x: math.sin(3 * x[0]) * x[1], (0, 5)),
    ],
    ids=["steps", "undefined", "smooth"],
)
def test_breakpoints_are_found_to_the_last_digits(objective, cell):
    evaluate, x = evaluator([(0, 5)] * 2, objective), np.array([2.5, 1.0])
    transform, breakpoints = make_transform(evaluate), Breakpoints(evaluate, Random(1).random)
    for look in range(60):
        breakpoints.look(transform, x, look % 2)
    low, high = breakpoints.cell(transform, x)[:, :2].T
    assert (low[0], high[0], low[1], high[1]) == pytest.approx((*cell, 0, 5), abs=1e-14)


def test_a_slanting_step_is_a_ridge_and_no_breakpoint():
    evaluate = evaluator([(-2, 2)] * 2, lambda x: x[0] + 3 * x[1] + 9 * (x[0] + 3 * x[1] < 1))
    breakpoints, x = Breakpoints(evaluate, Random(1).random), np.array([0.25, 0.25])
    assert not any(breakpoints.look(make_transform(evaluate), x, look % 2) for look in range(20))
    assert crossing_variable(evaluate, x, 1.0, np.arange(2), np.ones(2)) == 1
    assert crossing_variable(evaluate, x + 1, 5.0, np.arange(2), np.ones(2)) is None
    assert line_minimum(evaluate, np.array([0.4, 1.5]), 1, 1e-3).x == pytest.approx([0.4, 0.2], abs=1e-14)


@pytest.mark.parametrize("name", CASES)
def test_a_hard_problem_has_its_optimum_at_its_solution(name):
    _, problem, solution = CASES[name]
    with np.errstate(all="ignore"):
        point = Evaluator(replace(problem, compile=False), Conditions(1, 1.0001e-4, 1e-9))(solution)
    assert point.feasible and point.x == pytest.approx(solution)
    assert point.f == pytest.approx(problem.optimum, abs=1e-6, rel=0)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    "name", ["kinks-on-curves", "discounts", "levy-on-surface", "gauges", "decades", "brown", "edge-6", "bukin"]
)
def test_it_solves_a_problem_of_each_kind(name):
    assert len(successes(replace(CASES[name].problem, compile=False), "auto", runs=3, seed=1)) == 3


@pytest.mark.parametrize("name", ["g04", "g05", "g07", "g10", "g21", "g23", "welded-beam", "spring"])
def test_a_smooth_problem_takes_hundreds_of_evaluations(name):
    counts = successes(find_problem(name), "auto", runs=9, seed=1)
    assert len(counts) == 9 and np.median(counts) < 400


def test_it_solves_g02_and_passes_the_best_known_value_of_g22():
    assert cebench.solve("g02", "auto", budget=500_000).evaluations_to_success
    result = cebench.solve("g22", "auto", budget=10_000)
    assert result.feasible and result.f < 236.431


def test_at_a_tolerance_of_zero_an_equality_holds_exactly():
    result = cebench.solve("g11", "auto", budget=5000, equality_tolerance=0)
    assert result.h.tolist() == [0] and result.f == pytest.approx(0.75, abs=1e-7)


@pytest.mark.parametrize(("f_unit", "g_unit", "x_unit"), [(1e-12, 1e9, 1), (1e12, 1e-9, 1e-7)])
def test_units_do_not_matter(f_unit, g_unit, x_unit):
    bounds = [(-2 * x_unit, 2 * x_unit)] * 3
    problem = Problem("ball", bounds, lambda x: f_unit * sum(x / x_unit), lambda x: [g_unit * (x @ x / x_unit**2 - 3)])
    result = cebench.solve(problem, "auto", budget=150)
    assert result.feasible and result.f / f_unit == pytest.approx(-3, abs=1e-8)


def test_a_longer_run_repeats_a_shorter_one_and_begins_at_the_start():
    def points(budget):
        seen = []
        problem = Problem("p", [(-3, 3)] * 2, lambda x: seen.append(x.tolist()) or abs(x).sum(), start=[1, -2])
        cebench.solve(problem, "auto", budget=budget)
        return seen

    short = points(1500)
    assert short[0] == [1, -2] and len(short) == 1500 and points(3000)[:1500] == short


def test_a_thousand_variables_are_searched_in_blocks():
    problem = Problem("wide", [(-5, 5)] * 1000, lambda x: (x - 1) @ (x - 1), lambda x: [x[0] + x[-1]])
    result = cebench.solve(problem, "auto", budget=12_000)
    assert result.feasible and result.f < 10  # a random point has about 9,000, and the optimum 2


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("bounds", [[(-8e307, 8e307)] * 2, [(0, 1e-310), (1e-320, 1e300)], [(1, 1 + 4e-16), (0, 1)]])
def test_extreme_bounds_give_no_warning(bounds):
    problem = Problem("p", bounds, lambda x: abs(x.item(0)) / 4 + abs(x.item(1)) / 4)
    assert cebench.solve(problem, "auto", budget=4000).f < 1


def test_an_error_in_the_problem_passes_out_of_a_search_along_a_ridge(monkeypatch):
    def fail(*arguments):
        raise ZeroDivisionError

    monkeypatch.setattr("cebench.algorithms.auto._ridge_search.line_minimum", fail)
    with pytest.raises(ZeroDivisionError):
        cebench.solve(Problem("p", [(-1, 2)] * 2, lambda x: abs(x[0] - x[1]) + x[0] ** 2), "auto", budget=20_000)
