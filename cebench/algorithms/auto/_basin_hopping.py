"""Local searches by SQP: from random points, and from hops away from the best local optima (basin hopping).

Python chooses where each search starts, which is rare work; the search itself is compiled.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from cebench.algorithms.auto._breakpoints import Breakpoints
from cebench.algorithms.auto._coordinates import FROM, HIGH, INTEGER, KIND, LOW, TO
from cebench.algorithms.auto._jacobian import FORWARD
from cebench.algorithms.auto._memory import Memory
from cebench.algorithms.auto._points import HUGE, PHI, F, Subspace, Z, blank_points, feasible_f, points_at, sort_key
from cebench.algorithms.auto._sqp import descend
from cebench.core.evaluator.compiled import State
from cebench.support.arrays import Matrix, Vector
from cebench.support.errors import BudgetExhausted


class Settings(NamedTuple):
    """As in auto's parameters."""

    block: int
    pool: int
    restore_share: float


class BasinHopping:
    """The local searches in one transform. Each returns its best point, or raises BudgetExhausted once the run is over.

    Each takes the f of an `incumbent`, and mostly gives up when it is too slow to get below that.

    Attributes:
        breakpoints: If it is given those of its transform, it keeps most searches between the ones around their start.
        difference: The step of the finite differences, which is longer than FORWARD where there is noise.
        movable: The positions of the variables that have more than one value.
        smooth: The positions of the variables that have derivatives. Of more than `block`, SQP moves half a block at a
            time. It leaves the discrete ones to the hops.
        whole: Whether one search moves them all.
        optima: The best distinct local optima so far, at most `pool` of them, best first.
    """

    def __init__(
        self, ev: State, memory: Memory, uniform: Callable[[], float], transform: Matrix, settings: Settings
    ) -> None:
        self.transform, self.difference = transform, FORWARD
        self.breakpoints: Breakpoints | None = None
        self.optima: list[Vector] = []
        self._ev, self._memory, self._uniform = ev, memory, uniform
        self._block, self._pool, self._restore_share = settings
        self._low, self._high = transform[:, LOW].copy(), transform[:, HIGH].copy()
        self._discrete = transform[:, KIND] >= INTEGER
        self.measure()
        self._blank, self._z = blank_points(ev, 1)[0], slice(Z, Z + len(transform))
        self.smooth = np.flatnonzero(~self._discrete & (self._width > 0))
        self.movable = np.flatnonzero(self._width > self._discrete)
        self._idle = 0
        self.whole, self._waiting = len(self.smooth) <= self._block, self.smooth[:0]

    def measure(self) -> None:
        """Take the variables' ranges from the transform."""
        self._width = self.transform[:, TO] - self.transform[:, FROM]
        self._near = np.where(self._discrete, 0.5, 1e-3 * self._width)

    def space(self, free: np.ndarray | None = None, scale: Vector | None = None) -> Subspace:
        """By default it has the smooth variables, each measured by its range."""
        free = self.smooth if free is None else free
        return Subspace(self.transform, self._memory, free, (self._width if scale is None else scale)[free])

    def search(
        self, z: Vector, reach: float, incumbent: float | None, scale: Vector | None = None, exact: bool = False
    ) -> Vector:
        """Search from z, with the arguments of `descend`. An `exact` search takes no account of noise.

        With no incumbent it never leads, and never gives up for being slow.
        """
        point, best, free = self._blank.copy(), self._blank.copy(), self.smooth
        point[self._z] = z
        iterations = 100 + 10 * len(free)
        if not self.whole:  # precision is wasted on a block while the others are far off
            free, iterations, incumbent = self._next_block(), 5, None
        hopeless = 1e-5 if self._uniform() < 0.1 else 0.01  # some slow starts do end well
        space, difference = self.space(free, scale), FORWARD if exact else self.difference
        if self.breakpoints and self.breakpoints.known and self._uniform() < 0.8:
            space = space._replace(transform=self.breakpoints.cell(self.transform, z))

        sqp, least = (
            partial(descend, self._ev, space, point, reach, difference),
            self.optima[0][PHI] if self.optima else 0,
        )
        if incumbent == math.inf and least > 0 and self._uniform() < self._restore_share:
            sqp(least, hopeless, iterations // 4, True, best)
        if not sqp(*((-HUGE, 0.0) if incumbent is None else (incumbent, hopeless)), iterations, False, best):
            raise BudgetExhausted
        kept = min(feasible_f(best), math.inf if incumbent is None else incumbent)
        if 0 < point[PHI] < 1e-3 and point.item(F) + 1e-6 * abs(point.item(F)) < kept:
            points_at(self._ev, space, np.array([self._shortened(point[self._z], digits) for digits in (9, 6)]), best)
        self.keep(best)
        return best

    def _shortened(self, z: Vector, digits: int) -> list[float]:
        """z to so many digits of its range.

        Where the feasible set has no interior, as when supply equals demand, only sums without rounding errors meet it.
        """
        places = (digits - math.floor(math.log10(width or 1)) for width in self._width.tolist())
        return [round(value, k) for value, k in zip(z.tolist(), places, strict=True)]

    def _next_block(self) -> np.ndarray:
        """Blocks go through all the variables, in a new order each time."""
        if not len(self._waiting):
            self._waiting = self.smooth[np.argsort([self._uniform() for _ in self.smooth])]
        size = math.ceil(len(self.smooth) / math.ceil(2 * len(self.smooth) / self._block))
        block, self._waiting = self._waiting[:size], self._waiting[size:]
        return block

    def rounded(self, z: Vector) -> Vector:
        return np.where(self._discrete, np.floor(np.minimum(z, self._high - 0.5) + 0.5), z)

    def keep(self, point: Vector) -> None:
        """Let a point join the optima, in place of any that is near it and no better, or on the same plateau."""
        key = sort_key(point)
        if point[F] == math.inf or (len(self.optima) == self._pool and key > sort_key(self.optima[-1])):
            return
        point = point.copy()
        z = point[self._z]
        z[:] = self.rounded(z)
        apart = [point]
        for other in self.optima:
            if sort_key(other) != key and (np.abs(other[self._z] - z) > self._near).any():
                apart.append(other)
            elif sort_key(other) < key:
                return
        self.optima = sorted(apart, key=sort_key)[: self._pool]

    def random_z(self) -> Vector:
        return self.transform[:, FROM] + self._width * [self._uniform() for _ in range(len(self._low))]

    def start(self, incumbent: float) -> Vector:
        """Search from a random point."""
        return self.search(self.random_z(), 0.5, incumbent)

    def polish(self, point: Vector, incumbent: float, zoom: float = 1.0) -> Vector:
        """Search on from a point, with each variable measured by its own size where that is less than its range.

        A small zoom shortens the first step and the differences, which must not reach across the kinks near an optimum.
        """
        z = point[self._z]
        scale = zoom * np.minimum(self._width, np.abs(z) + 1e-4 * self._width)
        if self.difference != FORWARD and zoom > 0.1:
            return self.search(z, 0.01, incumbent)
        return self.search(z, 0.01, incumbent, scale, exact=True)

    def hop(self, incumbent: float) -> Vector:
        """Search from near one of the optima, mostly the best."""
        if len(self._waiting):
            return self.search(self.optima[0][self._z], 0.1, math.inf)  # the next block has yet to be searched
        z, share = self._landing()
        return self.search(z, share + 1e-9, incumbent)

    def _landing(self) -> tuple[Vector, float]:
        """Where a hop ends, and its length as a share of the range."""
        u, count = self._uniform, len(self.optima)
        z = self.optima[int(count * u() ** 3)][self._z]
        if self.breakpoints and self.breakpoints.known and u() < 0.4:
            return self.breakpoints.across(z), 0.1
        if count >= 3 and u() < 0.35:  # optima often lie on a lattice or along a valley, which their differences follow
            a = int(count * u())
            b = (a + 1 + int((count - 1) * u())) % count
            step = (self.optima[a][self._z] - self.optima[b][self._z]) * (1.0 if u() < 0.8 else 0.5)
            share = (np.abs(step) / (self._width + 1e-300)).max()
        elif len(self.smooth) and u() < 0.15:  # optima that kinks keep apart can lie very close
            share = 0.01 * math.exp(-9 * u())
            step = share * self._width * ~self._discrete * [u() - 0.5 for _ in z]
        else:
            share = 0.5 * math.exp(-4 * u())
            step = self._random_step(share)
        ahead = z + step
        if u() < 0.6:  # the others stop on a bound that they pass: a fixed charge may end exactly there
            ahead = np.where((ahead < self._low) | (ahead > self._high), z - step, ahead)
        return np.minimum(np.maximum(ahead, self._low), self._high), share

    def wander(self, patience: int) -> Vector:
        """Hop with no incumbent but its own best optimum, and begin anew after so many hops without gain."""
        if self._idle > patience or not self.optima:
            self.optima, self._idle = [], 0
            return self.start(math.inf)
        phi, f = sort_key(self.optima[0])
        found = self.hop(feasible_f(self.optima[0]))
        self._idle = 0 if sort_key(found) < (phi, f - 1e-4 * abs(f)) else self._idle + 1
        return found

    def _random_step(self, share: float) -> Vector:
        """A normal step of about that share of the range in one, a few or all variables. A discrete one is whole."""
        u, n = self._uniform, len(self._low)
        step, forced, kind = np.zeros(n), int(n * u()), u()
        chance = 0.0 if kind < 0.5 else 1.5 / n if kind < 0.8 else 1.0
        for j in range(n):
            if j == forced or u() < chance:
                length = share * self._width[j] * math.sqrt(-2 * math.log(1 - u())) * math.cos(2 * math.pi * u())
                if self._discrete[j] and abs(length) < 1:
                    length = math.copysign(1.0, length) if j == forced or u() < 0.6 else 0.0
                step[j] = length
        return step
