"""Sequential quadratic programming.

It takes the Jacobian by finite differences, curvature by Powell's damped BFGS, and steps by a line search on an exact
penalty. A Jacobian costs n evaluations and a Newton step one, so each trial is first drawn back onto the constraints.
No decision depends on the units of f or of a constraint.
"""

import math

import numpy as np

from cebench.algorithms.auto._coordinates import HIGH, LOW, PHI, F, Subspace, Z, limits, probe, violation
from cebench.algorithms.auto._jacobian import differentiate, project
from cebench.algorithms.operators.quadratic_program import solve_quadratic
from cebench.core.evaluator.compiled import State, running, stands_in
from cebench.jit.decorators import hot, kernel
from cebench.jit.simd import copy, dot
from cebench.support.arrays import Matrix, Vector

_CAP = 1e5  # the largest multiplier, as a multiple of the slope of f
_MOST_APPROACHES = 40
_HOPELESS = 0.01  # a step that closes less than this share of the gap to the incumbent is too slow


@hot
def _merit(ev: State, point: Vector, weights: Vector) -> float:
    total = point[F]
    for i in range(len(weights)):
        total += weights[i] * violation(ev, i, point[Z + ev.n + i])
    return total if total < math.inf else math.inf


@hot
def _update_curvature(B: Matrix, s: Vector, y: Vector, Bs: Vector, fresh: bool) -> None:
    """BFGS for the step s and the change y in the Lagrangian's slope, damped so that B stays positive definite."""
    n = len(s)
    for j in range(n):
        Bs[j] = dot(B[j], s)
    sy, sBs = dot(s, y), dot(s, Bs)
    size = 1.0  # B is first scaled towards the curvature that the step met (Oren and Luenberger)
    if sy > 0:
        size = sy / sBs
        least, most = (1e-3, 1e3) if fresh else (0.2, 1.0)
        size = least if size < least else most if size > most else size
    theta = 1.0 if sy >= 0.2 * size * sBs else 0.8 * size * sBs / (size * sBs - sy)
    for j in range(n):
        y[j] = theta * y[j] + (1 - theta) * size * Bs[j]
    sy = theta * sy + (1 - theta) * size * sBs
    for j in range(n):
        for k in range(n):
            B[j, k] = size * (B[j, k] - Bs[j] * (Bs[k] / sBs)) + y[j] * (y[k] / sy)


