"""The organisers' data of a suite. It has no licence, so each user downloads it, and it is kept in their data folder.

Only numbers are read from an archive, and only after its checksum has been checked. Nothing in it is unpacked or run.
"""

import hashlib
import io
import logging
import os
import sys
import tarfile
import tempfile
import uuid
import warnings
import zipfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import TypeAlias
from urllib.parse import unquote

import numpy as np

from cebench.support.errors import InputError
from cebench.support.paths import data_folder
from cebench.support.source_digest import digest
from cebench.support.wording import listed

Tables: TypeAlias = Mapping[str, np.ndarray]
"""The numbers of some files, by the files' names."""

_TIMEOUT_SECONDS = 30


def checksum(table: np.ndarray) -> str:
    """Of a table's shape and numbers, so that neither line ends nor the way of writing a number matter."""
    return digest(table.shape, hashlib.sha256(table.astype("<f8").tobytes()).hexdigest())


@dataclass(frozen=True, eq=False)
class Dataset:
    """A file of `suites/` declares one as `DATA`.

    Attributes:
        suite: Its name in `cebench data`.
        url: That of a zip or tar archive, at a fixed commit.
        sha256: The archive's.
        files: The `checksum` of each file of numbers that the suite needs, by its name without folders.
        stand_in: Makes up a table of the same kind for a file's name. Tests use it, since they have no data.
        embedded: For an archive that has no such files: the one that holds the numbers, and what reads its text.
    """

    suite: str
    url: str
    sha256: str
    files: Mapping[str, str]
    stand_in: Callable[[str], np.ndarray]
    embedded: tuple[str, Callable[[str], Tables]] | None = None

    @property
    def path(self) -> Path:
        """Where it is installed."""
        return data_folder() / f"{self.suite}.npz"

    @property
    def archive(self) -> str:
        return unquote(PurePosixPath(self.url).name)

    def needs(self, **files: str) -> "Needs":
        """The files that one problem reads, each under the name that its functions use."""
        return Needs(self, files)

    def installed(self, names: Iterable[str] | None = None) -> Tables | None:
        """Those tables, or all. None if one is missing or damaged."""
        with suppress(Exception), self.path.open("rb") as file, np.load(file) as stored:
            tables = {name: stored[name] for name in names or self.files}
            if all(checksum(table) == self.files[name] for name, table in tables.items()):
                return tables
        return None

    def read(self, names: Iterable[str]) -> Tables:
        """Those tables. The data is downloaded first if they are not installed."""
        tables = self.installed(names := list(names)) or self.download()
        return {name: tables[name] for name in names}

    def download(self) -> Tables:
        """Install it from its URL. Raises InputError, with the way round, if that is forbidden or fails."""
        if os.environ.get("CEBENCH_OFFLINE", "") not in ("", "0"):
            raise self._unavailable("CEBENCH_OFFLINE forbids downloading it")
        import pooch

        print(f"Downloading the data of {self.suite} from {self.url}", file=sys.stderr, flush=True)
        pooch.get_logger().setLevel(logging.ERROR)
        with tempfile.TemporaryDirectory() as folder:
            try:
                downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
                archive = pooch.retrieve(self.url, self.sha256, "archive", folder, downloader=downloader)
            except OSError as error:
                raise self._unavailable(f"the download failed ({_cause(error)})") from None
            except ValueError:
                raise self._unavailable("the download was refused, since its checksum is wrong") from None
            return self.install(Path(archive))

    def _unavailable(self, reason: str) -> InputError:
        state = f"in {self.path} is damaged" if self.path.is_file() else "is not installed"
        return InputError(
            f"the data of {self.suite} {state}, and {reason}. Get the organisers' archive from\n  {self.url}\n"
            f'and install it with\n  cebench data {self.suite} --from "{self.archive}"'
        )

    def install(self, source: Path) -> Tables:
        """Install it from the archive, or from a folder of its files. A refusal changes nothing on disk."""
        wanted = {*self.files, *(self.embedded or ())[:1]}
        texts = _in_folder(source, wanted) if source.is_dir() else self._in_archive(source, wanted)
        tables = {name: _numbers(text) for name, text in texts.items() if name in self.files}
        if self.embedded and self.embedded[0] in texts:
            with suppress(ValueError):
                tables = {**self.embedded[1](texts[self.embedded[0]].decode("latin-1")), **tables}
        if missing := [name for name in self.files if name not in tables]:
            raise InputError(f"{source} does not hold the data of {self.suite}: it lacks {listed(missing, 3)}")
        if wrong := [name for name, expected in self.files.items() if checksum(tables[name]) != expected]:
            raise InputError(f"{source} does not hold the organisers' numbers of {self.suite} in {listed(wrong, 3)}")
        self._store(tables)
        return tables

    def _in_archive(self, path: Path, wanted: set[str]) -> dict[str, bytes]:
        if not path.is_file():
            raise InputError(f"there is no file or folder {path}")
        with path.open("rb") as file:
            if (found := hashlib.file_digest(file, "sha256").hexdigest()) != self.sha256:
                raise InputError(
                    f"{path} is not the organisers' archive of {self.suite}, or is truncated or altered: its SHA-256 "
                    f"is {found}, not {self.sha256}. The right one is\n  {self.url}"
                )
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as zipped:
                return {name: zipped.read(m) for m in zipped.namelist() if (name := PurePosixPath(m).name) in wanted}
        with tarfile.open(path) as tar:
            members = ((PurePosixPath(member.name).name, member) for member in tar if member.isfile())
            return {
                name: text.read() for name, member in members if name in wanted and (text := tar.extractfile(member))
            }

    def _store(self, tables: Tables) -> None:
        """It appears whole or not at all, so several commands may install it at once."""
        draft = self.path.with_suffix(f".{uuid.uuid4().hex}")
        try:
            draft.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as file:
                np.savez(file, **tables)  # type: ignore[arg-type]
            draft.replace(self.path)
        except OSError as error:
            raise InputError(
                f"cannot keep the data of {self.suite} in {draft.parent}: {error.strerror}. "
                "Set CEBENCH_DATA to another folder."
            ) from None
        finally:
            with suppress(OSError):
                draft.unlink()


