"""A problem's functions, from another program that is started once an evaluation."""

import math
import os
import re
import shutil
import signal
import subprocess
import sys
import threading
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import IO, Any, Literal

import psutil

from cebench.support.arrays import Vector
from cebench.support.revisions import Part
from cebench.support.source_digest import module_digest
from cebench.support.threads import users_threads

_MARK = "CEBENCH_CALL"
_KEPT_BYTES = 2**20


def programs_part() -> Part:
    return Part("programs", module_digest(__name__))


def needs_python(program: str, folder: str) -> bool:
    """Whether it is a Python file in the folder that cannot start by itself, so that cebench's own Python runs it."""
    path = os.path.join(folder, program)
    starts = os.name == "posix" and shutil.which(path if os.path.dirname(program) else program)
    return program.lower().endswith(".py") and os.path.isfile(path) and not starts


def _numbers(line: str) -> list[float]:
    """Fortran writes 1.5D+00, leaves the letter out of 0.1-100, and leaves no space before a sign in a full field."""
    line = re.sub(r"(?<=[\d.])[dDqQ](?=[+-]?\d)", "e", line)
    line = re.sub(r"(?<![\w.])(\d*\.\d+)([+-]\d{3})(?![\w.])", r"\1e\2", line)
    line = re.sub(r"(?<=\d)(?=-\d*\.\d)", " ", line)
    return [float(word) for word in re.findall(r"[^\s,;]+", line)]


class ProgramError(RuntimeError):
    """A call of the program failed."""


@dataclass(eq=False)
class Program:
    """The `functions` of a problem. The program reads x as one line, and prints f, each g and each h as its last.

    Attributes:
        command: The program and its arguments. No shell reads them.
        folder: Where it is started.
        counts: How many g and h it prints.
        whole: The positions of the variables that are written without a decimal point.
        timeout: The seconds that a call may take.
        retries: How many more calls a point gets after one has failed.
        then: What follows when they all fail: the run stops, or the point counts as infeasible.
    """

    command: Sequence[str]
    folder: str
    counts: tuple[int, int]
    whole: frozenset[int]
    timeout: float
    retries: int
    then: Literal["stop", "infeasible"]
    _details: dict[int, dict[str, Any]] = field(default_factory=dict)  # by thread, since a Dask worker may have several

    def start_run(self, details: dict[str, Any]) -> None:
        self._details[threading.get_ident()] = self._details[0] = details  # 0 is for the threads that a run starts

    def __call__(self, x: Vector) -> tuple[float, list[float], list[float]]:
        line = " ".join(str(int(v) if j in self.whole and v.is_integer() else v) for j, v in enumerate(x.tolist()))
        details = self._details.get(threading.get_ident(), self._details.get(0, {}))
        values, m = [math.nan] * (1 + sum(self.counts)), self.counts[0]
        for calls in range(1, self.retries + 2):
            try:
                values = self._values(self._output(line))
                break
            except ProgramError as error:
                cause = f"`{' '.join(self.command)}` {error}"
                details["failed_evaluations"] = details.get("failed_evaluations", 0) + 1
                details.setdefault("first_failure", f"{cause}\nx = {line:.300}")
                if calls > self.retries and self.then == "stop":
                    tries = f", tried {calls} times" if calls > 1 else ""
                    raise ProgramError(f"{cause}\nx = {line:.300}{tries}") from None
        return values[0], values[1 : 1 + m], values[1 + m :]

    def _values(self, output: str) -> list[float]:
        last = output.strip().replace("\r", "\n").rpartition("\n")[2]
        with suppress(ValueError):
            if len(values := _numbers(last)) == 1 + sum(self.counts):
                return values
        printed = f"printed {last[:200]!r} as its last line" if last else "printed nothing"
        m, p = self.counts
        raise ProgramError(f"{printed}, but that must be {1 + m + p} numbers: f, {m} g and {p} h")

    def _words(self) -> list[str]:
        """A program in the folder gets its full path, since Windows does not look for it under `cwd`."""
        first, *arguments = self.command
        path = os.path.join(self.folder, first)
        if needs_python(first, self.folder):
            return [sys.executable, path, *arguments]
        return [shutil.which(path) or path if os.path.dirname(first) else first, *arguments]

    def _output(self, line: str) -> str:
        """What one call prints. Whatever happens, nothing that it started is left running."""
        mark, older, pipe = uuid.uuid4().hex, set(psutil.pids()), subprocess.PIPE
        environment = os.environ | users_threads() | {_MARK: mark}
        try:
            process = subprocess.Popen(
                self._words(), cwd=self.folder, env=environment, stdin=pipe, stdout=pipe, stderr=pipe
            )
        except OSError as error:
            raise ProgramError(f"cannot be started: {error.strerror}: {error.filename}") from None
        assert process.stdin and process.stdout and process.stderr
        out, err, late = _Tail(process.stdout), _Tail(process.stderr), threading.Event()

        def expire() -> None:
            late.set()
            _kill_call(process, mark, older)

        timer = threading.Timer(self.timeout, expire)
        try:
            timer.start()
            with suppress(OSError), process.stdin:
                process.stdin.write(f"{line}\n".encode())
            process.wait()
        finally:
            timer.cancel()
            _kill_call(process, mark, older)
            status = process.wait()
        if not status and not late.is_set():  # a shell whose child is killed first may still exit with 0
            return out.text()
        ended = (
            f"was killed by signal {-status}, {signal.strsignal(-status)}" if status < 0 else f"exited with {status}"
        )
        said = "".join(f"\n  {said:.200}" for said in (err.text() or out.text()).strip().splitlines()[-5:])
        raise ProgramError((f"passed its timeout of {self.timeout:g} s" if late.is_set() else ended) + said)


class _Tail(threading.Thread):
    """Reads a stream to its end, and keeps the last of it."""

    def __init__(self, stream: IO[bytes]) -> None:
        super().__init__(daemon=True)
        self._stream, self._kept = stream, b""
        self.start()

    def run(self) -> None:
        with self._stream as stream:
            while part := os.read(stream.fileno(), _KEPT_BYTES):
                self._kept = self._kept[-_KEPT_BYTES:] + part

    def text(self) -> str:
        self.join(5)  # a process that escaped the kill may hold the stream open
        return self._kept.decode("utf-8-sig", errors="replace")


def _kill_call(process: "subprocess.Popen[bytes]", mark: str, older: set[int]) -> None:
    """Kill a program and all that it started. An orphan is known by the mark that its environment inherits.

    A process group of its own would be simpler, but would outlive a worker that is killed.
    """
    seen = set(older)
    while True:
        family = []
        for pid in set(psutil.pids()) - seen:
            seen.add(pid)
            with suppress(psutil.Error):
                member = psutil.Process(pid)
                if (pid == process.pid and process.returncode is None) or member.environ().get(_MARK) == mark:
                    family += [member, *member.children(recursive=True)]
        for member in family:
            with suppress(psutil.Error):
                member.kill()
        if not family:
            return process.kill()
