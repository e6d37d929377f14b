"""One life of a self-adaptive ε constrained DE, from a random population until it has nothing more to give.

Each point carries its own F and CR (jDE, Brest et al. 2006). Points and charts are those of `chart`.
"""

import math

import numpy as np

from cebench.algorithms.auto._coordinates import HIGH, INTEGER, KIND, LOW, PHI, F, Z, blank_points, excess, probe
from cebench.algorithms.auto._jacobian import FORWARD, differentiate, project
from cebench.algorithms.operators.differential import binomial_trial, three_others
from cebench.algorithms.operators.epsilon import epsilon_less, epsilon_level
from cebench.core.algorithm import Packed, Parameters, pack
from cebench.core.evaluator.compiled import State, running
from cebench.jit.decorators import hot, kernel
from cebench.jit.rng import Rng, below, between, uniform
from cebench.jit.simd import copy
from cebench.support.arrays import Matrix, Vector
from cebench.support.errors import BudgetExhausted

WEIGHTED, FACTOR, CROSSOVER = range(3)  # a point's traits: its weighted violation, its F and its CR
_POOR = 0.7  # a Newton step that leaves more than this share of the violation calls for new slopes


class Style(Parameters):
    """How an episode breeds.

    Attributes:
        per_variable: The population has so many points for each variable, and `extra` more.
        rivals: As in `_mutate`. More are greedier.
        least_F: A new F is uniform from this to 1.
        low_CR: The chance that a new CR is below 0.5, which suits separable problems. Otherwise it is 1, which
            follows a valley in any direction.
        repair: Whether to repair trials, on a problem where no random point is feasible.
    """

    per_variable: int
    extra: int
    rivals: int
    least_F: float
    low_CR: float
    repair: bool


@hot
def _weighted(ev: State, point: Vector, weights: Vector) -> float:
    if point[PHI] == 0 or point[PHI] == math.inf:
        return point[PHI]
    phi = 0.0
    for i in range(len(weights)):
        phi += weights[i] * excess(ev, i, point[Z + ev.n + i])
    return phi


@hot
def _mutate(
    rng: Rng,
    chart: Matrix,
    points: Matrix,
    traits: Matrix,
    i: int,
    rivals: int,
    epsilon: float,
    factor: float,
    crossover: float,
    base: Vector,
    trial: Vector,
) -> None:
    """rand/1/bin; or, given rivals, current-to-best/1/bin towards the best of so many random points."""
    n = len(chart)
    a, b, c = three_others(rng, len(points), i)
    for _ in range(rivals):
        other = below(rng, len(points))
        if epsilon_less(points[other, F], traits[other, WEIGHTED], points[a, F], traits[a, WEIGHTED], epsilon):
            a = other
    parent = points[i, Z : Z + n]
    for j in range(n):
        base[j] = parent[j] + factor * (points[a, Z + j] - parent[j]) if rivals else points[a, Z + j]
    binomial_trial(rng, trial, parent, base, points[b, Z : Z + n], points[c, Z : Z + n], factor, crossover)
    for j in range(n):
        if not chart[j, LOW] <= trial[j] <= chart[j, HIGH]:
            passed = chart[j, LOW if trial[j] < chart[j, LOW] else HIGH]
            trial[j] = passed + (parent[j] - passed) / 2


@kernel
def _breed(
    ev: State,
    rng: Rng,
    chart: Matrix,
    points: Matrix,
    traits: Matrix,
    weights: Vector,
    free: np.ndarray,
    slopes: Matrix,
    style: Packed,
    initial: float,
    control: int,
    t: int,
    until: int,
    best: Vector,
) -> int:
    """Run generations from t on, up to `until` evaluations. Returns the next, or 0 if the run is over.

    Generation 0 samples the box, and so does each point for as long as it is undefined. An infeasible trial is
    repaired by Newton steps in the variables `free`. All trials share the slopes, which are measured anew only
    when a step fails.
    """
    trial, moved, base = np.empty(len(best)), np.empty(len(best)), np.empty(ev.n)
    scale, held = np.empty(len(free)), np.empty(len(weights) + len(free))
    for k in range(len(free)):
        scale[k] = chart[free[k], HIGH] - chart[free[k], LOW]
    for k in range(len(held)):
        held[k] = 0.0
    while True:
        epsilon = epsilon_level(initial, t, control, 5.0)
        for i in range(len(points)):
            factor = between(rng, style.least_F, 1.0) if uniform(rng) < 0.3 else traits[i, FACTOR]
            crossover = traits[i, CROSSOVER]
            if uniform(rng) < 0.1:
                crossover = uniform(rng) / 2 if uniform(rng) < style.low_CR else 1.0
            if t == 0 or (points[i, F] == math.inf and uniform(rng) < 0.8):
                for j in range(ev.n):
                    trial[Z + j] = between(rng, chart[j, LOW], chart[j, HIGH])
            else:
                _mutate(
                    rng, chart, points, traits, i, style.rivals, epsilon, factor, crossover, base, trial[Z : Z + ev.n]
                )
            probe(ev, chart, trial, best)

            measured, stale = 0, False
            for _ in range(10 if len(free) else 0):
                if not 0 < trial[PHI] < math.inf:
                    break
                if stale:
                    differentiate(ev, chart, free, scale, trial, FORWARD, slopes, best)
                    measured += 1
                left = project(ev, chart, free, scale, trial, slopes, held, moved, best)
                if left < 1:
                    copy(moved, trial)
                if (stale and not left < 1) or (left > _POOR and measured >= 3):
                    break
                stale = left > _POOR

            phi = _weighted(ev, trial, weights)
            if not epsilon_less(points[i, F], traits[i, WEIGHTED], trial[F], phi, epsilon):  # ties cross plateaus
                copy(trial, points[i])
                traits[i, WEIGHTED], traits[i, FACTOR], traits[i, CROSSOVER] = phi, factor, crossover
        t += 1
        if not running(ev):
            return 0
        if ev.evaluations >= until:
            return t


