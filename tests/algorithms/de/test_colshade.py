"""COLSHADE: its acceptance rule, its memories, and problems from the literature."""

from types import SimpleNamespace

import numpy as np
import pytest

import cebench
from cebench.algorithms.de import colshade
from cebench.algorithms.de.colshade import LEVY, MEMORY, NOTE, PBEST, ColshadeParameters

pytestmark = pytest.mark.slow


def member(f, g, h):
    """Of one variable; g and h are the amounts by which they pass the run's tolerances."""
    return np.array([g + h, 0.0, f, g, h])


@pytest.mark.parametrize(
    ("trial", "parent", "relaxed", "gains"),
    [
        (member(1, 0, 0.5), member(3, 0, 0.25), True, [2, 0]),  # both within the slack: f decides
        (member(1, 0, 0.5), member(3, 0, 0.25), False, [0, 0]),
        (member(5, 0, 0.25), member(3, 0, 0.5), True, [0, 0.25]),  # nearer to true feasibility
        (member(5, 0, 2), member(3, 1, 2), True, [0, 1]),
        (member(1, 1, 0), member(3, 1, 0), True, [0, 0]),  # equally infeasible: f does not count
    ],
)
def test_the_tournament(trial, parent, relaxed, gains, monkeypatch):
    monkeypatch.setattr(colshade, "_relaxed_violation", colshade._relaxed_violation.py_func)
    note = np.ones(1, NOTE).view(np.recarray)[0]
    won = colshade._tournament.py_func(SimpleNamespace(n=1), trial, parent, np.array([0, 1.0]), relaxed, note)
    assert (won, [note.gain_f, note.gain_v]) == (any(gains), gains)


@pytest.mark.parametrize(
    ("feasible", "evaluations", "slack"), [(1, 580, 1 - 1e-4), (2, 580, 0.01 - 1e-4), (0, 600, 0)], ids=str
)
def test_a_tolerance_shrinks_once_a_fifth_of_the_members_meet_every_constraint(
    feasible, evaluations, slack, monkeypatch
):
    """All ten members meet the equality's tolerance of 1. Two generations are left to take it to 1e-4, or none."""
    monkeypatch.setattr(colshade, "_relaxed_violation", colshade._relaxed_violation.py_func)
    ev = SimpleNamespace(n=1, inequalities=1, equalities=1, budget=1000, equality_tolerance=1e-4)
    ev.evaluations = evaluations
    members, slacks = np.array([member(0, i >= feasible, 0.5) for i in range(10)]), np.array([0, 1 - 1e-4])
    colshade._tighten.py_func(ev, ColshadeParameters(), members, 10, slacks)
    assert slacks.tolist() == pytest.approx([0, slack])


def test_each_mutation_learns_from_its_own_successes():
    rows = [(PBEST, 0.2, 0.4, 8, 0), (PBEST, 0.8, 0.6, 4, 0), (LEVY, 0.9, 0, 0, 1e-9), (LEVY, 0.1, 1, 0, 0)]
    notes = np.rec.array(rows, NOTE)
    memories, slots = np.full((2, 6), 0.5, MEMORY).view(np.recarray), np.array([5, 0])
    levy = colshade._learn.py_func(ColshadeParameters(), notes, memories, slots, 0.5)
    assert list(memories[PBEST, 5]) == pytest.approx([(0.04 + 0.32) / (0.2 + 0.4), (0.16 + 0.18) / (0.4 + 0.3)])
    assert list(memories[LEVY, 0]) == pytest.approx([0.9, colshade._LOCKED])
    assert slots.tolist() == [0, 1]
    assert levy == pytest.approx(0.25 * 0.5 + 0.75 * 1 / 2.5)


@pytest.mark.parametrize("name", ["g05", "g07", "welded-beam", "speed-reducer"])
def test_it_solves_problems_from_the_literature(name):
    assert cebench.solve(name, "colshade", budget=100_000, seed=1).evaluations_to_success


def test_the_relaxation_is_what_solves_equalities():
    def successes(**parameters):
        runs = [cebench.solve("g03", "colshade", budget=100_000, seed=seed, **parameters) for seed in range(5)]
        return sum(run.evaluations_to_success is not None for run in runs)

    assert successes() > successes(relaxation=0)


def test_a_population_that_would_grow_is_refused():
    with pytest.raises(cebench.InputError, match="final_population"):
        cebench.solve("g06", "colshade", population=10, final_population=20)
