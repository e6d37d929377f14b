"""A problem of two variables, sampled on a grid. This alone of the analysis evaluates a problem."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from cebench.analysis.convergence import Array
from cebench.core.problem import Problem
from cebench.core.region import region
from cebench.problems.external_program import Program
from cebench.store.records import ProblemInfo, Run
from cebench.support.errors import InputError

_FINE = 400
_VISIBLE = 0.005
"""A feasible region shows once it has this share of the picture."""


@dataclass(frozen=True)
class Terrain:
    """f has shape (y, x); g and h have one such layer for each constraint. NaN where a value is undefined.

    `detail` is a closer look at the feasible region, where that is too small to see here.
    """

    x: Array
    y: Array
    f: Array
    g: Array
    h: Array
    zoomed: bool = False
    detail: "Terrain | None" = None

    @property
    def area(self) -> float:
        return float(np.ptp(self.x) * np.ptp(self.y))

    def excess(self) -> tuple[Array, Array, Array]:
        """x, y and the largest g on a finer grid. Each g is smooth where their largest is not, so a sliver shows."""
        factor = max(1.0, _FINE / len(self.x))
        layers = [ndimage.zoom(g, factor, order=1, mode="nearest") for g in self.g] or [self.f * 0]
        largest = np.nan_to_num(np.max(layers, axis=0), nan=1.0)
        x, y = (np.linspace(ends[0], ends[-1], len(largest)) for ends in (self.x, self.y))
        return x, y, largest

    def promising(self) -> Array:
        """The corners, shape (points, 2), of the squares in which every constraint might hold."""

        def corners(values: Array) -> Array:
            return np.stack([values[:, :-1, :-1], values[:, 1:, :-1], values[:, :-1, 1:], values[:, 1:, 1:]])

        g, h = corners(self.g), corners(self.h)
        possible = (g <= 0).any(axis=0).all(axis=0) & ((h <= 0).any(axis=0) & (h >= 0).any(axis=0)).all(axis=0)
        rows, columns = np.nonzero(possible)
        return np.concatenate([np.column_stack([self.x[columns + k], self.y[rows + k]]) for k in (0, 1)])


def _values(problem: Problem, point: Sequence[float]) -> tuple[float, Array, Array] | None:
    """As a run would have them, with discrete variables rounded. None if the problem fails there."""
    from cebench.core.point_values import values_at  # imports numba, which no other figure needs

    x = [float(round(value)) if j in problem.integers else value for j, value in enumerate(point)]
    for j, values in problem.values.items():
        x[j] = values[int(np.argmin(np.abs(np.subtract(values, x[j]))))]
    try:
        with np.errstate(all="ignore"):
            return values_at(problem, np.array(x))
    except Exception:
        return None


def _sample(problem: Problem, low: Array, high: Array, count: int) -> Terrain:
    x, y = np.linspace(low, high, count).T
    found = [_values(problem, (a, b)) for b in y for a in x]
    first = max(filter(None, found), key=lambda values: len(values[1]) + len(values[2]), default=None)
    if first is None:
        raise problem.error("it failed at every point of the grid")
    table = np.full((count * count, 1 + len(first[1]) + len(first[2])), math.nan)
    for row, values in zip(table, found, strict=True):
        if values and 1 + len(values[1]) + len(values[2]) == len(row):
            row[:] = values[0], *values[1], *values[2]
    layers = np.where(np.isfinite(table), table, math.nan).T.reshape(-1, count, count)
    return Terrain(x, y, layers[0], layers[1 : 1 + len(first[1])], layers[1 + len(first[1]) :])


def _box(problem: Problem, points: Array | None) -> tuple[Array, Array]:
    """The bounds. In place of an infinite one stands the edge of where searches start, or of where the points lie."""
    low, high = region(problem.lower, problem.upper, problem.start)
    if points is not None and len(points):
        margin = 0.15 * (np.maximum(high, points.max(axis=0)) - np.minimum(low, points.min(axis=0)))
        low, high = np.minimum(low, points.min(axis=0) - margin), np.maximum(high, points.max(axis=0) + margin)
    return np.maximum(low, problem.lower), np.minimum(high, problem.upper)


def _window(problem: Problem, points: Array, count: int) -> tuple[Array, Array] | None:
    """The corners of the part that holds the points and the feasible region; None if that is much of the box."""
    lower, upper = low, high = _box(problem, points)
    for _ in range(2):  # the second look is closer
        promising = _sample(problem, low, high, count).promising()
        if not len(promising):
            break
        inside = np.concatenate([promising, points])
        margin = 0.15 * np.ptp(inside, axis=0)
        low = np.maximum(inside.min(axis=0) - margin, lower)
        high = np.minimum(inside.max(axis=0) + margin, upper)
    return (low, high) if np.prod((high - low) / (upper - lower)) < 0.4 else None


def _detail(problem: Problem, terrain: Terrain, count: int) -> Terrain | None:
    if len(terrain.h) or not len(terrain.g) or np.mean(terrain.excess()[2] < 0) > _VISIBLE:
        return None
    window = _window(problem, np.empty((0, 2)), max(count // 3, 3))
    if window is None or np.prod(window[1] - window[0]) > 0.4 * terrain.area:
        return None
    return _sample(problem, *window, max(count // 2, 3))


def survey(problem: Problem, points: Array | None, count: int | None = None) -> Terrain:
    """The whole box; or, given points, the part that holds them and the feasible region. `count` points a side."""
    count = count or (15 if isinstance(problem.functions, Program) else 81)
    if np.any(problem.lower == problem.upper):
        raise problem.error("one of its two variables is fixed, so it has no landscape")
    window = None if points is None else _window(problem, points, max(count // 3, 3))
    terrain = _sample(problem, *(window or _box(problem, points)), count)
    if np.isnan(terrain.f).all():
        raise problem.error("f is not finite at any point of the grid")
    return replace(terrain, zoomed=window is not None, detail=_detail(problem, terrain, count))


def check_answers(problem: Problem, info: ProblemInfo, runs: Sequence[Run]) -> None:
    """Raise InputError unless this is the problem that the runs were made on: the same box, and the same f."""
    same = (problem.lower.tolist(), problem.upper.tolist(), problem.sense) == (info.lower, info.upper, info.sense)
    for run in runs:
        if same and run.x and run.f is not None:
            values = _values(problem, run.x)
            same = values is not None and math.isclose(values[0], run.f, rel_tol=1e-6, abs_tol=1e-9)
    if not same:
        raise InputError(
            f"the runs on '{problem.name}' were made with other bounds or another f than it has now. Name the config "
            "that defines it with --config, or run it again."
        )
