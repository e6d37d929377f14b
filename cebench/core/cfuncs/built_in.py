"""Compiles a problem's functions into the two C functions that the evaluator calls."""

import types
from collections.abc import Callable
from functools import lru_cache
from typing import Any, Protocol, runtime_checkable

import numba
from numba.extending import intrinsic

from cebench.core.cfuncs.user_compiled import guarded
from cebench.core.problem import Problem
from cebench.jit.decorators import compiled_digest, inline, kept_cfunc
from cebench.support.arrays import Vector
from cebench.support.source_digest import digest

_SIGNATURE = "int32(CPointer(float64), CPointer(float64))"

# The templates below are compiled as copies, in which these names have one problem's values.
N: Any = None
OBJECTIVE: Any = None
INEQUALITIES: Any = None
EQUALITIES: Any = None
BODY: Any = None


@runtime_checkable
class Emitter(Protocol):
    """A problem's `functions` that write their own LLVM instructions, as formulas do."""

    @property
    def key(self) -> str:
        """Changes whenever the instructions do."""

    def emit(self, context: Any, builder: Any, x: Any, out: Any, objective: bool) -> None:
        """Write the code that reads the doubles at x, and stores f, or each g and each h, at out."""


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


def _emitted(x: Any, out: Any) -> int:
    BODY(x, out)
    return 0


def _with_globals(function: Any, names: dict[str, Any]) -> Any:
    copy = types.FunctionType(
        function.__code__, function.__globals__ | names, None, function.__defaults__, function.__closure__
    )
    copy.__qualname__ = function.__qualname__
    return copy


def _jitted(function: Callable[[Vector], Any] | None) -> Any:
    """Compile a function together with the plain functions that it calls, so a suite needs no numba."""
    if not isinstance(function, types.FunctionType):
        return function
    callees = {
        name: _jitted(callee)
        for name in function.__code__.co_names
        if isinstance(callee := function.__globals__.get(name), types.FunctionType) and callee is not function
    }
    return inline(_with_globals(function, callees))


def _kept(template: Any, names: dict[str, Any], key: str) -> Any:
    """A template as a cfunc that is kept on disk."""
    function = _with_globals(template, names)
    function.__qualname__ += f"_{key}"  # symbols of all loaded problems share one namespace
    return kept_cfunc(function, _SIGNATURE, key)


def _from_emitter(emitter: Emitter, objective: bool) -> Any:
    @intrinsic
    def body(typing_context: Any, x: Any, out: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            emitter.emit(context, builder, arguments[0], arguments[1], objective)
            return context.get_dummy_value()

        return numba.void(x, out), generate

    return _kept(_emitted, {"BODY": body}, digest(compiled_digest(__name__), emitter.key, objective))


@lru_cache(maxsize=256)
def c_functions(problem: Problem) -> tuple[Any, Any]:
    """The objective and the constraints as numba cfuncs. Those of built-in problems and formulas are kept on disk."""
    if isinstance(problem.functions, Emitter):
        return _from_emitter(problem.functions, True), _from_emitter(problem.functions, False)
    parts = {"OBJECTIVE": problem.objective, "INEQUALITIES": problem.inequalities, "EQUALITIES": problem.equalities}
    if problem.functions or not all(
        str(getattr(part, "__module__", "")).startswith("cebench.") for part in parts.values() if part
    ):
        return guarded(problem, _SIGNATURE)
    homes = [(part.__module__, part.__qualname__) for part in parts.values() if part]
    key = digest(compiled_digest(__name__), problem.n, homes, *(compiled_digest(module) for module, _ in homes))
    names = {"N": problem.n} | {role: _jitted(part) for role, part in parts.items()}
    return _kept(_objective, names, key), _kept(_constraints, names, key)
