"""εMAg-ES beside its equations in numpy, and its matrix operations."""

import math

import numpy as np
import pytest

import cebench
from cebench.algorithms.es import _matrices, emag_es
from cebench.algorithms.operators import pseudo_inverse
from cebench.core.single_run import run_seed
from cebench.jit.rng import new_rng, uniform
from cebench.jit.ziggurat import one_normal
from tests.algorithms.watching import evaluated_points, interpret

pytestmark = pytest.mark.slow


def f(x):
    return float(np.sum((x - 1) ** 2))


def constraints(x):
    """One g, then one h."""
    return np.array([x[0] + x[1] ** 2 - 1, x @ x - 3])


def textbook(rng, n, generations, T):
    """The points that the method evaluates in the box [-2, 2]^n."""
    points, lam, mu = [], 4 * n, 4 * n // 3
    w = np.log(mu + 0.5) - np.log(np.arange(1, mu + 1))
    w /= w.sum()
    m = 1 / (w @ w)
    cs, c1, cmu = (m + 2) / (n + m + 5), 2 / ((n + 1.3) ** 2 + m), 2 * (m - 2 + 1 / m) / ((n + 2) ** 2 + m)

    def violation(x):
        points.append(x)
        g, h = constraints(x)
        return (max(g, 0) + abs(h) * (abs(h) > 1e-4)) / 2

    def reflected(x):
        return np.where(abs(x) > 2, np.sign(x) * (2 - (abs(x) - 2) % 4), x)

    def best(x, v, epsilon):
        return np.lexsort(([f(row) for row in x], np.where(v > epsilon, v, 0)))[:mu]

    x = np.array([[4 * uniform(rng) - 2 for _ in range(n)] for _ in range(lam)])
    v = np.array([violation(row) for row in x])
    initial = np.sort(v)[: math.ceil(0.9 * lam)].mean()
    gamma = max(3, (-5 - math.log(initial)) / math.log(0.05))
    y, M, s, sigma = x[best(x, v, initial)].mean(axis=0), np.eye(n), np.zeros(n), 1.0
    for g in range(generations):
        x = y + sigma * (M @ [[one_normal(rng) for _ in range(lam)] for _ in range(n)]).T
        for i in range(lam):
            point = reflected(x[i])
            v[i] = violation(point)
            for _ in range(3 if g % n == 0 and uniform(rng) < 0.2 else 0):
                if v[i] > 0:
                    points.extend(probes := point + 1e-4 * np.eye(n))
                    C = constraints(point)
                    J = np.transpose([constraints(probe) - C for probe in probes]) / 1e-4
                    point = reflected(point - np.linalg.pinv(J) @ [max(C[0], 0), C[1]])
                    v[i] = violation(point)
            x[i] = point
        d = (x[best(x, v, initial if g < 2 else initial * max(1 - g / T, 0) ** gamma)] - y) / sigma
        z = d @ np.linalg.pinv(M).T
        y, s = y + sigma * w @ d, (1 - cs) * s + math.sqrt(m * cs * (2 - cs)) * w @ z
        M = (1 - c1 / 2 - cmu / 2) * M + c1 / 2 * np.outer(M @ s, s) + cmu / 2 * (d.T * w) @ z
        sigma = min(2, sigma * math.exp(cs / 2 * (s @ s / n - 1)))
    return np.array(points)


@pytest.mark.parametrize("n", [3, 6])
def test_every_point_is_that_of_the_equations(n):
    expected = textbook(new_rng(run_seed(1, "watched", 1)), n, generations=14, T=10)
    g, h = (lambda x: constraints(x)[:1]), (lambda x: constraints(x)[1:])
    points = evaluated_points("emag-es", [(-2, 2)] * n, f, g, h, budget=len(expected), seed=1, T=10)
    assert len(expected) > 15 * 4 * n  # some were repaired
    np.testing.assert_allclose(points, expected, atol=1e-6)


@pytest.mark.parametrize("least", [1.0, 1e-9, 1e-14, 0.0])
def test_the_pseudo_inverse_drops_only_singular_values_below_its_limit(least, monkeypatch):
    interpret(monkeypatch, _matrices, pseudo_inverse)
    U, V = np.linalg.qr(np.random.default_rng(0).normal(size=(2, 5, 5)))[0]
    values = np.array([1e-3, 2e-3, 3e-3, 1e-4, least])
    expected = V.T * [1 / value if value > 1e-12 else 0 for value in values] @ U.T
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(_matrices.pseudo_inverse(U * values @ V), expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("entries", "reset"), [((2e12, -2e12), False), ((2e12, 2e12), True), ((-2e12, -2e12), True), ((1, np.nan), True)]
)
def test_when_the_matrix_is_reset(entries, reset):
    assert emag_es._has_diverged.py_func(np.diag(entries)) == reset


def test_a_fixed_variable_does_not_hold_up_convergence():
    problem = cebench.Problem("bowl", [(-5, 5), (3, 3), (-5, 5)], f)
    assert cebench.solve(problem, "emag-es", budget=1500, seed=1).f == pytest.approx(4, abs=1e-10)


@pytest.mark.parametrize("name", ["g04", "g07", "g09"])
def test_it_solves_problems_from_the_literature(name):
    assert cebench.solve(name, "emag-es", budget=100_000, seed=1).evaluations_to_success


def test_more_parents_than_offspring_are_refused():
    with pytest.raises(cebench.InputError, match="offspring"):
        cebench.solve("g06", "emag-es", parents=10, offspring=5)
