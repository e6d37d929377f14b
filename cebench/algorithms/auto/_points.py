"""Points that carry their own values, and how they are evaluated."""

import math
from typing import NamedTuple

import numpy as np

from cebench.algorithms.auto._coordinates import HIGH, KIND, KNEE, LISTED, LISTED_VALUES, LOW, WARPED, moved_over
from cebench.algorithms.auto._memory import Memory, goes_on, row_for
from cebench.algorithms.operators.epsilon import epsilon_less
from cebench.core.evaluator.compiled import State, evaluate, excess, last_constraints, last_x, snap
from cebench.jit.decorators import inline, jit, kernel
from cebench.jit.simd import copy
from cebench.support.arrays import Matrix, Vector
from cebench.support.errors import BudgetExhausted

# A point is a row of doubles: f, the violation φ, then z, then each g and each h.
F, PHI, Z = range(3)

HUGE = 1e100
"""No model is fitted to a value this large. The evaluator's stand-ins for an undefined f begin here."""

ROUNDING = 1e-11
"""An |h| below this adds nothing to φ. At a tolerance of 0, rounding errors would otherwise rank the points."""


class Subspace(NamedTuple):
    """The variables that a step may move. Variable free[k] is measured in units of scale[k]."""

    transform: Matrix
    memory: Memory
    free: np.ndarray
    scale: Vector


def point_width(ev: State) -> int:
    return Z + ev["n"] + ev["inequalities"] + ev["equalities"]


def blank_points(ev: State, count: int) -> Matrix:
    """Points that any defined point beats."""
    points = np.zeros((count, point_width(ev)))
    points[:, :Z] = math.inf
    return points


def sort_key(point: Vector) -> tuple[float, float]:
    """A key that sorts points by the feasibility rule."""
    return point.item(PHI), point.item(F)


def feasible_f(point: Vector) -> float:
    """The point's f as an incumbent: infinity unless the point is feasible."""
    return point.item(F) if point[PHI] == 0 else math.inf


def transformed(point: Vector, old: Matrix, new: Matrix) -> Vector:
    """A copy of a point of one transform, in the coordinates of another."""
    point = point.copy()
    point[Z : Z + len(old)] = moved_over(point[Z : Z + len(old)], old, new)
    return point


@inline
def limits(ev: State, i: int) -> tuple[float, float]:
    """The range within which constraint i is met. Its fields are read by key, so that `py_func` serves Python."""
    if i < ev["inequalities"]:
        return -math.inf, ev["inequality_tolerance"]
    return -ev["equality_tolerance"], ev["equality_tolerance"]


@inline
def violation(ev: State, i: int, value: float) -> float:
    """The evaluator's `excess`, except that it forgives an equality its rounding errors."""
    amount = excess(ev, i, value, ev.equality_tolerance)
    return amount if amount > 0 and (i < ev.inequalities or abs(value) > ROUNDING) else 0.0


@inline
def _row_of(ev: State, memory: Memory, x: Vector, width: int) -> Vector:
    """The point at x, with x in place of z, from the memory or else from the evaluator."""
    row = row_for(memory, x, width)
    for j in range(ev.n):
        if row[Z + j] != x[j]:
            break
    else:
        memory.recalled += 1
        return row
    copy(x, row[Z : Z + ev.n])
    f, total = evaluate(ev, x)
    values, phi = last_constraints(ev), 0.0
    for i in range(len(values)):
        row[Z + ev.n + i] = values[i]
        phi += violation(ev, i, values[i])
    row[F], row[PHI] = (f, phi) if total < math.inf else (math.inf, math.inf)
    return row


@jit
def probe(ev: State, space: Subspace, point: Vector, best: Vector) -> None:
    """Bring the point's z within bounds and fill in its values. It replaces `best` unless that is better."""
    n, x, transform = ev.n, last_x(ev), space.transform
    for j in range(n):
        z = point[Z + j] if point[Z + j] > transform[j, LOW] else transform[j, LOW]
        z = point[Z + j] = z if z < transform[j, HIGH] else transform[j, HIGH]
        if transform[j, KIND] == WARPED:
            z = transform[j, KNEE] * math.sinh(z)
        elif transform[j, KIND] == LISTED:
            z = transform[j, LISTED_VALUES + int(z + 0.5) - (z == transform[j, HIGH])]
        x[j] = z
    if not goes_on(ev, space.memory):
        point[F] = point[PHI] = math.inf
        return
    snap(ev, x)
    row = _row_of(ev, space.memory, x, len(point))
    point[F], point[PHI] = row[F], row[PHI]
    for k in range(Z + n, len(point)):
        point[k] = row[k]
    if not epsilon_less(best[F], best[PHI], point[F], point[PHI], 0.0):
        copy(point, best)


@kernel
def _probe_all(ev: State, space: Subspace, points: Matrix, best: Vector) -> bool:
    for i in range(len(points)):
        probe(ev, space, points[i], best)
    return goes_on(ev, space.memory)


def points_at(ev: State, space: Subspace, zs: Matrix, best: Vector) -> Matrix:
    """A point for each row of zs. Raises BudgetExhausted once the run is over."""
    points = blank_points(ev, len(zs))
    points[:, Z : Z + zs.shape[1]] = zs
    if not _probe_all(ev, space, points, best):
        raise BudgetExhausted
    return points
