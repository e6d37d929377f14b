"""The software and the platform that runs depend on."""

import platform
from functools import cache
from importlib import metadata

from cebench import __version__
from cebench.support.paths import PACKAGE
from cebench.support.source_digest import digest


@cache
def _libraries() -> dict[str, str]:
    return {name: metadata.version(name) for name in ("numpy", "numba", "scipy")}


def environment() -> dict[str, str]:
    """What a results folder keeps."""
    system = f"{platform.system()} {platform.machine()} {' '.join(platform.libc_ver())}".strip()
    return {"cebench": __version__, "python": platform.python_version(), **_libraries(), "platform": system}


@cache
def software() -> dict[str, str]:
    """What a cluster's workers must share with the command."""
    sources = sorted(path for path in PACKAGE.rglob("*.py") if path.relative_to(PACKAGE).parts[0] != "configs")
    return {
        "cebench": __version__,
        "cebench source": digest(*(path.read_text(encoding="utf-8") for path in sources)),
        "python": ".".join(platform.python_version_tuple()[:2]),
        **_libraries(),
    }
