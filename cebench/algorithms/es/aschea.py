"""ASCHEA: a (μ + λ) evolution strategy that steers the share of feasible points by penalties, mating and survival.

>>> import cebench
>>> round(cebench.solve("g04", "aschea", budget=100_000, seed=1).f, 1)
-30665.5
"""

import math

import numpy as np
from pydantic import Field

from cebench.algorithms.es import _population as es
from cebench.algorithms.es._population import Population
from cebench.algorithms.operators.sorting import order_by
from cebench.core.algorithm import Algorithm, Packed, compiled_search
from cebench.core.evaluator.compiled import State, excess, running
from cebench.jit.decorators import hot, inline, jit, kernel
from cebench.jit.rng import Rng, below, two_below, uniform
from cebench.support.arrays import Vector
from cebench.support.number_parsing import Real


class AscheaParameters(es.ShrinkingParameters):
    SIZES, PLUS = (100, 300), True

    tau_target: Real = Field(0.5, ge=0, le=1, description="the share of parents that should meet each constraint")
    tau_select: Real = Field(0.3, ge=0, le=1, description="the share of places kept for feasible points")
    fact: Real = Field(1.1, ge=1, le=1000, description="by which a penalty coefficient changes each generation")
    penalty: Real = Field(100.0, gt=0, description="the first coefficients are this times Σ|f| / Σ violation")
    crossover_rate: Real = Field(0.9, ge=0, le=1, description="the chance of arithmetical crossover")


@inline
def _limited(alpha: float) -> float:
    """A coefficient that reached 0 or infinity could never come back."""
    return min(max(alpha, 1e-150), 1e150)


@jit
def first_coefficients(ev: State, members: Population, delta: float, penalty: float) -> Vector:
    """α_j(0) = penalty Σ|f| / Σ violation of constraint j, or 1 where a sum is 0."""
    alpha = np.empty(members.constraints.shape[1])
    for j in range(len(alpha)):
        sizes = amounts = 0.0
        for i in range(len(members.f)):
            if members.f[i] < math.inf:
                sizes += abs(members.f[i])
                amounts += excess(ev, j, members.constraints[i, j], delta)
        alpha[j] = _limited(penalty * sizes / amounts) if sizes > 0 and 0 < amounts < math.inf else 1.0
    return alpha


@hot
def adapt_coefficients(
    ev: State, alpha: Vector, parents: Population, delta: float, tau_target: float, fact: float
) -> None:
    """α_j falls if more than the share τ_target of the parents meet constraint j, and else rises."""
    for j in range(len(alpha)):
        met = 0
        for i in range(len(parents.f)):
            met += excess(ev, j, parents.constraints[i, j], delta) == 0
        alpha[j] = _limited(alpha[j] / fact if met > tau_target * len(parents.f) else alpha[j] * fact)


@jit
def penalised(ev: State, members: Population, alpha: Vector, delta: float) -> Vector:
    """f + Σ α_j (violation of constraint j)."""
    fitness = np.empty(len(members.f))
    for i in range(len(fitness)):
        total = 0.0
        for j in range(len(alpha)):
            total += alpha[j] * excess(ev, j, members.constraints[i, j], delta)
        fitness[i] = members.f[i] + total if members.f[i] < math.inf else math.inf
    return fitness


@jit
def mates(rng: Rng, phis: Vector, count: int, tau_target: float) -> np.ndarray:
    """Random pairs of parents. While under τ_target of them are feasible, an infeasible one takes a feasible mate."""
    feasible, found, pairs = np.empty(len(phis), np.int64), 0, np.empty((count, 2), np.int64)
    for i in range(len(phis)):
        feasible[found] = i
        found += phis[i] == 0
    for k in range(count):
        first, second = two_below(rng, len(phis), len(phis))
        if 0 < found < tau_target * len(phis) and phis[first] > 0:
            second = feasible[below(rng, found)]
        pairs[k, 0], pairs[k, 1] = first, second
    return pairs


@hot
def _cross(rng: Rng, parents: Population, pairs: np.ndarray, offspring: Population, rate: float) -> None:
    """Arithmetical crossover, of points and step sizes alike."""
    for i in range(len(pairs)):
        first, second = pairs[i, 0], pairs[i, 1]
        w = uniform(rng) if uniform(rng) < rate else 0.0
        for j in range(offspring.x.shape[1]):
            offspring.x[i, j] = (1 - w) * parents.x[first, j] + w * parents.x[second, j]
            offspring.sigma[i, j] = (1 - w) * parents.sigma[first, j] + w * parents.sigma[second, j]


@jit
def segregational_selection(fitness: Vector, phis: Vector, mu: int, tau_select: float) -> np.ndarray:
    """The best feasible points take up to τ_select μ places. The others go by penalised fitness alone."""
    order, chosen, reserved = order_by(fitness, phis), np.empty(mu, np.int64), int(tau_select * mu + 0.5)
    count = 0
    for place in range(len(order)):
        if count < reserved and phis[order[place]] == 0:
            chosen[count], order[place] = order[place], -1
            count += 1
    for i in order:
        if count < mu and i >= 0:
            chosen[count] = i
            count += 1
    return chosen


@kernel
def _evolve(ev: State, rng: Rng, p: Packed) -> None:
    parents = es.first_population(ev, rng, p.parents, p.step)
    pool, offspring, elders = es.new_pool(ev, p.offspring, p.parents)
    alpha = first_coefficients(ev, parents, es.tolerance(ev, p.delta0, p.delta, p.Tc), p.penalty)
    while running(ev):
        delta = es.tolerance(ev, p.delta0, p.delta, p.Tc)
        pairs = mates(rng, es.violations(ev, parents, delta, False), p.offspring, p.tau_target)
        _cross(rng, parents, pairs, offspring, p.crossover_rate)
        es.mutate_and_evaluate(ev, rng, offspring, p.learning_rate, p.retries)
        es.repeat(parents, elders)
        fitness, phis = penalised(ev, pool, alpha, delta), es.violations(ev, pool, delta, False)
        es.take(pool, segregational_selection(fitness, phis, p.parents, p.tau_select), parents)
        adapt_coefficients(ev, alpha, parents, delta, p.tau_target, p.fact)


ALGORITHM = Algorithm(
    name="aschea",
    title="ASCHEA, the adaptive segregational (100 + 300) evolution strategy",
    source="Ben Hamida and Schoenauer, ASCHEA: new results using adaptive segregational constraint handling, 2002",
    parameters=AscheaParameters,
    search=compiled_search(_evolve),
    notes="Its formulas and constants are recalled, and so is the paper's budget of 1,500,000 evaluations. It lacks "
    "the paper's niching, and the tolerance of equalities falls on a fixed schedule, as in smes.",
    reconstruction=True,
)
