"""Points that keep each constraint's violation, so that the violations can be weighted anew.

A member is a row: x, then f, then the amount by which each g and each |h| passes its tolerance.
"""

import math
from typing import Literal

import numpy as np

from cebench.core.evaluator.compiled import State, evaluate, last_constraints
from cebench.jit.decorators import inline, jit
from cebench.support.arrays import Matrix, Vector

Measure = Literal["sum", "max"]
SUM, MAX = range(2)


@jit
def measure_violation(ev: State, measure: int, power: float, delta: float) -> float:
    """φ of the last point, whose constraints are finite: eq. (3.3) or (3.4), with |h| relaxed by δ (5.1)."""
    values, phi = last_constraints(ev), 0.0
    for j in range(len(values)):
        excess = max(values[j] if j < ev.inequalities else abs(values[j]) - delta, 0.0)
        if measure == MAX:
            phi = max(phi, excess)
        elif power == 1:
            phi += excess
        elif excess > 0:
            phi += max(excess**power, 5e-324)  # a violation must not underflow to none
    return phi


@jit
def evaluate_member(ev: State, member: Vector) -> None:
    """Evaluate a member's x, and fill in the rest. If a value is not finite, f is infinity and the rest 0."""
    member[ev.n] = evaluate(ev, member[: ev.n])[0]
    values = last_constraints(ev)
    for j in range(len(values)):
        excess = values[j] - ev.inequality_tolerance if j < ev.inequalities else abs(values[j]) - ev.equality_tolerance
        member[ev.n + 1 + j] = max(excess, 0.0) if member[ev.n] < math.inf else 0.0


@inline
def weighted_violation(member: Vector, weights: Vector) -> float:
    """The sum of a member's violations times their weights; infinity if the member is undefined."""
    at_f, total = len(member) - len(weights) - 1, 0.0
    for j in range(len(weights)):
        total += weights[j] * member[at_f + 1 + j]
    return total if member[at_f] < math.inf else math.inf


@jit
def rescale(members: Matrix, weights: Vector) -> None:
    """Weight the constraints so that their largest violations among the members all equal the least of them.

    A constraint that no member violates keeps its weight.
    """
    largest, least = np.empty(len(weights)), math.inf
    for j in range(len(weights)):
        largest[j] = 0.0
        for i in range(len(members)):
            largest[j] = max(largest[j], members[i, members.shape[1] - len(weights) + j])
        if largest[j] > 0:
            least = min(least, largest[j])
    for j in range(len(weights)):
        if largest[j] > 0:
            weights[j] = max(least / largest[j], 1e-100)
