"""Coordinates z in which a search sees every variable alike, and points that carry their own values.

A listed variable becomes the position of its value, and a variable that spans decades may become its logarithm.
"""

import math

import numpy as np

from cebench.algorithms.operators.epsilon import epsilon_less
from cebench.core.evaluator.compiled import State, evaluate, last_constraints, last_x
from cebench.core.evaluator.python import Evaluator
from cebench.jit.decorators import inline, jit
from cebench.jit.simd import copy
from cebench.support.arrays import Matrix, Vector

# A chart has a row for each variable: the bounds of z, the kind, the knee of a WARPED one, then any listed values.
LOW, HIGH, KIND, KNEE, LISTED_VALUES = range(5)
PLAIN, WARPED, INTEGER, LISTED = range(4)

# A point is a row of doubles: f, the violation φ, then z, then each g and each h.
F, PHI, Z = range(3)

ROUNDING = 1e-11
"""An |h| below this adds nothing to φ. At a tolerance of 0, rounding errors would otherwise rank the points."""


def make_chart(evaluate: Evaluator, decades: float = math.inf) -> Matrix:
    """A variable that spans so many decades becomes x = knee sinh(z). Where its range holds 0, they count from 1."""
    listed = {j: sorted(set(values)) for j, values in evaluate.values.items()}
    chart = np.zeros((len(evaluate.lower), LISTED_VALUES + max(map(len, listed.values()), default=0)))
    for j, (low, high) in enumerate(zip(evaluate.lower.tolist(), evaluate.upper.tolist(), strict=True)):
        far = max(abs(low), abs(high))
        knee = 1.0 if low <= 0 <= high else max(min(abs(low), abs(high)), far * 1e-100)
        if j in listed:
            chart[j, : LISTED_VALUES + len(listed[j])] = -0.5, len(listed[j]) - 0.5, LISTED, 0, *listed[j]
        elif evaluate.discrete[j]:
            chart[j, :KNEE] = math.ceil(low) - 0.5, math.floor(high) + 0.5, INTEGER
        elif far > 0 and math.log10(far / knee) >= decades:
            chart[j, :LISTED_VALUES] = math.asinh(low / knee), math.asinh(high / knee), WARPED, knee
        else:
            chart[j, :KIND] = low, high
    return chart


def recharted(point: Vector, old: Matrix, new: Matrix) -> Vector:
    """A copy of a point of one chart, in the coordinates of another."""
    point = point.copy()
    if old is not new:
        z, was, now = point[Z : Z + len(old)], old[:, KIND] == WARPED, new[:, KIND] == WARPED
        z[was] = old[was, KNEE] * np.sinh(z[was])
        z[now] = np.arcsinh(z[now] / new[now, KNEE])
    return point


def standing(point: Vector) -> tuple[float, float]:
    """A key that sorts points by the feasibility rule."""
    return point.item(PHI), point.item(F)


def position(chart: Matrix, x: Vector) -> Vector:
    """The z of an x, in a chart without a WARPED variable."""
    z = np.array(x, float)
    for j in np.flatnonzero(chart[:, KIND] == LISTED):
        z[j] = np.abs(chart[j, LISTED_VALUES:][: round(chart[j, HIGH] + 0.5)] - z[j]).argmin()
    return z


def place(chart: Matrix, z: Vector) -> Vector:
    """The reverse of `position`, but for the rounding of integers, which the evaluator does."""
    x = z.copy()
    for j in np.flatnonzero(chart[:, KIND] == LISTED):
        x[j] = chart[j, LISTED_VALUES + int(min(z[j], chart[j, HIGH] - 0.5) + 0.5)]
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
def excess(ev: State, i: int, value: float) -> float:
    """How far constraint i is from being met."""
    if i < ev.inequalities:
        over = value - ev.inequality_tolerance
    else:
        over = abs(value) - ev.equality_tolerance if abs(value) > ROUNDING else 0.0
    return over if over > 0 else 0.0


@jit
def probe(ev: State, chart: Matrix, point: Vector, best: Vector) -> None:
    """Bring the point's z within bounds and fill in its values. It replaces `best` unless that is better."""
    n, x = ev.n, last_x(ev)
    for j in range(n):
        z = point[Z + j] if point[Z + j] > chart[j, LOW] else chart[j, LOW]
        z = point[Z + j] = z if z < chart[j, HIGH] else chart[j, HIGH]
        if chart[j, KIND] == WARPED:
            z = chart[j, KNEE] * math.sinh(z)
        elif chart[j, KIND] == LISTED:
            z = chart[j, LISTED_VALUES + int(z + 0.5) - (z == chart[j, HIGH])]
        x[j] = z
    f, violation = evaluate(ev, x)
    values, phi = last_constraints(ev), 0.0
    for i in range(len(values)):
        point[Z + n + i] = values[i]
        phi += excess(ev, i, values[i])
    point[F], point[PHI] = (f, phi) if violation < math.inf else (math.inf, math.inf)
    if not epsilon_less(best[F], best[PHI], point[F], point[PHI], 0.0):
        copy(point, best)
