"""Writes a results folder, so that whatever stops the command, every run already stored stays."""

import errno
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from cebench.store.reading import EXPERIMENT, RUNS, parse_run, read_experiment, read_lines
from cebench.store.records import Experiment
from cebench.support.errors import InputError, StorageError


def sync(descriptor: int) -> None:
    """A network file system reports a full quota only here. Some file systems cannot sync, which loses nothing."""
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS):
            raise


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write, which then takes the file's place. If writing fails, the old file stays as it was."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def replace_file(path: Path, parts: Iterable[str]) -> None:
    """Write a text file whole, or leave the old one as it was."""
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(parts)
        file.flush()
        sync(file.fileno())


def existing_experiment(folder: Path) -> Experiment | None:
    """The experiment in a folder that is about to be written. Refuses to write over files of another origin."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, but results go into a folder")
    if (folder / EXPERIMENT).exists():
        return read_experiment(folder)
    if (folder / RUNS).exists():
        raise InputError(f"{folder} has a {RUNS} but no {EXPERIMENT}. Nothing was changed. Use another folder.")
    return None


def finished_runs(folder: Path) -> dict[str, set[int]]:
    """For each key, the numbers of the runs that need not be computed again. Failed runs are not among them."""
    finished: dict[str, set[int]] = {}
    for _, run in read_lines(folder):
        if run.status == "ok":
            finished.setdefault(run.key, set()).add(run.run)
    return finished


def _mend_end(path: Path) -> None:
    """Cut off a torn last record, or end the line of a whole one."""
    with path.open("r+b") as file:
        last = b""
        for line in file:
            last = line
        if last and not last.endswith(b"\n"):
            try:
                parse_run(last)
                file.write(b"\n")
            except ValueError:
                file.truncate(file.tell() - len(last))


@contextmanager
def _explained(
    folder: Path, outcome: str = "The runs stored so far are kept, and the same command resumes."
) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StorageError(f"cannot write to {folder}: {error.strerror}. {outcome}") from None


@contextmanager
def appending(folder: Path, experiment: Experiment, fresh: bool) -> Iterator[Callable[[str], None]]:
    """Store the experiment in a locked folder, and give the function that adds a run's line to it."""
    path = folder / RUNS
    with _explained(folder):
        replace_file(folder / EXPERIMENT, [experiment.model_dump_json(indent=1), "\n"])
        file = path.open("wb" if fresh else "ab", buffering=0)
        _mend_end(path)

    def append(line: str) -> None:
        data = f"{line}\n".encode(errors="replace")
        with _explained(folder):
            while data:
                data = data[file.write(data) :]

    with file:
        yield append
        with _explained(folder, "The latest runs may be lost, and the same command computes what is missing."):
            sync(file.fileno())
            file.close()
