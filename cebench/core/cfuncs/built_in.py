"""Compiles a problem's functions into the two C functions that the evaluator calls."""

import threading
import types
from collections.abc import Callable
from functools import lru_cache
from typing import Any, Protocol, runtime_checkable

import numba
import numpy as np
from numba.extending import intrinsic

from cebench.core.cfuncs.user_compiled import guarded
from cebench.core.problem import Problem
from cebench.jit.decorators import compiled_digest, inline, kept_cfunc
from cebench.jit.linking import bound
from cebench.support.source_digest import digest

_SIGNATURE = "int32(CPointer(float64), CPointer(float64))"
_READING_SIGNATURE = "int32(CPointer(float64), CPointer(float64), voidptr)"

# The templates below are compiled as copies, in which these names have one problem's values.
N: Any = None
OBJECTIVE: Any = None
INEQUALITIES: Any = None
EQUALITIES: Any = None
BODY: Any = None
RECORD: Any = None


@runtime_checkable
class Emitter(Protocol):
    """A problem's `functions` that write their own LLVM instructions, as formulas do."""

    @property
    def key(self) -> str:
        """Changes whenever the instructions do."""

    def emit(self, context: Any, builder: Any, x: Any, out: Any, objective: bool) -> None:
        """Write the code that reads the doubles at x, and stores f, or each g and each h, at out."""


@runtime_checkable
class Linker(Protocol):
    """A problem's `functions` that make their own C functions, to give them data at run time."""

    def c_functions(self, n: int) -> tuple[Any, Any]:
        """The objective and the constraints. They may have memory to write to, since only one thread uses them."""


def _objective(x: Any, out: Any) -> int:
    out[0] = OBJECTIVE(numba.carray(x, N))
    return 0


def _constraints(x: Any, out: Any) -> int:
    point, at = numba.carray(x, N), 0
    if INEQUALITIES is not None:
        for value in INEQUALITIES(point):
            out[at] = value
            at += 1
    if EQUALITIES is not None:
        for value in EQUALITIES(point):
            out[at] = value
            at += 1
    return 0


def _reading_objective(x: Any, out: Any, data: Any) -> int:
    out[0] = OBJECTIVE(numba.carray(x, N), numba.carray(data, 1, RECORD)[0])
    return 0


def _reading_constraints(x: Any, out: Any, data: Any) -> int:
    point, record, at = numba.carray(x, N), numba.carray(data, 1, RECORD)[0], 0
    if INEQUALITIES is not None:
        for value in INEQUALITIES(point, record):
            out[at] = value
            at += 1
    if EQUALITIES is not None:
        for value in EQUALITIES(point, record):
            out[at] = value
            at += 1
    return 0


def _emitted(x: Any, out: Any) -> int:
    BODY(x, out)
    return 0


def _with_globals(function: Any, names: dict[str, Any]) -> Any:
    copy = types.FunctionType(
        function.__code__, function.__globals__ | names, None, function.__defaults__, function.__closure__
    )
    copy.__qualname__ = function.__qualname__
    return copy


def _jitted(function: Callable[..., Any] | None) -> Any:
    """Compile a function together with the plain functions that it calls, so a suite needs no numba."""
    if not isinstance(function, types.FunctionType):
        return function
    callees = {
        name: _jitted(callee)
        for name in function.__code__.co_names
        if isinstance(callee := function.__globals__.get(name), types.FunctionType) and callee is not function
    }
    return inline(_with_globals(function, callees))


def _kept(template: Any, names: dict[str, Any], key: str, signature: str = _SIGNATURE) -> Any:
    """A template as a cfunc that is kept on disk."""
    function = _with_globals(template, names)
    function.__qualname__ += f"_{key}"  # symbols of all loaded problems share one namespace
    return kept_cfunc(function, signature, key)


def _from_emitter(emitter: Emitter, objective: bool) -> Any:
    @intrinsic
    def body(typing_context: Any, x: Any, out: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            emitter.emit(context, builder, arguments[0], arguments[1], objective)
            return context.get_dummy_value()

        return numba.void(x, out), generate

    return _kept(_emitted, {"BODY": body}, digest(compiled_digest(__name__), emitter.key, objective))


def _filled(n: int, parts: tuple[Any, ...]) -> tuple[dict[str, Any], str]:
    """What the templates' names stand for, given f, g and h, and the key of the code that comes of it."""
    homes = [part and (part.__module__, part.__qualname__) for part in parts]
    key = digest(compiled_digest(__name__), n, homes, *(compiled_digest(part.__module__) for part in parts if part))
    return {"N": n} | dict(zip(("OBJECTIVE", "INEQUALITIES", "EQUALITIES"), map(_jitted, parts), strict=True)), key


def reading(records: np.ndarray, n: int, *parts: Any) -> tuple[Any, Any]:
    """The C functions of a built-in f, g and h that take x and records[0]. Only its type enters the compiled code."""
    names, key = _filled(n, parts)
    names["RECORD"], key = records.dtype, digest(key, records.dtype.descr)
    compiled = [
        _kept(template, names, key, _READING_SIGNATURE) for template in (_reading_objective, _reading_constraints)
    ]
    return bound(compiled[0].address, records), bound(compiled[1].address, records)


def c_functions(problem: Problem) -> tuple[Any, Any]:
    """The objective and the constraints as numba cfuncs. Those of built-in problems and formulas are kept on disk."""
    return _c_functions(problem, threading.get_ident() if hasattr(problem.functions, "c_functions") else None)


@lru_cache(maxsize=256)
def _c_functions(problem: Problem, thread: int | None) -> tuple[Any, Any]:
    if isinstance(problem.functions, Linker):
        return problem.functions.c_functions(problem.n)
    if isinstance(problem.functions, Emitter):
        return _from_emitter(problem.functions, True), _from_emitter(problem.functions, False)
    parts = (problem.objective, problem.inequalities, problem.equalities)
    if problem.functions or not all(
        str(getattr(part, "__module__", "")).startswith("cebench.") for part in parts if part
    ):
        return guarded(problem, _SIGNATURE)
    names, key = _filled(problem.n, parts)
    return _kept(_objective, names, key), _kept(_constraints, names, key)
