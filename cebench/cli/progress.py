"""Shows how far a command's runs have come: a bar on a terminal, and elsewhere a line now and then, for a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich import progress
from rich.console import Console

from cebench.cli.output import say
from cebench.jit import disk_cache
from cebench.report.tables.formats.text import printable
from cebench.runner.run import Progress, Status


class _Display:
    def __init__(self, name: str) -> None:
        self._name, self._status, self._compilers = printable(name), Status(0, 0, 0.0), 0
        self._shown, self._told_of_compiling = time.monotonic(), False
        self._first = self._shown, 0.0  # the time and the share at the first run's end, after most of the compiling
        self.bar = progress.Progress(
            progress.TextColumn(self._name.replace("{", "{{").replace("}", "}}"), markup=False),
            progress.BarColumn(),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.description}", markup=False),
            console=Console(stderr=True),
            disable=not sys.stderr.isatty(),
            transient=True,
            refresh_per_second=5,
            redirect_stdout=False,
        )
        self._task = self.bar.add_task("", total=1)

    def _show(self) -> None:
        (done, total, share), (since, before), self._shown = self._status, self._first, time.monotonic()
        text = f"{done:,} of {total:,} runs"
        if share > before and done > 1:
            left = timedelta(seconds=round((self._shown - since) * (1 - share) / (share - before)))
            text += f", {share:.0%} of the work, about {left} left"
        if self.bar.disable:
            say(f"{self._name}: {text}")
        else:
            compiling = f"; compiling in {self._compilers} processes" if self._compilers > 1 else "; compiling"
            self.bar.update(self._task, completed=share, description=text + compiling * (self._compilers > 0))
            self.bar.start()

    def update(self, status: Status) -> None:
        self._status = status
        if status.done == 1:
            self._first = time.monotonic(), status.share
        if not status.done or time.monotonic() - self._shown >= (30 if self.bar.disable else 0.1):
            self._show()

    def compiling(self, begins: bool) -> None:
        self._compilers += 1 if begins else -1
        if self._status.total and not self.bar.disable:
            self._show()
        elif self._status.total and not self._told_of_compiling:
            self._told_of_compiling = True
            say(f"{self._name}: compiling what has not run on this machine before")


@contextmanager
def progress_bar(name: str) -> Iterator[Progress]:
    display = _Display(name)
    disk_cache.listeners.append(display.compiling)
    try:
        yield display.update
    finally:
        disk_cache.listeners.remove(display.compiling)
        if display.bar.live.is_started:
            display.bar.stop()
