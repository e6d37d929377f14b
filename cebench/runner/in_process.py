"""The run of `cebench.solve`. However it is stopped, its best point is not lost."""

from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.best_so_far import found_at, stopped_result
from cebench.core.evaluator.python import Evaluator
from cebench.core.problem import Problem
from cebench.core.result import Conditions, Result
from cebench.core.single_run import run_with
from cebench.runner.compute import Stopwatch
from cebench.runner.journal import Journal
from cebench.runner.watching import repeating
from cebench.store.calls import CALLS, calls_file
from cebench.support.errors import InputError
from cebench.support.source_digest import digest


class _TimeIsUp(BaseException):
    pass


def calls_place(folder: object, lineage: str, conditions: Conditions) -> Path:
    """The file for a run's calls, in a folder that is laid out as a results folder is."""
    if not isinstance(folder, str | PathLike):
        raise InputError(f'keep_calls takes a folder, such as "results/wing", not {folder!r:.60}')
    if not lineage:
        raise InputError(
            "keep_calls needs a program, or a Problem with keep_calls=True that is named by its file, as in "
            '"beam.py:problem". Only a file can show that the problem is still the one that made the calls.'
        )
    return calls_file(Path(folder).resolve() / CALLS, lineage, digest(conditions), 1)


class Solving(NamedTuple):
    """`calls` is the file for the run's calls, if they are to be kept."""

    problem: Problem
    conditions: Conditions
    time_limit: float | None
    calls: Path | None

    def run(self, algorithm: Algorithm, parameters: Parameters, seed: int) -> Result:
        """What stops the run passes on, with the best point so far as its attribute `result`."""
        with ExitStack() as stack:
            if self.calls:
                evaluator = stack.enter_context(closing(Journal(self.calls, self.problem, self.conditions))).evaluator
            else:
                evaluator = Evaluator(self.problem, self.conditions)
            if self.time_limit:
                _limit_time(stack, evaluator, self.time_limit)
            try:
                return run_with(evaluator, algorithm, parameters, seed)
            except _TimeIsUp:
                result = stopped_result(evaluator)
                assert result
                return replace(result, details=result.details | {"stopped": "time limit"})
            except BaseException as error:
                if (result := stopped_result(evaluator)) and not hasattr(error, "result"):
                    _attach(error, result)
                raise


def _limit_time(stack: ExitStack, evaluator: Evaluator, seconds: float) -> None:
    """A call under way is let finish, and so is the run until it has a point to give."""
    stopwatch = Stopwatch(lambda on: None)
    stopwatch.start()

    def check() -> None:
        if stopwatch.read() > seconds and found_at(evaluator):
            evaluator.fail(_TimeIsUp())

    stack.enter_context(stopwatch.listening())
    stack.enter_context(repeating(check, 0.02))


def _attach(error: BaseException, result: Result) -> None:
    with suppress(AttributeError):  # a frozen dataclass
        error.result = result  # type: ignore[attr-defined]
        error.add_note(
            f"The best point after {result.evaluations:,} evaluations is this exception's `result`: "
            f"f = {result.f:.10g}, {'feasible' if result.feasible else 'infeasible'}, at {result.x.tolist()!r:.2000}"
        )
