"""The decorators that compile.

No `fastmath`: several problems give NaN or infinity inside their boxes, and these must survive.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.ccallback import CFunc
from numba.core.sigutils import normalize_signature

from cebench.jit.disk_cache import DiskCache
from cebench.jit.inner import Inner
from cebench.support.errors import InputError
from cebench.support.source_digest import module_digest

F = TypeVar("F", bound=Callable[..., Any])

if numba.config.DISABLE_JIT:
    raise InputError("cebench cannot run without compiling. Unset the environment variable NUMBA_DISABLE_JIT.")

_INNER = {"error_model": "numpy", "no_cfunc_wrapper": True}


def jit(function: F) -> F:
    """Compile a function that other compiled functions call."""
    return cast(F, Inner(function, _INNER | {"forceinline": False, "_nrt": True}))


def inline(function: F) -> F:
    """Compile a small function into its callers. LLVM does the inlining, which keeps compiling quick."""
    return cast(F, Inner(function, _INNER | {"forceinline": True, "_nrt": True}))


def hot(function: F) -> F:
    """Like `inline`, without reference counts, which are atomic and can cost more than a trial's arithmetic.

    The function may slice the arrays that it is given, but can neither allocate nor return one.
    """
    return cast(F, Inner(function, _INNER | {"forceinline": True, "_nrt": False}))


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep it on disk. Call it with one set of types only."""
    dispatcher = numba.njit(**_INNER, nogil=True)(function)
    dispatcher._cache = DiskCache(function.__qualname__, compiled_digest(function.__module__))
    return cast(F, dispatcher)


def kept_cfunc(function: Callable[..., Any], signature: str, source_digest: str) -> Any:
    """Compile a C function, and keep it on disk under a digest of all that enters its machine code."""
    c_function = CFunc(function, normalize_signature(signature), locals={}, options={"error_model": "numpy"})
    c_function._cache = DiskCache(function.__qualname__, source_digest)
    c_function.compile()
    return c_function


def compiled_digest(module: str) -> str:
    """A digest of the source that can reach a module's machine code. That of Problem and Evaluator cannot."""
    return module_digest(
        module, follow=r"cebench\.(?!support|jit\.disk_cache|core\.(problem|result|evaluator\.python|cfuncs))"
    )
