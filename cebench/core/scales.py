"""Notices where a tolerance, which is absolute, does not suit the size of a user's constraint."""

import numpy as np

from cebench.core.problem import Problem
from cebench.core.result import Conditions, Result
from cebench.support.arrays import Matrix, Vector

_FEWEST_POINTS = 200
_ROUND_OFF = 1e-12
_MISSED = (
    f"as infeasible for a g below {_ROUND_OFF:g}, which may be round-off, as in 0.1*3 - 0.3. "
    "To accept such a g, set inequality_tolerance to 1e-9"
)


def swallowed(key: str, tolerance: float, share: str) -> str:
    """The warning for a tolerance that is a large share of a constraint's size."""
    return (
        f"{key} ({tolerance:g}) is {share}, so an answer that counts as feasible may break it by that much. "
        f"Lower {key}, or write the constraint in larger units"
    )


def warn_of_round_off(problem: Problem, conditions: Conditions, result: Result) -> None:
    """Where the feasible set has no interior, as when supply equals demand, a sum of decimals may never meet it."""
    missed = result.g.max(initial=0.0) - conditions.inequality_tolerance
    if 0 < missed < _ROUND_OFF and np.isfinite(result.f) and (np.abs(result.h) <= conditions.equality_tolerance).all():
        problem.warn(f"an answer counts {_MISSED}")


class Scales:
    """What the values of a problem's constraints show of their size, where no formula tells it."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._points, self._misses = problem, 0, 0
        self._inequalities = 0
        self._low = self._high = np.empty(0)
        self._all_discrete = len({*problem.integers, *problem.values}) == problem.n

    def note(self, g: Vector, h: Vector) -> None:
        if len(h):
            if not self._points:
                self._low, self._high = np.zeros((2, len(h)))
                self._inequalities = len(g)
            np.fmin(self._low, h, self._low)
            np.fmax(self._high, h, self._high)
            self._points += 1
        if self._all_discrete and len(g):
            self._misses += 0 < max(g.tolist()) < _ROUND_OFF

    def note_rows(self, g: Matrix, h: Matrix) -> None:
        """As `note` for each row."""
        if h.size:
            self.note(np.empty(0), np.fmin.reduce(h))
            self.note(np.empty(0), np.fmax.reduce(h))
            self._points, self._inequalities = self._points + len(h) - 2, g.shape[1]
        if self._all_discrete and g.size:
            largest = g.max(axis=1)
            self._misses += int(((largest > 0) & (largest < _ROUND_OFF)).sum())

    def warn(self, conditions: Conditions) -> None:
        """An h that never gets far from 0 on one side, like a volume less its target, is small as a whole."""
        tolerance, reach = conditions.equality_tolerance, np.minimum(-self._low, self._high)
        small = (tolerance < reach) & (reach < 20 * tolerance) & (self._points >= _FEWEST_POINTS)
        for j in np.flatnonzero(small)[:3]:
            name = self._problem.constraint(self._inequalities + int(j), self._inequalities)
            share = f"over 5% of the farthest that {name} got on one side of 0"
            self._problem.warn(swallowed("equality_tolerance", tolerance, share))
        if self._misses and conditions.inequality_tolerance == 0:
            self._problem.warn(f"some points count {_MISSED}")
