"""RDE26: its two populations, its trials, and what it learns from them."""

import numpy as np
import pytest
from scipy import stats

import cebench
from cebench.algorithms.de import rde26
from cebench.algorithms.operators import differential, epsilon
from cebench.jit.rng import new_rng
from tests.algorithms.watching import drifting, evaluated_points, interpret

pytestmark = pytest.mark.slow

STEADY = {"population": 10, "final_population": 10, "CR": 0, "learning_rate": 0, "ordered_from": 1}


def test_a_success_overwrites_the_oldest_member_and_not_its_target():
    points = evaluated_points("rde26", [(0, 1)] * 20, drifting(-1), budget=200, noise=0, second_until=0, **STEADY)
    for t in range(10, 200):
        shared = (points[:t] == points[t]).sum(axis=1)
        assert shared[-10:].max() == shared.max() >= 10


@pytest.mark.parametrize(("g", "expected"), [(-1.0, True), (1.0, False)])
def test_the_leader_of_a_feasible_population_gets_a_second_trial_without_noise(g, expected):
    settings = STEADY | {"budget": 600, "noise": 1, "noise_scale": 1e-6}
    points = evaluated_points("rde26", [(0, 1)] * 20, drifting(1), lambda x: [g], **settings)
    trials, members = np.nonzero((points[10:, None] == points[:10]).sum(axis=2) > 5)
    assert (len(trials) > 20) == expected and set(members) == ({0} if expected else set())
    assert (trials + 10 <= 0.76 * 600).all()
    assert (np.median(np.abs(points[trials + 9] - points[0]), axis=1) < 1e-4).all()  # the first trial's target


def test_noise_is_cauchy_and_a_coordinate_outside_goes_part_of_the_way_to_its_bound():
    def moves(scale):
        settings = STEADY | {"budget": 110, "noise": 1, "noise_scale": scale, "second_until": 0}
        points = evaluated_points("rde26", [(0, 1)] * 20, drifting(1), **settings)
        return points[10:, None], points[:10]

    trials, members = moves(1e-9)
    noise = (trials - members)[np.abs(trials - members) < 1e-6]
    assert stats.kstest(noise / 1e-9, "cauchy").pvalue > 1e-3
    trials, members = moves(1e9)
    approached = np.isclose(trials, 0.79 * members) | np.isclose(trials, 0.79 * members + 0.21)
    assert approached.sum(axis=2).max(axis=1).min() >= 10


def test_ranks_are_drawn_with_their_weights():
    rng, r = new_rng(1), np.arange(6)
    linear = [rde26._linear_rank.py_func(rng, 6, 4) for _ in range(3000)]
    exponential = [rde26._exponential_rank.py_func(rng, 6, 2.0) for _ in range(3000)]
    for drawn, weights in ((linear, 6 - r[:4]), (exponential, np.exp(-2 * r / 6))):
        assert stats.chisquare(np.bincount(drawn), 3000 * weights / weights.sum()).pvalue > 1e-3


def test_one_insertion_keeps_the_epsilon_order(monkeypatch):
    interpret(monkeypatch, rde26, epsilon)
    rng = np.random.default_rng(0)
    P = differential.Population(None, rng.random(9), rng.integers(0, 4, 9).astype(float))
    order = np.lexsort((P.f, np.where(P.phi > 1, P.phi, 0)))
    for i in rng.integers(0, 9, 200):
        P.f[i], P.phi[i] = rng.random(), rng.integers(0, 4)
        rde26._rank_anew(order, P, i, 1.0)
        assert order.tolist() == np.lexsort((P.f, np.where(P.phi > 1, P.phi, 0))).tolist()


@pytest.mark.parametrize(
    ("trial", "target", "gain"),
    [((1, 0.5), (4, 0), 3), ((1, 0.5), (4, 7), 3), ((5, 0.5), (4, 7), 7), ((1, 2), (4, 7), 5), ((1, 7), (4, 7), 3)],
)
def test_the_gain_of_a_success(trial, target, gain):
    assert rde26._gain.py_func(*trial, *target, 1.0) == gain


def test_what_a_generation_teaches():
    now = np.zeros(1, rde26.PROGRESS).view(np.recarray)[0]
    now.N, now.successes, now.slot = 4, 1, 10
    now.gain, now.F, now.F_squared, now.CR, now.CR_squared = 2, 1, 0.5, 0, 0
    memory = np.full(12, 0.2, rde26.MEMORY).view(np.recarray)
    aims = np.rec.array([(5, 4, 1), (5, 2, 0), (5, 9, 1), (np.inf, 1, 0)], rde26.AIM)
    rde26._learn.py_func(rde26.Rde26Parameters(), now, memory, aims)
    assert list(memory[10]) == pytest.approx([0.65 * 0.2 + 0.35 * 0.5, 0.65 * 0.2 + 0.35])
    assert (now.slot, now.rho, now.mean_F) == (0, 0.25, 0.25**0.4)


@pytest.mark.parametrize("name", ["g01", "g07", "g09"])
def test_it_solves_problems_from_the_literature(name):
    assert cebench.solve(name, "rde26", budget=100_000, seed=1).evaluations_to_success


def test_a_population_that_would_grow_is_refused():
    with pytest.raises(cebench.InputError, match="final_population"):
        cebench.solve("g06", "rde26", population=10, final_population=20)
