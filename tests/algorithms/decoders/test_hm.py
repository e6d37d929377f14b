import math

import numpy as np
import pytest

import cebench
from cebench.algorithms.decoders import hm
from tests.algorithms.direct.test_direct_search import SQUARE, watch

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("hm")]


def test_hm_spreads_the_cube_evenly_over_the_feasible_pieces():
    def gaps(x):  # feasible on [1, 4] and [6.01, 6.03] and [8, 10]; the second lies within one of the 20 parts
        return [1 - x[0], min(x[0] - 4, 6.01 - x[0]), min(x[0] - 6.03, 8 - x[0])]

    points, scored = watch("hm", [(0, 10)], np.sum, gaps, start=[3], bits=3, generations=1, population=200)
    shares = np.array([1, 3, 5, 7]) / 7
    up = [3 + length if length < 1 else 8 + length - 1.02 for length in shares * 3.02]
    assert np.unique(points[scored[1:]]) == pytest.approx(sorted([*(3 - 2 * shares), *up]), abs=1e-5)


@pytest.mark.parametrize(
    "constraints",
    [
        {"g": lambda x: [math.sin(40 * x[0]) * math.sin(40 * x[1]) + 0.2]},  # gaps narrower than a part
        {"g": lambda x: [math.nan if 0.2 < x[0] < 1 else x @ x - 3]},
        {"h": lambda x: [x @ x - 1]},
    ],
    ids=["islands", "undefined", "equality"],
)
def test_hm_decodes_every_chromosome_to_a_feasible_point(constraints):
    points, scored = watch("hm", SQUARE, np.sum, **constraints, budget=15_000, first_mutation_rate=0.2)
    (kind, function), *_ = constraints.items()
    feasible = [(function(x)[0] <= 0 if kind == "g" else abs(function(x)[0]) <= 1e-4) for x in points[scored]]
    decoded = slice(feasible.index(True), None)
    assert len(feasible[decoded]) > 50 and all(feasible[decoded])
    assert np.ptp(points[scored][decoded], axis=0).min() > 1.5
    assert np.diff(scored[decoded]).min() > 20  # the decoder's evaluations, which `watch` saw and the run paid for


def test_neighbours_in_the_cube_differ_in_one_bit():
    y = np.empty(32)
    hm.cube_point.py_func([k ^ (k >> 1) for k in range(32)], 5, y)
    assert y == pytest.approx(np.linspace(-1, 1, 32))


@pytest.mark.parametrize(
    ("fs", "fitness"), [([0, 2, 3, 7, math.inf], [4, 2, 1, 0, 0]), ([5, 5], [1, 1]), ([math.inf] * 2, [1, 1])]
)
def test_hm_selects_in_proportion_to_scaled_fitness(fs, fitness):
    wheel = np.empty(len(fs))
    hm.roulette_wheel.py_func(fs, 4, wheel)
    assert np.diff(wheel, prepend=0) == pytest.approx(fitness)


def test_hm_repairs_samples_where_sampling_finds_no_reference_point():
    repaired, sampled = (cebench.solve("g05", "hm", budget=5000, sampling=share) for share in (0.1, 1))
    assert repaired.feasible and repaired.details["generations"] > 0
    assert not sampled.feasible and sampled.details["generations"] == 0
