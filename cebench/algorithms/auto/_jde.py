"""One life of a self-adaptive ε constrained DE, from a random population until it has nothing more to give.

Each point carries its own F and CR (jDE, Brest et al. 2006).
"""

import math
from typing import NamedTuple

import numpy as np

from cebench.algorithms.auto._coordinates import FROM, HIGH, INTEGER, KIND, LOW, TO
from cebench.algorithms.auto._jacobian import differentiate, project
from cebench.algorithms.auto._memory import goes_on
from cebench.algorithms.auto._points import PHI, F, Subspace, Z, blank_points, probe, violation
from cebench.algorithms.operators.differential import binomial_trial, three_others
from cebench.algorithms.operators.epsilon import epsilon_less, epsilon_level
from cebench.core.algorithm import Packed, Parameters, pack
from cebench.core.evaluator.compiled import State
from cebench.jit.decorators import hot, kernel
from cebench.jit.rng import Rng, below, between, uniform
from cebench.jit.simd import copy
from cebench.support.arrays import Matrix, Vector
from cebench.support.errors import BudgetExhausted

TRAITS = np.dtype([("phi", float), ("F", float), ("CR", float)])  # phi is a point's weighted violation
_POOR = 0.7  # a Newton step that leaves more than this share of the violation calls for a new Jacobian
_MOST_WORK = 30_000  # multiplications for one Newton step; beyond that a repair takes far longer than its evaluation


class Style(Parameters):
    """How an episode breeds.

    Attributes:
        per_variable: The population has so many points for each variable, and `extra` more.
        tournament: As in `_mutate`. A larger one is greedier.
        least_F: A new F is uniform from this to 1.
        low_CR: The chance that a new CR is below 0.5, which suits separable problems. Otherwise it is 1, which
            follows a valley in any direction.
        repair: Whether to repair trials, on a problem where no random point is feasible.
    """

    per_variable: int
    extra: int
    tournament: int
    least_F: float
    low_CR: float
    repair: bool


# Episodes go round these: a quick one, one for narrow valleys, and a patient one for many optima.
STYLES = [
    Style(per_variable=2, extra=8, tournament=5, least_F=0.4, low_CR=0.6, repair=True),
    Style(per_variable=2, extra=10, tournament=4, least_F=0.5, low_CR=0.0, repair=True),
    Style(per_variable=2, extra=10, tournament=0, least_F=0.3, low_CR=0.7, repair=False),
]


class Population(NamedTuple):
    points: Matrix
    traits: np.ndarray  # the TRAITS of each point, and last those of the trial
    weights: Vector  # of the constraints
    jacobian: Matrix  # which all repairs share
    best: Vector  # the best point evaluated


class Control(NamedTuple):
    """ε falls from `initial` to 0 over so many generations."""

    initial: float
    generations: int
    difference: float  # for the Jacobian of a repair


@hot
def _weighted(ev: State, point: Vector, weights: Vector) -> float:
    if point[PHI] == 0 or point[PHI] == math.inf:
        return point[PHI]
    phi = 0.0
    for i in range(len(weights)):
        phi += weights[i] * violation(ev, i, point[Z + ev.n + i])
    return phi


@hot
def _mutate(
    rng: Rng, style: Packed, transform: Matrix, members: Population, i: int, epsilon: float, trial: Vector
) -> None:
    """rand/1/bin; or, given a tournament, current-to-best/1/bin towards its winner."""
    n, points, traits, own = len(transform), members.points, members.traits, members.traits[-1]
    a, b, c = three_others(rng, len(points), i)
    for _ in range(style.tournament):
        other = below(rng, len(points))
        if epsilon_less(points[other, F], traits[other].phi, points[a, F], traits[a].phi, epsilon):
            a = other
    parent = points[i, Z : Z + n]
    for j in range(n):  # the base vector
        trial[j] = parent[j] + own.F * (points[a, Z + j] - parent[j]) if style.tournament else points[a, Z + j]
    binomial_trial(rng, trial, parent, trial, points[b, Z : Z + n], points[c, Z : Z + n], own.F, own.CR)
    for j in range(n):
        if not transform[j, LOW] <= trial[j] <= transform[j, HIGH]:
            passed = transform[j, LOW if trial[j] < transform[j, LOW] else HIGH]
            trial[j] = passed + (parent[j] - passed) / 2


