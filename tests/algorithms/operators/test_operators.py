import math
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from cebench.algorithms.operators.bounds import reflect
from cebench.algorithms.operators.differential import binomial_trial, draw_generation, new_workspace
from cebench.algorithms.operators.epsilon import epsilon_less, epsilon_level, initial_epsilon
from cebench.algorithms.operators.sorting import order_by
from cebench.jit.rng import new_rng


@pytest.mark.parametrize(
    ("first", "second", "epsilon", "less"),
    [
        ((1, 0.3), (2, 0.1), 0.5, True),  # both within ε: by f
        ((1, 0.3), (2, 0.1), 0.2, False),  # otherwise by φ
        ((1, 0.7), (2, 0.7), 0.0, True),  # equal φ: by f
        ((1, 0.0), (1, 0.0), 0.0, False),  # strict
    ],
)
def test_epsilon_comparison(first, second, epsilon, less):
    assert epsilon_less.py_func(*map(float, first + second), epsilon) == less


def test_epsilon_control():
    phis = np.random.default_rng(0).permutation(np.arange(1.0, 41))
    assert initial_epsilon(phis, 0.2) == 8
    assert initial_epsilon(np.where(phis > 3, math.inf, phis), 0.2) == 3
    assert [epsilon_level.py_func(8, t, 100, 5) for t in (0, 50, 100, 101)] == [8, 0.25, 0, 0]


def test_order_by_is_a_stable_lexicographic_sort():
    for size in [*range(140), 300, 1025]:
        first, second = np.random.default_rng(size).integers(0, 4, (2, size)).astype(float)
        assert order_by(first, second).tolist() == np.lexsort((second, first)).tolist()


def test_reflection():
    assert [reflect.py_func(value, 0, 10) for value in (-3, 12, 23)] == [3, 8, 7]
    assert reflect.py_func(4, 5, 5) == 5


def test_a_generations_draws_follow_figure_1():
    rng, seen, n, CR = new_rng(1), [], 7, 0.8
    work = new_workspace(5, n, CR)
    draws = work.draws.T
    for _ in range(6000):
        draw_generation(rng, work, 5, CR)
        assert all(len({i, *row[:3]}) == 4 for i, row in enumerate(draws.tolist()))
        seen.append(draws[2].tolist())
    triples = Counter(tuple(row[:3]) for row in seen)
    assert len(triples) == 24 and stats.chisquare(list(triples.values())).pvalue > 1e-3
    assert stats.chisquare(np.bincount([row[3] for row in seen], minlength=n)).pvalue > 1e-3
    law = [CR**k * (1 - CR) for k in range(n - 1)] + [CR ** (n - 1)]
    assert stats.chisquare(np.bincount([row[4] for row in seen])[1:], np.multiply(law, 6000)).pvalue > 1e-3


def test_binomial_crossover_always_takes_one_coordinate():
    trial, zeros, ones = np.empty(9), np.zeros(9), np.ones(9)
    for CR, taken in ((0.0, 1), (1.0, 9)):
        binomial_trial.py_func(new_rng(1), trial, zeros, ones, ones, zeros, 0.5, CR)
        assert sorted(trial) == [0] * (9 - taken) + [1.5] * taken
