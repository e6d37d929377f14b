"""The calls of a user's problem, as a results folder keeps them. docs/reference/results.md describes the files.

A run has a file of its own, calls/LINEAGE/KEY-RUN.jsonl. Settings share a lineage if they differ only in their budget
and the like, so that they often ask for the same points.
"""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Literal, TypeAlias

from pydantic import TypeAdapter, ValidationError
from pydantic_core import to_json

from cebench.store.writing import sync
from cebench.support.errors import warn

CALLS = "calls"
_DIGEST = "[0-9a-f]" * 16
_SYNC_SECONDS = 5

Role: TypeAlias = Literal["functions", "objective", "inequalities", "equalities"]
Numbers: TypeAlias = list[float] | list[list[float]]


@dataclass
class Call:
    """A finished call of one of a problem's functions.

    Attributes:
        x: The point. For a vectorised problem it has a row a point, f is a list, and g and h are lists of arrays.
        of: Which function it was, by its name in Problem. Only `functions` gives all of f, g and h.
        failures: How many tries of a program failed. `failure` is the cause of the first, or an exception's text.
        raised: The module and the name of the exception, if the function raised one.
        draws: What the call did to the global random generators, if it drew from them.
    """

    x: Numbers
    of: Role | None = None
    f: float | list[float] | None = None
    g: list[float | Numbers] | None = None
    h: list[float | Numbers] | None = None
    seconds: float = 0.0
    failures: int | None = None
    failure: str | None = None
    raised: tuple[str, str] | None = None
    draws: dict[str, Any] | None = None

    def line(self) -> bytes:
        """Strict JSON, in which "NaN", "Infinity" and "-Infinity" are text."""
        return to_json({k: v for k, v in vars(self).items() if v is not None}, inf_nan_mode="strings") + b"\n"


_parse_call = TypeAdapter(Call).validate_json


def calls_file(calls: Path, lineage: str, key: str, run: int) -> Path:
    return calls / lineage / f"{key}-{run}.jsonl"


def relatives(path: Path) -> list[Path]:
    """The files of the run with the same number in the other settings of its lineage."""
    return sorted(set(path.parent.glob(f"{_DIGEST}-{path.name.partition('-')[2]}")) - {path})


def calls_files(folder: Path) -> dict[tuple[str, int], Path]:
    """A results folder's files of calls, by key and run, stale ones included."""
    names = {path: path.stem.partition("-") for path in (folder / CALLS).glob(f"{_DIGEST}/{_DIGEST}-*.jsonl")}
    return {(key, int(run)): path for path, (key, _, run) in names.items() if run.isdecimal()}


def count_calls(path: Path) -> int:
    with path.open("rb") as file:
        return sum(line.endswith(b"\n") for line in file)


def read_calls(path: Path) -> Iterator[Call]:
    """The calls in their order. A torn last line is passed over, and so is a damaged one, with a warning."""
    damaged = []
    with suppress(FileNotFoundError), path.open("rb") as file:
        for number, line in enumerate(file, 1):
            try:
                if line.endswith(b"\n") and line.strip():
                    yield _parse_call(line)
            except ValidationError:
                damaged.append(number)
    if damaged:
        others = f" and {len(damaged) - 1:,} more" * (len(damaged) > 1)
        warn(f"{path}: line {damaged[0]}{others} cannot be read. Such a call counts as not made.")


class CallWriter:
    """Adds calls to a run's file. Each reaches the system at once, so it outlives this process. Raises OSError."""

    def __init__(self, path: Path) -> None:
        self._path, self._synced = path, time.monotonic()
        self._file: IO[bytes] | None = None

    def _opened(self) -> IO[bytes]:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        self._path.touch()
        with self._path.open("r+b") as file:
            file.truncate(sum(len(line) for line in file if line.endswith(b"\n")))
        return self._path.open("ab", buffering=0)

    def add(self, call: Call) -> None:
        file = self._file = self._file or self._opened()
        data = call.line()
        while data:
            data = data[file.write(data) :]
        if time.monotonic() - self._synced > _SYNC_SECONDS:
            sync(file.fileno())
            self._synced = time.monotonic()

    def close(self) -> None:
        if self._file:
            self._file.close()


def drop_calls(folder: Path) -> None:
    """Remove the files of calls, and nothing else that lies among them."""
    for path in calls_files(folder).values():
        path.unlink()
        with suppress(OSError):
            path.parent.rmdir()


def copy_calls(source: Path, out: Path) -> None:
    """Give one results folder the calls of another, for each run of which it has fewer."""
    for path in calls_files(source).values():
        copy = out / path.relative_to(source)
        if not copy.exists() or copy.stat().st_size < path.stat().st_size:
            copy.parent.mkdir(parents=True, exist_ok=True)
            os.replace(shutil.copyfile(path, copy.with_suffix(".part")), copy)
