"""What the parts of one run share: the coordinates, the memory of points, the local optima and the best point."""

import math
from random import Random

import numpy as np

from cebench.algorithms.auto._basin_hopping import BasinHopping, Settings
from cebench.algorithms.auto._breakpoints import Breakpoints
from cebench.algorithms.auto._coordinates import KIND, WARPED, choices, follow, make_transform
from cebench.algorithms.auto._memory import new_memory
from cebench.algorithms.auto._points import HUGE, Z, blank_points, feasible_f, point_width, sort_key, transformed
from cebench.core.evaluator.python import Evaluator
from cebench.jit.rng import new_rng
from cebench.support.arrays import Matrix, Vector


def clearly_below(point: Vector, share: float = 1e-9) -> tuple[float, float]:
    """The sort key that a point must beat to be more than a refinement of this one."""
    phi, f = sort_key(point)
    return phi * (1 - share), f - share * abs(f) if f < math.inf else f


class Run:
    """One run.

    Attributes:
        searchers: The local searches in the plain transform, then in the warped one if any variable spans decades.
        scout: Local searches that are never told of the best point, and so can descend another funnel.
        best: The best point so far, in the plain transform.
        improved: What `used` was at the last clear gain.
        noisy: Whether two calls at one point give different values.
        centres: The last few x at which a trend was clear. Under noise they are better than the best point.
    """

    def __init__(self, evaluator: Evaluator, seed: int, decades: float, settings: Settings) -> None:
        self.evaluator, self.ev, self.n = evaluator, evaluator.state, len(evaluator.lower)
        self.rng, self.uniform = new_rng(seed), Random(seed).random
        self.plain, warped = make_transform(evaluator), make_transform(evaluator, decades)
        transforms = [self.plain, warped] if (warped[:, KIND] == WARPED).any() else [self.plain]
        self.memory, self._table = new_memory(self.ev, point_width(self.ev), choices(self.plain))
        self.breakpoints = Breakpoints(evaluator, self.uniform)
        *self.searchers, self.scout = (
            BasinHopping(self.ev, self.memory, self.uniform, transform, settings)
            for transform in (*transforms, transforms[-1])
        )
        for searcher in (*self.searchers, self.scout):
            searcher.breakpoints = self.breakpoints if searcher.transform is self.plain else None
        self.best, self.improved = self.blank(), 0
        self.noisy = False
        self.centres: list[Vector] = []
        self._unbounded = bool(np.isinf(evaluator.upper - evaluator.lower).any())

    def blank(self) -> Vector:
        return blank_points(self.ev, 1)[0]

    def z(self, point: Vector) -> Vector:
        return point[Z : Z + self.n]

    @property
    def used(self) -> int:
        """The points asked for so far, whether they were paid for or remembered."""
        return self.evaluator.evaluations + int(self.memory["recalled"])

    @property
    def defined(self) -> bool:
        """Whether f has a value at the best point, and not a stand-in."""
        phi, f = sort_key(self.best)
        return f < (HUGE if phi else math.inf)

    @property
    def incumbent(self) -> float:
        """The best feasible f so far."""
        return feasible_f(self.best)

    def offer(self, point: Vector, transform: Matrix) -> None:
        """Make a point the best one if it is."""
        if sort_key(point) < sort_key(self.best):
            if sort_key(point) < clearly_below(self.best):
                self.improved = self.used
            self.best = transformed(point, transform, self.plain)
            if self._unbounded:
                follow(self.plain, self.evaluator, self.z(self.best))
                for searcher in (*self.searchers, self.scout):
                    searcher.measure()
            for searcher in self.searchers:
                searcher.keep(transformed(point, transform, searcher.transform))
