"""A setting as it travels to a worker, and the records of its runs."""

import pickle
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from numba.core import event

from cebench.core.errors import InputError
from cebench.core.result import Conditions
from cebench.core.running import run_once, run_seed
from cebench.store.places import PACKAGE
from cebench.store.records import Run


@dataclass(frozen=True)
class Job:
    """All that a worker needs to compute runs of one setting. The two `load`s are pickled functions."""

    key: str
    load_problem: bytes
    load_algorithm: bytes
    params: dict[str, Any]
    conditions: Conditions
    problem: str
    seed: int
    time_limit: float | None
    built_in: bool

    def failure(self, run: int, error: str) -> str:
        """The record of a failed run."""
        return Run(self.key, run, "failed", run_seed(self.seed, self.problem, run), error=error).line()


class _Stopwatch(event.Listener):
    """Times a run without the time that numba takes to compile or to load. It tells `report` when it runs."""

    def __init__(self, report: Callable[[bool], None]) -> None:
        self.report, self.seconds, self.since, self.depth = report, 0.0, 0.0, 1
        self.on_end(None)

    def on_start(self, _: object) -> None:
        self.depth += 1
        if self.depth == 1:
            self.seconds += time.perf_counter() - self.since
            self.report(False)

    def on_end(self, _: object) -> None:
        self.depth -= 1
        if self.depth == 0:
            self.report(True)
            self.since = time.perf_counter()

    def read(self) -> float:
        return round(self.seconds + time.perf_counter() - self.since, 6)


@lru_cache(maxsize=1024)
def _loaded(load: bytes) -> Any:
    return pickle.loads(load)()


def describe_failure(error: BaseException) -> str:
    """The exception, after the lines outside cebench that led to it."""
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not frame.filename.startswith(str(PACKAGE))]
    lines = [f"{frame.filename}, line {frame.lineno}, in {frame.name}: {frame.line}" for frame in theirs]
    shown = lines if len(lines) <= 6 else [*lines[:3], "...", *lines[-2:]]
    return "\n".join([*shown, "".join(traceback.format_exception_only(error)).strip()[:2000]])


def compute(job: Job, runs: Iterable[int], clock: Callable[[bool], None] | None = None) -> Iterator[str]:
    """The record of each run, as it finishes. `clock` hears when a run's time starts and stops counting."""
    problem, algorithm = _loaded(job.load_problem), _loaded(job.load_algorithm)
    parameters = algorithm.parameters.model_validate(job.params).resolve(problem.n, job.conditions)
    for run in runs:
        seed, stopwatch = run_seed(job.seed, job.problem, run), _Stopwatch(clock or (lambda on: None))
        try:
            with event.install_listener("numba:compiler_lock", stopwatch):
                result = vars(run_once(problem, algorithm, parameters, job.conditions, seed))
            kept = {name: value for name, value in result.items() if name not in ("x", "g", "h")}
            line = Run(job.key, run, "ok", seed, seconds=stopwatch.read(), x=result["x"].tolist(), **kept).line()
        except (Exception, SystemExit) as error:
            if isinstance(error, InputError) and error.problem == job.problem:
                raise  # no run of this problem could do better
            line = job.failure(run, describe_failure(error))
        yield line
