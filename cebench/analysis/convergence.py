"""The numbers behind the plots: errors, their course over a run, targets reached and performance ratios.

Infinity stands for "never": the error of an infeasible point, or the evaluations of a run that did not succeed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cebench.analysis.summary import Summary, summaries_of
from cebench.store.records import Results, Run
from cebench.support.errors import InputError

Array: TypeAlias = NDArray[np.float64]

FLOOR = 1e-8
"""Errors below this, which include zero and negative ones, count as this."""
TARGETS = 10.0 ** np.linspace(2, -8, 51)
"""COCO's targets for the error."""


@dataclass(frozen=True)
class Goal:
    """What a problem's errors are measured from: its optimum if `known`.

    Otherwise it is 0, so that an "error" is f itself, negated if the problem is maximised.
    """

    sign: float
    f: float
    known: bool

    def error(self, f: float | None, feasible: bool) -> float:
        return self.sign * (f - self.f) if feasible and f is not None else math.inf


def finished_cells(results: Results, printed: bool = False) -> dict[str, dict[str, Summary]]:
    """The cells that have a finished run, or else a `printed` value of f, by problem and then label."""
    cells: dict[str, dict[str, Summary]] = {}
    for (problem, label), summary in summaries_of(results).items():
        if summary.ranked or (printed and summary.figures.keys() - {"std"}):
            cells.setdefault(problem, {})[label] = summary
    if not cells:
        raise InputError("no run has finished, so there is nothing to draw")
    return cells


def goal_of(results: Results, problem: str, measure: str = "error") -> Goal:
    info = results.experiment.problems[problem]
    return (
        Goal(info.sign, 0.0, False) if measure == "f" or info.optimum is None else Goal(info.sign, info.optimum, True)
    )


def quantiles(values: ArrayLike, shares: Sequence[float] = (0.25, 0.5, 0.75)) -> Array:
    """numpy's quantiles along the first axis, except that one next to an infinity is infinite and not NaN."""
    ordered = np.sort(np.asarray(values, float), axis=0)
    found = []
    for share in shares:
        place = share * (len(ordered) - 1)
        low, high = ordered[math.floor(place)], ordered[math.ceil(place)]
        with np.errstate(invalid="ignore", over="ignore"):
            found.append(np.where(np.isinf(high), high, low + place % 1 * (high - low)))
    return np.array(found)


def _trace(run: Run, goal: Goal) -> Array:
    """Rows of evaluations, error and mean violation, after one for the time before the first point."""
    rows = [(count, goal.error(f, v == 0), math.inf if v is None else v) for count, f, v in run.trace]
    return np.array([(0, math.inf, math.inf), *rows], float)


def course(runs: Sequence[Run], goal: Goal, counts: Array) -> tuple[Array, Array]:
    """The error and the mean violation of the best point so far, each of shape (runs, counts)."""
    traces = (_trace(run, goal) for run in runs)
    rows = np.array([trace[np.searchsorted(trace[:, 0], counts, "right") - 1] for trace in traces])
    return rows[..., 1], rows[..., 2]


def evaluations_to_targets(runs: Sequence[Run], goal: Goal) -> Array:
    """For each run and target, the count of the first sampled point that is feasible and reaches it."""
    traces = (_trace(run, goal) for run in runs)
    return np.array([np.where(trace[:, 1:2] <= TARGETS, trace[:, :1], math.inf).min(axis=0) for trace in traces])


def evaluations_to_success(summary: Summary) -> Array:
    return np.array([run.evaluations_to_success or math.inf for run in summary.ranked], float)


def success_performance(summary: Summary) -> float:
    """CEC 2006: the mean evaluations of the successful runs, over the share of runs that are."""
    counts = evaluations_to_success(summary)
    succeeded = counts[np.isfinite(counts)]
    return float(succeeded.mean()) * len(counts) / len(succeeded) if len(succeeded) else math.inf


def performance_ratios(costs: ArrayLike) -> Array:
    """Each cost, of shape (problems, labels), over the least on its problem."""
    costs = np.asarray(costs, float)
    least = costs.min(axis=1, keepdims=True)
    return costs / np.where(np.isfinite(least), least, 1)