class Episode:
    """A population, with the best point that it has evaluated. It raises BudgetExhausted once the run is over."""

    def __init__(self, ev: State, rng: Rng, chart: Matrix, style: Style, size: int, free: np.ndarray) -> None:
        """Sample the first generation. Repairs may move the variables `free`."""
        m = ev["inequalities"] + ev["equalities"]
        self.chart, self.best, self.generation = chart, blank_points(ev, 1)[0], 0
        self._ev, self._rng, self._style = ev, rng, pack(style)
        self._points = blank_points(ev, size)
        self._traits = np.tile([math.inf, 0.6, 0.9 if style.low_CR else 1.0], (size, 1))
        self._weights, self._free, self._slopes = np.ones(m), free[:0], np.zeros((m + 1, 0))
        self._epsilon, self._control = 0.0, 0
        self._mark, self._marked = (math.inf, math.inf), 0
        self.advance(0)

        defined = self._points[:, F] < math.inf
        if m and defined.any():
            phis = self._traits[defined, WEIGHTED] = self._weigh(self._points[defined, -m:])
            if style.repair and len(free) and phis.min() > 0:
                self._free, self._slopes = free, np.zeros((m + 1, len(free)))
            elif ev["equalities"]:
                self._epsilon, self._control = float(np.sort(phis)[len(phis) // 5]), 30 * min(len(chart), 30)

    def _weigh(self, values: Matrix) -> Vector:
        """Measure each constraint in units of its median size. Returns the weighted violation of each row."""
        sizes = np.sort(np.abs(values), axis=0)[len(values) // 2]
        self._weights = 1 / np.where(sizes > 0, sizes, 1.0).clip(1e-100, 1e100)
        g, h = np.hsplit(values, [self._ev["inequalities"]])
        over = np.hstack([g - self._ev["inequality_tolerance"], np.abs(h) - self._ev["equality_tolerance"]])
        return (over.clip(0) * self._weights).sum(axis=1)

    def advance(self, until: int) -> None:
        """Breed one generation, and more until the count of evaluations is `until`."""
        self.generation = _breed(
            self._ev,
            self._rng,
            self.chart,
            self._points,
            self._traits,
            self._weights,
            self._free,
            self._slopes,
            self._style,
            self._epsilon,
            self._control,
            self.generation,
            until,
            self.best,
        )
        if not self.generation:
            raise BudgetExhausted

    def finished(self, rival: float) -> bool:
        """Whether its better three quarters have stalled, converged, or settled far above the f of `rival`."""
        fs, phis, n = self._points[:, F], self._traits[:, WEIGHTED], len(self.chart)
        kept = np.lexsort((fs, phis))[: len(fs) * 3 // 4 + 1]
        (phi, f), (last_phi, last_f) = ((phis.item(i), fs.item(i)) for i in (kept[0], kept[-1]))
        if self.generation < self._control:
            self._marked = self.generation
            return False
        if (last_phi, last_f) < self._mark:
            self._mark, self._marked = (last_phi, last_f), self.generation
        idle, spread = self.generation - self._marked, last_f - f
        if idle > 40 + 5 * n:
            return True
        if last_phi > 0:
            return 0 < last_phi - phi <= 1e-6 * phi
        if spread == 0:
            return idle > 10  # a plateau may yet have a way down
        if spread <= 1e-14 * abs(f) or spread < 0.01 * (f - rival):
            return True
        z, smooth = self._points[kept, Z : Z + n], self.chart[:, KIND] < INTEGER
        size = np.minimum(self.chart[:, HIGH] - self.chart[:, LOW], np.abs(z[0]) + 1e-3)
        close = np.ptp(z, axis=0) <= np.where(smooth, (1e-12 if f <= rival else 1e-6) * size, 1.0)
        return bool(close.all())
