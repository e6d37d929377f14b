"""Finds and kills a program and all the processes that it started.

A process group of its own would be simpler, but would outlive a worker that is killed. So a member of the family is
known by a mark in the environment that it inherits, or by its descent from a member.
"""

import os
import time
import uuid
from contextlib import suppress
from dataclasses import dataclass, field

import psutil

_MARK = "CEBENCH_CALL"

_EXEC_SECONDS = 1.0
"""How long an orphan that runs without an environment is taken to be in exec, and not to have cleared it."""

_SPARE_LOOKS = 10
"""How often processes that ended unexamined earn another look. On a busy machine there are always some."""


@dataclass
class _Look:
    """What one pass over the machine's processes found."""

    members: set[psutil.Process] = field(default_factory=set)
    settled: set[int] = field(default_factory=set)  # these need no second look
    in_exec: bool = False  # an orphan's mark cannot be read yet
    missed: bool = False  # a process ended unexamined, and may have forked first


def _is_orphan(process: psutil.Process) -> bool:
    """Linux gives an orphan to init, or to an ancestor that has asked for it."""
    return process.ppid() in (1, os.getpid(), *(parent.pid for parent in psutil.Process().parents()))


def _environment(process: psutil.Process) -> dict[str, str] | None:
    """None if it must be read again. Linux shows none during exec, and cuts short a reading that exec interrupts."""
    first = process.environ()
    if not first and psutil.LINUX:
        status = process.status()
        if status == psutil.STATUS_ZOMBIE:
            raise psutil.ZombieProcess(process.pid)
        if status in (psutil.STATUS_RUNNING, psutil.STATUS_DISK_SLEEP) and _is_orphan(process):
            return None
    return first if _MARK in first or process.environ() == first else None


class Family:
    """Make it before the program starts, and add `mark` to the program's environment."""

    def __init__(self) -> None:
        self.mark = {_MARK: uuid.uuid4().hex}
        self._older = set(psutil.pids())

    def _look(self, head: int | None, settled: set[int]) -> _Look:
        look = _Look()
        for pid in set(psutil.pids()) - settled:
            try:
                process = psutil.Process(pid)
                environment = self.mark if pid == head else _environment(process)
                if environment is None:
                    look.in_exec = True
                elif environment.get(_MARK) == self.mark[_MARK]:
                    look.members |= {process, *process.children(recursive=True)}
                if environment:  # one that shows none may be in exec, and lose its parent before the next look
                    look.settled.add(pid)
            except psutil.Error:
                look.missed = True
                look.settled.add(pid)
        return look

    def cpu_seconds(self, head: int | None) -> float:
        """What the family has used so far. `head` is the program's own pid, or None once that has been reaped."""
        seconds = 0.0
        for member in self._look(head, self._older).members:
            with suppress(psutil.Error):
                seconds += sum(member.cpu_times()[:4])
        return seconds

    def kill(self, head: int | None) -> None:
        """Look and kill until a look leaves no doubt, since members fork, exec and end in the meantime."""
        settled, spare, deadline = set(self._older), _SPARE_LOOKS, time.monotonic() + _EXEC_SECONDS
        while True:
            look = self._look(head, settled)
            settled |= look.settled
            for member in look.members:
                with suppress(psutil.Error):
                    member.kill()
            if look.members:
                continue
            if look.in_exec and time.monotonic() < deadline:
                time.sleep(0.001)
            elif look.missed and spare:
                spare -= 1
            else:
                return
