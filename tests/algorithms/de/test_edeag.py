"""εDEag: its second trial, its archive, its schedule and its repair."""

import itertools

import numpy as np
import pytest

import cebench
from cebench.algorithms.de import edeag
from cebench.core.result import Conditions
from tests.algorithms.watching import drifting, evaluated_points, interpret

pytestmark = pytest.mark.slow


def test_the_defaults_are_those_of_the_logs_at_the_official_budget():
    p = edeag.EdeagParameters().resolve(30, Conditions(600_000))
    assert (p.population, p.population + p.archive, p.Tc) == (120, 3000, 1000)


@pytest.mark.parametrize(("step", "parents"), [(1, [0, 0, 1, 1, 2, 2, 3, 3]), (-1, [9, 8, 7, 6, 10, 11, 12, 13])])
def test_the_best_points_are_the_population_and_only_a_failure_gets_a_second_trial(step, parents):
    points = evaluated_points("edeag", [(0, 1)] * 5, drifting(step), budget=18, population=4, archive=6, CR=0)
    assert (points[10:] == points[parents]).sum(axis=1).tolist() == [4] * 8


def test_the_third_donor_mostly_comes_from_an_archive_that_takes_in_the_failures():
    points = evaluated_points("edeag", [(0, 1)] * 2, drifting(1), budget=440, population=4, archive=36, CR=1, F=1e-3)
    donors = []
    for t, (a, b) in itertools.product(range(40, 440), itertools.permutations(range(4), 2)):
        misses = np.abs(points[a] + 1e-3 * (points[b] - points[:t]) - points[t]).max(axis=1)
        donors += np.flatnonzero(misses == 0)[:1].tolist()
    population, first_archive, failures = np.histogram(donors, [0, 4, 40, 440])[0]
    assert len(donors) > 300 and 10 < population < 60 and 10 < first_archive < 60 and failures > 250


def test_epsilon_rises_again_and_steps_lengthen_shortly_before_it_ends(monkeypatch):
    interpret(monkeypatch, edeag)
    p = edeag.EdeagParameters(Tc=1000)
    assert edeag._schedule(p, 1, 8.0, 5.0) == (0.5, 8, 5)
    assert edeag._schedule(p, 500, 8.0, 5.0) == (0.5, 0.25, 5)
    assert edeag._schedule(p, 960, 8.0, 5.0) == pytest.approx((0.85, 8 * 0.04**3.6, 3.6))
    assert edeag._schedule(p, 1000, 8.0, 3.0) == (0.5, 0, 3)


def test_repair_comes_in_generation_n_and_steps_onto_the_violated_constraints_alone():
    def planes(x):
        return [x[0] + x[1] - 0.1, x[1] - x[2]]

    settings = {"population": 4, "archive": 1, "Pg": 1, "difference": 1e-3, "theta": 1, "F": 1e-3}
    points = evaluated_points("edeag", [(-9, 9)] * 3, drifting(-1), h=planes, budget=40, Tc=10**9, **settings)
    probes = np.flatnonzero(np.isclose(np.diff(points, axis=0), [1e-3, 0, 0], rtol=0, atol=1e-12).all(axis=1))
    trial, *differences, repaired = points[probes[0] :][:5]
    assert probes[0] >= 5 + 2 * 4 and differences - trial == pytest.approx(1e-3 * np.eye(3))
    aim = planes(trial) - 1e-4 * np.sign(planes(trial))  # the g that holds is left out, so the authors allow for δ
    assert repaired == pytest.approx(trial - np.linalg.pinv([[1, 1, 0], [0, 1, -1]]) @ aim, abs=1e-9)


@pytest.mark.parametrize("name", ["g05", "g06", "g09", "g13"])
def test_it_solves_problems_from_the_literature(name):
    assert cebench.solve(name, "edeag", budget=200_000, seed=1).evaluations_to_success
