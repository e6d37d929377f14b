"""Copies a config and the files that it names into one folder, with no absolute path left in the config."""

import os
import re
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from cebench.config.yaml_document import Document
from cebench.support.errors import InputError
from cebench.support.paths import data_folder
from cebench.support.text_files import read_text

_START = r"(?<![\w.~/])"
_ABSOLUTE = re.compile(_START + r"""(?:~?/|[A-Za-z]:[/\\])[^\s\0,:;"'\]}]{1,250}""")


@dataclass
class Study:
    """The copy.

    Attributes:
        config: The config's place in it.
        installed: The programs that the config named by a full path. It now looks for them on the PATH.
        left_out: The suites' data that the config named. It has no licence, so it is not copied.
        absolute: For a YAML file, the absolute paths that remain in it, since they name no file of the study.
    """

    config: Path
    installed: list[Path] = field(default_factory=list)
    left_out: list[Path] = field(default_factory=list)
    absolute: dict[Path, list[str]] = field(default_factory=dict)


def _text(document: Document) -> str:
    """The config as it was run. Its key `check` goes, since that would shorten the runs that are to be compared."""
    if not document.sets and "check" not in document.data:
        return document.text
    data = {key: value for key, value in document.data.items() if key != "check"}
    return yaml.safe_dump(data, sort_keys=False, allow_unicode=True, default_flow_style=None)


def _spellings(files: Sequence[Path], text: str) -> dict[str, Path]:
    """The absolute paths by which the text names these files, the longest first. One may hold a link or `..`."""
    real = {path.resolve(): path for path in files}
    ways = {way: real[path] for way in _ABSOLUTE.findall(text) if (path := _expanded(way).resolve()) in real}
    for path in files:
        at_home = [f"~/{path.relative_to(Path.home()).as_posix()}"] if path.is_relative_to(Path.home()) else []
        ways |= {way: path for way in (str(path), path.as_posix(), *at_home) if re.search(_whole(way), text)}
    return dict(sorted(ways.items(), key=lambda item: -len(item[0])))


def _expanded(way: str) -> Path:
    return Path(os.path.expanduser(way))


def _whole(way: str) -> str:
    """A pattern for the path, where it is not the end of a longer one."""
    return _START + re.escape(way)


def _paths_in(text: str) -> list[str]:
    """Those that start in a folder of this machine, as a formula's `a /b/c` does not."""
    starts = {way: _expanded(way).parts[:2] for way in _ABSOLUTE.findall(text)}
    return [way for way, start in starts.items() if start[1:] not in ((), ("dev",)) and os.path.isdir(Path(*start))]


def _is_installed(program: Path, home: Path) -> bool:
    """Whether it came with the system or a package, and is no build of the user's own."""
    if not shutil.which(program):
        return False
    in_usual_place = "bin" in program.parent.parts or str(program.parent) in os.get_exec_path()
    far = not program.is_relative_to(home) and program.suffix in ("", ".exe")
    return program.name.startswith("python") or (far and in_usual_place)


def _is_suites_data(path: Path) -> bool:
    """CEBENCH_DATA may name a folder that holds the user's own files too."""
    path, folder = path.resolve(), data_folder().resolve()
    within = path.is_relative_to(folder) and path.suffix not in (".py", ".yaml", ".yml")
    return within and bool(re.match(r"cec\d{4}", path.relative_to(folder).parts[0], re.IGNORECASE))


def _from_working_folder(document: Document, files: Sequence[Path]) -> dict[Path, Path]:
    """New places for the files that `--set` named from the working folder, and for those that they bring along.

    The copy has no `--set`, so it looks for them from the config's folder.
    """
    home, typed = document.path.parent, "\n".join(document.sets)
    relative = {path: Path(os.path.relpath(path)) for path in files if path.drive == Path.cwd().drive}
    folders = {
        path.parent
        for path, way in relative.items()
        if re.search(rf"{_START}(\./)?{re.escape(way.as_posix())}", typed) and not (home / way).exists()
    }
    return {
        path: Path(os.path.normpath(home / way))
        for path, way in relative.items()
        for folder in folders
        if path.is_relative_to(folder) and (folder.is_relative_to(home) or not path.is_relative_to(home))
    }


def _places(document: Document, files: Sequence[Path], in_full: Sequence[Path]) -> dict[Path, Path]:
    """Files keep their places beside each other. One from elsewhere that is named in full goes under external/."""
    home = document.path.parent
    places = {path: path for path in [document.path, *files]}
    far = sorted({path.parent for path in in_full if not path.is_relative_to(home)}, key=lambda f: (len(f.parts), f))
    for number, folder in reversed(list(enumerate(far, 1))):
        within = [path for path in files if path.is_relative_to(folder) and not path.is_relative_to(home)]
        places |= {path: home / "external" / str(number) / path.relative_to(folder) for path in within}
    return places | _from_working_folder(document, [path for path in files if path not in in_full])


def _root(places: Mapping[Path, Path]) -> Path:
    return Path(os.path.commonpath([place.parent for place in places.values()]))


def _with_included(places: Mapping[Path, Path], others: Sequence[Path], home: Path) -> dict[Path, Path]:
    """One from outside the study goes beside the config, or else the archive's folders would spell out its path."""
    top = Path.cwd() if _root(places).is_relative_to(Path.cwd()) else _root(places)
    return {path: path if path.is_relative_to(top) else home / path.name for path in others} | dict(places)


def copy_study(document: Document, files: Sequence[Path], others: Sequence[Path], out: Path) -> Study:
    """The `files` are those that the config names. Paths are rewritten in those that are YAML, and not in `others`."""
    config = document.path
    definitions = [path for path in files if path.suffix.lower() in (".yaml", ".yml")]
    texts = {path: read_text(path, 10**7) for path in definitions} | {config: _text(document)}
    ways = _spellings(files, "\n".join(texts.values()))
    installed = [path for path in dict.fromkeys(ways.values()) if _is_installed(path, config.parent)]
    own, in_full = ([path for path in paths if path not in installed] for paths in (files, ways.values()))
    places = _with_included(_places(document, own, in_full), others, config.parent)
    root, taken = _root(places), dict[Path, Path]()
    targets = {path: out / place.relative_to(root) for path, place in places.items()}
    study = Study(targets[config], installed, [targets[path] for path in places if _is_suites_data(path)])
    for path, target in targets.items():
        if not taken.setdefault(target, path).samefile(path):
            raise InputError(f"{taken[target]} and {path} would have one name in the archive. Rename one.")
        target.parent.mkdir(parents=True, exist_ok=True)
        if path not in texts:
            shutil.copy(path, target)
            continue
        text = texts[path]
        for way, named in ways.items():
            new = named.name if named in installed else f"./{os.path.relpath(targets[named], target.parent)}"
            text = new.replace(os.sep, "/").join(re.split(_whole(way), text))
        target.write_text(text, encoding="utf-8")
        if left := _paths_in(text):
            study.absolute[target] = left
    return study
