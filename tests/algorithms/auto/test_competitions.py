"""One problem for each cause of a loss in the competitions, on generated data."""

import math

import numpy as np
import pytest

import cebench
from cebench import Problem

pytestmark = pytest.mark.xdist_group("auto")


@pytest.mark.parametrize(
    ("number", "optimum"),
    [(6, 0), (15, 3 * math.pi / 4 - math.asin(1e-4 / math.sqrt(2))), (16, 0)],
    ids=["rippled equalities", "shells of a maximum", "shells of a sum"],
)
def test_the_trend_leads_past_ripples_and_feasible_shells(number, optimum):
    result = cebench.solve(f"cec2017-c{number:02}-d30-i6", budget=150_000)
    assert result.feasible and result.f == pytest.approx(optimum, abs=1e-6)


def test_the_least_violation_is_found_behind_a_rippled_constraint():
    least = 10 * 29 * (math.exp(5) - 1)
    violations = [cebench.solve(f"cec2017-c19-d30-i{i}", budget=600_000).violation for i in (6, 7, 8)]
    assert np.median(violations) == pytest.approx(least, abs=0.01)


def test_a_maximum_is_finished_to_many_digits():
    """At the optimum all z are equal, and the sum of (k z)^2 for k up to 15 is the tolerance."""
    optimum = -math.sqrt(1e-4 / sum(k * k for k in range(1, 16)))
    assert cebench.solve("cec2017-c08-d30-i6", budget=600_000).f == pytest.approx(optimum, abs=1e-7)


@pytest.mark.parametrize("number", [7, 8, 9, 46, 52])
def test_cocos_separable_ellipsoids_and_rastrigins_reach_the_final_target(number):
    pytest.importorskip("cocoex")
    assert cebench.solve(f"coco-f{number:02}-d10-i1", budget=10_000).evaluations_to_success


def test_over_a_hundred_coupled_equalities_are_met():
    """A discrete boundary value problem, in which no block of the variables can meet the equalities alone."""

    def functions(x):
        u = np.r_[0, x[:-1], 1]
        return (x[-1] - 0.3) ** 2, (), 1e3 * (u[:-2] - 2 * u[1:-1] + u[2:]) - x[-1] * np.exp(u[1:-1]) / 10

    result = cebench.solve(Problem("chain", [(-2, 2)] * 121, functions=functions), budget=3000)
    assert result.feasible and result.f < 1e-8
