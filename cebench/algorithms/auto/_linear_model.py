"""Steps in the discrete variables, from a linear model that HiGHS solves as a mixed-integer program.

The model comes from a short step in each real variable, a step up and a step down in each integer, and a step to each
nearby value of a listed variable. It is exact for a linear problem. For another it is a guess, so its answer is only
the start of a local search.
"""

import math
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from cebench.algorithms.auto._coordinates import FROM, HIGH, INTEGER, KIND, LISTED, LOW, TO
from cebench.algorithms.auto._points import HUGE, F, Subspace, Z, limits, points_at
from cebench.core.evaluator.compiled import State
from cebench.support.arrays import Vector

_MOST_VALUES = 8  # of a listed variable, on each side of its present one
_MOST_NODES = 500
_FARTHEST = 1e3  # in ranges, for a variable without a bound
_OUTPUT = threading.Lock()


@contextmanager
def _silenced() -> Iterator[None]:
    """Some versions of HiGHS print a stray line, which would spoil output in JSON."""
    with _OUTPUT, open(os.devnull, "wb") as nowhere:
        with suppress(AttributeError, OSError, ValueError):
            sys.stdout.flush()
        kept = os.dup(1)
        try:
            os.dup2(nowhere.fileno(), 1)
            yield
        finally:
            os.dup2(kept, 1)
            os.close(kept)


class LinearModel:
    """It has a column for each step from z: the change that the step makes in each constraint, and last in f."""

    def __init__(self, ev: State, space: Subspace, z: Vector, best: Vector) -> None:
        """z is rounded. `best` keeps the best point evaluated."""
        self._z, transform = z, space.transform
        steps: list[tuple[float, ...]] = []  # the variable, the step, its least and most multiples, and its range
        for j, (low, high, kind, first, last) in enumerate(transform[:, [LOW, HIGH, KIND, FROM, TO]].tolist()):
            width = last - first
            down, up = (min(room, _FARTHEST * width) for room in (z.item(j) - low, high - z.item(j)))
            if kind == LISTED:
                near = range(-_MOST_VALUES, _MOST_VALUES + 1)
                steps += [(j, step, 0, 1, 1) for step in near if step and low < z[j] + step < high]
            elif kind == INTEGER:
                steps += [
                    (j, step, 0, math.floor(room), min(room, width))
                    for step, room in ((-1, down), (1, up))
                    if room >= 1
                ]
            elif step := 1e-3 * width * (1 if up > down else -1):
                steps.append((j, step, *sorted((-down / step, up / step)), 1e3))
        variables, self._steps, self._least, self._most, self._range = np.array(steps).reshape(-1, 5).T
        self._variables = variables.astype(int)
        self._whole = transform[self._variables, KIND] >= INTEGER

        zs = np.tile(z, (len(steps) + 1, 1))
        zs[range(1, len(zs)), self._variables] += self._steps
        points = points_at(ev, space, zs, best)
        values = points[:, [*range(Z + len(z), points.shape[1]), F]]
        defined = np.abs(values).max(axis=1) < HUGE
        usable = defined[1:] & defined[0]
        self._least, self._most, values[~defined] = self._least * usable, self._most * usable, 0.0
        columns = (values[1:] - values[0]).T * usable
        sizes = np.abs(columns).max(axis=1, initial=0.0)
        self._slopes = columns[-1] / (sizes[-1] or 1)
        limits_of = limits.py_func  # type: ignore[attr-defined]
        self._rows = [
            (columns[i] / sizes[i], *((limit - values[0, i]) / sizes[i] for limit in limits_of(ev, i)))
            for i in np.flatnonzero(sizes[:-1]).tolist()
        ]

    def optimum(self, reach: float, smooth_reach: float) -> Vector | None:
        """The best z at which no variable moves more than that share of its range, or one step. None if there is none.

        `reach` is for the discrete variables. Only at a reach of 1 is the program solved with care. Where all the
        discrete steps are taken once or not at all, no call gives the same ones as an earlier call.
        """
        from scipy.optimize import Bounds, LinearConstraint, milp

        whole, span = self._whole, self._most - self._least
        if not span.any():
            return None
        share = np.where(whole, reach, smooth_reach)
        radius = np.where(share == 1, span, share * self._range)
        radius = np.where(whole, np.clip(np.floor(radius), 1, span), radius)
        rows = list(self._rows)
        for j in np.flatnonzero(np.bincount(self._variables) > 1):  # a variable moves one way
            rows.append(((self._variables == j) / np.maximum(radius, 1), 0, 1))
        rows.append((whole / np.maximum(radius, 1), 0, max(2, min(3 * reach, 1) * whole.sum())))
        with _silenced():
            found = milp(
                self._slopes,
                integrality=whole,
                bounds=Bounds(np.maximum(self._least, -radius), np.minimum(self._most, radius)),
                constraints=LinearConstraint(*map(np.array, zip(*rows, strict=True))),
                options={"node_limit": _MOST_NODES if reach == 1 else 20, "mip_rel_gap": 0 if reach == 1 else 0.05},
            )
        if found.x is None:
            return None
        z, taken = self._z.copy(), np.where(whole, found.x.round(), found.x.round(6))
        if whole.any() and span[whole].max() <= 1:
            self._rows.append((whole * (1 - 2 * taken), 1 - taken[whole].sum(), math.inf))
        np.add.at(z, self._variables, self._steps * taken)
        return z
