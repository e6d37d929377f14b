"""What the adapters to other libraries share."""

from collections.abc import Callable

import numpy as np

from cebench.core.evaluator.points import Point
from cebench.core.evaluator.python import Evaluator
from cebench.core.problem import Problem
from cebench.core.region import centre, region
from cebench.support.arrays import Vector
from cebench.support.libraries import installed_version

UNDEFINED = 1e30
"""What a library gets for an undefined f, and each constraint of a point that ranks last. Some take NaN as met."""


def needs_extra(library: str) -> Callable[[Problem], str | None]:
    """For `Algorithm.refuses`: names the extra where its library is missing."""
    reason = f"it needs the extra cebench[{library}]. Install it with: pip install {library}"
    return lambda problem: None if installed_version(library) else reason


class UnitProblem:
    """The problem with its free variables scaled to [0, 1], and each equality as a band of two inequalities.

    Libraries ask for f and for the constraints in separate calls. The `memory` points asked for last are
    remembered, so that such a point is one evaluation. It first evaluates a random point, to count the constraints.

    Where a bound is infinite, [0, 1] is the variable's `region`, its `bounds` are wider, and a start comes first.
    """

    def __init__(self, evaluator: Evaluator, rng: np.random.Generator, memory: int, band: float = 1.0) -> None:
        self._evaluator, self._memory = evaluator, memory
        self._free = evaluator.lower < evaluator.upper
        limits = evaluator.lower, evaluator.upper
        low, high = region(*limits, evaluator.start)
        self._lower, self._width = low[self._free], (high - low)[self._free]
        self.bounds = np.transpose([self._scaled(x) for x in limits])
        self._band = band * evaluator.equality_tolerance
        self._recent: dict[bytes, tuple[float, Vector]] = {}
        self.n = len(self._lower)
        self.first = rng.random(self.n)
        if evaluator.start is not None and np.isinf(self.bounds).any():
            self.first = self._scaled(centre(*limits, evaluator.start))
        self.m = len(self.constraints(self.first))

    def _scaled(self, x: Vector) -> Vector:
        return (x[self._free] - self._lower) / self._width

    def _values(self, point: Point) -> tuple[float, Vector]:
        h = point.h
        values = np.concatenate([point.g - self._evaluator.inequality_tolerance, h - self._band, -h - self._band])
        if point.excess == np.inf:
            return UNDEFINED, np.full(len(values), UNDEFINED)
        return point.f if point.f < np.inf else UNDEFINED, values

    def at(self, u: Vector) -> tuple[float, Vector]:
        """f, and the constraints, each of which is to be at most 0."""
        key = u.tobytes()
        values = self._recent.pop(key, None)
        if values is None:
            x = self._evaluator.lower.copy()
            x[self._free] = self._lower + u * self._width
            values = self._values(self._evaluator(x))
        self._recent[key] = values
        if len(self._recent) > self._memory:
            del self._recent[next(iter(self._recent))]
        return values

    def lacks_only_f(self, u: Vector) -> bool:
        """Whether f is undefined, but a broken constraint still guides."""
        f, constraints = self.at(u)
        return f == UNDEFINED and bool(((constraints > 0) & (constraints < UNDEFINED)).any())

    def objective(self, u: Vector) -> float:
        return self.at(u)[0]

    def constraints(self, u: Vector) -> Vector:
        return self.at(u)[1]
