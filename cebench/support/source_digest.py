"""Digests of source code. They tell when compiled code, or a stored run, may be out of date."""

import hashlib
import re
from functools import cache
from pathlib import Path

from cebench.support.paths import PACKAGE

_IMPORT = re.compile(r"^\s*from (cebench[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def digest(*parts: object) -> str:
    """Sixteen hex digits that follow from the parts' text."""
    return hashlib.sha256("\0".join(map(str, parts)).encode(errors="backslashreplace")).hexdigest()[:16]


@cache
def _file(module: str) -> Path | None:
    top, *rest = module.split(".")
    path = PACKAGE.joinpath(*rest)
    files = [path / "__init__.py", path.with_suffix(".py")] * (top == "cebench")
    return next((file for file in files if file.is_file()), None)


@cache
def _source(module: str) -> str:
    if not (file := _file(module)):
        raise ModuleNotFoundError(f"cebench has no module '{module}'")
    return file.read_text(encoding="utf-8")


@cache
def _imports(module: str) -> list[str]:
    found = []
    for origin, names in _IMPORT.findall(_source(module)):
        found += [origin, *filter(_file, (f"{origin}.{name}" for name in re.findall(r"\w+", names)))]
    return found


@cache
def module_digest(module: str, follow: str = "") -> str:
    """A digest of a module of this package, and of all that it imports with `from cebench... import`.

    With `follow`, only the imports whose names match that regular expression count.
    """
    seen, waiting = set(), [module]
    while waiting:
        name = waiting.pop()
        if name not in seen:
            seen.add(name)
            waiting += [other for other in _imports(name) if re.match(follow, other)]
    return digest(*(_source(name) for name in sorted(seen)))
