"""Refuses a problem in Python whose constraints return the wrong thing, before any run is made or stored.

Only a call can tell, and every call is counted. So a worker starts one of the problem's pending runs, and breaks
off after its first point. When that run is then made, it is handed the values in place of the same calls.
"""

import base64
import pickle
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from cebench.config.plan import Plan
from cebench.config.setting import Setting
from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.evaluator.python import Evaluator
from cebench.core.global_seeds import global_states, set_global_states
from cebench.core.problem import Problem
from cebench.core.result import Conditions
from cebench.core.single_run import run_once
from cebench.runner.backends.batches import Executor, Work
from cebench.runner.journal import intercepted
from cebench.store.reading import parse_run
from cebench.support.arrays import Vector


class _Call(NamedTuple):
    x: Vector
    value: Any
    states: tuple[Any, Any]  # of the global generators afterwards, since a noisy problem draws from them


class _SecondPoint(BaseException):
    """Breaks the run off."""


def vetted(plan: Plan, pending: Callable[[], Work], executor: Executor) -> Executor:
    """Try each problem in Python, and give the executor that goes on from there. Raises InputError for a wrong one."""
    unknown = {name for name, problem in plan.experiment.problems.items() if problem.inequalities is None}
    chosen: dict[str, tuple[Setting, int]] = {}
    if unknown:
        own = {cell.key for cell in plan.experiment.cells if ":" in cell.algorithm}
        for setting, runs in sorted(pending(), key=lambda item: item[0].key in own):  # rather not start a user's twice
            if setting.problem in unknown and not setting.lineage:  # whose first call may be on record already
                chosen.setdefault(setting.problem, (setting, runs[0]))
    if not chosen:
        return executor
    with closing(executor([(_trial(setting), [run]) for setting, run in chosen.values()])) as lines:
        tried = {parse_run(line).key: line for line in lines}

    def execute(work: Work) -> Generator[str, None, None]:
        rest: Work = []
        for setting, runs in work:
            first = parse_run(tried[setting.key]) if setting.key in tried else None
            if first and first.run in runs:
                runs = [run for run in runs if run != first.run]
                if first.status == "failed":  # so the run itself has failed, at its first point
                    yield tried[setting.key]
                else:
                    load = partial(_replaying, setting.load_problem, first.details["calls"])
                    rest.append((replace(setting, load_problem=pickle.dumps(load)), [first.run]))
            rest += [(setting, runs)] * bool(runs)
        yield from executor(rest) if rest else ()

    return execute


def _trial(setting: Setting) -> Setting:
    """A setting whose record carries the calls at the first point. Its own problem is only a stand-in."""
    return replace(
        setting,
        load_problem=pickle.dumps(partial(Problem, setting.problem, [(0, 0)], sum)),
        load_algorithm=pickle.dumps(partial(_trial_algorithm, setting)),
        params={},
        conditions=Conditions(1),
    )


def _trial_algorithm(setting: Setting) -> Algorithm:
    """It loads the user's files here, so that importing them does not count against the run's time limit."""
    problem, algorithm = pickle.loads(setting.load_problem)(), pickle.loads(setting.load_algorithm)()
    return Algorithm("", "", "", Parameters, partial(_first_point, setting, problem, algorithm), built_in=False)


def _first_point(
    setting: Setting, problem: Problem, algorithm: Algorithm, stand_in: Evaluator, seed: int, _: Parameters
) -> dict[str, Any]:
    calls: dict[str, _Call] = {}

    def record(role: str, function: Any, x: Vector) -> Any:
        if role in calls:
            raise _SecondPoint
        value = function(x.copy())
        calls[role] = _Call(x, value, global_states())
        return value

    parameters = algorithm.parameters.model_validate(setting.params).resolve(problem.n, setting.conditions)
    with suppress(_SecondPoint):
        if problem.on_failure == "stop":  # any other may take several calls to show its constraints
            run_once(intercepted(problem, record), algorithm, parameters, setting.conditions, seed)
    stand_in([0])
    plain = {role: call._replace(value=_plain(call.value)) for role, call in calls.items()}
    return {"calls": base64.b64encode(pickle.dumps(plain)).decode()}


def _plain(value: Any) -> Any:
    """An array stays one, since a vectorised problem's list of rows would be read as columns."""
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return np.array(value) if np.ndim(value) else np.asarray(value).tolist()


def _replaying(load_problem: bytes, recorded: str) -> Problem:
    calls: dict[str, _Call] = pickle.loads(base64.b64decode(recorded))

    def replay(role: str, function: Any, x: Vector) -> Any:
        call = calls.pop(role, None)
        if call is None or not np.array_equal(call.x, x):  # the latter only if the algorithm ignores its seed
            return function(x)
        set_global_states(call.states)
        return call.value

    return intercepted(pickle.loads(load_problem)(), replay)
