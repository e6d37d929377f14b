"""Copies a config and the files that it names into one folder, with no absolute path left in the config."""

import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from cebench.config.yaml_document import Document
from cebench.support.paths import data_folder
from cebench.support.text_files import read_text


@dataclass
class Study:
    """The copy.

    Attributes:
        config: The config's place in it.
        installed: The programs that the config named by a full path. It now looks for them on the PATH.
        left_out: The suites' data that the config named. It has no licence, so it is not copied.
    """

    config: Path
    installed: list[Path] = field(default_factory=list)
    left_out: list[Path] = field(default_factory=list)


def _text(document: Document) -> str:
    """The config as it was run. Its key `check` goes, since that would shorten the runs that are to be compared."""
    if not document.sets and "check" not in document.data:
        return document.text
    data = {key: value for key, value in document.data.items() if key != "check"}
    return yaml.safe_dump(data, sort_keys=False, allow_unicode=True, default_flow_style=None)


def _spellings(path: Path) -> list[str]:
    """The ways to write it as an absolute path."""
    at_home = [f"~/{path.relative_to(Path.home()).as_posix()}"] if path.is_relative_to(Path.home()) else []
    return [str(path), path.as_posix(), *at_home]


def copy_study(document: Document, files: Sequence[Path], definitions: Sequence[Path], out: Path) -> Study:
    """Files keep their places beside each other. One from elsewhere that is named in full goes under external/.

    The `definitions` are those of the files that cebench reads as YAML, in which paths are rewritten too.
    """
    config = document.path
    texts = {config: _text(document)} | {path: read_text(path, 10**7) for path in definitions}
    files = list(dict.fromkeys(files))
    in_full = [path for path in files if any(way in text for way in _spellings(path) for text in texts.values())]
    far = [path for path in in_full if not path.is_relative_to(config.parent)]
    installed = [path for path in in_full if path.suffix in ("", ".exe") or path.name.startswith("python")]
    installed = [path for path in installed if shutil.which(path) and (path in far or path.name.startswith("python"))]
    left_out = [path for path in files if path.resolve().is_relative_to(data_folder().resolve())]
    homes = sorted({path.parent for path in far if path not in installed}, key=lambda home: len(home.parts))

    def moved(path: Path) -> Path:
        for number, home in enumerate(homes, 1):
            if path.is_relative_to(home) and not path.is_relative_to(config.parent):
                return config.parent / "external" / str(number) / path.relative_to(home)
        return path

    places = {path: moved(path) for path in [config, *files] if path not in installed}
    root = os.path.commonpath([place.parent for place in places.values()])
    for path, place in places.items():
        target = out / place.relative_to(root)
        target.parent.mkdir(parents=True, exist_ok=True)
        if path not in texts:
            shutil.copy(path, target)
            continue
        text = texts[path]
        for named in sorted(in_full, key=lambda named: -len(str(named))):
            relative = Path(os.path.relpath(moved(named), place.parent)).as_posix()
            for way in _spellings(named):
                text = text.replace(way, named.name if named in installed else f"./{relative}")
        target.write_text(text, encoding="utf-8")
    config, *left_out = (out / moved(path).relative_to(root) for path in [config, *left_out])
    return Study(config, installed, left_out)
