"""αSimplex: Nelder-Mead under the α level comparison, with boundary mutation. A reconstruction.

The paper's satisfaction level μ and its α are held as 1 - μ and 1 - α, so that a small violation is not rounded
away. The α level comparison is then the ε level comparison of those two.

>>> import cebench
>>> round(cebench.solve("g06", "alpha-simplex", budget=50_000, seed=1).f, 3)
-6961.814
"""

import math
from typing import Self

import numpy as np
from pydantic import Field

from cebench.algorithms.direct._nelder_mead import PHI, WORK_ROWS, F, along, settle, worst_vertex_step
from cebench.algorithms.operators.bounds import sample_box
from cebench.algorithms.operators.violation import MEASURE, measure_violation
from cebench.core.algorithm import Algorithm, Packed, Parameters, compiled_search
from cebench.core.evaluator.compiled import State, box, evaluate_constraints, evaluate_objective, running
from cebench.core.result import Conditions
from cebench.jit.decorators import hot, jit, kernel
from cebench.jit.rng import Rng, below, uniform
from cebench.support.arrays import Matrix, Vector
from cebench.support.number_parsing import Real, Whole

_GOLDEN = (math.sqrt(5) - 1) / 2


class AlphaSimplexParameters(Parameters):
    population: Whole | None = Field(None, ge=3, le=20_000, description="N; default: 90, or 2n if that is more")
    iterations: Whole | None = Field(None, ge=1, le=10**15, description="Tmax; default: until the budget ends")
    reflection: Real = Field(1.0, gt=0, description="a: how far the worst point goes past the centroid")
    contraction: Real = Field(0.75, gt=0, lt=1, description="b: towards the centroid, and failing that the best")
    expansion: Real = Field(2.0, gt=1, description="c: how much a reflection that beats the best is stretched")
    mutation_rate: Real = Field(0.06, ge=0, le=1, description="Pm, the share of iterations that mutate")
    line_steps: Whole = Field(20, ge=1, le=100, description="steps of the line search in a mutation")
    scale: Real = Field(1000.0, gt=0, description="the violation at which satisfaction μ reaches 0")
    beta: Real = Field(0.03, ge=0, le=1, description="β: an update takes α this share of the way to 1")
    alpha_updates: Whole = Field(850, ge=0, le=10**9, description="updates of α, evenly spaced until it is set to 1")
    alpha_until: Real = Field(0.5, gt=0, le=1, description="the share of the run after which α is 1")

    def resolve(self, n: int, conditions: Conditions) -> Self:
        return self.with_defaults(population=max(90, 2 * n), iterations=conditions.budget)


@jit
def _worst_violation(ev: State, x: Vector) -> float:
    """Evaluate the constraints at x, and give the largest amount by which one fails."""
    total = evaluate_constraints(ev, x)
    return measure_violation(ev, MEASURE.max, 1.0, ev.equality_tolerance) if 0 < total < math.inf else total


@hot
def _score(ev: State, p: Packed, vertex: Vector) -> None:
    """f and 1 - μ, where μ is the least satisfaction of any constraint."""
    violation = _worst_violation(ev, vertex[:F])
    vertex[F] = evaluate_objective(ev)
    vertex[PHI] = min(violation / p.scale, 1.0) if vertex[F] < math.inf else math.inf


_move_worst = worst_vertex_step(_score)


@hot
def _violation_at(ev: State, x: Vector, j: int, value: float) -> float:
    x[j] = value
    return _worst_violation(ev, x)


@hot
def boundary_mutation(ev: State, x: Vector, feasible: bool, j: int, upwards: bool, steps: int) -> None:
    """Move x[j] to an end of its feasible interval or, if x is infeasible, to where μ is largest."""
    lower, upper = box(ev)
    low, high = lower[j], upper[j]
    if feasible:  # bisection
        inside, outside = x[j], high if upwards else low
        if _violation_at(ev, x, j, outside) == 0:
            return
        for _ in range(steps):
            middle = (inside + outside) / 2
            if _violation_at(ev, x, j, middle) == 0:
                inside = middle
            else:
                outside = middle
        x[j] = inside
    else:  # golden section, of the interval from one end to the other, in either order
        kept = low + _GOLDEN * (high - low)
        least = _violation_at(ev, x, j, kept)
        for _ in range(steps):
            probe = high + _GOLDEN * (low - high)
            violation = _violation_at(ev, x, j, probe)
            if violation < least:
                high, kept, least = kept, probe, violation
            else:
                low, high = high, probe
        x[j] = kept


@hot
def initial_shortfall(points: Matrix) -> float:
    """1 - α(0), where α(0) lies midway between the largest and the mean μ."""
    least, total = 1.0, 0.0
    for i in range(len(points)):
        least, total = min(least, points[i, PHI]), total + min(points[i, PHI], 1.0)
    return (least + total / len(points)) / 2


@hot
def _iterate(ev: State, rng: Rng, p: Packed, points: Matrix, order: np.ndarray, pool: np.ndarray, work: Matrix) -> None:
    size = p.population
    face = pool[: min(ev.n + 1, size - 1)]
    for i in range(size):
        order[i] = pool[i] = i
        sample_box(ev, rng, points[i])
        _score(ev, p, points[i])
    initial = initial_shortfall(points) if ev.equalities else 0.0
    shortfall, updates = initial, 0  # 1 - α
    settle(points, order, 1, shortfall)

    for t in range(1, p.iterations + 1):
        if not running(ev):
            break
        xl, xh = points[order[0]], points[order[-1]]
        if uniform(rng) < p.mutation_rate:
            boundary_mutation(ev, xh[:F], xh[PHI] == 0, below(rng, ev.n), uniform(rng) < 0.5, p.line_steps)
            _score(ev, p, xh)
        else:
            k = 0
            while k < len(face):  # a fresh simplex: n + 1 distinct points other than xh
                drawn = k + below(rng, size - k)
                pool[k], pool[drawn] = pool[drawn], pool[k]
                k += pool[k] != order[-1]
            if not _move_worst(ev, p, p, points, order, face, shortfall, work):
                along(ev, xl, xh, p.contraction, xh)
                _score(ev, p, xh)

        unsorted = size - 1
        if shortfall > 0:
            progress = max(t / p.iterations, ev.evaluations / ev.budget) / p.alpha_until
            if progress >= 1 or int(progress * p.alpha_updates) > updates:
                updates, unsorted = int(progress * p.alpha_updates), 1
                shortfall = initial * (1 - p.beta) ** float(updates) if progress < 1 else 0.0
        settle(points, order, unsorted, shortfall)


@kernel
def _search(ev: State, rng: Rng, p: Packed) -> None:
    order, pool = np.empty(p.population, np.int64), np.empty(p.population, np.int64)
    _iterate(ev, rng, p, np.empty((p.population, ev.n + 2)), order, pool, np.empty((WORK_ROWS, ev.n + 2)))


ALGORITHM = Algorithm(
    name="alpha-simplex",
    title="αSimplex, the α constrained simplex method with mutations",
    source="Takahama and Sakai, Constrained optimization by applying the α constrained method to the nonlinear "
    "simplex method with mutations, IEEE Transactions on Evolutionary Computation 9 (2005)",
    parameters=AlphaSimplexParameters,
    search=compiled_search(_search),
    notes="Every point of a mutation's line search is charged. α follows the iterations or the budget, "
    "whichever is further spent. A reflection is kept at once only if it is strictly better than the second worst "
    "point; the paper is recalled to accept a tie too.",
    reconstruction=True,
)
