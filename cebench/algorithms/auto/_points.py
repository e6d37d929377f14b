"""Points that carry their own values, and the memory that lets each be paid for once."""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from cebench.algorithms.auto._coordinates import HIGH, KIND, KNEE, LISTED, LISTED_VALUES, LOW, WARPED, moved_over
from cebench.algorithms.operators.epsilon import epsilon_less
from cebench.core.evaluator.compiled import State, evaluate, excess, last_constraints, last_x, running, snap
from cebench.jit.decorators import inline, jit, kernel
from cebench.jit.pointers import view
from cebench.jit.rng import STRIDE
from cebench.jit.simd import copy, inner
from cebench.support.arrays import Matrix, Vector
from cebench.support.errors import BudgetExhausted

# A point is a row of doubles: f, the violation φ, then z, then each g and each h.
F, PHI, Z = range(3)

HUGE = 1e100
"""No model is fitted to a value this large. The evaluator's stand-ins for an undefined f begin here."""

ROUNDING = 1e-11
"""An |h| below this adds nothing to φ. At a tolerance of 0, rounding errors would otherwise rank the points."""

Memory: TypeAlias = Any
"""A numpy record of type _MEMORY: a hash table of points, with x in place of z. A new point displaces an old one.

It also counts the points `recalled` from the table, and holds the count of evaluations at which the search must stop.
"""

_MEMORY = np.dtype([(name, np.int64) for name in ("address", "rows", "last", "recalled", "most_recalled")], align=True)
_MEMORY_DOUBLES = 2**17


class Subspace(NamedTuple):
    """The variables that a step may move. Variable free[k] is measured in units of scale[k]."""

    transform: Matrix
    memory: Memory
    free: np.ndarray
    scale: Vector


def new_memory(ev: State, choices: float = math.inf) -> tuple[Memory, Matrix]:
    """The record, and the table that must outlive it, for a problem that has so many different points.

    The table's last row holds the weights of the hash.
    """
    width = Z + ev["n"] + ev["inequalities"] + ev["equalities"]
    table = np.full((_MEMORY_DOUBLES // width + 2, width), math.nan)
    table[-1] = 1e-3 / np.sqrt(np.arange(width) + math.pi)
    most_recalled = min(3 * int(ev["budget"]) + 10_000, 1000 * choices)
    return np.array([(table.ctypes.data, len(table) - 1, ev["budget"], 0, most_recalled)], _MEMORY)[0], table


def blank_points(ev: State, count: int) -> Matrix:
    """Points that any defined point beats."""
    points = np.zeros((count, Z + ev["n"] + ev["inequalities"] + ev["equalities"]))
    points[:, :Z] = math.inf
    return points


def sort_key(point: Vector) -> tuple[float, float]:
    """A key that sorts points by the feasibility rule."""
    return point.item(PHI), point.item(F)


def transformed(point: Vector, old: Matrix, new: Matrix) -> Vector:
    """A copy of a point of one transform, in the coordinates of another."""
    point = point.copy()
    point[Z : Z + len(old)] = moved_over(point[Z : Z + len(old)], old, new)
    return point


@inline
def goes_on(ev: State, memory: Memory) -> bool:
    """A run ends at its budget, or once it keeps asking for points that it knows, as it will among a few integers."""
    return running(ev) and ev.evaluations < memory.last and memory.recalled < memory.most_recalled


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
    """The values at x, from the memory or else from the evaluator."""
    weights = view(memory.address + 8 * width * memory.rows, ev.n)
    hashed = np.float64(inner(x, weights)).view(np.uint64) * STRIDE
    place = np.int64(((hashed ^ (hashed >> np.uint64(32))) * STRIDE) >> np.uint64(32)) * memory.rows >> 32
    row = view(memory.address + 8 * width * place, width)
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
