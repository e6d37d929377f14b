"""Compiles a user's own functions (`compile=True`).

Unlike a built-in problem's, these may raise, index past an array or change their number of constraints. The C
functions then return 1, which stops the run, and `raise_cause` tells why.
"""

import re
import sys
import types
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NoReturn
from weakref import WeakSet

import numba
import numpy as np
from numba.core.errors import NumbaError, UnsupportedBytecodeError
from numba.extending import overload, register_jitable

from cebench.core.cfuncs.user_python import PythonFunctions
from cebench.core.problem import Problem
from cebench.support.arrays import Vector

_LIBRARIES = {"numba", "numpy", "scipy", *sys.stdlib_module_names}
_OPTIONS = {"error_model": "numpy", "boundscheck": True}
_registered: WeakSet[Any] = WeakSet()


def _names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)


def _register(function: Any) -> None:
    """Let compiled code call a plain function, and those of the user's functions that it refers to."""
    if not isinstance(function, types.FunctionType) or function in _registered:
        return
    if str(function.__module__).partition(".")[0] in _LIBRARIES:
        return
    _registered.add(function)
    register_jitable(**_OPTIONS)(function)
    names = set(_names(function.__code__))
    near = [function.__globals__.get(name) for name in names]
    near += [cell.cell_contents for cell in function.__closure__ or ()]
    modules = [value for value in near if isinstance(value, types.ModuleType)]
    for value in [*near, *(vars(module).get(name) for module in modules for name in names)]:
        _register(value)


def _put(values: Any, out: Vector) -> bool:
    """Store a number, or a tuple, list or array of them. Returns whether they fill `out` exactly."""
    row = np.ravel(() if values is None else values)
    if len(row) == len(out):
        out[:] = row
    return len(row) == len(out)


@overload(_put, strict=False)
def _compiled_put(values: Any, out: Any) -> Any:
    def nothing(values: Any, out: Vector) -> bool:
        return len(out) == 0

    def number(values: Any, out: Vector) -> bool:
        return _put((values,), out)

    def mixed(values: Any, out: Vector) -> bool:
        return len(values) == len(out) and _put(values[:1], out[:1]) and _put(values[1:], out[1:])

    def array(values: Any, out: Vector) -> bool:
        return _put(values.ravel(), out)

    def alike(values: Any, out: Vector) -> bool:
        if len(values) != len(out):
            return False
        for k in range(len(out)):
            out[k] = values[k]
        return True

    kinds = numba.types
    if isinstance(values, kinds.NoneType) or values == kinds.Tuple(()):
        return nothing
    if isinstance(values, kinds.Array) and values.ndim != 1:
        return array
    return number if isinstance(values, kinds.Number) else mixed if isinstance(values, kinds.Tuple) else alike


def _absent(x: Vector) -> None:
    return None


def guarded(problem: Problem, signature: str) -> tuple[Any, Any]:
    """The objective and the constraints as cfuncs. Raises InputError if numba cannot compile them."""
    assert problem.counts
    n, m, total = problem.n, problem.counts[0], sum(problem.counts)
    parts: Any = (problem.objective, problem.inequalities, problem.equalities, problem.functions)
    f, g, h, together = parts = [part or _absent for part in parts]
    for part in parts:
        _register(part)

    def alone(x: Vector) -> Any:
        return (f(x),)

    def without_f(x: Vector) -> Any:
        return None, g(x.copy()), h(x)

    for_f, for_constraints = (together, together) if problem.functions else (alone, without_f)
    _register(for_f)
    _register(for_constraints)

    # The functions get a copy of x, since they may write to it.
    def objective(x: Any, out: Any) -> int:
        try:
            return 0 if _put(for_f(numba.carray(x, n).copy())[0], numba.carray(out, 1)) else 1
        except Exception:
            return 1

    def constraints(x: Any, out: Any) -> int:
        try:
            values, row = for_constraints(numba.carray(x, n).copy()), numba.carray(out, total)
            return 0 if _put(values[1], row[:m]) and _put(values[2], row[m:]) else 1
        except Exception:
            return 1

    build = numba.cfunc(signature, error_model="numpy")
    try:
        return build(objective), build(constraints)
    except (NumbaError, UnsupportedBytecodeError, ValueError) as error:
        raise problem.error(f"numba cannot compile it. Leave out compile=True, or mend this:\n{_gist(error)}") from None


def _gist(error: Exception) -> str:
    """The innermost cause in one of numba's long messages, and the first of the user's lines that it shows."""
    lines = [line.strip() for line in re.sub(r"\x1b\[\d+m", "", str(error)).splitlines()]
    steps = [k for k, line in enumerate(lines[:-1]) if "Failed in nopython mode" in line]
    cause = lines[steps[-1] + 1] if steps else lines[0]
    if "list(undefined)" in cause:
        cause += " (write () for an empty list)"
    places = [line for line in lines if line.startswith('File "') and Path(__file__).name not in line]
    return " ".join([*places[:1], cause])


def raise_cause(problem: Problem, x: Vector) -> NoReturn:
    """Raise what made a compiled function fail at x. Plain Python meets the same fault, and can name its line."""
    assert problem.counts
    functions = PythonFunctions(problem)
    with np.errstate(all="ignore"):
        functions.constraints(x, np.empty(problem.counts[0]), np.empty(problem.counts[1]))
        functions.objective(x)
    raise RuntimeError(f"problem '{problem.name}': a compiled function raised an exception at x = {x.tolist()}")
