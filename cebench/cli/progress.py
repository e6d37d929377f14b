"""Shows how far a command's runs have come: a bar on a terminal, and elsewhere a line now and then, for a log."""

import math
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich import progress
from rich.console import Console, RenderableType
from rich.text import Text

from cebench.cli.output import say
from cebench.jit import disk_cache
from cebench.report.tables.formats.text import printable
from cebench.runner.tally import Status
from cebench.runner.watching import Standing
from cebench.store.records import Experiment

_MOST_LINES = 4
_LOG_SECONDS = 30


class _Bar(progress.Progress):
    lines: tuple[str, ...] = ()  # under the bar

    def get_renderables(self) -> Iterable[RenderableType]:
        yield from super().get_renderables()
        yield from (Text(f"  {line}", no_wrap=True, overflow="ellipsis") for line in self.lines)


class Display:
    """A Progress. `status` is the latest that it heard of."""

    def __init__(self, experiment: Experiment, name: str) -> None:
        self._name, self.status, self._compilers = printable(name), Status(0, 0, 0.0), 0
        self._cells = {cell.key: cell for cell in reversed(experiment.cells)}
        self._is_one_run = sum(experiment.runs_by_key().values()) == 1
        self._shown, self._told_of_compiling = time.monotonic(), False
        self._origin: tuple[float, float] | None = None  # the time and the share from which the pace is measured
        self.bar = _Bar(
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

    def _line(self, standing: Standing) -> str:
        cell, best = self._cells[standing.key], standing.best
        text = f"{standing.evaluations:,} of {cell.budget:,} evaluations"
        if best and math.isfinite(best.f):
            text += f", best f = {best.f:.7g}, {'feasible' if best.feasible else 'infeasible'}"
        return text if self._is_one_run else printable(f"{cell.problem}, {cell.label}, run {standing.run}: {text}")

    def _show(self) -> None:
        status, self._shown = self.status, time.monotonic()
        since, before = self._origin or (self._shown, status.share)
        parts = [] if self._is_one_run else [f"{status.done:,} of {status.total:,} runs"]
        if status.share > before:
            seconds = (self._shown - since) * (1 - status.share) / (status.share - before)
            parts += [f"{status.share:.0%} of the work", f"about {timedelta(seconds=round(min(seconds, 1e12)))} left"]
        lines = tuple(map(self._line, status.running[:_MOST_LINES]))
        if not self.bar.disable:
            compiling = f"compiling in {self._compilers} processes" if self._compilers > 1 else "compiling"
            text = "; ".join(filter(None, [", ".join(parts), compiling * (self._compilers > 0)]))
            self.bar.lines = lines
            self.bar.update(self._task, completed=status.share, description=text)
            self.bar.start()
        elif text := "; ".join(filter(None, [", ".join(parts), *lines[:1]])):
            say(f"{self._name}: {text}")

    def __call__(self, status: Status) -> None:
        before, self.status = self.status, status
        if status.share and (self._origin is None or status.replayed != before.replayed):
            self._origin = time.monotonic(), status.share
        if not before.total or time.monotonic() - self._shown >= (_LOG_SECONDS if self.bar.disable else 0.1):
            self._show()

    def compiling(self, begins: bool) -> None:
        self._compilers += 1 if begins else -1
        if not self.status.done:  # most of the compiling comes before the first run's end
            self._origin = None
        if self.status.total and not self.bar.disable:
            self._show()
        elif self.status.total and not self._told_of_compiling:
            self._told_of_compiling = True
            say(f"{self._name}: compiling what has not run on this machine before")


@contextmanager
def progress_bar(experiment: Experiment, name: str = "") -> Iterator[Display]:
    display = Display(experiment, name or experiment.name)
    disk_cache.listeners.append(display.compiling)
    try:
        yield display
    finally:
        disk_cache.listeners.remove(display.compiling)
        if display.bar.live.is_started:
            display.bar.stop()
