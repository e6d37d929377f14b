"""What an evaluation gives to Python: a point, or a population of them."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, SupportsIndex, overload

import numpy as np

from cebench.core.evaluator.compiled import VIOLATION
from cebench.support.arrays import Matrix, Vector


class Point:
    """An evaluated point. Its arrays are copies, so changing them changes nothing.

    Attributes:
        f: Always to be minimised. Infinity if f or a constraint is not finite.
        excess: The sum of the amounts by which g and |h| pass their tolerances, so (excess, f) sorts the best
            point first. 0 if the point is feasible. Infinity where f is, unless only f is undefined and a
            constraint is broken, in a problem that is not built in.
    """

    __slots__ = ("_parts", "_row", "excess", "f")

    def __init__(self, row: Vector, parts: tuple[slice, slice, slice], f: float, excess: float) -> None:
        self._row, self._parts, self.f, self.excess = row, parts, f, excess

    @property
    def x(self) -> Vector:
        """As it was evaluated: within the bounds, with discrete variables rounded."""
        return self._row[self._parts[0]].copy()

    @property
    def g(self) -> Vector:
        return self._row[self._parts[1]].copy()

    @property
    def h(self) -> Vector:
        return self._row[self._parts[2]].copy()

    @property
    def violation(self) -> float:
        """The largest of 0, each g and each |h|. Infinity where `excess` is."""
        return largest_violation(self.g, self.h) if self.excess < math.inf else math.inf

    @property
    def feasible(self) -> bool:
        return self.excess == 0

    def __repr__(self) -> str:
        return f"Point(x={self.x}, f={self.f}, g={self.g}, h={self.h})"


class Points:
    """An evaluated population. It has the attributes of a Point, each as an array with a row for each point.

    The arrays are yours to change. `points[i]` is always the Point as it was evaluated, and a slice, a mask or a
    list of positions gives those Points.
    """

    def __init__(self, rows: Matrix, parts: tuple[slice, slice, slice], f: Vector) -> None:
        self._rows, self._parts, self._f = rows, parts, f
        self.f, self.excess = f.copy(), rows[:, VIOLATION].copy()

    @cached_property
    def x(self) -> Matrix:
        return self._rows[:, self._parts[0]].copy()

    @cached_property
    def g(self) -> Matrix:
        return self._rows[:, self._parts[1]].copy()

    @cached_property
    def h(self) -> Matrix:
        return self._rows[:, self._parts[2]].copy()

    @cached_property
    def violation(self) -> Vector:
        g, h = (self._rows[:, part] for part in self._parts[1:])
        largest = np.hstack([g, np.abs(h)]).max(axis=1, initial=0.0)
        return np.where(self._rows[:, VIOLATION] < math.inf, largest, math.inf)

    @cached_property
    def feasible(self) -> np.ndarray:
        return self._rows[:, VIOLATION] == 0

    def __len__(self) -> int:
        return len(self._f)

    def __iter__(self) -> Iterator[Point]:
        return (self[i] for i in range(len(self)))

    @overload
    def __getitem__(self, index: slice | list[Any] | np.ndarray) -> "Points": ...  # type: ignore[overload-overlap]

    @overload
    def __getitem__(self, index: SupportsIndex) -> Point: ...

    def __getitem__(self, index: Any) -> "Point | Points":
        rows, f = self._rows[index], self._f[index]
        if rows.ndim == 1:
            return Point(rows, self._parts, float(f), float(rows[VIOLATION]))
        return Points(rows, self._parts, f)

    def __repr__(self) -> str:
        return f"Points({len(self)} points, {int(self.feasible.sum())} feasible)"


def largest_violation(g: Vector, h: Vector) -> float:
    """The largest of 0, each g and each |h|; infinity if one is not finite."""
    values = [0.0, *g.tolist(), *map(abs, h.tolist())]
    return max(values) if all(map(math.isfinite, values)) else math.inf
