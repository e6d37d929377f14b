"""Sequential quadratic programming.

It takes the Jacobian by finite differences, curvature by Powell's damped BFGS, and steps by a line search on an exact
penalty. A Jacobian costs n evaluations and a Newton step one, so a trial is drawn back onto the constraints before it
is judged. No decision depends on the units of f or of a constraint.
"""

import math

import numpy as np

from cebench.algorithms.auto._jacobian import CENTRAL, FORWARD, differentiate, project
from cebench.algorithms.auto._memory import goes_on
from cebench.algorithms.auto._points import PHI, F, Subspace, Z, probe
from cebench.algorithms.auto._quadratic_model import (
    Model,
    add_slope,
    aim_at_feasibility,
    merit_of,
    promised_fall,
    solve_model,
    update_curvature,
)
from cebench.core.evaluator.compiled import State, stands_in
from cebench.jit.decorators import hot, jit, kernel
from cebench.jit.simd import copy, inner
from cebench.support.arrays import Vector

_CAP = 1e5  # the largest multiplier, as a multiple of the slope of f
_MOST_APPROACHES = 40
_MARGIN = 4e-16  # a step aims so far inside each constraint, as a share of the size of its terms


@hot
def _longest(d: Vector) -> float:
    length = 0.0
    for k in range(len(d)):
        length = abs(d[k]) if abs(d[k]) > length else length
    return length


@jit
def _try_step(
    ev: State, space: Subspace, point: Vector, model: Model, alpha: float, wanted: float, trial: Vector, best: Vector
) -> float:
    """Evaluate that share of the step, and return the merit. Newton steps then draw the trial onto the constraints.

    Two such second-order corrections go to a full step that is infeasible, and more to one that is expected to gain
    much by them and to get below `wanted`. There are none if that is NaN.
    """
    secants, moved, merit = np.empty(model.jacobian.shape), np.empty(len(point)), merit_of(ev, point, model, False)
    copy(point, trial)
    for k in range(len(space.free)):
        trial[Z + space.free[k]] += alpha * model.d[k] * space.scale[k]
    probe(ev, space, trial, best)
    reached = merit_of(ev, trial, model, False)
    mends = alpha == 1 and (trial[F] < merit or stands_in(ev, trial[F])) and trial[PHI] > 0
    for turn in range(0 if math.isnan(wanted) or model.restoring else 10):
        expected = merit_of(ev, trial, model, True)
        if not ((mends and turn < 2) or (expected < wanted and 2 * reached > merit + expected)):
            break
        for i in range(len(secants) if turn == 0 else 0):
            copy(model.jacobian[i], secants[i])
        left = project(ev, space, trial, secants, model.multipliers, moved, best)
        if not merit_of(ev, moved, model, False) < reached:
            break
        copy(moved, trial)
        reached, mends = merit_of(ev, trial, model, False), mends and trial[PHI] > 0 and left <= 0.5
    return reached


@jit
def _line_search(
    ev: State, space: Subspace, point: Vector, model: Model, promise: float, elastic: bool, trial: Vector, best: Vector
) -> float:
    """Leave the point that it chooses in `trial`, and return its share of the step."""
    merit, reached, alpha, too_long = merit_of(ev, point, model, False), math.inf, 1.0, 1.0
    for _ in range(12):
        wanted = merit - 0.01 * alpha * promise
        reached = _try_step(ev, space, point, model, alpha, math.nan if elastic else wanted, trial, best)
        if reached < wanted or alpha * _longest(model.d) < 1e-12:
            break
        shorter = 0.5 * alpha * promise / (reached - merit + alpha * promise)  # the minimum of a parabola
        undefined, too_long = reached == math.inf or stands_in(ev, trial[F]), alpha
        alpha *= 0.3 if undefined else 0.1 if shorter < 0.1 else shorter if shorter < 0.6 else 0.6

    longer = np.empty(len(point))
    for _ in range(0 if elastic else 3):  # BFGS learns nothing from a step along which the merit has not begun to bend
        middle = math.sqrt(alpha * too_long)
        if not (reached < merit - 0.75 * alpha * promise and middle > 1.3 * alpha):
            break
        found = _try_step(ev, space, point, model, middle, reached, longer, best)
        if found < reached:
            copy(longer, trial)
            alpha, reached = middle, found
        else:
            too_long = middle
    return alpha


