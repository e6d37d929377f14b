"""Keeps machine code on disk. Whatever is wrong with the folder or a file in it costs only a compile.

numba's own cache misses a change in a function that another file inlines, fails on a damaged file or a full disk, and
is lost whenever the package moves. Here a file's name follows from the source, the argument types and the CPU's
features, since the nodes of a cluster share a home folder.
"""

import hashlib
import os
import pickle
import sys
import uuid
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
import platformdirs
from filelock import FileLock
from numba.core import compiler, serialize

from cebench.support.source_digest import digest

_LONGEST_WAIT = 60


listeners: list[Callable[[bool], None]] = []
"""Each hears True when compiling begins, and False when it ends."""


def announce(compiling: bool) -> None:
    for listener in listeners:
        listener(compiling)


def cache_folder() -> Path:
    """CEBENCH_CACHE, else the user's cache folder."""
    return Path(os.environ.get("CEBENCH_CACHE") or platformdirs.user_cache_dir("cebench"))


class DiskCache:
    """The cache of one function. numba itself calls `load_overload` and `save_overload`."""

    def __init__(self, name: str, source_digest: str) -> None:
        self.identity, self.cache_path = digest(name, source_digest), str(cache_folder())
        self._compiling = ExitStack()

    def _file(self, signature: Any, codegen: Any) -> Path:
        system, _, features = codegen.magic_tuple()
        software = numba.__version__, np.__version__, sys.version_info[:2], numba.config.OPT, numba.config.BOUNDSCHECK
        return Path(self.cache_path, digest(self.identity, signature, system, features, software))

    def load(self, signature: Any, codegen: Any) -> Any:
        """What was saved; or None, and then other processes wait for this one to compile and save it."""
        self._compiling.close()
        file = self._file(signature, codegen)
        if (found := _read(file)) is None:
            with suppress(OSError, NotImplementedError):  # a timeout is an OSError too
                file.parent.mkdir(parents=True, exist_ok=True)
                self._compiling.enter_context(FileLock(file.with_suffix(".lock"), timeout=_LONGEST_WAIT))
            if found := _read(file):
                self._compiling.close()
            else:
                announce(True)
                self._compiling.callback(announce, False)
        return found

    def holds(self, signature: Any, codegen: Any) -> bool:
        return os.path.isfile(self._file(signature, codegen))

    def save(self, signature: Any, codegen: Any, value: Any) -> None:
        file, data = self._file(signature, codegen), serialize.dumps(value)
        draft = file.with_suffix(f".{uuid.uuid4().hex}")
        with self._compiling, suppress(OSError):
            try:
                draft.write_bytes(hashlib.sha256(data).digest() + data)
                draft.replace(file)
            finally:
                draft.unlink(missing_ok=True)

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        found = self.load(signature, context.codegen())
        return found and compiler.CompileResult._rebuild(context, *found)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # an address of this process
            self._compiling.close()
        else:
            self.save(signature, compiled.codegen, compiled._reduce())


def _read(file: Path) -> Any:
    """The checksum comes first, because damaged machine code would crash the process."""
    with suppress(Exception):
        whole = file.read_bytes()
        if hashlib.sha256(whole[32:]).digest() == whole[:32]:
            return pickle.loads(whole[32:])
    return None
