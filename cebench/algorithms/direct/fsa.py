"""FSA: filter simulated annealing on the pair (f, G), finished by Nelder-Mead. A reconstruction.

G is the sum of the squared violations. Points are the vertices of _nelder_mead.py: x, then f, then G.

>>> import cebench
>>> round(cebench.solve("g06", "fsa", budget=50_000, seed=1).f, 2)
-6961.81
"""

import math
from typing import Self

import numpy as np
from pydantic import Field

from cebench.algorithms.direct import _nelder_mead as nm
from cebench.algorithms.direct._nelder_mead import F
from cebench.algorithms.operators.violation import MEASURE, measure_violation
from cebench.core.algorithm import Algorithm, Packed, compiled_search
from cebench.core.evaluator.compiled import State, box, evaluate, running
from cebench.core.result import Conditions
from cebench.jit.decorators import hot, jit, kernel
from cebench.jit.rng import Rng, between, uniform
from cebench.jit.simd import copy, dot
from cebench.support.arrays import Matrix, Vector
from cebench.support.number_parsing import Real, Whole

G = nm.PHI


class FsaParameters(nm.NelderMeadParameters):
    starts: Whole = Field(50, ge=1, le=10_000, description="the size of the set of diverse starting points")
    patience: Whole = Field(10, ge=1, le=10**9, description="Kmax: rejections in a row that end a start")
    acceptance: Real = Field(0.9, gt=0, lt=1, description="Tmax accepts a typical rise with this chance")
    cooling: Real = Field(0.9, gt=0, lt=1, description="γ: T is multiplied by it after each epoch")
    final_cooling: Real = Field(0.99, gt=0, lt=1, description="the same when annealing again from the best point")
    coldest: Real = Field(1e-5, gt=0, lt=1, description="Tmin is this times the lesser of 1 and Tmax")
    epoch: Whole | None = Field(None, ge=1, le=10**9, description="M, the trials at one temperature; default: 2n")
    explorers: Whole = Field(2, ge=1, le=10_000, description="points that estimate a descent direction")
    radius: Real = Field(1e-3, gt=0, description="how far from x they lie in each coordinate, at most")
    step: Real = Field(0.05, gt=0, description="Δ, the longest step, as a share of the box's mean width")
    longest_step: Real = Field(10.0, gt=0, description="Δ is at most this")
    filter_size: Whole = Field(1000, ge=1, le=10**7, description="a full filter drops its most violating member")
    filter_margin: Real = Field(12.5, gt=0, description="Gmax is at least this times any start's G")
    filter_limit: Real = Field(1000.0, gt=0, description="the least Gmax; the filter refuses any G from Gmax on")
    annealing: Real = Field(0.3, ge=0, le=1, description="the share of the budget that the starts may use")
    reannealing: Real = Field(0.1, ge=0, le=1, description="the share that annealing from the best point may use")
    penalties: Whole = Field(4, ge=0, le=20, description="Nelder-Mead searches of f + ρG")
    penalty_growth: Real = Field(100.0, gt=1, le=1e10, description="ρ starts at this times f's size, and grows by it")
    tolerance: Real = Field(1e-10, gt=0, lt=1, description="a simplex has converged at this relative spread of values")
    edge: Real = Field(0.05, gt=0, le=0.5, description="a first simplex's edges, as a share of the box's widths")

    def resolve(self, n: int, conditions: Conditions) -> Self:
        return self.with_defaults(epoch=2 * n)


@jit
def _score(ev: State, rho: float, point: Vector) -> None:
    """(f, G) if ρ is infinite, else (f + ρG, 0)."""
    f, violation = evaluate(ev, point[:F])
    if 0 < violation < math.inf:
        violation = measure_violation(ev, MEASURE.sum, 2.0, ev.equality_tolerance)
    point[F], point[G] = (f, violation) if rho == math.inf else (f + rho * violation, 0.0)


_nelder_mead = nm.nelder_mead_step(_score)


@hot
def filtered(members: Matrix, count: int, point: Vector, best: Vector, G_max: float) -> bool:
    """Whether the filter refuses the point. Its members are rows (f, G), in rising order of G."""
    if point[G] == 0:
        return best[G] == 0 and point[F] >= best[F]
    for k in range(count):
        if members[k, G] > point[G]:
            break
        if members[k, F] <= point[F]:
            return True
    return point[G] >= G_max


@hot
def admit(members: Matrix, count: int, point: Vector) -> int:
    """Add an unfiltered, infeasible point and drop what it dominates. Returns the new count."""
    kept = 0
    for k in range(count):
        if members[k, F] < point[F] or members[k, G] < point[G]:
            members[kept, F], members[kept, G] = members[k, F], members[k, G]
            kept += 1
    place = kept  # there is one spare row
    while place > 0 and members[place - 1, G] > point[G]:
        members[place, F], members[place, G] = members[place - 1, F], members[place - 1, G]
        place -= 1
    members[place, F], members[place, G] = point[F], point[G]
    return min(kept + 1, len(members) - 1)


@jit
def _trial(ev: State, rng: Rng, p: Packed, x: Vector, longest: float, y: Vector, d: Vector) -> None:
    """Make y a step along an approximate descent direction: of f if x is feasible, else of G."""
    which = F if x[G] == 0 else G
    for j in range(ev.n):
        d[j] = 0.0
    for _ in range(p.explorers):
        for j in range(ev.n):
            y[j] = x[j] + between(rng, -p.radius, p.radius)
        nm.along(ev, x, y, 1.0, y)
        _score(ev, math.inf, y)
        distance = 0.0
        for j in range(ev.n):
            distance += (y[j] - x[j]) ** 2
        weight = (y[which] - x[which]) / math.sqrt(distance)
        for j in range(ev.n):
            d[j] += weight * (x[j] - y[j])
    length = dot(d[:F], d[:F])
    informed = 0 < length < math.inf  # not on a plateau, nor where a value is undefined
    for j in range(ev.n):
        y[j] = x[j] + (d[j] / math.sqrt(length) if informed else between(rng, -1.0, 1.0))
    nm.along(ev, x, y, uniform(rng) * longest, y)
    _score(ev, math.inf, y)


