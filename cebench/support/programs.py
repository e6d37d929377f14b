"""Starts a user's program, reads what it prints, and leaves nothing of it running."""

import os
import re
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from typing import IO

from cebench.support.process_family import Family
from cebench.support.threads import users_threads

_KEPT_BYTES = 2**20


class ProgramError(RuntimeError):
    """A user's program failed."""


def needs_python(program: str, folder: str) -> bool:
    """Whether it is a Python file in the folder that cannot start by itself, so that cebench's own Python runs it."""
    path = os.path.join(folder, program)
    starts = os.name == "posix" and shutil.which(path if os.path.dirname(program) else program)
    return program.lower().endswith(".py") and os.path.isfile(path) and not starts


def printed_numbers(line: str) -> list[float]:
    """Fortran writes 1.5D+00, leaves the letter out of 0.1-100, and leaves no space before a sign in a full field."""
    line = re.sub(r"(?<=[\d.])[dDqQ](?=[+-]?\d)", "e", line)
    line = re.sub(r"(?<![\w.])(\d*\.\d+)([+-]\d{3})(?![\w.])", r"\1e\2", line)
    line = re.sub(r"(?<=\d)(?=-\d*\.\d)", " ", line)
    return [float(word) for word in re.findall(r"[^\s,;]+", line)]


def ending(status: int) -> str:
    return f"was killed by signal {-status}, {signal.strsignal(-status)}" if status < 0 else f"exited with {status}"


def last_lines(text: str) -> str:
    """The end of what a program said, to follow a message."""
    return "".join(f"\n  {line:.200}" for line in text.strip().splitlines()[-5:])


def _located(command: Sequence[str], folder: str) -> list[str]:
    """A program in the folder gets its full path, since Windows does not look for it under `cwd`."""
    first, *arguments = command
    path = os.path.join(folder, first)
    if needs_python(first, folder):
        return [sys.executable, path, *arguments]
    return [shutil.which(path) or path if os.path.dirname(first) else first, *arguments]


class Child:
    """A running program, with pipes for its three streams. Raises ProgramError if it cannot be started."""

    def __init__(self, command: Sequence[str], folder: str) -> None:
        self._family, pipe = Family(), subprocess.PIPE
        environment = os.environ | users_threads() | self._family.mark
        try:
            self.process = process = subprocess.Popen(
                _located(command, folder), cwd=folder, env=environment, stdin=pipe, stdout=pipe, stderr=pipe
            )
        except OSError as error:
            raise ProgramError(f"cannot be started: {error.strerror}: {error.filename}") from None
        assert process.stdin and process.stdout and process.stderr
        self.stdin, self.stdout, self.stderr = process.stdin, process.stdout, process.stderr

    @property
    def _pid(self) -> int | None:
        """None once it has been reaped, since another process may then get the number."""
        return self.process.pid if self.process.returncode is None else None

    def cpu_seconds(self) -> float:
        """What it and all that it started have used so far."""
        return self._family.cpu_seconds(self._pid)

    def kill(self) -> None:
        """Kill it and all that it started. Another thread may call this."""
        self._family.kill(self._pid)
        self.process.kill()

    def end(self) -> int:
        """Kill what is left, and give the exit status."""
        self.kill()
        return self.process.wait()


class Tail(threading.Thread):
    """Reads a stream to its end, and keeps the last of it. `echo` gets each part as it comes."""

    def __init__(self, stream: IO[bytes], echo: Callable[[bytes], None] = lambda part: None) -> None:
        super().__init__(daemon=True)
        self._stream, self._echo, self._kept = stream, echo, b""
        self.start()

    def run(self) -> None:
        with self._stream as stream:
            while part := os.read(stream.fileno(), _KEPT_BYTES):
                self._kept = self._kept[-_KEPT_BYTES:] + part
                self._echo(part)

    def text(self) -> str:
        self.join(5)  # a process that escaped the kill may hold the stream open
        return self._kept.decode("utf-8-sig", errors="replace")
