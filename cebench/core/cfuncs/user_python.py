"""Lets the compiled evaluator call a problem in plain Python, through two C function pointers."""

import ctypes
import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

import numpy as np

from cebench.core.problem import Problem
from cebench.core.scales import Scales
from cebench.support.arrays import Vector
from cebench.support.errors import InputError

_REALS = frozenset({float, int, np.float64, np.float32, np.int64})
_C_FUNCTION = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)


def c_function(function: Callable[[], None], fail: Callable[[BaseException], None]) -> Any:
    """`function` as `int (double *, double *)`. An exception goes to `fail`, and the return code is 1."""

    def called_from_c(x: int, out: int) -> int:
        try:
            function()
        except BaseException as error:
            fail(error)
            return 1
        return 0

    return _C_FUNCTION(called_from_c)


def address(function: Any) -> int:
    return ctypes.c_void_p.from_buffer(function).value or 0


def name_the_way_round(error: Exception, advice: str) -> None:
    """Add advice to the message of one of Python's own exceptions. Its type and its traceback stay."""
    if type(error).__module__ == "builtins" and [type(argument) for argument in error.args] == [str]:
        error.args = (f"{error.args[0]}. {advice}",)


class PythonFunctions:
    """Calls a problem's functions for one run, and checks what they return. Failed calls are noted in `details`."""

    def __init__(self, problem: Problem, details: dict[str, Any] | None = None) -> None:
        self._problem, self._details = problem, {} if details is None else details
        self._f: Any = None
        self._failed = False  # whether the constraints raised an exception at the last point
        self._early_failures = 0  # points that failed before the constraints were counted, and are yet to be charged
        self._error: Exception | None = None
        self._first: tuple[Vector, Vector, Vector] | None = None
        self.counts, self.scales = problem.counts, Scales(problem)

    def first(self, x: Vector) -> tuple[Vector, Vector]:
        """Compute the constraints at a run's first point, to learn how many there are.

        The values are kept for the evaluator's own call at that point, so that it is computed only once.
        """
        g, h = self._constraints_at(x)
        if self._failed:
            self._early_failures += 1
            return np.empty(0), np.empty(0)
        g, h = self._counted(g, h)
        self._first, self.counts = (x.copy(), g, h), (len(g), len(h))
        return g, h

    def give_up(self) -> NoReturn:
        """Raise the first exception, since no point has shown how many constraints there are."""
        assert self._error
        name_the_way_round(self._error, f"The constraints failed at all {self._early_failures:,} points tried")
        raise self._error

    def _tolerates(self, error: Exception) -> bool:
        return self._problem.on_failure == "infeasible" and not isinstance(error, InputError)

    def _note(self, error: Exception, x: Vector) -> None:
        """Count an exception as a failed point, or else pass it on."""
        if not self._tolerates(error):
            if isinstance(error, IndexError) and "too many indices" in str(error) and not self._problem.vectorized:
                name_the_way_round(error, "x is one point. For functions of a population, give vectorized=True")
            raise error
        self._details["failed_evaluations"] = self._details.get("failed_evaluations", 0) + 1
        if self._error is None:
            self._error, point = error, " ".join(map(str, x.tolist()))
            self._details["first_failure"] = f"{type(error).__name__}: {error!s:.2000}\nx = {point:.300}"

    def _constraints_at(self, x: Vector) -> tuple[Any, Any]:
        try:
            self._f, g, h = self._problem.constraints_at(x)
        except Exception as error:
            self._note(error, x)
            self._failed = True
            return (), ()
        self._failed = False
        return g, h

    def _counted(self, g: Any, h: Any) -> tuple[Vector, Vector]:
        return self._problem.first_constraints(g, h)

    def constraints(self, x: Vector, g: Vector, h: Vector) -> None:
        """Write the constraints at x into g and h."""
        # After early failures the random points are charged first, and the search's own first point last.
        if self._early_failures > (self._first is not None):
            self._early_failures -= 1
            self._failed, g[:], h[:] = True, math.nan, math.nan
            return
        if self._first is not None:
            (first_x, g[:], h[:]), self._first, self._failed = self._first, None, False
            if not np.array_equal(x, first_x):
                raise RuntimeError("an algorithm's first point must not depend on the number of constraints")
            return
        new_g, new_h = self._constraints_at(x)
        if self._failed:
            g[:] = h[:] = math.nan
            return
        self._write(new_g, g, "inequalities")
        self._write(new_h, h, "equalities")
        self.scales.note(g, h)

    def _write(self, values: Any, out: Vector, role: str) -> None:
        kind = type(values)  # the usual case, a flat list of numbers, needs no closer look
        if kind is list or kind is tuple:
            usual = len(values) == len(out) and _REALS.issuperset(map(type, values))
        else:
            usual = kind is np.ndarray and values.shape == out.shape and values.dtype.type in _REALS
        if usual:
            if len(out):
                out[:] = values
            return
        try:
            values = self._problem.checked(values, role)
        except InputError as error:  # the first point passed, so only this run fails
            raise TypeError(str(error)) from None
        if len(values) != len(out):
            raise RuntimeError(
                f"problem '{self._problem.name}': the number of {role} changed during the run, "
                f"from {len(out)} to {len(values)}"
            )
        out[:] = values

    def objective(self, x: Vector) -> float:
        """f at the point whose constraints were computed last."""
        if self._failed:
            return math.nan
        try:
            f = self._f if self._problem.objective is None else self._problem.objective(self._problem.argument(x))
        except Exception as error:
            self._note(error, x)
            return math.nan
        if isinstance(f, float):
            return f
        if not isinstance(f, str | complex) and np.size(f) == 1:
            with suppress(TypeError, ValueError):
                return float(np.ravel(f)[0])
        raise TypeError(f"problem '{self._problem.name}': f must be one real number, not {f!r:.60}")