@hot
def _diverse_starts(ev: State, rng: Rng, starts: Matrix) -> None:
    """A Latin hypercube of the box."""
    lower, upper = box(ev)
    for i in range(len(starts)):
        for j in range(ev.n):
            other = int(uniform(rng) * (i + 1))
            starts[i, j] = starts[other, j]
            starts[other, j] = lower[j] + (i + uniform(rng)) / len(starts) * (upper[j] - lower[j])
    for i in range(len(starts)):
        _score(ev, math.inf, starts[i])


@jit
def _anneal(ev: State, rng: Rng, p: Packed, best: Vector) -> None:
    """Anneal from each start, best first, then more slowly from the best point found. That is left in `best`."""
    lower, upper = box(ev)
    starts, order = np.empty((p.starts, ev.n + 2)), np.empty(p.starts, np.int64)
    members, count = np.empty((p.filter_size + 1, 2)), 0
    x, y, d = np.empty(ev.n + 2), np.empty(ev.n + 2), np.empty(ev.n + 2)
    _diverse_starts(ev, rng, starts)
    G_max, width = p.filter_limit, 0.0
    for i in range(p.starts):
        order[i] = i
        if starts[i, G] < math.inf:
            G_max = max(G_max, p.filter_margin * starts[i, G])
    for j in range(ev.n):
        width += (upper[j] - lower[j]) / ev.n
    longest = min(p.step * width, p.longest_step)
    nm.settle(starts, order, 1, 0.0)
    copy(starts[order[0]], best)

    _trial(ev, rng, p, best, longest, y, d)
    rise = abs(y[F] - best[F])
    T_max = T_best = -(rise if 0 < rise < math.inf else 1.0) / math.log(p.acceptance)
    T_min = p.coldest * min(1.0, T_max)

    for start in range(p.starts + 1):
        final = start == p.starts
        copy(best if final else starts[order[start]], x)
        T, cooling = (T_best, p.final_cooling) if final else (T_max, p.cooling)
        limit = ev.evaluations + p.reannealing * ev.budget if final else p.annealing * ev.budget
        trials = rejections = 0
        while T_min < T and (final or rejections < p.patience) and ev.evaluations < limit and running(ev):
            _trial(ev, rng, p, x, longest, y, d)
            passes = not filtered(members, count, y, best, G_max)
            if passes and y[G] > 0:
                count = admit(members, count, y)
            if nm.beats(y, best, 0.0):
                copy(y, best)
                T_best = T
            rejections += 1
            if passes or uniform(rng) < math.exp(-max(y[F] - x[F], y[G] - x[G]) / T):
                copy(y, x)
                rejections = 0
            trials += 1
            if trials % p.epoch == 0:
                T *= cooling


@jit
def _descend(ev: State, rng: Rng, p: Packed, rho: float, limit: float, x: Vector) -> None:
    """Move x to a minimum of f + ρG by Nelder-Mead, which restarts until that gains nothing."""
    lower, upper = box(ev)
    simplex, work = np.empty((ev.n + 1, ev.n + 2)), np.empty((nm.WORK_ROWS, ev.n + 2))
    order, edge = np.empty(ev.n + 1, np.int64), p.edge
    while ev.evaluations < limit and running(ev) and edge > p.tolerance:
        for i in range(ev.n + 1):
            order[i] = i
            copy(x, simplex[i])
            if i < ev.n:
                step = edge * (upper[i] - lower[i]) * (1 if uniform(rng) < 0.5 else -1)
                simplex[i, i] += step if lower[i] <= x[i] + step <= upper[i] else -step
            _score(ev, rho, simplex[i])
        copy(simplex[ev.n], x)
        nm.settle(simplex, order, 1, 0.0)
        while ev.evaluations < limit and running(ev) and _differ(simplex[order[0]], simplex[order[-1]], p.tolerance):
            _nelder_mead(ev, rho, p, simplex, order, work)
        if not _differ(simplex[order[0]], x, p.tolerance):
            edge /= 10
        copy(simplex[order[0]], x)


@hot
def _differ(first: Vector, second: Vector, tolerance: float) -> bool:
    return abs(first[F] - second[F]) > tolerance * abs(first[F]) or abs(first[G] - second[G]) > tolerance * first[G]


@kernel
def _search(ev: State, rng: Rng, p: Packed) -> None:
    x = np.empty(ev.n + 2)
    _anneal(ev, rng, p, x)
    rho = 10.0 ** np.floor(math.log10(abs(x[F]))) if 0 < abs(x[F]) < math.inf else 1.0
    for left in range(p.penalties + 1, 0, -1):
        rho = rho * p.penalty_growth if left > 1 else math.inf  # a finite ρ ends just outside the feasible region
        _descend(ev, rng, p, rho, ev.evaluations + (ev.budget - ev.evaluations) / left, x)


ALGORITHM = Algorithm(
    name="fsa",
    title="FSA, filter simulated annealing",
    source="Hedar and Fukushima, Derivative-free filter simulated annealing method for constrained continuous "
    "global optimization, Journal of Global Optimization 35 (2006)",
    parameters=FsaParameters,
    search=compiled_search(_search),
    notes="Each stage ends by its own rule or at its share of the budget, so a run may leave some unspent. "
    "A last Nelder-Mead search under the feasibility rule is our addition: a penalty's minimum is infeasible.",
    reconstruction=True,
)
