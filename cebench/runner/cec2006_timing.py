"""Measures T1 and T2 of CEC 2006: the time of 10,000 evaluations, alone and inside an algorithm.

Only built-in problems are timed, since calls of a user's problem outside a run would go uncounted.
"""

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
from cebench.support.source_digest import digest

EVALUATIONS = 10_000
REPEATS = 3
"""A time is the least of this many, which leaves out imports and most of what else the machine does."""


@kernel
def _evaluate_all(objective: int, constraints: int, points: int, n: int, out: int) -> None:
    for k in range(EVALUATIONS):
        call(objective, points + 8 * n * k, out)
        call(constraints, points + 8 * n * k, out)


def _t1(problem: Problem) -> float:
    """f and the constraints at uniform points, one point a call, with no arithmetic on violations."""
    points = np.random.default_rng(0).uniform(problem.lower, problem.upper, (EVALUATIONS, problem.n))
    out = np.empty(1 + sum(problem.counts or ()))
    objective, constraints = (address(function.ctypes) for function in c_functions(problem))
    seconds = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        _evaluate_all(objective, constraints, points.ctypes.data, problem.n, out.ctypes.data)
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def _t2(settings: list[Setting]) -> dict[str, float]:
    """By key, for the settings of which a run finishes. A run that ends early is scaled up to the full count."""
    work = []
    for setting in settings:
        conditions = replace(setting.conditions, budget=EVALUATIONS, checkpoints=(), stop_at_success=False)
        work.append((replace(setting, conditions=conditions), list(range(1, REPEATS + 1))))
    seconds: dict[str, list[float]] = {}
    for run in map(parse_run, run_locally(work, jobs=1)):
        if run.seconds and run.evaluations:
            seconds.setdefault(run.key, []).append(run.seconds * EVALUATIONS / run.evaluations)
    return {key: min(times) for key, times in seconds.items()}


def measure(plan: Plan, working: Container[str], previous: dict[str, Any]) -> dict[str, Any]:
    """The experiment's measurements: under "complexity", each label's T1 and T2 and its number of problems.

    Only the cells with `working` keys are timed: those of which a run has finished.
    A label keeps its figures of the `previous` measurements for as long as its cells are the same.
    """
    known, experiment = problems(), plan.experiment
    timed = {n for n, info in experiment.problems.items() if n in known and info.code == problem_part(known[n]).digest}
    keys: dict[str, dict[str, str]] = {}
    for cell in experiment.cells:
        if cell.problem in timed and cell.key in working:
            keys.setdefault(cell.label, {})[cell.problem] = cell.key

    before, found = previous.get("complexity", {}), {}
    t1: dict[str, float] = {}
    for label, cells in keys.items():
        if before.get(label, {}).get("cells") == digest(cells):
            found[label] = before[label]
            continue
        t2 = _t2([plan.settings[key] for key in cells.values()])
        if finished := [name for name, key in cells.items() if key in t2]:
            t1 |= {name: _t1(known[name]) for name in finished if name not in t1}
            T1, T2 = fmean(t1[name] for name in finished), fmean(t2.values())
            found[label] = {"T1": T1, "T2": T2, "problems": len(finished), "cells": digest(cells)}
    return {"complexity": found}
