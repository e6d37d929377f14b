"""Gradient-based repair, and εDE with it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cebench
from cebench.algorithms.operators.pseudo_inverse import subtract_solution


@given(st.integers(1, 7), st.integers(1, 7), st.integers(1, 7), st.integers(0, 999))
def test_the_step_is_that_of_the_pseudo_inverse_whatever_the_shape_and_rank(m, n, rank, seed):
    rng = np.random.default_rng(seed)
    J = (rng.integers(-4, 5, (m, rank)) @ rng.integers(-4, 5, (rank, n))).astype(float)
    C, x = rng.normal(size=m), np.zeros(n)
    expected = -np.linalg.pinv(J, rcond=1e-12) @ C
    assert subtract_solution(J, C, x) == expected.any()
    assert x == pytest.approx(expected, rel=1e-9, abs=1e-12)


def test_a_step_that_would_overflow_is_not_taken():
    x = np.ones(2)
    assert not subtract_solution(np.array([[1e-100, 0.0]]), np.array([1e300]), x)
    assert x.tolist() == [1, 1]


def test_a_mutation_costs_a_difference_for_each_continuous_variable_and_lands_on_a_linear_equality():
    points = []

    def plane(x):
        points.append(x.copy())
        return [x[0] + 2 * x[1] + x[2] + x[3] - 3]

    box = [(-1e3, 1e3), (-1e3, 1e3), (0, 5), (1, 1)]
    problem = cebench.Problem("plane", box, lambda x: 0.0, equalities=plane, integers=[2])
    cebench.solve(problem, "edeg", budget=8, seed=1, population=4, F=0.01, Pg=1, control="never")
    trial, first, second, repaired = points[4:]
    assert np.flatnonzero(first - trial).tolist() == [0] and np.flatnonzero(second - trial).tolist() == [1]
    assert repaired == pytest.approx(trial - plane(trial)[0] / 5 * np.array([1, 2, 0, 0]), abs=1e-4)


def test_without_equalities_nothing_is_repaired_unless_asked():
    def answer(**parameters):
        return cebench.solve("g06", "edeg", budget=1000, seed=1, **parameters).x.tolist()

    assert answer(Pg=0.5) == answer(repair="never") != answer(Pg=0.5, repair="always")


def test_elites_serve_only_while_epsilon_is_above_0():
    def answer(name, Ne):
        return cebench.solve(name, "edeg", budget=5000, seed=1, Ne=Ne).x.tolist()

    assert answer("g06", 0) == answer("g06", 3)
    assert answer("g15", 0) != answer("g15", 3)


def test_repair_is_what_makes_g22_feasible():
    assert cebench.solve("g22", "edeg", budget=500_000, seed=1).feasible
    assert not cebench.solve("g22", "edeg", budget=500_000, seed=1, Pg=0).feasible


@pytest.mark.parametrize("name", ["g05", "g14", "g16", "g19"])
def test_it_solves_problems_of_the_suite_and_spends_its_budget(name):
    result = cebench.solve(name, "edeg", budget=500_000, seed=2)
    assert result.evaluations_to_success and result.evaluations == 500_000


def test_it_ends_when_every_trial_is_discarded():
    wide = cebench.Problem("wide", [(0, 1)] * 200, sum)
    assert cebench.solve(wide, "edeg", budget=100, seed=1, CR=1, F=2).evaluations == 40
