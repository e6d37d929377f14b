"""The software and the platform that runs depend on."""

import platform
from collections.abc import Iterable
from functools import cache

from cebench import __version__
from cebench.support.libraries import CORE, installed_version
from cebench.support.paths import PACKAGE
from cebench.support.source_digest import digest


def _versions(libraries: Iterable[str]) -> dict[str, str]:
    return {name: version for name in (*CORE, *libraries) if (version := installed_version(name))}


def environment(libraries: Iterable[str] = ()) -> dict[str, str]:
    """What a results folder keeps. `libraries` are those that the experiment imports besides the core ones."""
    system = f"{platform.system()} {platform.machine()} {' '.join(platform.libc_ver())}".strip()
    return {"cebench": __version__, "python": platform.python_version(), **_versions(libraries), "platform": system}


@cache
def _source_digest() -> str:
    sources = sorted(path for path in PACKAGE.rglob("*.py") if path.relative_to(PACKAGE).parts[0] != "configs")
    return digest(*(path.read_text(encoding="utf-8") for path in sources))


def software(libraries: Iterable[str] = ()) -> dict[str, str]:
    """What a cluster's workers must share with the command."""
    python = ".".join(platform.python_version_tuple()[:2])
    return {"cebench": __version__, "cebench source": _source_digest(), "python": python, **_versions(libraries)}
