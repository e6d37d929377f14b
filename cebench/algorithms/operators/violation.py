"""Measures of a point's violation, and members: points that keep each constraint's, so that it can be weighted anew.

A member is a row: x, then f, then the amount by which each g and each |h| passes its tolerance.
"""

import math
from typing import Literal

import numpy as np

from cebench.core.algorithm import positions
from cebench.core.evaluator.compiled import (
    State,
    evaluate,
    evaluate_constraints,
    evaluate_objective,
    excess,
    last_constraints,
)
from cebench.jit.decorators import hot, inline, jit
from cebench.support.arrays import Matrix, Vector

Measure = Literal["sum", "max"]
MEASURE = positions(Measure)


@jit
def measure_violation(ev: State, measure: int, power: float, delta: float) -> float:
    """φ of the last point, whose constraints are finite: eq. (3.3) or (3.4) of the εDE paper, with δ of (5.1)."""
    values, phi = last_constraints(ev), 0.0
    for j in range(len(values)):
        # As in the papers, a g counts from 0, whatever the run's inequality_tolerance.
        amount = max(values[j], 0.0) if j < ev.inequalities else excess(ev, j, values[j], delta)
        if measure == MEASURE.max:
            phi = max(phi, amount)
        elif power == 1:
            phi += amount
        elif amount > 0:
            phi += max(amount**power, 5e-324)  # a violation must not underflow to none
    return phi


@hot
def evaluate_mean(ev: State, x: Vector) -> tuple[float, float]:
    """Like `evaluate`, with the mean violation of CEC 2017: a constraint that passes its tolerance counts from 0."""
    violation = evaluate_constraints(ev, x)
    f = evaluate_objective(ev)
    if f == math.inf or violation == 0:
        return f, violation if f < math.inf else math.inf
    values, total = last_constraints(ev), 0.0
    for j in range(len(values)):
        total += abs(values[j]) if excess(ev, j, values[j], ev.equality_tolerance) > 0 else 0.0
    return f, total / len(values)


@jit
def evaluate_member(ev: State, member: Vector) -> None:
    """Evaluate a member's x, and fill in the rest. If a value is not finite, f is infinity and the rest 0."""
    member[ev.n] = evaluate(ev, member[: ev.n])[0]
    values = last_constraints(ev)
    for j in range(len(values)):
        member[ev.n + 1 + j] = excess(ev, j, values[j], ev.equality_tolerance) if member[ev.n] < math.inf else 0.0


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
