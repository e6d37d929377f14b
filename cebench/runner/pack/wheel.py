"""This very cebench as a wheel, since a version number does not tell one state of the source from another."""

import base64
import hashlib
from importlib import metadata
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from cebench import __version__
from cebench.support.paths import PACKAGE, bundled_configs

_KINDS = {".py", ".typed", ".json", ".yaml", ".csv", ".css", ".html", ".js", ".c"}


def _contents() -> dict[str, bytes]:
    configs = next(iter(bundled_configs().values())).parent
    found = {
        f"{within}/{path.relative_to(folder).as_posix()}": path.read_bytes()
        for folder, within in ((PACKAGE, "cebench"), (configs, "cebench/configs"))
        for path in sorted(folder.rglob("*"))
        if path.suffix in _KINDS and "results" not in path.relative_to(folder).parts
    }
    info, installed = f"cebench-{__version__}.dist-info", metadata.distribution("cebench")
    found |= {f"{info}/{name}": (installed.read_text(name) or "").encode() for name in ("METADATA", "entry_points.txt")}
    found[f"{info}/WHEEL"] = b"Wheel-Version: 1.0\nGenerator: cebench\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    digests = {name: base64.urlsafe_b64encode(hashlib.sha256(data).digest()) for name, data in found.items()}
    lines = [f"{name},sha256={digests[name].decode().rstrip('=')},{len(data)}\n" for name, data in found.items()]
    return found | {f"{info}/RECORD": "".join([*lines, f"{info}/RECORD,,\n"]).encode()}


def write_wheel(folder: Path) -> str:
    """Gives the file's name."""
    name = f"cebench-{__version__}-py3-none-any.whl"
    with ZipFile(folder / name, "w") as wheel:
        for path, data in _contents().items():
            wheel.writestr(ZipInfo(path), data, ZIP_DEFLATED)
    return name
