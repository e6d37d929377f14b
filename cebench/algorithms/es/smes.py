"""SMES: a (μ + λ) evolution strategy under the feasibility rule, which keeps a few infeasible points alive.

>>> import cebench
>>> round(cebench.solve("g04", "smes", budget=100_000, seed=1).f, 1)
-30665.5
"""

import numpy as np
from pydantic import Field

from cebench.algorithms.es import _population as es
from cebench.algorithms.operators.sorting import order_by
from cebench.core.algorithm import Algorithm, Packed, compiled_search
from cebench.core.evaluator.compiled import State, running
from cebench.jit.decorators import hot, jit, kernel
from cebench.jit.rng import Rng, below, two_below, uniform
from cebench.support.arrays import Matrix, Vector
from cebench.support.number_parsing import Real

_OWN_SHARE = np.array([0.5, 0.5, 1.0, 0.0])


class SmesParameters(es.ShrinkingParameters):
    SIZES, PLUS = (100, 300), True

    step: Real = es.first_step(0.4)
    diversity: Real = Field(0.03, ge=0, le=1, description="the chance that a place goes to a best infeasible point")


@hot
def combine(rng: Rng, parents: Matrix, first: int, child: Vector) -> None:
    """Combined recombination. Each coordinate has a mate of its own, and is the midpoint or either one's value."""
    for j in range(len(child)):
        mate, kind = two_below(rng, len(parents), 4)
        child[j] = _OWN_SHARE[kind] * parents[first, j] + (1 - _OWN_SHARE[kind]) * parents[mate, j]


@hot
def _recombine(rng: Rng, parents: es.Population, offspring: es.Population) -> None:
    for i in range(len(offspring.f)):
        first = below(rng, len(parents.f))
        combine(rng, parents.x, first, offspring.x[i])
        combine(rng, parents.sigma, first, offspring.sigma[i])


@jit
def survivors(rng: Rng, fs: Vector, phis: Vector, mu: int, diversity: float) -> np.ndarray:
    """μ positions among the offspring and the μ parents that follow them.

    A place goes to the best point left under the feasibility rule or, by chance, to a copy of the best infeasible
    offspring or the best infeasible parent.
    """
    order, chosen = order_by(phis, fs), np.empty(mu, np.int64)
    infeasible_offspring = infeasible_parent = -1
    for place in range(len(order) - 1, -1, -1):
        if 0 < phis[order[place]] < np.inf:
            if order[place] < len(order) - mu:
                infeasible_offspring = order[place]
            else:
                infeasible_parent = order[place]
    taken = 0
    for k in range(mu):
        chosen[k] = -1
        if uniform(rng) < diversity:
            chosen[k] = infeasible_parent if uniform(rng) < 0.5 else infeasible_offspring
        if chosen[k] < 0:
            chosen[k] = order[taken]
            taken += 1
    return chosen


@kernel
def _evolve(ev: State, rng: Rng, p: Packed) -> None:
    parents = es.first_population(ev, rng, p.parents, p.step)
    pool, offspring, elders = es.new_pool(ev, p.offspring, p.parents)
    while running(ev):
        _recombine(rng, parents, offspring)
        es.mutate_and_evaluate(ev, rng, offspring, p.learning_rate, p.retries)
        es.repeat(parents, elders)
        phis = es.violations(ev, pool, es.tolerance(ev, p.delta0, p.delta, p.Tc), False)
        es.take(pool, survivors(rng, pool.f, phis, p.parents, p.diversity), parents)


ALGORITHM = Algorithm(
    name="smes",
    title="SMES, the simple multimembered (100 + 300) evolution strategy",
    source="Mezura-Montes and Coello, A simple multimembered evolution strategy to solve constrained optimization "
    "problems, 2005",
    parameters=SmesParameters,
    search=compiled_search(_evolve),
    notes="Its outline is the authors'; the formulas and constants are recalled. The paper ran 240,000 evaluations, "
    "and chose the tolerance of equalities by problem.",
    reconstruction=True,
)
