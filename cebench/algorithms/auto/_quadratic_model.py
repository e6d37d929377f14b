"""What SQP knows at a point: a quadratic program, the curvature in it, and the merit that judges its step."""

import math
from typing import NamedTuple

import numpy as np

from cebench.algorithms.auto._coordinates import HIGH, LOW
from cebench.algorithms.auto._points import F, Subspace, Z, limits, violation
from cebench.algorithms.operators.quadratic_program import solve_quadratic
from cebench.core.evaluator.compiled import State
from cebench.jit.decorators import hot, jit
from cebench.jit.simd import add_multiple, inner
from cebench.support.arrays import Matrix, Vector


class Model(NamedTuple):
    """The quadratic program at a point, and its solution."""

    jacobian: Matrix  # a row for each constraint, and a last for f
    B: Matrix  # the curvature of the Lagrangian
    d: Vector  # the step
    multipliers: Vector  # of the constraints, then of the bounds
    weights: Vector  # of the constraints in the penalty
    restoring: bool  # whether the length of the vector of violations takes the place of f and the constraints


@hot
def _distance(ev: State, point: Vector) -> float:
    square = 0.0
    for i in range(len(point) - Z - ev.n):
        square += violation(ev, i, point[Z + ev.n + i]) ** 2
    return math.sqrt(square) if point[F] < math.inf else math.inf


@hot
def aim_at_feasibility(ev: State, point: Vector, jacobian: Matrix) -> None:
    """Put the slope of `_distance` in the place of f's, and leave the constraints out."""
    m, distance = len(jacobian) - 1, _distance(ev, point)
    for k in range(jacobian.shape[1]):
        jacobian[m, k] = 0.0
        for i in range(m):
            value = point[Z + ev.n + i]
            jacobian[m, k] += math.copysign(violation(ev, i, value) / distance, value) * jacobian[i, k]
            jacobian[i, k] = 0.0


@hot
def merit_of(ev: State, point: Vector, model: Model, corrected: bool) -> float:
    """The exact penalty; or what that is expected to be once the point is `corrected` onto the active constraints."""
    if model.restoring:
        return _distance(ev, point)
    total = point[F]
    for i in range(len(model.weights)):
        value, multiplier, (low, high) = point[Z + ev.n + i], model.multipliers[i], limits(ev, i)
        if corrected and multiplier != 0:
            total += multiplier * (value - (high if multiplier > 0 else low))
        else:
            total += model.weights[i] * violation(ev, i, value)
    return total if total < math.inf else math.inf


@hot
def add_slope(model: Model, sign: float, y: Vector) -> None:
    """Add the slope of the Lagrangian to y, or subtract it."""
    m = len(model.weights)
    for i in range(m + 1):
        add_multiple(y, model.jacobian[i], sign * (model.multipliers[i] if i < m else 1.0))


@hot
def update_curvature(B: Matrix, s: Vector, y: Vector, Bs: Vector, least: float, most: float) -> None:
    """BFGS for the step s and the change y in the Lagrangian's slope, damped so that B stays positive definite.

    B is first scaled towards the curvature that the step met (Oren and Luenberger), by a factor within these limits.
    """
    n = len(s)
    for j in range(n):
        Bs[j] = inner(B[j], s)
    sy, sBs = inner(s, y), inner(s, Bs)
    size = min(max(sy / sBs, least), most) if sy > 0 else 1.0
    theta = 1.0 if sy >= 0.2 * size * sBs else 0.8 * size * sBs / (size * sBs - sy)
    for j in range(n):
        y[j] = theta * y[j] + (1 - theta) * size * Bs[j]
    sy = theta * sy + (1 - theta) * size * sBs
    for j in range(n):
        along_Bs, along_y = Bs[j] / sBs, y[j] / sy
        for k in range(n):
            B[j, k] = size * (B[j, k] - along_Bs * Bs[k]) + along_y * y[k]


@jit
def solve_model(ev: State, space: Subspace, point: Vector, model: Model, margin: float, cap: float) -> int:
    """Fill in the step and the multipliers. Returns how many constraints were given up, or -1 if it fails."""
    (transform, _, free, scale), jacobian = space, model.jacobian
    m, n, first = len(jacobian) - 1, len(free), Z + ev.n
    A, lengths, low, high = np.empty((m, n)), np.empty(m), np.empty(m + n), np.empty(m + n)
    for i in range(m):  # each row is scaled to length 1
        square, size = inner(jacobian[i], jacobian[i]), 0.0
        lengths[i] = math.sqrt(square) if square > 0 else math.inf
        for k in range(n):
            size += abs(jacobian[i, k] * point[Z + free[k]] / scale[k])
            A[i, k] = jacobian[i, k] / lengths[i]
        below, above = limits(ev, i)
        inside = min(margin * size, (above - below) / 2)
        low[i] = (below + inside - point[first + i]) / lengths[i] if square > 0 else -math.inf
        high[i] = (above - inside - point[first + i]) / lengths[i]
    for k in range(n):
        low[m + k] = (transform[free[k], LOW] - point[Z + free[k]]) / scale[k]
        high[m + k] = (transform[free[k], HIGH] - point[Z + free[k]]) / scale[k]
    if not solve_quadratic(model.B, jacobian[m], A, low, high, cap, model.d, model.multipliers):
        return -1
    given_up = 0
    for i in range(m):
        given_up += abs(model.multipliers[i]) == cap
        model.multipliers[i] /= lengths[i]
    return given_up


@hot
def promised_fall(ev: State, point: Vector, model: Model, elastic: bool) -> float:
    """Fit the weights to the multipliers, and return the fall in merit that the Jacobian predicts for the step."""
    jacobian, B, d, multipliers, weights, _ = model
    promise, least = -inner(jacobian[len(weights)], d), 0.0
    for k in range(len(d)):
        least += d[k] * inner(B[k], d)
    for i in range(len(weights)):
        needed, value = (1.0 if elastic else 1.5) * abs(multipliers[i]), point[Z + ev.n + i]
        weights[i] = needed if needed > weights[i] or elastic else (needed + weights[i]) / 2
        promise += weights[i] * (violation(ev, i, value) - violation(ev, i, value + inner(jacobian[i], d)))
    return promise if elastic or promise > least else least  # it is less only by the program's rounding errors