def _in_folder(folder: Path, wanted: set[str]) -> dict[str, bytes]:
    """The files may lie a few folders down, as in an unpacked archive. The highest of a name counts."""
    found: dict[str, bytes] = {}
    for depth in range(4):
        for path in sorted(folder.glob("*/" * depth + "*.*")):
            if path.name in wanted and path.name not in found and path.is_file():
                found[path.name] = path.read_bytes()
    return found


def _numbers(text: bytes) -> np.ndarray:
    """Empty if the text is no table of numbers."""
    with suppress(ValueError), warnings.catch_warnings(action="ignore"):
        return np.loadtxt(io.StringIO(text.decode("utf-8-sig"), newline=None), comments=None)
    return np.empty(0)


def _cause(error: BaseException) -> str:
    """The innermost of the errors that requests wraps in one another."""
    while inner := error.__cause__ or error.__context__:
        error = inner
    return str(getattr(error, "strerror", None) or error).partition(" for url")[0]


@dataclass(frozen=True, eq=False)
class Needs:
    """The files that one problem reads. Its `functions` are a dataclass that has this as its field `data`.

    Attributes:
        files: Their names, by the names that the problem's functions use.
        given: Tables to take in place of the installed ones. They come with the work to a worker.
    """

    dataset: Dataset
    files: Mapping[str, str]
    given: Tables | None = None

    @property
    def digest(self) -> str:
        return digest(*(self.dataset.files[name] for name in self.files.values()))

    def tables(self) -> Tables:
        """By the files' names. This downloads the data if it has to."""
        return self.given or self.dataset.read(self.files.values())

    def arrays(self) -> dict[str, np.ndarray]:
        """The same, by the names that the problem's functions use."""
        tables = self.tables()
        return {name: tables[file] for name, file in self.files.items()}
