"""Coordinates z in which a search sees every variable alike, and points that carry their own values.

A listed variable becomes the position of its value, and a variable that spans decades may become its logarithm.
"""

import math
from typing import NamedTuple

import numpy as np

from cebench.algorithms.operators.epsilon import epsilon_less
from cebench.core.evaluator.compiled import State, evaluate, excess, last_constraints, last_x
from cebench.core.evaluator.python import Evaluator
from cebench.core.region import centre, region
from cebench.jit.decorators import inline, jit
from cebench.jit.simd import copy
from cebench.support.arrays import Matrix, Vector

# A transform has a row for each variable: the bounds of z, the kind, the knee of a WARPED one, the range in which z is
# drawn and by which steps are measured, then any listed values. The range is the bounds, unless one is infinite.
LOW, HIGH, KIND, KNEE, FROM, TO, LISTED_VALUES = range(7)
PLAIN, WARPED, INTEGER, LISTED = range(4)

# A point is a row of doubles: f, the violation φ, then z, then each g and each h.
F, PHI, Z = range(3)

_FARTHEST = 1e50  # where a search stops that no bound stops
_WARPED_REACH = 1e4

ROUNDING = 1e-11
"""An |h| below this adds nothing to φ. At a tolerance of 0, rounding errors would otherwise rank the points."""


class Subspace(NamedTuple):
    """The variables that a local step may move. Variable free[k] is measured in units of scale[k]."""

    transform: Matrix
    free: np.ndarray
    scale: Vector


def make_transform(evaluator: Evaluator, decades: float = math.inf) -> Matrix:
    """A variable that spans so many decades becomes x = knee sinh(z). Where its range holds 0, they count from 1."""
    listed = {j: sorted(set(values)) for j, values in evaluator.values.items()}
    transform = np.zeros((len(evaluator.lower), LISTED_VALUES + max(map(len, listed.values()), default=0)))
    lower, upper = evaluator.lower, evaluator.upper
    near = region(lower, upper, evaluator.start)
    wide = region(lower, upper, evaluator.start, _WARPED_REACH) if decades < math.inf else near
    lower = np.where(np.isinf(lower), np.minimum(wide[0], -_FARTHEST), lower)
    upper = np.where(np.isinf(upper), np.maximum(wide[1], _FARTHEST), upper)
    for j, (low, high, first, last, *widest) in enumerate(np.transpose([lower, upper, *near, *wide]).tolist()):
        far = max(map(abs, widest))
        knee = 1.0 if low <= 0 <= high else max(min(abs(low), abs(high)), far * 1e-100)
        if j in listed:
            ends = -0.5, len(listed[j]) - 0.5
            transform[j, : LISTED_VALUES + len(listed[j])] = *ends, LISTED, 0, *ends, *listed[j]
        elif evaluator.discrete[j]:
            ends = math.ceil(low) - 0.5, math.floor(high) + 0.5
            transform[j, :LISTED_VALUES] = *ends, INTEGER, 0, math.ceil(first) - 0.5, math.floor(last) + 0.5
        elif far > 0 and math.log10(far / knee) >= decades:
            low, high, first, last = (math.asinh(end / knee) for end in (low, high, *widest))
            transform[j, :LISTED_VALUES] = low, high, WARPED, knee, first, last
        else:
            transform[j, :LISTED_VALUES] = low, high, PLAIN, 0, first, last
    return transform


def follow(transform: Matrix, evaluator: Evaluator, z: Vector) -> None:
    """In a plain transform, let the range of each variable without a bound reach as far past z as z has come."""
    lower, upper, start = evaluator.lower, evaluator.upper, evaluator.start
    ends = np.array([*region(lower, upper, start), 2 * z - centre(lower, upper, start)])
    ends = np.clip([ends.min(axis=0), ends.max(axis=0)], transform[:, LOW], transform[:, HIGH])
    moves = np.isinf(upper - lower) & (transform[:, KIND] != LISTED)
    transform[moves, FROM : TO + 1] = ends.T[moves]


def widths(evaluator: Evaluator, transform: Matrix) -> Vector:
    """The distance between each variable's bounds. Where that is infinite, its range in a plain transform."""
    width = evaluator.upper - evaluator.lower
    return np.where(np.isinf(width), transform[:, TO] - transform[:, FROM], width)


def transformed(point: Vector, old: Matrix, new: Matrix) -> Vector:
    """A copy of a point of one transform, in the coordinates of another."""
    point = point.copy()
    if old is not new:
        z, was, now = point[Z : Z + len(old)], old[:, KIND] == WARPED, new[:, KIND] == WARPED
        z[was] = old[was, KNEE] * np.sinh(z[was])
        z[now] = np.arcsinh(z[now] / new[now, KNEE])
    return point


def sort_key(point: Vector) -> tuple[float, float]:
    """A key that sorts points by the feasibility rule."""
    return point.item(PHI), point.item(F)


def to_z(transform: Matrix, x: Vector) -> Vector:
    """The z of an x, in a transform without a WARPED variable."""
    z = np.array(x, float)
    for j in np.flatnonzero(transform[:, KIND] == LISTED):
        z[j] = np.abs(transform[j, LISTED_VALUES:][: round(transform[j, HIGH] + 0.5)] - z[j]).argmin()
    return z


def to_x(transform: Matrix, z: Vector) -> Vector:
    """The reverse of `to_z`, but for the rounding of integers, which the evaluator does."""
    x = z.copy()
    for j in np.flatnonzero(transform[:, KIND] == LISTED):
        x[j] = transform[j, LISTED_VALUES + int(min(z[j], transform[j, HIGH] - 0.5) + 0.5)]
    return x


def blank_points(ev: State, count: int) -> Matrix:
    """Points that any defined point beats."""
    points = np.zeros((count, Z + ev["n"] + ev["inequalities"] + ev["equalities"]))
    points[:, :Z] = math.inf
    return points


@inline
def limits(ev: State, i: int) -> tuple[float, float]:
    """The range within which constraint i is met."""
    if i < ev.inequalities:
        return -math.inf, ev.inequality_tolerance
    return -ev.equality_tolerance, ev.equality_tolerance


@inline
def violation(ev: State, i: int, value: float) -> float:
    """The evaluator's `excess`, except that it forgives an equality its rounding errors."""
    amount = excess(ev, i, value, ev.equality_tolerance)
    return amount if amount > 0 and (i < ev.inequalities or abs(value) > ROUNDING) else 0.0


@jit
def probe(ev: State, transform: Matrix, point: Vector, best: Vector) -> None:
    """Bring the point's z within bounds and fill in its values. It replaces `best` unless that is better."""
    n, x = ev.n, last_x(ev)
    for j in range(n):
        z = point[Z + j] if point[Z + j] > transform[j, LOW] else transform[j, LOW]
        z = point[Z + j] = z if z < transform[j, HIGH] else transform[j, HIGH]
        if transform[j, KIND] == WARPED:
            z = transform[j, KNEE] * math.sinh(z)
        elif transform[j, KIND] == LISTED:
            z = transform[j, LISTED_VALUES + int(z + 0.5) - (z == transform[j, HIGH])]
        x[j] = z
    f, total = evaluate(ev, x)
    values, phi = last_constraints(ev), 0.0
    for i in range(len(values)):
        point[Z + n + i] = values[i]
        phi += violation(ev, i, values[i])
    point[F], point[PHI] = (f, phi) if total < math.inf else (math.inf, math.inf)
    if not epsilon_less(best[F], best[PHI], point[F], point[PHI], 0.0):
        copy(point, best)
