"""NM-PSO: Nelder-Mead on the best n + 1 points of a particle swarm, with gradient repair. A reconstruction.

Particles are the vertices of _nelder_mead.py: x, then f, then 1 - Cf, where Cf is the constraint fitness.

>>> import cebench
>>> round(cebench.solve("g06", "nm-pso", budget=50_000, seed=1).f, 2)
-6961.81
"""

import math
from typing import Self

import numpy as np
from pydantic import Field

from cebench.algorithms.direct._nelder_mead import PHI, WORK_ROWS, F, NelderMeadParameters, nelder_mead_step, settle
from cebench.algorithms.operators.bounds import sample_box
from cebench.algorithms.operators.newton_repair import movable_variables, restore
from cebench.core.algorithm import Algorithm, Packed, pack
from cebench.core.evaluator.compiled import State, box, evaluate_objective, excess, last_constraints, running
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions
from cebench.jit.decorators import hot, jit, kernel
from cebench.jit.rng import Rng, between, new_rng, uniform
from cebench.jit.simd import clip
from cebench.support.arrays import Vector
from cebench.support.number_parsing import Real, Whole


class NmPsoParameters(NelderMeadParameters):
    particles: Whole | None = Field(
        None,
        ge=1,
        le=100_000,
        description="besides the simplex's n + 1; default: 20n, or as few as 2n for the budget to last 200 iterations",
    )
    iterations: Whole | None = Field(None, ge=1, le=10**15, description="default: until the budget ends")
    least_inertia: Real = Field(0.5, ge=0, le=1, description="w is drawn uniformly between this and most_inertia")
    most_inertia: Real = Field(1.0, ge=0, le=1, description="the other end of that range")
    c1: Real = Field(2.0, ge=0, description="the pull towards the better particle of a pair")
    c2: Real = Field(2.0, ge=0, description="the pull towards the best of all")
    repair_steps: Whole = Field(3, ge=0, le=10_000, description="Newton steps for an infeasible point, at most")
    overshoot: Real = Field(0.001, ge=0, lt=1, description="each is longer by this share, to end inside the region")
    difference: Real = Field(1e-7, gt=0, lt=1, description="the relative step of their finite differences")

    def resolve(self, n: int, conditions: Conditions) -> Self:
        affordable = conditions.budget // (200 * (1 + self.repair_steps * (n + 1)))
        return self.with_defaults(particles=min(max(affordable, 2 * n), 20 * n), iterations=conditions.budget)


@hot
def unfitness(ev: State, values: Vector) -> float:
    """1 - Cf: the mean, over the constraints, of each one's violation as a share of the point's largest."""
    total = largest = 0.0
    for j in range(len(values)):
        amount = excess(ev, j, values[j], ev.equality_tolerance)
        total, largest = total + amount, max(largest, amount)
    return total / largest / len(values) if largest > 0 else 0.0


@jit
def _score(ev: State, context: tuple[Packed, np.ndarray], point: Vector) -> None:
    """Repair the point, and give it its f and 1 - Cf."""
    (p, movable), (lower, upper) = context, box(ev)
    restore(ev, p, point[:F], movable)
    clip(point[:F], lower, upper, point[:F])
    point[F], point[PHI] = evaluate_objective(ev), math.inf
    if point[F] < math.inf:
        point[PHI] = unfitness(ev, last_constraints(ev))


_nelder_mead = nelder_mead_step(_score)


@hot
def fly(rng: Rng, p: Packed, x: Vector, v: Vector, neighbour: Vector, best: Vector) -> None:
    """Update a particle's velocity, and move it by that."""
    w = between(rng, p.least_inertia, p.most_inertia)
    for j in range(len(v)):
        v[j] = w * v[j] + p.c1 * uniform(rng) * (neighbour[j] - x[j]) + p.c2 * uniform(rng) * (best[j] - x[j])
        x[j] += v[j]


@kernel
def _search(ev: State, rng: Rng, p: Packed, movable: np.ndarray) -> int:
    elite, size = ev.n + 1, ev.n + 1 + p.particles
    points, velocities, order = np.empty((size, ev.n + 2)), np.zeros((size, ev.n)), np.empty(size, np.int64)
    work, context = np.empty((WORK_ROWS, ev.n + 2)), (p, movable)
    for i in range(size):
        order[i] = i
        sample_box(ev, rng, points[i])
        _score(ev, context, points[i])

    for t in range(p.iterations):
        if not running(ev):
            return t
        settle(points, order, 1, 0.0)  # by Cf, then by f
        _nelder_mead(ev, context, p, points, order[:elite], work)
        for rank in range(size - 1, elite - 1, -1):  # in each pair the worse moves first, while the better stands
            i, neighbour = order[rank], order[rank - (rank - elite) % 2]
            fly(rng, p, points[i], velocities[i], points[neighbour], points[order[0]])
            _score(ev, context, points[i])
    return p.iterations


def search(evaluator: Evaluator, seed: int, parameters: NmPsoParameters) -> dict[str, int]:
    return {"iterations": _search(evaluator.state, new_rng(seed), pack(parameters), movable_variables(evaluator))}


ALGORITHM = Algorithm(
    name="nm-pso",
    title="NM-PSO, Nelder-Mead within a particle swarm, with gradient repair",
    source="Zahara and Hu, Solving constrained optimization problems with hybrid particle swarm optimization, "
    "Engineering Optimization 40 (2008)",
    parameters=NmPsoParameters,
    search=search,
    notes="Repairs are charged: each Newton step costs up to n + 1 evaluations of the constraints.",
    reconstruction=True,
)
