"""Following an edge of f: a surface at which it jumps, has a kink or stops being defined.

An optimum on such an edge stops SQP, whose slopes do not see the edge, and slows DE if the edge is curved. But
when one variable is always set to its best value, which lies on the edge, f is smooth in the others. SQP solves
that smaller problem, at the price of a line search for each of its points.
"""

import math

import numpy as np

from cebench.algorithms.auto._basin_hopping import Restarts
from cebench.algorithms.auto._coordinates import PHI, F, Z, blank_points, make_chart, place, position
from cebench.algorithms.auto._sqp import descend
from cebench.core.evaluator.python import Evaluator, Point
from cebench.core.problem import Problem, Values
from cebench.core.result import Conditions
from cebench.support.arrays import Vector

_GOLDEN = (3 - math.sqrt(5)) / 2
_MOST_POINTS = 250  # of the smaller problem; each costs about 60 evaluations


def _along(evaluate: Evaluator, x: Vector, j: int, value: float) -> Point:
    x[j] = value
    return evaluate(x)


def crossing_variable(evaluate: Evaluator, x: Vector, f: float, smooth: np.ndarray, scale: Vector) -> int | None:
    """The variable that crosses an edge at x most squarely, or None if there is no edge.

    Over ten times the distance a second difference grows 100 times if f is smooth, and 10 times or less at an
    edge. The slope on the gentle side tells how squarely a variable crosses.
    """
    found, steepest = None, 0.0
    for j in smooth.tolist():
        step = 1e-5 * scale[j]
        if evaluate.lower[j] <= x[j] - 10 * step and x[j] + 10 * step <= evaluate.upper[j]:
            near, far = ([_along(evaluate, x.copy(), j, x[j] + k * step).f - f for k in (-d, d)] for d in (1, 10))
            slope = min(map(abs, near))
            if sum(near) > 1e-9 * abs(f) and sum(near) >= sum(far) / 20 and steepest < slope < math.inf:
                found, steepest = j, slope
    return found


def line_minimum(evaluate: Evaluator, x: Vector, j: int, step: float) -> Point:
    """A local minimum of f in x[j] alone, to the last digits, by golden section. It changes x."""
    low, high, t = evaluate.lower[j], evaluate.upper[j], x[j]
    best, least = evaluate(x), 1e-12 * step
    ends = [t, t]
    for _ in range(30):  # widen a bracket until both its ends are worse than a point within
        ends = [max(t - step, low), min(t + step, high)]
        value, point = min(((end, _along(evaluate, x, j, end)) for end in ends), key=lambda pair: pair[1].f)
        if point.f < best.f:
            t, best = value, point
        elif best.f < math.inf or ends == [low, high]:
            break
        step *= 4
    a, b = ends
    while best.f < math.inf and b - a > 1e-15 * abs(t) + least:
        value = t + _GOLDEN * (a - t if t - a > b - t else b - t)
        point = _along(evaluate, x, j, value)
        if point.f < best.f:
            t, value, best = value, t, point
        a, b = (value, b) if value < t else (a, value)
    return best


def follow_edge(evaluate: Evaluator, view: Restarts, point: Vector) -> Vector:
    """The best point found along an edge through this one, of the view's plain chart; itself if there is none."""
    n, width = len(view.chart), evaluate.upper - evaluate.lower
    x = place(view.chart, point[Z : Z + n])
    scale = np.minimum(width, np.abs(x) + 0.1 * width)
    j = crossing_variable(evaluate, x, point[F], view.smooth, scale) if point[PHI] == 0 else None
    if j is None:
        return point
    best, last = point.copy(), x.copy()

    def on_edge(others: Vector) -> tuple[float, Values, Values]:
        others[j] = last[j]
        distance = (np.abs(others - last)[view.smooth] / scale[view.smooth]).max()
        found = line_minimum(evaluate, others, j, (distance + 1e-5) * scale[j])
        if found.f < math.inf:
            last[:] = found.x
        if found.feasible and found.f < best[F]:
            best[:] = found.f, 0.0, *position(view.chart, found.x), *found.g, *found.h
        return found.f, found.g, found.h

    bounds = list(zip(evaluate.lower, evaluate.upper, strict=True))
    conditions = Conditions(_MOST_POINTS, evaluate.equality_tolerance, evaluate.inequality_tolerance)
    smaller = Evaluator(Problem("edge", bounds, functions=on_edge), conditions)
    smaller(x)  # which tells it the number of constraints
    start, record = blank_points(smaller.state, 2)
    start[Z : Z + n], free = x, view.smooth[view.smooth != j]
    for difference in (1e-4, 1e-6):  # the first suits a cusp, which magnifies rounding; the second a further kink
        descend(smaller.state, make_chart(smaller), free, scale[free], start, 0.01, difference, math.inf, 30, record)
    smaller.raise_failure()
    return best
