"""Breakpoints: values of one variable at which f or a constraint jumps or stops being defined, whatever the others are.

Steps, price breaks and square roots make them. Between its breakpoints a problem may be smooth, so SQP can solve it
there with the breakpoints as bounds.
"""

import math
from bisect import bisect_left, insort
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from cebench.algorithms.auto._coordinates import HIGH, LOW, widths
from cebench.core.evaluator.python import Evaluator
from cebench.support.arrays import Matrix, Vector

_LEAST_JUMP = 0.004  # as a share of the change over the whole interval


def _changes(first: list[float], second: list[float], trend: list[float], part: float) -> list[float]:
    """How much f and each constraint change beyond a part of their trend; infinitely, if one point is undefined."""
    if math.inf in (first[0], second[0]):
        return [0.0 if first[0] == second[0] else math.inf] * len(first)
    return [abs(b - a - part * rise) for a, b, rise in zip(first, second, trend, strict=True)]


def _share(changes: list[float], whole: list[float]) -> float:
    """The largest share that the changes have of the whole."""
    pairs = zip(changes, whole, strict=True)
    return max((part if part == math.inf else part / total for part, total in pairs if total > 0), default=0.0)


class Breakpoints:
    """For each variable, `known` has the last value before each breakpoint found so far, and the first after it."""

    def __init__(self, evaluator: Evaluator, uniform: Callable[[], float]) -> None:
        self.known: dict[int, list[tuple[float, float]]] = {}
        self._evaluator, self._uniform = evaluator, uniform
        self._remembered = lru_cache(4096)(self._call)  # looks from one optimum meet the same bounds and halves

    def cell(self, transform: Matrix, x: Vector) -> Matrix:
        """The plain transform, with its bounds drawn in to the breakpoints around x."""
        transform = transform.copy()
        for j, breakpoints in self.known.items():
            after = bisect_left(breakpoints, (x[j], -math.inf))
            if after > 0:
                transform[j, LOW] = breakpoints[after - 1][1]
            if after < len(breakpoints):
                transform[j, HIGH] = breakpoints[after][0]
        return transform

    def across(self, x: Vector) -> Vector:
        """x, with one or more variables moved just past the next breakpoint up or down."""
        x, u = x.copy(), self._uniform
        forced = int(len(self.known) * u())
        for turn, (j, breakpoints) in enumerate(self.known.items()):
            if turn == forced or u() * len(self.known) < 2:
                after = bisect_left(breakpoints, (x[j], -math.inf))
                down = after == len(breakpoints) or (after > 0 and u() < 0.5)
                x[j] = breakpoints[after - 1][0] if down else breakpoints[after][1]
        return x

    def _call(self, x: bytes) -> list[float]:
        point = self._evaluator(np.frombuffer(x))
        return [point.f, *point.g.tolist(), *point.h.tolist()]

    def _values(self, x: Vector, j: int, value: float) -> list[float]:
        x[j] = value
        return self._remembered(x.tobytes())

    def look(self, transform: Matrix, x: Vector, j: int) -> bool:
        """Bisect towards the larger change, and return whether that finds a new breakpoint of x[j] near x."""
        x, ranges = x.copy(), widths(self._evaluator, transform)
        low, high = self.cell(transform, x)[j, : HIGH + 1].tolist()
        width = float(ranges[j])
        reach = width * math.exp(-6 * self._uniform())
        a, b = max(x.item(j) - reach, low), min(x.item(j) + reach, high)
        at_a, at_b, length = self._values(x, j, a), self._values(x, j, b), b - a
        if length <= 0:
            return False
        # The slope at a is taken out, or a jump against it would make its half look the calmer one.
        rises = [1e4 * (near - here) for near, here in zip(self._values(x, j, a + 1e-4 * length), at_a, strict=True)]
        plain = _changes(at_a, at_b, [0.0] * len(rises), 0.0)
        trend = [rise if abs(rise) < 100 * size < math.inf else 0.0 for rise, size in zip(rises, plain, strict=True)]
        whole = [change + abs(rise) for change, rise in zip(plain, trend, strict=True)]
        jump = _changes(at_a, at_b, trend, 1.0)
        while _share(jump, whole) >= _LEAST_JUMP and b - a > 4e-16 * max(abs(a), abs(b), 1e-3 * width):
            middle, half = a + (b - a) / 2, (b - a) / length / 2
            if not a < middle < b:
                break
            at_middle = self._values(x, j, middle)
            left, right = _changes(at_a, at_middle, trend, half), _changes(at_middle, at_b, trend, half)
            if _share(left, whole) >= _share(right, whole):
                b, at_b, jump = middle, at_middle, left
            else:
                a, at_a, jump = middle, at_middle, right
        if not _share(jump, whole) >= _LEAST_JUMP:
            return False  # the change shrank with the interval
        for _ in range(4):  # a breakpoint is still there when the other variables have moved a little
            moved = x + 1e-3 * ranges * (np.array([self._uniform() for _ in x]) - 0.5)
            if _share(_changes(self._values(moved, j, a), self._values(moved, j, b), trend, 0.0), jump) > 0.1:
                insort(self.known.setdefault(j, []), (a, b))
                return True
        return False