@kernel
def descend(
    ev: State,
    space: Subspace,
    point: Vector,
    reach: float,
    difference: float,
    incumbent: float,
    iterations: int,
    best: Vector,
) -> bool:
    """Move a point to a local optimum in a subspace, and return whether the run goes on.

    The first step is about `reach` long, in units of the scale. The search gives up once it is too slow to get below
    the f of `incumbent`. `best` keeps the best point that it evaluates.
    """
    transform, free, scale = space
    m, n, first = ev.inequalities + ev.equalities, len(free), Z + ev.n
    jacobian, secants, A, B = np.empty((m + 1, n)), np.empty((m + 1, n)), np.empty((m, n)), np.empty((n, n))
    low, high, multipliers = np.empty(m + n), np.empty(m + n), np.empty(m + n)
    lengths, weights, d, y, spare = np.empty(m), np.empty(m), np.empty(n), np.empty(n), np.empty(n)
    trial, moved, g = np.empty(len(point)), np.empty(len(point)), jacobian[m]
    reset = stale = fresh = n > 0
    was_elastic = False
    slow = failures = 0
    unit = stride = 0.0

    probe(ev, transform, point, best)
    for i in range(m + n):
        multipliers[i] = 0.0
    for _ in range(_MOST_APPROACHES):  # f has no slope here, so only the constraints can lead to where it is defined
        if not (stands_in(ev, point[F]) and running(ev)):
            break
        differentiate(ev, space, point, difference, jacobian, best)
        if not project(ev, space, point, jacobian, multipliers, moved, best) < 1:
            break
        copy(moved, point)
    for _ in range(iterations):
        if not running(ev) or point[F] == math.inf or stands_in(ev, point[F]) or n == 0:
            break
        if stale:
            differentiate(ev, space, point, difference, jacobian, best)
        steepness = math.sqrt(dot(g, g))
        if reset:
            unit = steepness if steepness > 0 else 1.0
            for k in range(n):
                for j in range(n):
                    B[k, j] = unit / reach if j == k else 0.0
            for i in range(m):
                weights[i] = 0.0
        else:
            for k in range(n):
                y[k] += g[k]
                for i in range(m):
                    y[k] += multipliers[i] * jacobian[i, k]
            _update_curvature(B, d, y, spare, fresh)
        fresh, reset, stale = reset, True, False  # unless a step is taken, the next round starts afresh from here

        # The quadratic program, with each row scaled to length 1 and its limits drawn in by the rounding error.
        for i in range(m):
            square = noise = 0.0
            for k in range(n):
                square += jacobian[i, k] * jacobian[i, k]
                noise += abs(jacobian[i, k] * point[Z + free[k]] / scale[k])
            lengths[i] = math.sqrt(square) if square > 0 else math.inf
            for k in range(n):
                A[i, k] = jacobian[i, k] / lengths[i]
            below, above = limits(ev, i)
            inside = 4e-16 * noise if 8e-16 * noise < above - below else (above - below) / 2
            low[i] = (below + inside - point[first + i]) / lengths[i] if square > 0 else -math.inf
            high[i] = (above - inside - point[first + i]) / lengths[i]
        for k in range(n):
            low[m + k] = (transform[free[k], LOW] - point[Z + free[k]]) / scale[k]
            high[m + k] = (transform[free[k], HIGH] - point[Z + free[k]]) / scale[k]
        cap = _CAP * (steepness + unit)
        if not solve_quadratic(B, g, A, low, high, cap, d, multipliers):
            if fresh:
                break
            continue
        elastic = False
        for i in range(m):
            elastic |= abs(multipliers[i]) == cap
        if was_elastic and not elastic and not fresh:
            was_elastic = False
            continue  # B and the weights hold the scale of the cap
        was_elastic = elastic

        promise = length = 0.0  # the fall in merit that the Jacobian predicts
        for k in range(n):
            promise -= g[k] * d[k]
            length = abs(d[k]) if abs(d[k]) > length else length
        for i in range(m):
            multipliers[i] /= lengths[i]
            needed = (1.0 if elastic else 1.5) * abs(multipliers[i])
            weights[i] = needed if needed > weights[i] or elastic else (needed + weights[i]) / 2
            value = point[first + i]
            for k in range(n):
                value += jacobian[i, k] * d[k]
            promise += weights[i] * (violation(ev, i, point[first + i]) - violation(ev, i, value))
        merit = _merit(ev, point, weights)
        gap = merit - point[F] if elastic else merit - incumbent
        done = not promise > 1e-15 * abs(merit) or length < 1e-13 or promise < _HOPELESS * gap
        if done and (point[PHI] == 0 or elastic or promise < _HOPELESS * gap):
            break

        alpha, reached = 1.0, math.inf
        for _ in range(12):
            copy(point, trial)
            for k in range(n):
                trial[Z + free[k]] += alpha * d[k] * scale[k]
            probe(ev, transform, trial, best)
            reached = _merit(ev, trial, weights)
            if alpha == 1 and (trial[F] < merit or stands_in(ev, trial[F])) and trial[PHI] > 0 and not elastic:
                for i in range(m):
                    copy(jacobian[i], secants[i])
                for _ in range(2):
                    left = project(ev, space, trial, secants, multipliers, moved, best)
                    if left == math.inf or not _merit(ev, moved, weights) < reached:
                        break
                    copy(moved, trial)
                    reached = _merit(ev, trial, weights)
                    if trial[PHI] == 0 or left > 0.5:
                        break
            if done or reached < merit - 0.01 * alpha * promise or alpha * length < 1e-12:
                break
            shorter = 0.5 * alpha * promise / (reached - merit + alpha * promise)  # the minimum of a parabola
            undefined = reached == math.inf or stands_in(ev, trial[F])
            alpha *= 0.3 if undefined else 0.1 if shorter < 0.1 else shorter if shorter < 0.6 else 0.6
        if done:
            break
        if not reached < merit:
            failures += 1
            if fresh or failures > 2:
                break
            reach = stride
            continue

        stride = 0.0
        for k in range(n):
            d[k] = (trial[Z + free[k]] - point[Z + free[k]]) / scale[k]
            stride = abs(d[k]) if abs(d[k]) > stride else stride
            y[k] = -g[k]
            for i in range(m):
                y[k] -= multipliers[i] * jacobian[i, k]
        copy(trial, point)
        slow = slow + 1 if merit - reached < _HOPELESS * gap or merit - reached < 1e-13 * abs(merit) else 0
        if slow >= 3:
            break
        reset, stale = False, True
    return running(ev)
