"""The work that a backend is given, and how it is dealt out."""

import threading
from collections import deque
from collections.abc import Callable, Generator
from typing import TypeAlias

from cebench.config.setting import Setting

Work: TypeAlias = list[tuple[Setting, list[int]]]
"""Settings, each with the numbers of the runs to compute."""
Executor: TypeAlias = Callable[[Work], Generator[str, None, None]]
"""Computes work, and gives each run's record."""


class Batches:
    """Deals out work in batches that take about `seconds`. A setting's first batch is one run, to time it."""

    def __init__(self, work: Work, seconds: float) -> None:
        self._work = deque((setting, deque(runs)) for setting, runs in work if runs)
        self._seconds = seconds
        self._sizes: dict[str, int] = {}
        self._lock = threading.Lock()

    def take(self) -> tuple[Setting, list[int]] | None:
        with self._lock:
            if not self._work:
                return None
            setting, runs = self._work[0]
            batch = [runs.popleft() for _ in range(min(self._sizes.get(setting.key, 1), len(runs)))]
            if not runs:
                self._work.popleft()
            return setting, batch

    def timed(self, setting: Setting, runs: int, seconds: float) -> None:
        """Say how long a batch took."""
        self._sizes[setting.key] = max(1, min(4 * runs, int(self._seconds * runs / max(seconds, 1e-6))))
