"""A problem's functions, from another program that is started once an evaluation."""

import math
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal

from cebench.support.arrays import Vector
from cebench.support.programs import Child, ProgramError, Tail, ending, last_lines, printed_numbers
from cebench.support.revisions import Part
from cebench.support.source_digest import module_digest

_STOPPING = (1, 2, 9, 15)  # SIGHUP, SIGINT, SIGKILL and SIGTERM
_GRACE_SECONDS = 0.5


def programs_part() -> Part:
    return Part("programs", module_digest(__name__))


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
        choices: For the position of each named choice, its words. The program gets the word.
    """

    command: Sequence[str]
    folder: str
    counts: tuple[int, int]
    whole: frozenset[int]
    timeout: float
    retries: int
    then: Literal["stop", "infeasible"]
    choices: Mapping[int, Sequence[str]] = field(default_factory=dict)
    _details: dict[int, dict[str, Any]] = field(default_factory=dict)  # by thread, since a Dask worker may have several

    def start_run(self, details: dict[str, Any]) -> None:
        self._details[threading.get_ident()] = self._details[0] = details  # 0 is for the threads that a run starts

    def __call__(self, x: Vector) -> tuple[float, list[float], list[float]]:
        line = " ".join(self._word(j, value) for j, value in enumerate(x.tolist()))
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

    def _word(self, j: int, value: float) -> str:
        if value in range(len(self.choices.get(j, ()))):
            return self.choices[j][int(value)]
        return str(int(value) if j in self.whole and value.is_integer() else value)

    def _values(self, output: str) -> list[float]:
        last = output.strip().replace("\r", "\n").rpartition("\n")[2]
        with suppress(ValueError):
            if len(values := printed_numbers(last)) == 1 + sum(self.counts):
                return values
        printed = f"printed {last[:200]!r} as its last line" if last else "printed nothing"
        m, p = self.counts
        raise ProgramError(f"{printed}, but that must be {1 + m + p} numbers: f, {m} g and {p} h")

    def _output(self, line: str) -> str:
        """What one call prints. Whatever happens, nothing that it started is left running."""
        child, late = Child(self.command, self.folder), threading.Event()
        out, err = Tail(child.stdout), Tail(child.stderr)

        def expire() -> None:
            late.set()
            child.kill()

        timer = threading.Timer(self.timeout, expire)
        try:
            timer.start()
            with suppress(OSError), child.stdin:
                child.stdin.write(f"{line}\n".encode())
            child.process.wait()
        finally:
            timer.cancel()
            status = child.end()
        if not status and not late.is_set():  # a shell whose child is killed first may still exit with 0
            return out.text()
        if not late.is_set() and (-status in _STOPPING or status - 128 in _STOPPING):
            time.sleep(_GRACE_SECONDS)  # if the command is being stopped too, this call has not failed
        cause = f"passed its timeout of {self.timeout:g} s" if late.is_set() else ending(status)
        raise ProgramError(cause + last_lines(err.text() or out.text()))
