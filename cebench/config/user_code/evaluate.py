"""The `evaluate` that a user's function gets, and the answer that its result stands for."""

import dis
import inspect
import os
import tempfile
import threading
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from types import CodeType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cebench.core.evaluator.compiled import COUNT, VIOLATION, F
from cebench.core.evaluator.points import Point, Points, largest_violation
from cebench.core.evaluator.python import Evaluator
from cebench.support.arrays import Matrix, Vector
from cebench.support.errors import BudgetExhausted, warn

_MOST_REFUSALS = 100_000


class Ignored(BaseException):
    """The function goes on asking after the run has ended, as a loop around `except Exception` does."""


class Evaluate:
    """The problem, as a user's function sees it. Call it with x of shape (n,) for a Point, or (N, n) for Points.

    Attributes:
        lower: The lower bounds.
        upper: The upper bounds.
        discrete: For each variable, whether it is rounded.
        budget: The most evaluations; `evaluations` says how many are spent.
        details: What the function puts here is stored with the run.
    """

    def __init__(self, evaluator: Evaluator, remembers: bool = True) -> None:
        self.lower, self.upper, self.discrete = evaluator.lower.copy(), evaluator.upper.copy(), evaluator.discrete
        self.n, self.budget, self.details = len(self.lower), evaluator.budget, evaluator.details
        self.equality_tolerance = evaluator.equality_tolerance
        self.inequality_tolerance = evaluator.inequality_tolerance
        self._evaluator, self._refusals, self._remembers = evaluator, 0, remembers
        self._history, self._lock, self._process = _History(), threading.Lock(), os.getpid()

    @property
    def evaluations(self) -> int:
        return self._evaluator.evaluations

    def __call__(self, x: ArrayLike) -> Any:
        """f, g and h at x, once it is within the bounds and rounded. Raises BudgetExhausted when the run is over.

        A population equals a call for each row. If the budget ends within it, the rows that fit count all the same.
        """
        if os.getpid() != self._process:
            raise RuntimeError("evaluate was called in another process, where its evaluations could not be counted")
        with self._lock:  # the evaluator holds one point at a time
            try:
                asked = np.asarray(x, float)
                return self._population(asked) if asked.ndim == 2 else self._point(asked)
            except Exception:
                self._refusals += 1
                if self._refusals > _MOST_REFUSALS:
                    raise Ignored from None
                raise

    def _point(self, x: Vector) -> Point:
        point = self._evaluator(x)
        if self._remembers:
            self._history.add(x.tobytes() + point._row.tobytes(), point)
        return point

    def _population(self, xs: Matrix) -> Points:
        points = self._evaluator.population(xs)
        if self._remembers and len(points):
            self._history.add(np.concatenate([xs[: len(points)], points._rows], axis=1).data, points[-1])
        if len(points) < len(xs):
            raise BudgetExhausted
        return points


class _History:
    """Every point of a run, so that a returned x gets the values that it had. A long one goes to a temporary file."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(2**22, buffering=2**20)  # noqa: SIM115
        self._last: Point | None = None

    def add(self, data: bytes | memoryview, last: Point) -> None:
        """The data has, for each point, the x that was asked for and then the evaluator's row."""
        self._file.write(data)
        self._last = last

    def gave(self, point: Any) -> bool:
        """Whether it is a point of this run, and not one kept from another."""
        return isinstance(point, Point) and self._last is not None and point._parts is self._last._parts

    def _blocks(self) -> Iterator[tuple[Matrix, Matrix, tuple[slice, slice, slice]]]:
        """The points as they were asked for and as the evaluator's rows, and where x, g and h lie in such a row."""
        if self._last is not None:
            n = len(self._last.x)
            width = n + len(self._last._row)
            self._file.seek(0)
            while data := self._file.read(8 * width * (1 + 2**20 // width)):
                asked, rows = np.hsplit(np.frombuffer(data).reshape(-1, width), [n])
                yield asked, rows, self._last._parts

    def find(self, x: Vector) -> Point | None:
        """The first point that was asked for, or evaluated, at x."""
        for asked, rows, parts in self._blocks():
            for row in rows[(asked == x).all(axis=1) | (rows[:, parts[0]] == x).all(axis=1)]:
                return Point(row, parts, np.nan, np.nan)  # `nominate` reads only the row
        return None

    def holds_outcomes(self, numbers: Vector, counts: set[float]) -> bool:
        """Whether these are values of f, perhaps with those points' violations or with counts, and so no x."""
        outcomes: set[float] = set()
        for _, rows, parts in self._blocks():
            for row in rows[np.isin(np.abs(rows[:, F]), np.abs(numbers))][-1000:]:
                outcomes |= {
                    row[F],
                    -row[F],
                    row[VIOLATION],
                    row[COUNT],
                    largest_violation(row[parts[1]], row[parts[2]]),
                }
        return bool(outcomes) and set(numbers) <= outcomes | counts

    def close(self) -> None:
        self._file.close()


@lru_cache(maxsize=64)
def _may_return(code: CodeType) -> bool:
    for before, step in pairwise(dis.get_instructions(code)):
        if step.opname.startswith("RETURN_"):
            constant = step if step.opname == "RETURN_CONST" else None if step.is_jump_target else before
            if not (constant and constant.opname.endswith("_CONST") and constant.argval is None):
                return True
    return False


def may_return_a_value(function: Any) -> bool:
    """False only where its code shows that it cannot. Its points then need no history, which may take gigabytes."""
    return not inspect.isfunction(function) or _may_return(function.__code__)


def answer_of(returned: Any, evaluate: Evaluate) -> Point | None:
    """The evaluated point that a function's result stands for."""
    if returned is None or evaluate._history.gave(returned):
        return returned
    x = None
    with suppress(TypeError, ValueError):
        x = np.array(getattr(returned, "x", returned), float)
    if x is None or x.shape != (evaluate.n,):
        expected = f"a point from evaluate, an x of shape ({evaluate.n},), or nothing"
        raise TypeError(f"the algorithm must return {expected}, not {returned!r:.100}")
    if point := evaluate._history.find(x):
        return point
    whole = isinstance(returned, np.ndarray) and not (x % 1).any()  # such an x can equal an f by chance
    if not whole and evaluate._history.holds_outcomes(x, {0, 1, evaluate.evaluations}):
        message = "the algorithm returned values of f and the like, and no x, so its best evaluated point is the answer"
        warn(f"{message}. Return a point from evaluate, or nothing.")
        return None
    if not ((evaluate.lower <= x) & (x <= evaluate.upper)).all():
        warn("the algorithm returned an x outside the bounds. The answer is the nearest x within.")
    try:
        return evaluate._evaluator(x)
    except BudgetExhausted:
        if evaluate.evaluations == evaluate.budget:
            message = "the algorithm returned an x that it never evaluated, and no budget is left to evaluate it"
            warn(f"{message}. Its best evaluated point is the answer.")
        return None
