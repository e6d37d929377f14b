"""Coordinates z in which a search sees every variable alike.

A listed variable becomes the position of its value, and a variable that spans decades may become its logarithm.
"""

import math

import numpy as np

from cebench.core.evaluator.python import Evaluator
from cebench.core.region import centre, region
from cebench.support.arrays import Matrix, Vector

# A transform has a row for each variable: the bounds of z, the kind, the knee of a WARPED one, the range in which z is
# drawn and by which steps are measured, then any listed values. The range is the bounds, unless one is infinite.
LOW, HIGH, KIND, KNEE, FROM, TO, LISTED_VALUES = range(7)
PLAIN, WARPED, INTEGER, LISTED = range(4)

_FARTHEST = 1e50  # where a search stops that no bound stops
_WARPED_REACH = 1e4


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


def choices(transform: Matrix) -> float:
    """How many different points there are."""
    rows = transform[:, [LOW, HIGH, KIND]].tolist()
    return math.prod(high - low if kind >= INTEGER else math.inf if high > low else 1.0 for low, high, kind in rows)


def widths(evaluator: Evaluator, transform: Matrix) -> Vector:
    """The distance between each variable's bounds. Where that is infinite, its range in a plain transform."""
    width = evaluator.upper - evaluator.lower
    return np.where(np.isinf(width), transform[:, TO] - transform[:, FROM], width)


def moved_over(z: Vector, old: Matrix, new: Matrix) -> Vector:
    """A copy of a z of one transform, in the coordinates of another."""
    z = z.copy()
    if old is not new:
        was, now = old[:, KIND] == WARPED, new[:, KIND] == WARPED
        z[was] = old[was, KNEE] * np.sinh(z[was])
        z[now] = np.arcsinh(z[now] / new[now, KNEE])
    return z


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
