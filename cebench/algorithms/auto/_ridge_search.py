"""Following a ridge of f: a surface at which it jumps, has a kink or stops being defined.

An optimum on such a ridge stops SQP, whose derivatives do not see the ridge, and slows DE if the ridge is curved. But
when one variable is always set to its best value, which lies on the ridge, f is smooth in the others. SQP solves
that smaller problem, at the price of a line search for each of its points.
"""

import math

import numpy as np

from cebench.algorithms.auto._basin_hopping import BasinHopping
from cebench.algorithms.auto._coordinates import make_transform, to_x, to_z, widths
from cebench.algorithms.auto._memory import new_memory
from cebench.algorithms.auto._points import PHI, F, Subspace, Z, blank_points, point_width
from cebench.algorithms.auto._sqp import descend
from cebench.core.evaluator.points import Point
from cebench.core.evaluator.python import Evaluator
from cebench.core.problem import Problem, Values
from cebench.core.result import Conditions
from cebench.support.arrays import Vector

_GOLDEN = (3 - math.sqrt(5)) / 2
_MOST_POINTS = 250  # of the smaller problem; each costs about 60 evaluations


def _along(evaluator: Evaluator, x: Vector, j: int, value: float) -> Point:
    x[j] = value
    return evaluator(x)


def crossing_variable(evaluator: Evaluator, x: Vector, f: float, smooth: np.ndarray, scale: Vector) -> int | None:
    """The variable that crosses a ridge at x most squarely, or None if there is no ridge.

    Over ten times the distance a second difference grows 100 times if f is smooth, and 10 times or less at an
    ridge. The slope on the gentle side tells how squarely a variable crosses.
    """
    found, steepest = None, 0.0
    for j in smooth.tolist():
        step = 1e-5 * scale[j]
        if evaluator.lower[j] <= x[j] - 10 * step and x[j] + 10 * step <= evaluator.upper[j]:
            near, far = ([_along(evaluator, x.copy(), j, x[j] + k * step).f - f for k in (-d, d)] for d in (1, 10))
            slope = min(map(abs, near))
            if sum(near) > 1e-9 * abs(f) and sum(near) >= sum(far) / 20 and steepest < slope < math.inf:
                found, steepest = j, slope
    return found


def line_minimum(evaluator: Evaluator, x: Vector, j: int, step: float) -> Point:
    """A local minimum of f in x[j] alone, to the last digits, by golden section. It changes x."""
    low, high, t = evaluator.lower[j], evaluator.upper[j], x[j]
    best, least = evaluator(x), 1e-12 * step
    ends = [t, t]
    for _ in range(30):  # widen a bracket until both its ends are worse than a point within
        ends = [max(t - step, low), min(t + step, high)]
        value, point = min(((end, _along(evaluator, x, j, end)) for end in ends), key=lambda pair: pair[1].f)
        if point.f < best.f:
            t, best = value, point
        elif best.f < math.inf or ends == [low, high]:
            break
        step *= 4
    a, b = ends
    while best.f < math.inf and b - a > 1e-15 * abs(t) + least:
        value = t + _GOLDEN * (a - t if t - a > b - t else b - t)
        point = _along(evaluator, x, j, value)
        if point.f < best.f:
            t, value, best = value, t, point
        a, b = (value, b) if value < t else (a, value)
    return best


def follow_ridge(evaluator: Evaluator, searcher: BasinHopping, point: Vector) -> Vector:
    """The best point found along a ridge through this one, or itself. Both are in the plain transform."""
    n, width = len(searcher.transform), widths(evaluator, searcher.transform)
    x = to_x(searcher.transform, point[Z : Z + n])
    scale = np.minimum(width, np.abs(x) + 0.1 * width)
    j = crossing_variable(evaluator, x, point[F], searcher.smooth, scale) if point[PHI] == 0 else None
    if j is None:
        return point
    best, last = point.copy(), x.copy()

    def on_ridge(others: Vector) -> tuple[float, Values, Values]:
        others[j] = last[j]
        distance = (np.abs(others - last)[searcher.smooth] / scale[searcher.smooth]).max()
        found = line_minimum(evaluator, others, j, (distance + 1e-5) * scale[j])
        if found.f < math.inf:
            last[:] = found.x
        if found.feasible and found.f < best[F]:
            best[:] = found.f, 0.0, *to_z(searcher.transform, found.x), *found.g, *found.h
        return found.f, found.g, found.h

    bounds = list(zip(evaluator.lower, evaluator.upper, strict=True))
    conditions = Conditions(_MOST_POINTS, evaluator.equality_tolerance, evaluator.inequality_tolerance)
    smaller = Evaluator(Problem("ridge", bounds, functions=on_ridge), conditions)
    smaller(x)  # which tells it the number of constraints
    start, record = blank_points(smaller.state, 2)
    start[Z : Z + n], free = x, searcher.smooth[searcher.smooth != j]
    memory, _table = new_memory(smaller.state, point_width(smaller.state))
    space = Subspace(make_transform(smaller), memory, free, scale[free])
    for difference in (1e-4, 1e-6):  # the first suits a cusp, which magnifies rounding; the second a further kink
        descend(smaller.state, space, start, 0.01, difference, math.inf, 0.01, 30, False, record)
    smaller.raise_failure()
    return best
