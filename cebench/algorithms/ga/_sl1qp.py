"""A quasi-Newton search for a minimiser of P = f + the weighted violation, within the bounds.

P has a kink at each constraint, where plain gradient methods stall. So each step minimises a model that has the same
kinks: f's quadratic model plus the weighted violation of the linearised constraints (Fletcher's Sl1QP).
Variables are measured in widths of the box. `values` are each g, each h, then f.
"""

import math

import numpy as np

from cebench.algorithms.operators.quadratic_program import solve_quadratic
from cebench.algorithms.operators.violation import evaluate_member
from cebench.core.evaluator.compiled import State, box, last_constraints, running
from cebench.jit.decorators import hot, jit, kernel
from cebench.jit.simd import copy, dot
from cebench.support.arrays import Matrix, Vector

_DIFFERENCE = 1e-8  # near the square root of the rounding error
_INSIDE = 1e-10  # how far inside a constraint the steps aim, so that rounding leaves the result feasible
_FIRST_STEP = 0.1
_HALVINGS = 20
LOW, HIGH = range(2)  # the rows of `limits`, between which each constraint is met


@jit
def _values_after(ev: State, x: Vector, d: Vector, share: float, trial: Vector, values: Vector) -> None:
    """Evaluate the member `trial` at x + share * d."""
    lower, upper = box(ev)
    for j in range(ev.n):
        trial[j] = min(max(x[j] + share * d[j] * (upper[j] - lower[j]), lower[j]), upper[j])
    evaluate_member(ev, trial)
    copy(last_constraints(ev), values[:-1])
    values[-1] = trial[ev.n]


@hot
def _penalised(values: Vector, weights: Vector, limits: Matrix) -> float:
    total = values[-1]
    for i in range(len(weights)):
        total += weights[i] * max(values[i] - limits[HIGH, i], limits[LOW, i] - values[i], 0.0)
    return total if total < math.inf else math.inf


@jit
def _differentiate(ev: State, x: Vector, values: Vector, movable: np.ndarray, jacobian: Matrix, limits: Matrix) -> None:
    """Forward differences, or backward at the upper bound; and each constraint's limits, drawn in a little."""
    d, trial, near, (lower, upper) = np.zeros(ev.n), np.empty(len(x)), np.empty(len(values)), box(ev)
    for j in range(ev.n):
        width, moved = upper[j] - lower[j], 0.0
        if movable[j]:
            step = _DIFFERENCE * math.sqrt(1 + abs(x[j]) / width)
            d[j] = step if x[j] + step * width <= upper[j] else -step
            _values_after(ev, x, d, 1.0, trial, near)
            d[j], moved = 0.0, (trial[j] - x[j]) / width if near[-1] < math.inf else 0.0
        for i in range(len(values)):
            jacobian[i, j] = (near[i] - values[i]) / moved if moved != 0 else 0.0
    for i in range(len(values) - 1):
        margin = 0.0
        for j in range(ev.n):
            margin += _INSIDE * abs(jacobian[i, j])
        limits[LOW, i], limits[HIGH, i] = -math.inf, ev.inequality_tolerance - margin
        if i >= ev.inequalities:
            limits[HIGH, i] = max(ev.equality_tolerance - margin, 0.0)
            limits[LOW, i] = -limits[HIGH, i]


@jit
def _model_step(
    ev: State, x: Vector, values: Vector, jacobian: Matrix, B: Matrix, weights: Vector, limits: Matrix, d: Vector
) -> Vector:
    """Make d the minimiser of the model. Returns the constraints' multipliers, or none if rounding defeats it."""
    m, n, (lower, upper) = len(weights), ev.n, box(ev)
    A, low, high, multipliers = np.empty((m, n)), np.empty(m + n), np.empty(m + n), np.empty(m + n)
    for i in range(m):
        low[i], high[i] = weights[i] * (limits[LOW, i] - values[i]), weights[i] * (limits[HIGH, i] - values[i])
        for j in range(n):
            A[i, j] = weights[i] * jacobian[i, j]
    for j in range(n):
        width = max(upper[j] - lower[j], 1e-300)
        low[m + j], high[m + j] = (lower[j] - x[j]) / width, (upper[j] - x[j]) / width
    solved = solve_quadratic(B, jacobian[m], A, low, high, 1.0, d, multipliers)
    return multipliers[: (m + n) * solved]


