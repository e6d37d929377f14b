"""Computes runs of one setting in this process, and gives their records."""

import pickle
import time
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import Any

from numba.core import event

from cebench.config.setting import Setting
from cebench.config.user_code.tracebacks import describe_failure
from cebench.core.cfuncs.built_in import c_functions
from cebench.core.single_run import run_once, run_seed
from cebench.core.specialised import specialised
from cebench.store.records import Run
from cebench.support.errors import InputError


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


def prepare(setting: Setting) -> None:
    """Compile a setting's problem, so that no run has to wait for that."""
    if (problem := _loaded(setting.load_problem)).compile:
        c_functions(problem)


def compute(setting: Setting, runs: Iterable[int], clock: Callable[[bool], None] | None = None) -> Iterator[str]:
    """The record of each run, as it finishes. `clock` hears when a run's time starts and stops counting."""
    problem, algorithm = _loaded(setting.load_problem), _loaded(setting.load_algorithm)
    parameters = algorithm.parameters.model_validate(setting.params).resolve(problem.n, setting.conditions)
    evaluations = setting.planned * setting.conditions.budget * (not setting.conditions.stop_at_success)
    algorithm = specialised(algorithm, problem, parameters, setting.conditions, evaluations)
    for run in runs:
        seed, stopwatch = run_seed(setting.seed, setting.problem, run), _Stopwatch(clock or (lambda on: None))
        try:
            with event.install_listener("numba:compiler_lock", stopwatch):
                result = vars(run_once(problem, algorithm, parameters, setting.conditions, seed))
            kept = {name: value for name, value in result.items() if name not in ("x", "g", "h")}
            line = Run(setting.key, run, "ok", seed, seconds=stopwatch.read(), x=result["x"].tolist(), **kept).line()
        except (Exception, SystemExit) as error:
            if isinstance(error, InputError) and error.problem == setting.problem:
                raise  # no run of this problem could do better
            line = setting.failure(run, describe_failure(error))
        yield line
