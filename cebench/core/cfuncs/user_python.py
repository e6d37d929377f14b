"""Lets the compiled evaluator call a problem in plain Python, through two C function pointers."""

import ctypes
from collections.abc import Callable
from contextlib import suppress
from typing import Any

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


class PythonFunctions:
    """Calls a problem's functions for one run, and checks what they return."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._f: Any = None
        self._first: tuple[Vector, Vector, Vector] | None = None
        self.counts, self.scales = problem.counts, Scales(problem)

    def first(self, x: Vector) -> tuple[Vector, Vector]:
        """Compute the constraints at a run's first point, to learn how many there are.

        The values are kept for the evaluator's own call at that point, so that it is computed only once.
        """
        self._f, g, h = self._problem.constraints_at(x)
        g, h = self._counted(g, h)
        self._first, self.counts = (x.copy(), g, h), (len(g), len(h))
        return g, h

    def _counted(self, g: Any, h: Any) -> tuple[Vector, Vector]:
        return self._problem.first_constraints(g, h)

    def constraints(self, x: Vector, g: Vector, h: Vector) -> None:
        """Write the constraints at x into g and h."""
        if self._first is not None:
            (first_x, g[:], h[:]), self._first = self._first, None
            if not np.array_equal(x, first_x):
                raise RuntimeError("an algorithm's first point must not depend on the number of constraints")
            return
        self._f, new_g, new_h = self._problem.constraints_at(x)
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
        f = self._f if self._problem.objective is None else self._problem.objective(self._problem.argument(x))
        if isinstance(f, float):
            return f
        if not isinstance(f, str | complex) and np.size(f) == 1:
            with suppress(TypeError, ValueError):
                return float(np.ravel(f)[0])
        raise TypeError(f"problem '{self._problem.name}': f must be one real number, not {f!r:.60}")