@kernel
def descend(
    ev: State,
    space: Subspace,
    point: Vector,
    reach: float,
    difference: float,
    incumbent: float,
    hopeless: float,
    iterations: int,
    restoring: bool,
    best: Vector,
) -> bool:
    """Move a point to a local optimum in a subspace, and return whether the run goes on.

    The first step is about `reach` long, in units of the scale. The search gives up once a step closes less than the
    share `hopeless` of the gap to the f of `incumbent`. One that gets below that f leads: it may take twice the
    iterations, and goes on with central differences where forward ones fail. A `restoring` search ignores f and ends at
    the first feasible point, and its `incumbent` is a violation. `best` keeps the best point evaluated.
    """
    m, n = ev.inequalities + ev.equalities, len(space.free)
    model = Model(np.empty((m + 1, n)), np.empty((n, n)), np.empty(n), np.zeros(m + n), np.empty(m), restoring)
    jacobian, B, d, multipliers, weights, _ = model
    y, spare, trial = np.empty(n), np.empty(n), np.empty(len(point))
    reset = stale = n > 0
    was_elastic = stepped = False
    slow = failures = steps = 0  # the steps since B was reset
    unit = stride = alpha = 0.0
    margin = _MARGIN

    probe(ev, space, point, best)
    for _ in range(_MOST_APPROACHES):  # f has no slope here, so only the constraints can lead to where it is defined
        if not (stands_in(ev, point[F]) and goes_on(ev, space.memory)):
            break
        differentiate(ev, space, point, difference, jacobian, best)
        if not project(ev, space, point, jacobian, multipliers, trial, best) < 1:
            break
        copy(trial, point)
    for iteration in range(2 * iterations):
        if not goes_on(ev, space.memory) or point[F] == math.inf or stands_in(ev, point[F]) or n == 0:
            break
        if restoring and point[PHI] == 0:
            break
        if stale:
            differentiate(ev, space, point, difference, jacobian, best)
            if restoring:
                aim_at_feasibility(ev, point, jacobian)
        steepness = math.sqrt(inner(jacobian[m], jacobian[m]))
        if reset:
            unit, steps = steepness if steepness > 0 else 1.0, 0
            for k in range(n):
                for j in range(n):
                    B[k, j] = unit / reach if j == k else 0.0
            for i in range(m):
                weights[i] = 0.0
        elif stepped:
            add_slope(model, 1.0, y)
            least, most = (1e-3, 1e3) if steps == 1 else (0.2 if alpha == 1 else 1.0, 1.0)
            update_curvature(B, d, y, spare, least, most)
        reset = stale = stepped = False

        given_up = solve_model(ev, space, point, model, margin, _CAP * (steepness + unit))
        elastic, was_elastic, recovers = given_up > 0, given_up > 0, was_elastic and given_up == 0
        if given_up < 0 or (recovers and steps):  # B and the weights would hold the scale of the cap
            if not steps:
                break
            reset = True
            continue
        promise, length = promised_fall(ev, point, model, elastic), _longest(d)
        merit = merit_of(ev, point, model, False)
        gap = merit - point[F] if elastic else merit - incumbent
        leads = merit < incumbent and not elastic and best[PHI] == 0
        if gap > 0 and promise < hopeless * gap:
            break

        converged = length < 1e-13 or not promise > 1e-15 * abs(merit)
        if converged and point[PHI] > 0 and length < 1e-6 and not (elastic or restoring):
            # Only rounding errors keep the point outside, so the step aims further and further inside.
            _try_step(ev, space, point, model, 1.0, -math.inf, trial, best)
            if trial[PHI] > 0 and margin < 1e-10:
                margin *= 16
                continue
        elif not converged:
            alpha = _line_search(ev, space, point, model, promise, elastic, trial, best)
            gain = merit - merit_of(ev, trial, model, False)
            if gain > 0:
                for k in range(n):
                    d[k], y[k] = (trial[Z + space.free[k]] - point[Z + space.free[k]]) / space.scale[k], 0.0
                add_slope(model, -1.0, y)
                copy(trial, point)
                stride, steps, stale, stepped = _longest(d), steps + 1, True, True
                slow = slow + 1 if gain < hopeless * gap or gain < 1e-14 * abs(merit) else 0
                if leads and difference == FORWARD and gain < 1e-6 * stride * abs(merit):  # rounding blurs the slope
                    difference, stepped = CENTRAL, False
                if slow < 3 and (leads or iteration < iterations):
                    continue

        # The search has stalled.
        active = 0
        for i in range(m + n):
            active += multipliers[i] != 0
        if leads and difference == FORWARD and not (converged and active >= n):
            difference, stale, stepped, slow = CENTRAL, True, False, 0
        elif steps and failures < 2 and not stepped and not converged:
            reset, reach, failures = True, stride, failures + 1
        else:
            break
    return goes_on(ev, space.memory)
