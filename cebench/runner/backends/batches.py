"""The work that a backend is given, and how it is dealt out."""

import threading
from collections import deque
from collections.abc import Callable, Generator
from typing import TypeAlias

from cebench.config.plan import Job

Work: TypeAlias = list[tuple[Job, list[int]]]
"""Jobs, each with the numbers of the runs to compute."""
Executor: TypeAlias = Callable[[Work], Generator[str, None, None]]
"""Computes work, and gives each run's record."""


class Batches:
    """Deals out work in batches that take about `seconds`. A job's first batch is one run, to time it."""

    def __init__(self, work: Work, seconds: float) -> None:
        self._work = deque((job, deque(runs)) for job, runs in work if runs)
        self._seconds = seconds
        self._sizes: dict[str, int] = {}
        self._lock = threading.Lock()

    def take(self) -> tuple[Job, list[int]] | None:
        with self._lock:
            if not self._work:
                return None
            job, runs = self._work[0]
            batch = [runs.popleft() for _ in range(min(self._sizes.get(job.key, 1), len(runs)))]
            if not runs:
                self._work.popleft()
            return job, batch

    def timed(self, job: Job, runs: int, seconds: float) -> None:
        """Say how long a batch took."""
        self._sizes[job.key] = max(1, min(4 * runs, int(self._seconds * runs / max(seconds, 1e-6))))
