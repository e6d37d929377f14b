"""Keeps two commands from writing one results folder."""

import os
import socket
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil
from filelock import FileLock, Timeout

from cebench.support.errors import InputError


def _system_lock(path: Path, held: ExitStack) -> bool:
    """Take the lock that the system frees however the command ends. Returns False where there is no such lock."""
    if sys.platform == "win32":
        held.enter_context(FileLock(path).acquire(blocking=False))
        return True
    import fcntl

    file = held.enter_context(path.open("ab"))
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise Timeout(str(path)) from None
    except OSError:
        return False
    return True


def _claim(path: Path, held: ExitStack) -> None:
    """Without locks, a file names the writer. That of a process which has ended on this machine is taken over."""
    here = socket.gethostname()
    with suppress(FileNotFoundError):
        host, _, pid = path.read_text(encoding="utf-8", errors="replace").strip().rpartition(" ")
        if host == here and pid.isdecimal() and not psutil.pid_exists(int(pid)):
            path.unlink()
        else:
            raise InputError(
                f"{path.parent} is being written by process {pid or '?'} on {host or 'some machine'}, or that process "
                f"was killed. This file system has no locks that could tell. If it has ended, delete {path}."
            )
    with path.open("x", encoding="utf-8") as file:
        held.callback(path.unlink, missing_ok=True)
        file.write(f"{here} {os.getpid()}\n")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    with ExitStack() as held:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot write to {folder}: {error.strerror}") from None
        try:
            if not _system_lock(folder / ".lock", held):
                _claim(folder / ".writer", held)
        except (Timeout, FileExistsError):
            raise InputError(f"another cebench command is writing {folder}. Wait for it, or use --out.") from None
        except OSError as error:
            raise InputError(f"cannot write to {folder}: {error.strerror}") from None
        yield
