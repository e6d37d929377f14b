"""The ε level comparison and the control of ε. Equation numbers are those of the εDE paper."""

import math
from typing import Literal

import numpy as np

from cebench.algorithms.operators.sorting import order_by
from cebench.core.algorithm import positions
from cebench.core.evaluator.compiled import State
from cebench.jit.decorators import inline, jit
from cebench.support.arrays import Vector

Scope = Literal["equalities", "always", "never"]
_SCOPE = positions(Scope)


@inline
def in_scope(ev: State, scope: int) -> bool:
    """Whether a device such as the control of ε is used on this problem."""
    return scope == _SCOPE.always or (scope == _SCOPE.equalities and ev.equalities > 0)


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
def epsilon_order(fs: Vector, phis: Vector, epsilon: float) -> np.ndarray:
    """Positions from the best point at level ε to the worst. Ties keep their order."""
    beyond = np.empty(len(phis))
    for i in range(len(phis)):
        beyond[i] = phis[i] if phis[i] > epsilon else 0.0
    return order_by(beyond, fs)


@jit
def ranked_violation(phis: Vector, rank: int) -> float:
    """The φ of that rank in rising order, counted from 0, or the last before it that is finite."""
    order = order_by(phis, phis)
    for place in range(min(rank, len(phis) - 1), -1, -1):
        if phis[order[place]] < math.inf:
            return phis[order[place]]
    return 0.0


@inline
def initial_epsilon(phis: Vector, theta: float) -> float:
    """ε(0) of eq. (4.2): φ of the top θN-th point."""
    return ranked_violation(phis, max(1, int(theta * len(phis) + 0.5)) - 1)


@inline
def epsilon_level(initial: float, t: int, control: float, cp: float) -> float:
    """ε(t) of eq. (4.2), where `control` is Tc."""
    return initial * (1 - t / control) ** cp if initial > 0 and t < control else 0.0
