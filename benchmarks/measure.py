"""Times a whole command, or a piece of work."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import psutil


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """The peak of the largest process."""
    cpu_seconds: float


def cebench(folder: str | Path, *arguments: object, **environment: str) -> Cost:
    start, peak, cpu = time.perf_counter(), 0, sum(os.times()[2:4])
    words = [sys.executable, "-m", "cebench", *map(str, arguments)]
    quiet = subprocess.DEVNULL
    with psutil.Popen(words, cwd=folder, env=os.environ | environment, stdout=quiet, stderr=quiet) as process:
        while process.poll() is None:
            try:
                peak = max(peak, *(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
                process.wait(0.1)
            except psutil.Error:
                continue
    if process.returncode:
        raise RuntimeError(f"cebench {' '.join(words[3:])} exited with {process.returncode}")
    return Cost(time.perf_counter() - start, peak / 1e6, sum(os.times()[2:4]) - cpu)


def least_seconds(work: Callable[[], object]) -> float:
    """The least CPU time of three."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)
