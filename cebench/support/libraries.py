"""The versions of installed libraries."""

import sys
from collections.abc import Iterable
from functools import cache
from importlib import metadata

CORE = ("numpy", "numba", "scipy")
"""The libraries that every run depends on."""

_distributions = cache(metadata.packages_distributions)  # which reads every installed package's list of files


@cache
def installed_version(library: str) -> str:
    """Empty if the library is not installed."""
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return ""


def providing(modules: Iterable[str]) -> tuple[str, ...]:
    """The installed libraries, other than the core ones, that hold these top-level modules."""
    others = set(modules) - {"cebench", *CORE, *sys.stdlib_module_names}
    return tuple(sorted({library for module in others for library in _distributions().get(module, ())}))
