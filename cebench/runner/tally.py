"""Counts how far a command's runs have come."""

import threading
import time
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from cebench.runner.backends.batches import Work
from cebench.runner.watching import Standing


class Status(NamedTuple):
    """How many runs are done, of how many to compute, and what share of the whole cost has been spent.

    `running` has the runs under way. `replayed` grows while they replay calls, which says nothing of the time left.
    """

    done: int
    total: int
    share: float
    running: tuple[Standing, ...] = ()
    replayed: int = 0


Progress: TypeAlias = Callable[[Status], None]


class Tally:
    """Tells `progress` of each change, from one thread at a time."""

    def __init__(self, work: Work, progress: Progress) -> None:
        self.total = sum(len(runs) for _, runs in work)
        self._settings = {setting.key: setting for setting, _ in work}
        self._whole = sum(setting.cost * len(runs) for setting, runs in work)
        self._progress, self._lock = progress, threading.Lock()
        self._done, self._spent, self._replayed = 0, 0.0, 0
        self._running: dict[tuple[str, int], tuple[Standing, float]] = {}  # each with the time of its first report
        self._tell()

    def _cost_so_far(self, standing: Standing, since: float) -> float:
        setting = self._settings[standing.key]
        of_time = (time.monotonic() - since) / setting.time_limit if setting.time_limit else 0.0
        return setting.cost * min(max(standing.evaluations / setting.conditions.budget, of_time), 1.0)

    def _tell(self) -> None:
        spent = self._spent + sum(self._cost_so_far(*each) for each in self._running.values())
        running = tuple(standing for standing, _ in self._running.values())
        self._progress(Status(self._done, self.total, spent / self._whole, running, self._replayed))

    def stands(self, standing: Standing) -> None:
        if standing.key in self._settings and standing.evaluations:
            with self._lock:
                before, since = self._running.get((standing.key, standing.run), (None, time.monotonic()))
                self._replayed += standing.replayed - (before.replayed if before else 0)
                self._running[standing.key, standing.run] = standing, since
                self._tell()

    def finished(self, record: str) -> None:
        _, _, _, key, _, _, run, _ = record.split('"', 7)  # it starts as {"key":"...","run":1,"
        with self._lock:
            self._running.pop((key, int(run.strip(":,"))), None)
            self._done += 1
            self._spent += self._settings[key].cost
            self._tell()
