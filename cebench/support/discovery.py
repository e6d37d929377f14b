"""Finds the files of a package, so that adding a method, a suite, a layout or a command is adding a file."""

from collections.abc import Iterable
from importlib import import_module
from types import ModuleType
from typing import TypeVar

from cebench.support.paths import PACKAGE

T = TypeVar("T")


def module_names(package: str) -> list[str]:
    """The modules in a package and its folders, but not in `operators` or under a name that starts with _."""
    folder = PACKAGE.joinpath(*package.split(".")[1:])
    if not folder.is_dir():
        raise ModuleNotFoundError(f"cebench has no package '{package}'")
    found = (path.relative_to(folder).with_suffix("").parts for path in folder.rglob("*.py"))
    public = (parts for parts in found if not any(part[0] in "_." or part == "operators" for part in parts))
    return sorted(".".join([package, *parts]) for parts in public)


def modules(package: str) -> list[ModuleType]:
    return [import_module(name) for name in module_names(package)]


def by_name(kind: str, named: Iterable[tuple[str, T]]) -> dict[str, T]:
    """The pairs as a dict. Two files may not give one name."""
    found: dict[str, T] = {}
    for name, item in named:
        if name in found:
            raise ValueError(f"two {kind}s are named '{name}'")
        found[name] = item
    return found
