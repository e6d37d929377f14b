"""Hooke-Jeeves pattern search on an exact penalty function. Line numbers are those of the EA-PS paper's Algorithm 1."""

import math

import numpy as np
from pydantic import Field

from cebench.algorithms.operators.violation import evaluate_member, weighted_violation
from cebench.core.algorithm import Packed, Parameters
from cebench.core.evaluator.compiled import State, box, running
from cebench.jit.decorators import jit, kernel
from cebench.jit.simd import copy
from cebench.support.arrays import Vector
from cebench.support.number_parsing import Real


class PatternSearchParameters(Parameters):
    rho: Real = Field(0.5, gt=0, le=1000, description="ρ: the first step is ρ x, eq. (3)")
    alpha: Real = Field(2.0, ge=1.001, description="α divides the step after a failed exploratory move")
    epsilon: Real = Field(1e-4, gt=0, description="ε: a pattern search ends once its step is shorter")
    creep: Real = Field(1e-6, ge=0, description="pattern moves end below this share of the step, which is round-off")
    evaluate_pattern: bool = Field(
        True, description="explore against the pattern point's P; Algorithm 1 keeps the best P so far instead"
    )


@jit
def _penalised(ev: State, member: Vector, weights: Vector) -> float:
    """Evaluate a member, and give its P."""
    evaluate_member(ev, member)
    return member[ev.n] + weighted_violation(member, weights)


@jit
def _explore(
    ev: State, point: Vector, trial: Vector, step: Vector, weights: Vector, least: float, known: bool | np.bool_
) -> float:
    """The exploratory move, lines 5-17 or 30-42, on a member in place. A step must beat `least`. Returns its P.

    `known` says that the member is evaluated, and that `least` is its P.
    """
    lower, upper = box(ev)
    for i in range(ev.n):
        for move in (step[i], -step[i]):
            copy(point, trial)
            trial[i] = max(lower[i], min(point[i] + move, upper[i]))
            if trial[i] != point[i] or not known:
                value = _penalised(ev, trial, weights)
                if value < least:
                    copy(trial, point)
                    least, known = value, True
                    break
    return least if known else _penalised(ev, point, weights)


@kernel
def hooke_jeeves(ev: State, x: Vector, weights: Vector, p: Packed, until: int) -> None:
    """Move the evaluated member x to a minimiser of P = f + the weighted violation.

    No move begins once the run has made `until` evaluations.
    """
    ahead, trial, step = np.empty(len(x)), np.empty(len(x)), np.empty(ev.n)
    (lower, upper), norm = box(ev), 0.0
    for i in range(ev.n):
        step[i] = p.rho * x[i] if x[i] != 0 else p.rho  # eq. (3)
        norm = math.hypot(norm, step[i])
    least = x[ev.n] + weighted_violation(x, weights)

    while norm >= p.epsilon and running(ev) and ev.evaluations < until:  # line 1
        copy(x, ahead)
        value = _explore(ev, ahead, trial, step, weights, least, np.bool_(True))
        if not value < least:  # line 46
            norm /= p.alpha
            for i in range(ev.n):
                step[i] /= p.alpha
        while value < least:  # lines 25-44
            moved = False
            for i in range(ev.n):
                moved |= abs(ahead[i] - x[i]) > p.creep * abs(step[i])
                trial[i] = max(lower[i], min(ahead[i] + (ahead[i] - x[i]), upper[i]))  # line 28
            copy(ahead, x)
            least = value
            if moved and ev.evaluations < until:
                copy(trial, ahead)
                to_beat = _penalised(ev, ahead, weights) if p.evaluate_pattern else least
                value = _explore(ev, ahead, trial, step, weights, to_beat, p.evaluate_pattern)
