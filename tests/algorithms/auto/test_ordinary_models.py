"""Linear and integer models, wide boxes and noise: what users bring, as against what competitions do."""

import math
import os
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import cebench
from benchmarks.hard import ordinary
from cebench import Problem
from cebench.algorithms.registry import find_algorithm
from cebench.core.result import Conditions
from cebench.core.single_run import run_once

pytestmark = pytest.mark.xdist_group("auto")

CASES = {case.problem.name: case for case in ordinary.cases()}


def solved(problem, budget, runs=5):
    method, conditions = find_algorithm("auto"), Conditions(budget, stop_at_success=True)
    results = (run_once(problem, method, method.parameters(), conditions, seed) for seed in range(runs))
    return sum(result.evaluations_to_success is not None for result in results)


@pytest.mark.parametrize("name", [name for name in CASES if name != "knapsack"])  # HiGHS takes long to prove that one
def test_it_solves_an_ordinary_model_in_four_runs_of_five(name):
    assert solved(CASES[name].problem, CASES[name].budget) >= 4


@pytest.mark.parametrize("name", ["whole-quantities", "facilities"])
def test_a_linear_model_needs_no_upper_bounds(name):
    problem = CASES[name].problem
    unbounded = replace(problem, bounds=[(0, 1 if high == 1 else None) for _, high in problem.bounds])
    assert solved(unbounded, 1000, runs=3) == 3


def test_a_linear_program_too_large_for_one_block_is_solved_whole():
    """Each variable is at least the one before it, and the first at least 1."""
    problem = Problem("chain", [(0, 9)] * 300, sum, lambda x: np.r_[1, x[:-1]] - x, optimum=300)
    assert solved(problem, 3000, runs=1) == 1


def test_every_named_choice_is_tried_soon():
    for seed in range(10):
        seen = set()

        def cost(x, seen=seen):
            seen.add(x[0])
            return (x[1:] - x[0]) @ (x[1:] - x[0]) + x[0]

        cebench.solve(Problem("p", [(0, 4)] * 6, cost, values={0: list("abcde")}), budget=150, seed=seed)
        assert seen == {0, 1, 2, 3, 4}


def test_what_highs_prints_is_not_shown(monkeypatch, capfd):
    from scipy import optimize

    calls = []

    def chatty(*arguments, milp=optimize.milp, **keys):
        calls.append(os.write(1, b"stray"))
        return milp(*arguments, **keys)

    monkeypatch.setattr(optimize, "milp", chatty)
    cebench.solve(CASES["set-cover"].problem, budget=100)
    os.write(1, b"ours")
    assert calls and capfd.readouterr().out == "ours"


def test_a_point_is_paid_for_once():
    seen = Counter()

    def f(x):
        seen[x.tobytes()] += 1
        return (x[0] - 2.3) ** 2 + x[1] * x[2] + math.sin(5 * x[2])

    cebench.solve(Problem("p", [(0, 9), (-3, 3), (-1, 1)], f, integers=[0, 1]), budget=1000)
    assert len(seen) >= 995  # a few are displaced from the table


@pytest.mark.filterwarnings("error")
def test_a_run_ends_once_it_has_tried_every_point():
    result = cebench.solve(Problem("p", [(0, 1)] * 3, lambda x: 1 + sum(x), integers=range(3), sense="max"))
    assert result.f == 4 and result.evaluations == 9  # one of the eight twice, to look for noise


def test_an_answer_that_only_round_off_makes_infeasible_gets_a_warning():
    problem = Problem("p", [(0, 1)], sum, lambda x: [3e-16])
    with pytest.warns(UserWarning, match="set inequality_tolerance to 1e-9"):
        assert not cebench.solve(problem, budget=50).feasible


def noise():
    return np.random.normal(0, 0.1)


@pytest.mark.parametrize("sense", [1, -1])
def test_a_noisy_problem_gets_a_warning_and_no_lucky_draw(sense):
    """The least x x with x1 + x2 + x3 >= 1 is 1/3. The luckiest of 5,000 draws is below 0.1."""
    problem = Problem(
        "p",
        [(-2, 2)] * 3,
        lambda x: sense * (x @ x + noise()),
        lambda x: [1 - x.sum() + noise()],
        sense="min" if sense == 1 else "max",
    )
    with pytest.warns(UserWarning, match="it is noisy"):
        result = cebench.solve(problem, budget=5000)
    x, (calls, error) = result.x, result.details["noise"].values()
    assert result.evaluations == 5000 and error == pytest.approx(0.1 / math.sqrt(calls), rel=0.2)
    assert sense * result.f == pytest.approx(x @ x, abs=4 * error)
    assert result.g[0] == pytest.approx(1 - x.sum(), abs=4 * error) and result.feasible == (result.g[0] <= 0)
    assert x @ x == pytest.approx(1 / 3, abs=0.12)


@pytest.mark.parametrize("budget", [1, 12, 30, 60, 200])
def test_a_noisy_problem_stays_within_a_small_budget(budget, recwarn):
    result = cebench.solve(Problem("p", [(-2, 2)], lambda x: x[0] ** 2 + noise()), budget=budget)
    assert result.evaluations == budget and ("noise" in result.details) == bool(recwarn)
    assert budget < 200 or "noise" in result.details


@pytest.mark.filterwarnings("error")
def test_rounded_outputs_are_not_taken_for_chance():
    assert cebench.solve(CASES["g07-6-digits"].problem, budget=2000).details == {}
