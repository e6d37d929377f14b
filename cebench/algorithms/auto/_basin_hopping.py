"""Local searches by SQP: from random points, and from hops away from the best local optima (basin hopping).

Python chooses where each search starts, which is rare work; the search itself is compiled.
"""

import math
from random import Random

import numpy as np

from cebench.algorithms.auto._breakpoints import Breakpoints
from cebench.algorithms.auto._coordinates import (
    FROM,
    HIGH,
    INTEGER,
    KIND,
    LOW,
    TO,
    F,
    Subspace,
    Z,
    blank_points,
    sort_key,
)
from cebench.algorithms.auto._jacobian import CENTRAL, FORWARD
from cebench.algorithms.auto._sqp import descend
from cebench.core.evaluator.compiled import State
from cebench.support.arrays import Matrix, Vector
from cebench.support.errors import BudgetExhausted


class BasinHopping:
    """The local searches in one transform. Each returns its best point, or raises BudgetExhausted once the run is over.

    Each takes the f of an `incumbent`, and mostly gives up when it is too slow to get below that.

    Given the `breakpoints` of its transform, it keeps most searches between those around their start.

    Attributes:
        smooth: The positions of the variables that have derivatives. SQP moves at most `block` of them at a time, and
            leaves the discrete ones to the hops.
        whole: Whether one search moves them all.
        optima: The best distinct local optima so far, at most `pool` of them, best first.
    """

    def __init__(
        self, ev: State, random: Random, transform: Matrix, block: int, pool: int, breakpoints: Breakpoints | None
    ) -> None:
        self.transform, self._breakpoints = transform, breakpoints
        self._seen: set[int] = set()
        self.optima: list[Vector] = []
        self._ev, self._uniform, self._block, self._pool = ev, random.random, block, pool
        self._low, self._high = transform[:, LOW].copy(), transform[:, HIGH].copy()
        self._discrete = transform[:, KIND] >= INTEGER
        self.measure()
        self._blank, self._z = blank_points(ev, 1)[0], slice(Z, Z + len(transform))
        self.smooth = np.flatnonzero(~self._discrete & (self._width > 0))
        self._idle = 0
        self.whole, self._waiting = len(self.smooth) <= block, self.smooth[:0]

    def measure(self) -> None:
        """Take the variables' ranges from the transform."""
        self._width = self.transform[:, TO] - self.transform[:, FROM]
        self._near = np.where(self._discrete, 0.5, 1e-3 * self._width)

    def search(
        self, z: Vector, reach: float, incumbent: float, difference: float = FORWARD, scale: Vector | None = None
    ) -> Vector:
        """Search from z. The arguments are those of `descend`; the scale is by default each variable's range."""
        point, best, free = self._blank.copy(), self._blank.copy(), self.smooth
        point[self._z] = z
        iterations = 100 + 10 * len(free)
        if not self.whole:
            free, iterations = self._next_block(), 8  # more would be wasted while the other blocks are far off
        scale = self._width if scale is None else scale
        incumbent = math.inf if self._uniform() < 0.1 else incumbent  # some slow starts do end well
        transform = self.transform
        if self._breakpoints and self._breakpoints.known and difference <= CENTRAL and self._uniform() < 0.8:
            transform = self._breakpoints.cell(transform, z)
        if not descend(
            self._ev, Subspace(transform, free, scale[free]), point, reach, difference, incumbent, iterations, best
        ):
            raise BudgetExhausted
        self.keep(best)
        return best

    def _next_block(self) -> np.ndarray:
        """Blocks go through all the variables, in a new order each time."""
        if not len(self._waiting):
            self._waiting = self.smooth[np.argsort([self._uniform() for _ in self.smooth])]
        size = math.ceil(len(self.smooth) / math.ceil(len(self.smooth) / self._block))
        block, self._waiting = self._waiting[:size], self._waiting[size:]
        return block

    def _rounded(self, z: Vector) -> Vector:
        return np.where(self._discrete, np.floor(np.minimum(z, self._high - 0.5) + 0.5), z)

    def keep(self, point: Vector) -> None:
        """Let a point join the optima, in place of any that is near it and no better, or on the same plateau."""
        key = sort_key(point)
        if point[F] == math.inf or (len(self.optima) == self._pool and key > sort_key(self.optima[-1])):
            return
        point = point.copy()
        z = point[self._z]
        z[:] = self._rounded(z)
        apart = [point]
        for other in self.optima:
            if sort_key(other) != key and (np.abs(other[self._z] - z) > self._near).any():
                apart.append(other)
            elif sort_key(other) < key:
                return
        self.optima = sorted(apart, key=sort_key)[: self._pool]

    def start(self, incumbent: float, coarse: bool) -> Vector:
        """Search from a random point. A coarse search first takes differences so long that they pass over ripples."""
        z = self.transform[:, FROM] + self._width * [self._uniform() for _ in range(len(self._low))]
        if not coarse:
            return self.search(z, 0.5, incumbent)
        outline = self.search(z, 0.5, math.inf, difference=0.05 + 0.1 * self._uniform())
        return self.search(outline[self._z], 0.02, incumbent)

    def polish(self, point: Vector, incumbent: float, central: bool) -> Vector:
        """Search on from a point, with each variable measured by its own size where that is less than its range."""
        z = point[self._z]
        scale = np.minimum(self._width, np.abs(z) + 1e-4 * self._width)
        return self.search(z, 0.01, incumbent, CENTRAL if central else FORWARD, scale)

    def hop(self, incumbent: float) -> Vector:
        """Search from near one of the optima, mostly the best."""
        if not self.whole and self._uniform() < 0.9:
            return self.search(self.optima[0][self._z], 0.1, math.inf)  # the next block has yet to be searched
        for _ in range(4):
            z, share = self._landing()
            if len(self.smooth) or self._is_new(z):
                return self.search(z, share + 1e-9, incumbent)
        return self.start(incumbent, False)

    def _is_new(self, z: Vector) -> bool:
        """Where all variables are discrete, hops would otherwise meet the same few neighbours again and again."""
        before = len(self._seen)
        self._seen.add(hash(tuple(self._rounded(z).tolist())))
        return len(self._seen) > before

    def _landing(self) -> tuple[Vector, float]:
        """Where a hop ends, and its length as a share of the range."""
        u, count = self._uniform, len(self.optima)
        z = self.optima[int(count * u() ** 3)][self._z]
        if self._breakpoints and self._breakpoints.known and u() < 0.4:
            return self._breakpoints.across(z), 0.1
        if count >= 3 and u() < 0.35:  # optima often lie on a lattice or along a valley, which their differences follow
            a = int(count * u())
            b = (a + 1 + int((count - 1) * u())) % count
            step = (self.optima[a][self._z] - self.optima[b][self._z]) * (1.0 if u() < 0.8 else 0.5)
            share = (np.abs(step) / (self._width + 1e-300)).max()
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
            return self.start(math.inf, self._uniform() < 0.5)
        phi, f = sort_key(self.optima[0])
        found = self.hop(f if phi == 0 else math.inf)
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
