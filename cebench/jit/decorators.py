"""The decorators that compile, and the disk cache behind them.

No `fastmath`: several problems give NaN or infinity inside their boxes, and these must survive.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
import platformdirs

from cebench.support.source_digest import digest, module_digest

F = TypeVar("F", bound=Callable[..., Any])

_INNER = {"error_model": "numpy", "no_cfunc_wrapper": True}


def jit(function: F) -> F:
    """Compile a function that other compiled functions call."""
    return cast(F, numba.njit(**_INNER, forceinline=False, _nrt=True)(function))


def inline(function: F) -> F:
    """Compile a small function into its callers. LLVM does the inlining, which keeps compiling quick."""
    return cast(F, numba.njit(**_INNER, forceinline=True, _nrt=True)(function))


def hot(function: F) -> F:
    """Like `inline`, without reference counts, which are atomic and can cost more than a trial's arithmetic.

    The function may slice the arrays that it is given, but can neither allocate nor return one.
    """
    return cast(F, numba.njit(**_INNER, forceinline=True, _nrt=False)(function))


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep it on disk. Call it with one set of types only."""
    dispatcher = numba.njit(**_INNER, nogil=True)(function)
    with disk_cache(compiled_digest(function.__module__)) as usable:
        if usable:
            dispatcher.enable_caching()
    return cast(F, dispatcher)


def compiled_digest(module: str) -> str:
    """A digest of the source that can reach a module's machine code. That of Problem and Evaluator cannot."""
    return module_digest(module, follow=r"cebench\.(?!support|core\.(problem|result|evaluator\.python|cfuncs))")


def cache_folder() -> Path:
    """Where compiled code is kept: CEBENCH_CACHE, else the user's cache folder."""
    return Path(os.environ.get("CEBENCH_CACHE") or platformdirs.user_cache_dir("cebench"))


@contextmanager
def disk_cache(source_digest: str) -> Iterator[bool]:
    """Point numba at the folder for this source, and say whether it can be written.

    numba's own check misses a change in a function that another file inlines, so the folder's name
    follows from the source. It follows from the CPU too, since a cluster's nodes share a home folder.
    """
    folder = cache_folder() / digest(source_digest, numba.__version__, llvmlite.binding.get_host_cpu_name())
    try:
        folder.mkdir(parents=True, exist_ok=True)
        usable = os.access(folder, os.W_OK)
    except OSError:
        usable = False
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        yield usable
    finally:
        numba.config.CACHE_DIR = before
