"""Where results, bundled configs and the suites' data are."""

import os
from contextlib import suppress
from pathlib import Path

import platformdirs

from cebench.support.errors import InputError, suggestion

PACKAGE = Path(__file__).parent.parent
RESULTS = Path("results")
BASELINES = RESULTS / "baselines"
_LAST = RESULTS / ".last"


def data_folder() -> Path:
    """CEBENCH_DATA, else the user's data folder."""
    return Path(os.environ.get("CEBENCH_DATA") or platformdirs.user_data_dir("cebench")).expanduser()


def bundled_configs() -> dict[str, Path]:
    """A wheel carries them inside the package; a clone has them beside it."""
    folder = PACKAGE / "configs" if (PACKAGE / "configs").is_dir() else PACKAGE.parent / "configs"
    paths = {path.relative_to(folder).with_suffix("").as_posix(): path for path in folder.rglob("*.yaml")}
    return dict(sorted(paths.items(), key=lambda item: ("/" in item[0], item[0])))


def find_config(name: str | Path) -> Path:
    """A path, or the name of a bundled config."""
    path, bundled = Path(name), bundled_configs()
    if path.exists() and not path.is_dir():
        return path
    if str(name) in bundled:
        return bundled[str(name)]
    nearby = [str(other) for other in sorted(path.parent.glob("*.y*ml"))]
    raise InputError(f"there is no config '{name}'. {suggestion(name, [*nearby, *bundled])}")


def find_results(name: str | Path) -> Path:
    """A folder, or the name of an experiment under results/, or of its config."""
    path = Path(name)
    if path.suffix in (".yaml", ".yml") and not path.is_dir() and (RESULTS / path.stem).is_dir():
        return RESULTS / path.stem
    return RESULTS / path if not (path / "experiment.json").exists() and (RESULTS / path).is_dir() else path


def remember(folder: Path) -> None:
    """Note which experiment ran last from this working folder."""
    with suppress(OSError):
        RESULTS.mkdir(exist_ok=True)
        _LAST.write_text(str(folder), encoding="utf-8")


def last_run() -> Path | None:
    with suppress(OSError, ValueError):
        folder = Path(_LAST.read_text(encoding="utf-8"))
        if (folder / "experiment.json").is_file():
            return folder
    found = sorted(RESULTS.glob("*/experiment.json"), key=lambda path: path.stat().st_mtime)
    return found[-1].parent if found else None