@hot
def _bfgs(B: Matrix, s: Vector, y: Vector, Bs: Vector) -> None:
    """Powell's damped update for the step s and the change y in the Lagrangian's slope."""
    for j in range(len(s)):
        Bs[j] = dot(B[j], s)
    sy, sBs = dot(s, y), dot(s, Bs)
    theta = 1.0 if sy >= 0.2 * sBs else 0.8 * sBs / (sBs - sy)
    for j in range(len(s)):
        y[j] = theta * y[j] + (1 - theta) * Bs[j]
    for j in range(len(s)):
        for k in range(len(s)):
            B[j, k] += y[j] * y[k] / (theta * sy + (1 - theta) * sBs) - Bs[j] * Bs[k] / sBs


@kernel
def minimise_penalty(ev: State, x: Vector, weights: Vector, movable: np.ndarray, precision: float, until: int) -> None:
    """Move the member x to a local minimiser of P, in the movable variables.

    It ends when a step promises less than `precision` times max(1, |P|), or the run has made `until` evaluations.
    """
    m, n, (lower, upper) = len(weights), ev.n, box(ev)
    values, reached, model, trial = np.empty(m + 1), np.empty(m + 1), np.empty(m + 1), np.empty(len(x))
    jacobian, before, limits, B = np.empty((m + 1, n)), np.empty((m + 1, n)), np.empty((2, m)), np.empty((n, n))
    d, corrected, y, fresh = np.zeros(n), np.empty(n), np.empty(n), True
    _values_after(ev, x, d, 0.0, trial, values)  # a member keeps only its violations
    if values[m] == math.inf:
        return
    _differentiate(ev, x, values, movable, jacobian, limits)

    while running(ev) and ev.evaluations < until:
        if fresh:
            steepness = math.sqrt(dot(jacobian[m], jacobian[m]))
            for j in range(n):
                for k in range(n):
                    B[j, k] = (j == k) * (steepness if steepness > 0 else 1.0) / _FIRST_STEP
        multipliers = _model_step(ev, x, values, jacobian, B, weights, limits, d)
        for i in range(m + 1):
            model[i] = values[i] + dot(jacobian[i], d)
        P = _penalised(values, weights, limits)
        promise, share, new = P - _penalised(model, weights, limits), 1.0, math.inf

        for halving in range(_HALVINGS if len(multipliers) and promise > 0 else 0):
            _values_after(ev, x, d, share, trial, reached)
            new = _penalised(reached, weights, limits)
            if halving == 0 and P <= new < math.inf:  # the second-order correction, for curved constraints
                for i in range(m):
                    model[i] = reached[i] - dot(jacobian[i], d)
                if len(_model_step(ev, x, model, jacobian, B, weights, limits, corrected)):
                    _values_after(ev, x, corrected, 1.0, trial, reached)
                    new = _penalised(reached, weights, limits)
            if new < P:
                break
            share /= 2
        last = len(multipliers) > 0 and 0 <= promise < precision * max(1.0, abs(P))
        if not new < P:
            if fresh or last:
                return
            fresh = True
            continue

        for j in range(n):
            d[j] = (trial[j] - x[j]) / max(upper[j] - lower[j], 1e-300)
        copy(trial, x)
        copy(reached, values)
        if last:
            return
        jacobian, before, fresh = before, jacobian, False
        _differentiate(ev, x, values, movable, jacobian, limits)
        for j in range(n):
            y[j] = jacobian[m, j] - before[m, j]
            for i in range(m):
                y[j] += multipliers[i] * weights[i] * (jacobian[i, j] - before[i, j])
        _bfgs(B, d, y, corrected)
