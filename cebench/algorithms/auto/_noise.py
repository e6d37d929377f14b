"""Noise in a problem's values, from rounded outputs or from chance.

Its size is read from the differences of the values along a short line, after Moré and Wild (2011).
"""

import math
from collections.abc import Callable

import numpy as np

from cebench.algorithms.auto._coordinates import HIGH, to_x
from cebench.algorithms.auto._points import HUGE, F, Subspace, Z, points_at
from cebench.algorithms.auto._run import Run
from cebench.core.evaluator.compiled import State
from cebench.core.evaluator.points import Points
from cebench.core.evaluator.python import Evaluator
from cebench.support.arrays import Matrix, Vector

_PLACES = np.array([0.0, 0.13, 0.37, 0.52, 0.81, 1.0])  # uneven, or a line's rounding errors could lie on a line too
_LENGTHS = (1e-8, 1e-6, 1e-4, 1e-2)
_NEGLIGIBLE = 1e-11
_MOST_CALLS = 10_000


def _scatter(values: Matrix) -> Vector:
    """The standard deviation of each column about a parabola, from its third divided differences."""
    weights = np.eye(len(_PLACES))
    for order in (1, 2, 3):
        spans = (_PLACES[order:] - _PLACES[:-order])[:, None]
        values, weights = np.diff(values, axis=0) / spans, np.diff(weights, axis=0) / spans
    return np.sqrt((values**2 / (weights**2).sum(axis=1)[:, None]).mean(axis=0))


def _sizes(ev: State, space: Subspace, z: Vector, uniform: Callable[[], float], best: Vector) -> tuple[float, bool]:
    """The largest noise of f or a constraint, as a share of its change over the scale, and whether it drowns any.

    The line grows until each function changes at every step, and by much more than it scatters.
    """
    direction = np.zeros(len(z))
    direction[space.free] = space.scale * [0.5 + uniform() / 2 for _ in space.free]
    direction *= np.where(z + 0.02 * direction <= space.transform[:, HIGH], 1, -1)
    noise, unknown = 0.0, np.ones(len(best) - len(z) - 1, bool)
    for length in _LENGTHS:
        points = points_at(ev, space, z + (0.01 + length * _PLACES[:, None]) * direction, best)
        values = points[:, [F, *range(Z + len(z), len(best))]]
        if not np.abs(values).max() < HUGE:
            return noise, False
        values = values - values[0]
        change, scatter = np.ptp(values, axis=0), _scatter(values)
        varies = unknown & (np.diff(values, axis=0) != 0).all(axis=0)
        clear = varies & (change > 30 * scatter)
        noise = (length * scatter[clear] / change[clear]).max(initial=noise)
        unknown &= ~clear
        if not unknown.any():
            break
    return noise, bool((varies & unknown).any())


def adapt_to_noise(run: Run, scale: Vector) -> None:
    """Fit the finite differences to the noise near the best point.

    Only where there is a sign of noise is that point evaluated a second time. If the values then differ, the last
    tenth of the budget is kept for `settle`.
    """
    point, best, searcher, evaluator = run.best, run.blank(), run.searchers[0], run.evaluator
    size, drowned = 0.0, True
    if len(searcher.smooth):
        size, drowned = _sizes(run.ev, searcher.space(scale=scale), run.z(point), run.uniform, best)
        run.offer(best, run.plain)
    if size > _NEGLIGIBLE or drowned:
        again = evaluator(to_x(run.plain, run.z(point)))
        run.noisy = again.f < math.inf and [again.f, *again.g, *again.h] != [point[F], *point[Z + run.n :]]
    if run.noisy:
        run.memory["last"] -= max(evaluator.budget // 10, min(evaluator.budget // 4, 8))
    if size > _NEGLIGIBLE or (run.noisy and drowned):
        for each in (*run.searchers, run.scout):
            each.difference = 0.1 if run.noisy and drowned else size ** (1 / 3) / 4


def _caution(evaluator: Evaluator, calls: Points) -> tuple[float, float]:
    """A sort key from the means of several calls at a point. Each g counts as two standard errors more."""
    if not np.isfinite(calls.f).all():
        return math.inf, math.inf
    g = calls.g.mean(axis=0) + 2 * calls.g.std(axis=0) / math.sqrt(len(calls))
    return evaluator.excess_of(g, calls.h.mean(axis=0)), calls.f.mean()


def settle(run: Run) -> None:
    """Spend the last evaluations on an answer that is no lucky draw.

    Half of them choose among the best point, the trends' centres and the optima, by successive halving. The others give
    the winner's values afresh.
    """
    evaluator = run.evaluator
    best, *optima = (to_x(run.plain, run.z(point)) for point in (run.best, *run.searchers[0].optima[1:]))

    def calls(x: Vector, count: int) -> Points:
        return evaluator.population(np.tile(x, (min(count, _MOST_CALLS), 1)))

    spare = (evaluator.budget - evaluator.evaluations) // 2
    xs = [best, *run.centres[::-1], *optima][: max(spare // 16, 1)]
    rounds = math.ceil(math.log2(len(xs)))
    for _ in range(rounds):
        count = spare // (rounds * len(xs))
        xs = sorted(xs, key=lambda x: _caution(evaluator, calls(x, count)))[: (len(xs) + 1) // 2]
    last = calls(xs[0], evaluator.budget - evaluator.evaluations)
    if len(last := last[np.isfinite(last.f)]):
        evaluator.nominate_mean(last)
