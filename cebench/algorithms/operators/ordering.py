"""Violation measures and the ε level comparison. Equation numbers are those of the εDE paper."""

import math
from typing import Literal

import numpy as np

from cebench.core.compiling import inline, jit
from cebench.core.evaluator import State, last_constraints
from cebench.support.arrays import Vector

Measure = Literal["sum", "max"]
SUM, MAX = range(2)

Scope = Literal["equalities", "always", "never"]
WITH_EQUALITIES, ALWAYS, NEVER = range(3)


@inline
def in_scope(ev: State, scope: int) -> bool:
    """Whether a device such as the control of ε is used on this problem."""
    return scope == ALWAYS or (scope == WITH_EQUALITIES and ev.equalities > 0)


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


@inline
def objective_decides(phi1: float, phi2: float, epsilon: float) -> bool:
    """Whether eq. (3.5) compares two points by f."""
    return ((phi1 <= epsilon) & (phi2 <= epsilon)) | (phi1 == phi2)


@inline
def epsilon_less(f1: float, phi1: float, f2: float, phi2: float, epsilon: float) -> bool:
    """Eq. (3.5). At ε = 0 it is the feasibility rule."""
    return f1 < f2 if objective_decides(phi1, phi2, epsilon) else phi1 < phi2


@jit
def epsilon_best(fs: Vector, phis: Vector, epsilon: float) -> int:
    """The position of the first best point at level ε."""
    best = 0
    for i in range(1, len(fs)):
        if epsilon_less(fs[i], phis[i], fs[best], phis[best], epsilon):
            best = i
    return best


@jit
def order_by(first: Vector, second: Vector) -> np.ndarray:
    """Positions in rising order of `first`, then of `second`, then of position.

    This is a merge sort of its own since numba takes several seconds to compile np.argsort.
    """
    size = len(first)
    order, merged = np.empty(size, np.int64), np.empty(size, np.int64)
    for i in range(size):
        order[i] = i
    width = 1
    while width < size:
        for start in range(0, size, 2 * width):
            middle, end = min(start + width, size), min(start + 2 * width, size)
            left, right = start, middle
            for k in range(start, end):
                take_right = left == middle
                if not take_right and right < end:
                    a, b = order[left], order[right]
                    take_right = first[b] < first[a] or (first[b] == first[a] and second[b] < second[a])
                merged[k] = order[right] if take_right else order[left]
                right += take_right
                left += not take_right
        order, merged = merged, order
        width *= 2
    return order


@jit
def initial_epsilon(phis: Vector, theta: float) -> float:
    """ε(0) of eq. (4.2): φ of the top θN-th point, or of the last before it whose φ is finite."""
    order = order_by(phis, phis)
    for place in range(max(1, int(theta * len(phis) + 0.5)) - 1, -1, -1):
        if phis[order[place]] < math.inf:
            return phis[order[place]]
    return 0.0


@inline
def epsilon_level(initial: float, t: int, control: float, cp: float) -> float:
    """ε(t) of eq. (4.2), where `control` is Tc."""
    return initial * (1 - t / control) ** cp if initial > 0 and t < control else 0.0