@kernel
def _breed(
    ev: State, rng: Rng, style: Packed, space: Subspace, members: Population, control: Control, t: int, until: int
) -> int:
    """Run generations from t on, up to `until` evaluations. Returns the next, or 0 if the run is over.

    Generation 0 samples the box, and so does each point for as long as it is undefined. An infeasible trial is
    repaired by Newton steps in the subspace. The Jacobian is measured anew only when a step fails.
    """
    (transform, memory, free, _), (points, traits, weights, jacobian, best) = space, members
    trial, moved, own = np.empty(len(best)), np.empty(len(best)), traits[-1]
    held = np.zeros(len(weights) + len(free))
    while True:
        epsilon = epsilon_level(control.initial, t, control.generations, 5.0)
        for i in range(len(points)):
            own.F = between(rng, style.least_F, 1.0) if uniform(rng) < 0.3 else traits[i].F
            own.CR = traits[i].CR
            if uniform(rng) < 0.1:
                own.CR = uniform(rng) / 2 if uniform(rng) < style.low_CR else 1.0
            if t == 0 or (points[i, F] == math.inf and uniform(rng) < 0.8):
                for j in range(ev.n):
                    trial[Z + j] = between(rng, transform[j, FROM], transform[j, TO])
            else:
                _mutate(rng, style, transform, members, i, epsilon, trial[Z : Z + ev.n])
            probe(ev, space, trial, best)

            measured, stale = 0, False
            for _ in range(10 if len(free) else 0):
                if not 0 < trial[PHI] < math.inf:
                    break
                if stale:
                    differentiate(ev, space, trial, control.difference, jacobian, best)
                    measured += 1
                left = project(ev, space, trial, jacobian, held, moved, best)
                if left < 1:
                    copy(moved, trial)
                if (stale and not left < 1) or (left > _POOR and measured >= 3):
                    break
                stale = left > _POOR

            own.phi = _weighted(ev, trial, weights)
            if not epsilon_less(points[i, F], traits[i].phi, trial[F], own.phi, epsilon):  # ties cross plateaus
                copy(trial, points[i])
                traits[i] = own
        t += 1
        if not goes_on(ev, memory):
            return 0
        if ev.evaluations + memory.recalled >= until:
            return t


class Episode:
    """A population, with the best point that it has evaluated. It raises BudgetExhausted once the run is over."""

    def __init__(self, ev: State, rng: Rng, space: Subspace, style: Style, size: int, difference: float) -> None:
        """Sample the first generation. Repairs may move the free variables of the subspace, with that difference."""
        transform, memory, free, _ = space
        m = ev["inequalities"] + ev["equalities"]
        self.transform, self.best, self.generation = transform, blank_points(ev, 1)[0], 0
        self._ev, self._rng, self._style = ev, rng, pack(style)
        traits = np.full(size + 1, np.array((math.inf, 0.6, 0.9 if style.low_CR else 1.0), TRAITS))
        self._points, self._phis = blank_points(ev, size), traits["phi"][:-1]
        self._members = Population(self._points, traits, np.ones(m), np.zeros((m + 1, len(free))), self.best)
        self._space, self._control = Subspace(transform, memory, free[:0], np.empty(0)), Control(0.0, 0, difference)
        self._mark, self._marked = (math.inf, math.inf), 0
        self.advance(0)

        defined = self._points[:, F] < math.inf
        if m and defined.any():
            phis = self._phis[defined] = self._weigh(self._points[defined, -m:])
            if style.repair and 0 < min(m, len(free)) ** 2 * len(free) <= _MOST_WORK and phis.min() > 0:
                self._space = space
            elif ev["equalities"]:
                self._control = Control(float(np.sort(phis)[len(phis) // 5]), 30 * min(len(transform), 30), difference)

    def _weigh(self, values: Matrix) -> Vector:
        """Measure each constraint in units of its median size. Returns the weighted violation of each row."""
        sizes = np.sort(np.abs(values), axis=0)[len(values) // 2]
        weights = self._members.weights[:] = 1 / np.where(sizes > 0, sizes, 1.0).clip(1e-100, 1e100)
        g, h = np.hsplit(values, [self._ev["inequalities"]])
        over = np.hstack([g - self._ev["inequality_tolerance"], np.abs(h) - self._ev["equality_tolerance"]])
        return (over.clip(0) * weights).sum(axis=1)  # `excess` for all rows at once

    def advance(self, until: int) -> None:
        """Breed one generation, and more until the count of evaluations is `until`."""
        state = self._space, self._members, self._control
        self.generation = _breed(self._ev, self._rng, self._style, *state, self.generation, until)
        if not self.generation:
            raise BudgetExhausted

    def finished(self, incumbent: float) -> bool:
        """Whether its better three quarters have stalled, converged, or settled far above the f of `incumbent`."""
        fs, phis, n = self._points[:, F], self._phis, len(self.transform)
        kept = np.lexsort((fs, phis))[: len(fs) * 3 // 4 + 1]
        (phi, f), (last_phi, last_f) = ((phis.item(i), fs.item(i)) for i in (kept[0], kept[-1]))
        if self.generation < self._control.generations:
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
        if spread <= 1e-14 * abs(f) or spread < 0.01 * (f - incumbent):
            return True
        z, smooth = self._points[kept, Z : Z + n], self.transform[:, KIND] < INTEGER
        size = np.minimum(self.transform[:, TO] - self.transform[:, FROM], np.abs(z[0]) + 1e-3)
        close = np.ptp(z, axis=0) <= np.where(smooth, (1e-12 if f <= incumbent else 1e-6) * size, 1.0)
        return bool(close.all())
