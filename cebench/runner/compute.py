"""Computes runs of one setting in this process, and gives their records."""

import pickle
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, suppress
from functools import lru_cache
from typing import Any

from numba.core import event

from cebench.config.setting import Setting
from cebench.config.user_code.tracebacks import describe_failure
from cebench.core.best_so_far import active_inequalities
from cebench.core.cfuncs.built_in import c_functions
from cebench.core.evaluator.python import Evaluator
from cebench.core.interrupts import interruptible
from cebench.core.result import Result
from cebench.core.single_run import run_guarded, run_seed
from cebench.core.specialised import specialised
from cebench.runner.journal import Journal
from cebench.runner.watching import Standing, Watcher, repeating
from cebench.store.records import Run
from cebench.support.errors import InputError, StorageError


class Stopwatch(event.Listener):
    """Times a run without the time that numba takes to compile or to load. It tells `report` when it runs."""

    def __init__(self, report: Callable[[bool], None]) -> None:
        self.report, self.seconds, self.since, self.depth = report, 0.0, 0.0, 1

    def start(self) -> None:
        """Count from 0. It stands still until then."""
        self.seconds, self.depth = 0.0, 1
        self.on_end(None)

    def on_start(self, _: object) -> None:
        self.depth += 1
        if self.depth == 1:
            self.seconds += time.perf_counter() - self.since
            self.report(False)

    def on_end(self, _: object) -> None:
        if self.depth == 1:
            self.report(True)
            self.since = time.perf_counter()
        self.depth -= 1

    def read(self) -> float:
        return self.seconds + (0.0 if self.depth else time.perf_counter() - self.since)

    def listening(self) -> AbstractContextManager[Any]:
        return event.install_listener("numba:compiler_lock", self)


@lru_cache(maxsize=1024)
def _loaded(load: bytes) -> Any:
    return pickle.loads(load)()


def prepare(setting: Setting) -> None:
    """Compile a setting's problem, so that no run has to wait for that."""
    if (problem := _loaded(setting.load_problem)).compile:
        c_functions(problem)


def _record(setting: Setting, run: int, seed: int, result: Result, evaluator: Evaluator, seconds: float) -> str:
    values = vars(result) | {name: getattr(result, name).tolist() for name in ("x", "g", "h")}
    active = active_inequalities(evaluator, result.g) if setting.is_design else []
    return Run(setting.key, run, "ok", seed, seconds=round(seconds, 6), active=active, **values).line()


def compute(setting: Setting, runs: Iterable[int], clock: Callable[[bool], None] | None = None) -> Iterator[str]:
    """The record of each run, as it finishes. `clock` hears when a run's time starts and stops counting."""
    problem, algorithm = _loaded(setting.load_problem), _loaded(setting.load_algorithm)
    parameters = algorithm.parameters.model_validate(setting.params).resolve(problem.n, setting.conditions)
    evaluations = setting.planned * setting.conditions.budget * (not setting.conditions.stop_at_success)
    watcher, stopwatch = Watcher(setting.key), Stopwatch(clock or (lambda on: None))

    def made(run: int) -> str:
        seed, path = run_seed(setting.seed, setting.problem, run), setting.calls_file(run)
        journal = Journal(path, problem, setting.conditions) if path else None
        stopwatch.start()
        try:
            evaluator = journal.evaluator if journal else Evaluator(problem, setting.conditions)
            watcher.follow(run, evaluator, journal)
            result = run_guarded(evaluator, algorithm, parameters, seed)
            return _record(
                setting, run, seed, result, evaluator, stopwatch.read() + (journal.seconds if journal else 0)
            )
        except KeyboardInterrupt:
            watcher.report()
            raise
        except (Exception, SystemExit) as error:
            if isinstance(error, StorageError) or (isinstance(error, InputError) and error.problem == setting.problem):
                raise  # no run of this problem could do better
            return failure(setting, run, describe_failure(error), watcher.standing())
        finally:
            watcher.leave()
            if journal:
                journal.close()

    with interruptible(watcher.stop):  # which guards the compiling too
        with suppress(Exception):  # each run will report it
            prepare(setting)
        algorithm = specialised(algorithm, problem, parameters, setting.conditions, evaluations)
        with stopwatch.listening(), repeating(watcher.report):
            yield from map(made, runs)


def failure(setting: Setting, run: int, error: str, standing: Standing | None = None) -> str:
    """The record of a failed run, with its best point so far. Having no answer, it never counts as feasible."""
    reached: dict[str, Any] = {}
    if standing and standing.best:
        reached = standing.best._asdict() | {"evaluations": standing.evaluations, "feasible": False}
    return Run(setting.key, run, "failed", run_seed(setting.seed, setting.problem, run), error=error, **reached).line()
