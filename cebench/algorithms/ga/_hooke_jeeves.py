"""Hooke-Jeeves pattern search on an exact penalty function. Line numbers are those of the EA-PS paper's Algorithm 1."""

import math

import numpy as np

from cebench.algorithms.operators.violation import evaluate_member, weighted_violation
from cebench.core.evaluator.compiled import State, box, running
from cebench.jit.decorators import jit, kernel
from cebench.jit.simd import copy
from cebench.support.arrays import Vector

_CREEP = 1e-6  # a pattern move below this share of the step is round-off, which could repeat for ever


@jit
def _explore(ev: State, point: Vector, trial: Vector, step: Vector, weights: Vector) -> float:
    """The exploratory move, lines 5-17, on an evaluated member in place. Returns its P."""
    least, (lower, upper) = point[ev.n] + weighted_violation(point, weights), box(ev)
    for i in range(ev.n):
        for move in (step[i], -step[i]):
            copy(point, trial)
            trial[i] = max(lower[i], min(point[i] + move, upper[i]))
            if trial[i] != point[i]:
                evaluate_member(ev, trial)
                value = trial[ev.n] + weighted_violation(trial, weights)
                if value < least:
                    copy(trial, point)
                    least = value
                    break
    return least


@kernel
def hooke_jeeves(ev: State, x: Vector, weights: Vector, rho: float, alpha: float, epsilon: float, until: int) -> None:
    """Move the evaluated member x to a minimiser of P = f + the weighted violation.

    No move begins once the run has made `until` evaluations.
    """
    ahead, trial, step = np.empty(len(x)), np.empty(len(x)), np.empty(ev.n)
    (lower, upper), norm = box(ev), 0.0
    for i in range(ev.n):
        step[i] = rho * x[i] if x[i] != 0 else rho  # eq. (3)
        norm = math.hypot(norm, step[i])
    least = x[ev.n] + weighted_violation(x, weights)

    while norm >= epsilon and running(ev) and ev.evaluations < until:  # line 1
        copy(x, ahead)
        value = _explore(ev, ahead, trial, step, weights)
        if not value < least:  # line 46
            norm /= alpha
            for i in range(ev.n):
                step[i] /= alpha
        while value < least:  # lines 25-44
            moved = False
            for i in range(ev.n):
                moved |= abs(ahead[i] - x[i]) > _CREEP * abs(step[i])
                trial[i] = max(lower[i], min(ahead[i] + (ahead[i] - x[i]), upper[i]))  # line 28
            copy(ahead, x)
            least = value
            if moved and ev.evaluations < until:
                copy(trial, ahead)
                evaluate_member(ev, ahead)
                value = _explore(ev, ahead, trial, step, weights)
