"""One run of an algorithm that is another program. docs/guides/algorithms.md describes the lines."""

import os
import queue
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from cebench.core.evaluator.python import Evaluator
from cebench.support.programs import Child, ProgramError, Tail, ending, last_lines, printed_numbers

BUSY_SECONDS = 120.0
IDLE_SECONDS = 10.0
_FAREWELL_SECONDS = 3.0
_IDLE_LOAD = 0.01  # of a core; a runtime's background threads use a little while it waits
_LONGEST_LINE = 2**22


def _line(numbers: Iterable[float]) -> bytes:
    return f"{' '.join(map(repr, numbers))}\n".encode()


def _echo(text: bytes) -> None:
    with suppress(OSError, ValueError):
        print(text.decode(errors="replace"), end="", file=sys.stderr, flush=True)


class _Watch(threading.Thread):
    """Kills a program that keeps cebench waiting, which ends the wait.

    Attributes:
        since: When the wait for a point began; None while cebench itself is at work.
        deadline: Once its input is closed, when the program must have ended.
        verdict: Why it was killed.
    """

    def __init__(self, child: Child, timeout: float | None) -> None:
        super().__init__(daemon=True)
        self._child, self._timeout, self.done = child, timeout, threading.Event()
        self.since: float | None = time.monotonic()
        self.deadline, self.verdict = float("inf"), ""
        self._idle = 0.0, 0.0, 0.0  # the wait that it was last seen to work in, when, and its CPU time by then

    def run(self) -> None:
        while not self.done.wait(0.1):
            self.verdict = self._judged(self.since, time.monotonic())
            if self.verdict or self._child.process.poll() is not None or time.monotonic() > self.deadline:
                return self._child.kill()  # what it started may hold its output open

    def _judged(self, since: float | None, now: float) -> str:
        if since is None:
            return ""
        if now - since > (limit := self._timeout or BUSY_SECONDS):
            return (
                f"printed no point for {limit:g} s. It hangs, or does not flush its output, or needs a longer timeout"
            )
        if self._timeout or now - since < IDLE_SECONDS / 10:
            return ""
        wait, then, used = self._idle
        if (cpu := self._child.cpu_seconds()) > used + _IDLE_LOAD * IDLE_SECONDS or wait != since:
            self._idle = since, now, cpu
        elif now - then > IDLE_SECONDS:
            return (
                f"printed no point and did no work for {IDLE_SECONDS:g} s. It hangs, or waits for an answer without "
                "having flushed its output. Flush after each line, or give a timeout if it needs such pauses"
            )
        return ""


class _Dialogue:
    """The lines both ways. A thread writes, so that a program may print a population before it reads an answer."""

    def __init__(self, child: Child, evaluator: Evaluator, timeout: float | None) -> None:
        self._child, self._evaluator, self._watch = child, evaluator, _Watch(child, timeout)
        self._outbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._errors, self._hint, self._points = Tail(child.stderr, _echo), "", 0

    def _write(self) -> None:
        with suppress(OSError), self._child.stdin as stream:
            while data := self._outbox.get():
                stream.write(data)
                stream.flush()

    def _lines(self) -> Iterator[bytes]:
        unended = b""
        while part := os.read(self._child.stdout.fileno(), 2**16):
            *lines, unended = (unended[-_LONGEST_LINE:] + part).split(b"\n")
            yield from lines
            if unended:
                self._hint = f"Its last output lacks a line break: {unended[-200:].decode(errors='replace')!r}"
        if self._child.process.wait() == 0:  # else the line may have been cut short
            yield unended

    def _point(self, line: bytes) -> list[float] | None:
        text, n, x = line.decode("utf-8-sig", errors="replace").strip(), len(self._evaluator.lower), []
        with suppress(ValueError):
            if len(x := printed_numbers(text)) == n:
                self._hint = ""
                return x
        if text:
            self._hint = (
                f"Its last line{f' has {len(x)} numbers, and' * bool(x)} is no point of {n} numbers: {text:.200}"
            )
            _echo(line + b"\n")
        return None

    def hold(self, opening: bytes) -> str:
        """Answer until the program ends, and leave nothing running. Gives what went wrong, if anything did."""
        child, evaluator, watch = self._child, self._evaluator, self._watch
        try:
            self._outbox.put(opening)
            threading.Thread(target=self._write, daemon=True).start()
            watch.start()
            for line in self._lines():
                if (x := self._point(line)) is not None and evaluator.running:
                    self._answer(x)
        finally:
            watch.done.set()
            status = child.end()
            self._outbox.put(b"")
            child.stdout.close()
        said = last_lines(self._errors.text())
        if not evaluator.running or (self._points and not status and not watch.verdict):
            return ""
        cause = watch.verdict or (ending(status) if status else "ended without printing a point")
        return f"{cause}\nPoints so far: {self._points:,}. {self._hint}".strip() + said

    def _answer(self, x: list[float]) -> None:
        self._watch.since = None
        point = self._evaluator(x)
        self._outbox.put(_line([point.f, *point.g.tolist(), *point.h.tolist()]))
        self._points += 1
        if self._evaluator.running:
            self._watch.since = time.monotonic()
        else:
            self._outbox.put(b"")
            self._watch.deadline = time.monotonic() + _FAREWELL_SECONDS


def converse(command: Sequence[str], folder: str, evaluator: Evaluator, seed: int, timeout: float | None) -> None:
    """Start the program, and evaluate the points that it prints. Raises ProgramError if it fails."""
    counts = [int(evaluator.state[name]) for name in ("n", "inequalities", "equalities")]
    opening = [
        [*counts, evaluator.budget - evaluator.evaluations, seed],
        evaluator.lower.tolist(),
        evaluator.upper.tolist(),
    ]
    shown = f"`{' '.join(command)}`"
    try:
        child = Child(command, folder)
    except ProgramError as error:
        raise ProgramError(f"{shown} {error}") from None
    if fault := _Dialogue(child, evaluator, timeout).hold(b"".join(map(_line, opening))):
        raise ProgramError(f"{shown} {fault}")
