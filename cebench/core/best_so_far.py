"""The best point of a run that is still under way, or that has been stopped."""

import math
import time
from typing import NamedTuple

import numpy as np

from cebench.core.evaluator.compiled import ANSWER, BEST, COUNT, LAST, VIOLATION, F
from cebench.core.evaluator.points import largest_violation
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Result
from cebench.support.arrays import Vector

ACTIVE_SHARE, ACTIVE_ANYWAY = 1e-5, 1e-9


class Best(NamedTuple):
    """As in Result. `active` has the positions of the inequalities that hold with next to no slack."""

    x: list[float]
    f: float
    g: list[float]
    h: list[float]
    violation: float
    feasible: bool
    evaluations_to_best: int
    active: list[int]


def evaluations_so_far(evaluator: Evaluator) -> int:
    """A specialised loop counts in a copy of the state, and writes its count into the last point now and then."""
    return max(evaluator.evaluations, int(evaluator._points[LAST, COUNT]))


def found_at(evaluator: Evaluator) -> int:
    """The count at which the best point was evaluated; 0 while there is none."""
    return int(evaluator._points[BEST, COUNT])


def active_inequalities(evaluator: Evaluator, g: Vector) -> list[int]:
    """Constraints have any units, so each slack is measured by the largest |g| among the run's best points."""
    sizes = np.nan_to_num(np.abs(evaluator._points[BEST:, evaluator._parts[1]]), nan=0, posinf=0).max(axis=0)
    within = np.maximum(ACTIVE_SHARE * sizes, ACTIVE_ANYWAY)
    return np.flatnonzero((-within <= g) & (g <= evaluator.inequality_tolerance)).tolist()


def best_so_far(evaluator: Evaluator) -> Best | None:
    """Another thread may ask while the run goes on. The loop takes no lock, so a point counts once it is seen twice."""
    if not found_at(evaluator):
        return None
    seen = b""
    while (row := evaluator._points[BEST].copy()).tobytes() != seen:
        seen = row.tobytes()
        time.sleep(0)
    x, g, h = (row[part] for part in evaluator._parts)
    return Best(
        x=x.tolist(),
        f=float(row[F]),
        g=g.tolist(),
        h=h.tolist(),
        violation=largest_violation(g, h),
        feasible=bool(row[VIOLATION] == 0),
        evaluations_to_best=int(row[COUNT]),
        active=active_inequalities(evaluator, g),
    )


def stopped_result(evaluator: Evaluator) -> Result | None:
    """The result of a stopped run, with its best point as the answer, whatever the algorithm had nominated."""
    evaluator._points[ANSWER, VIOLATION] = math.inf
    return evaluator.result({}) if found_at(evaluator) else None
