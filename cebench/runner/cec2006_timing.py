"""Measures T1 and T2 of the CEC protocols: the time of so many evaluations, alone and inside an algorithm.

Only built-in problems are timed, since calls of a user's problem outside a run would go uncounted.
"""

import math
import time
from collections.abc import Container
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np

from cebench.config.plan import Plan
from cebench.config.setting import Setting
from cebench.core.cfuncs.built_in import c_functions
from cebench.core.cfuncs.user_python import address
from cebench.core.problem import Problem
from cebench.jit.decorators import kernel
from cebench.jit.pointers import call
from cebench.problems.registry import problem_part, problems
from cebench.runner.backends.local import run_locally
from cebench.store.reading import parse_run
from cebench.store.records import timing_name
from cebench.support.arrays import Matrix
from cebench.support.source_digest import digest

POINTS = 10_000
"""T1 takes this many points in turn, and starts again if it needs more evaluations."""


def _repeats(evaluations: int) -> range:
    """A short time is the least of three, which leaves out imports and most of what else the machine does."""
    return range(1, 4 if evaluations <= POINTS else 2)


@kernel
def _evaluate_all(objective: int, constraints: int, points: int, n: int, out: int, evaluations: int) -> None:
    for done in range(0, evaluations, POINTS):
        for k in range(min(POINTS, evaluations - done)):
            call(objective, points + 8 * n * k, out)
            call(constraints, points + 8 * n * k, out)


def _uniform_points(problem: Problem) -> Matrix:
    """A discrete variable takes only its allowed values, as it does in a run."""
    rng, lower, upper = np.random.default_rng(0), problem.lower, problem.upper
    points = rng.uniform(lower, upper, (POINTS, problem.n))
    for j in problem.integers:
        points[:, j] = rng.integers(math.ceil(lower[j]), math.floor(upper[j]), POINTS, endpoint=True)
    for j, values in problem.values.items():
        points[:, j] = rng.choice(values, POINTS)
    return points


def _t1(problem: Problem, evaluations: int) -> float:
    """f and the constraints at uniform points, one point a call, with no arithmetic on violations."""
    points = _uniform_points(problem)
    out = np.empty(1 + sum(problem.counts or ()))
    objective, constraints = (address(function.ctypes) for function in c_functions(problem))
    seconds = []
    for _ in _repeats(evaluations):
        start = time.perf_counter()
        _evaluate_all(objective, constraints, points.ctypes.data, problem.n, out.ctypes.data, evaluations)
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def _t2(settings: list[Setting], evaluations: int) -> dict[str, float]:
    """By key, for the settings of which a run finishes. A run that ends early is scaled up to the full count."""
    work = []
    for setting in settings:
        conditions = replace(setting.conditions, budget=evaluations, checkpoints=(), stop_at_success=False, samples=0)
        work.append((replace(setting, conditions=conditions), list(_repeats(evaluations))))
    seconds: dict[str, list[float]] = {}
    for run in map(parse_run, run_locally(work, jobs=1)):
        if run.seconds and run.evaluations:
            seconds.setdefault(run.key, []).append(run.seconds * evaluations / run.evaluations)
    return {key: min(times) for key, times in seconds.items()}


def measure(plan: Plan, working: Container[str], previous: dict[str, Any]) -> dict[str, Any]:
    """The experiment's measurements: for each table that needs them, each label's T1, T2 and number of problems.

    Only the cells with `working` keys are timed: those of which a run has finished.
    A label keeps its figures of the `previous` measurements for as long as its cells are the same.
    """
    known, experiment = problems(), plan.experiment
    timed = {n for n, info in experiment.problems.items() if n in known and info.code == problem_part(known[n]).digest}
    keys: dict[str, dict[str, str]] = {}
    for cell in experiment.cells:
        if cell.problem in timed and cell.key in working:
            keys.setdefault(cell.label, {})[cell.problem] = cell.key
    names = {table.timed: timing_name(table.timed) for table in experiment.tables if table.timed}
    return {name: _timings(plan, keys, evaluations, previous.get(name, {})) for evaluations, name in names.items()}


def _timings(plan: Plan, keys: dict[str, dict[str, str]], evaluations: int, before: dict[str, Any]) -> dict[str, Any]:
    """`keys` has those of each label's cells, by problem."""
    known, found = problems(), {}
    t1: dict[str, float] = {}
    for label, cells in keys.items():
        if before.get(label, {}).get("cells") == digest(cells):
            found[label] = before[label]
            continue
        t2 = _t2([plan.settings[key] for key in cells.values()], evaluations)
        if finished := [name for name, key in cells.items() if key in t2]:
            t1 |= {name: _t1(known[name], evaluations) for name in finished if name not in t1}
            T1, T2 = fmean(t1[name] for name in finished), fmean(t2.values())
            found[label] = {"T1": T1, "T2": T2, "problems": len(finished), "cells": digest(cells)}
    return found
