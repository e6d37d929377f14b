"""U-scores: the runs of all methods on a problem are pooled, and earn points for accuracy and for speed."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from cebench.analysis.competitions.ranks import shared_ranks
from cebench.store.records import Cell, Run
from cebench.store.samples import unpacked
from cebench.support.arrays import Matrix, Vector
from cebench.support.errors import InputError


class Trial(NamedTuple):
    """A run's samples, each of the best point so far: the count of evaluations, f and the violation sum."""

    counts: Vector
    f: Vector
    violation: Vector


Rule: TypeAlias = Callable[[Sequence[Sequence[Trial]]], list[float]]
"""Gives each method's score from each method's trials on one problem."""


def trial_of(run: Run, cell: Cell) -> Trial:
    """A failed run never has a finite violation, so it comes last."""
    try:
        f, violation = np.full((2, 1), math.inf) if run.samples is None else unpacked(run.samples)
    except ValueError as error:
        place = f"run {run.run} of {cell.label} on {cell.problem}"
        remedy = "Delete its line of runs.jsonl, and `cebench run` computes it again."
        raise InputError(f"the samples of {place} are damaged ({error}). {remedy}") from None
    return Trial(np.ceil(np.arange(1.0, len(f) + 1) * cell.budget / len(f)), f, violation)


def _by_method(points: Sequence[float], methods: Sequence[Sequence[Trial]]) -> list[float]:
    owners = [k for k, trials in enumerate(methods) for _ in trials]
    return np.bincount(owners, points, len(methods)).tolist()


def _standing_2024(trial: Trial, target: float) -> tuple[int, float]:
    """A sort key: runs that reach the target by their time, then other feasible ones by f, then the rest."""
    feasible = trial.violation < 1e-4
    if not feasible[-1]:
        return 2, trial.violation[-1]
    if trial.f[-1] > target:
        return 1, trial.f[-1]
    if len(above := np.flatnonzero(feasible & (trial.f > target))):
        return 0, trial.counts[above[-1]]
    infeasible = np.flatnonzero(~feasible)
    return 0, trial.counts[infeasible[-1] + 1] if len(infeasible) else 0


def scores_2024(methods: Sequence[Sequence[Trial]]) -> list[float]:
    """A method's rank sum less the least that it could be. The target is the median of all runs' last f."""
    pooled = [trial for trials in methods for trial in trials]
    target = float(np.median([trial.f[-1] for trial in pooled]))
    standings = [_standing_2024(trial, target) for trial in pooled]
    # The worst run has rank 1, and tied runs share their mean rank.
    lowest = shared_ranks(standings, lambda other, own: other > own)
    ranks = [rank + (standings.count(own) - 1) / 2 for rank, own in zip(lowest, standings, strict=True)]
    sums = _by_method(ranks, methods)
    return [total - len(trials) * (len(trials) + 1) / 2 for total, trials in zip(sums, methods, strict=True)]


_ZERO = 1e-8


def _cleaned(trial: Trial) -> Trial:
    """As the rule of 2026 reads a trial: only feasible points have an f, and values near 0 are 0."""
    f = np.where(trial.violation == 0, np.where(abs(trial.f) < _ZERO, 0.0, trial.f), math.inf)
    return Trial(trial.counts, f, np.where(trial.violation < _ZERO, 0.0, trial.violation))


def _points(values: Matrix, tie: Matrix | float = 0.0) -> Matrix:
    """values[i, j] is run i's against run j. The lower of a pair gets the point, and a tie gives each a half."""
    with np.errstate(invalid="ignore"):  # two infinities tie
        lead = values.T - values
        return np.where(lead > tie, 1.0, np.where(lead < -tie, 0.0, 0.5))


def _reached(counts: Vector, falling: Vector, levels: Vector) -> Vector:
    """The count at which each level is first reached; infinity if it never is. Only a finite value reaches one."""
    return np.append(counts, math.inf)[np.searchsorted(-falling, -np.nan_to_num(levels + _ZERO))]


def scores_2026(methods: Sequence[Sequence[Trial]]) -> list[float]:
    """Every pair of runs shares out a point for accuracy and a point for speed."""
    pooled = [_cleaned(trial) for trials in methods for trial in trials]
    f, violation = np.array([(trial.f[-1], trial.violation[-1]) for trial in pooled]).T
    feasible = f < math.inf
    by_f, one_of_each = feasible[:, None] & feasible, feasible[:, None] != feasible

    last = np.where(by_f, f[:, None], violation[:, None])
    size = np.maximum(abs(last), abs(last.T))
    accuracy = _points(last, np.maximum(_ZERO, 1e-12 * np.where(size < math.inf, size, 0)))
    accuracy = np.where(one_of_each, feasible[:, None], accuracy)

    levels = np.maximum(last, last.T)  # the worse of a pair's last values
    times = [
        np.where(by_f[i], _reached(own.counts, own.f, levels[i]), _reached(own.counts, own.violation, levels[i]))
        for i, own in enumerate(pooled)
    ]
    points = accuracy + _points(np.array(times))
    return _by_method(points.sum(axis=1) - points.diagonal(), methods)
