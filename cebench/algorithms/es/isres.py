"""ISRES: stochastic ranking with differential variation and smoothed step sizes. It follows Runarsson's isres.m.

>>> import cebench
>>> round(cebench.solve("g09", "isres", budget=100_000, seed=1).f, 2)
680.63
"""

import math

from pydantic import Field

from cebench.algorithms.es import _population as es
from cebench.algorithms.es._stochastic_ranking import stochastic_ranking
from cebench.algorithms.es.sr import SrParameters
from cebench.core.algorithm import Algorithm, Packed, compiled_search
from cebench.core.evaluator.compiled import State, box, running
from cebench.jit.decorators import hot, inline, kernel
from cebench.jit.rng import Rng
from cebench.support.arrays import Matrix
from cebench.support.number_parsing import Real


class IsresParameters(SrParameters):
    SIZES = (57, 400)

    gamma: Real = Field(0.85, ge=0, le=2, description="γ, the length of the differential step")
    alpha: Real = Field(0.2, ge=0.01, le=1, description="α, the share of a change in σ that is inherited")


@inline
def enlarged_rate(learning_rate: float, alpha: float, n: int) -> float:
    """The learning rate at which a smoothed σ is expected to grow as fast as one that is not smoothed."""
    chi = 1 / (2 * n) + 1 / (2 * math.sqrt(n))
    return math.sqrt(2 / chi * math.log1p(math.expm1(learning_rate**2 * chi / 2) / alpha))


@hot
def differential_variation(ev: State, rng: Rng, x: Matrix, parents: es.Population, gamma: float, retries: int) -> None:
    """The first μ - 1 offspring: x_i + γ (x_1 - x_i+1), with the parents in order of rank."""
    lower, upper = box(ev)
    for i in range(len(parents.f) - 1):
        for j in range(x.shape[1]):
            x[i, j] = parents.x[i, j] + gamma * (parents.x[0, j] - parents.x[i + 1, j])
            if not lower[j] <= x[i, j] <= upper[j]:
                x[i, j] = es.redraw(rng, parents.x[i, j], parents.sigma[i, j], lower[j], upper[j], retries)


@hot
def smooth_steps(sigma: Matrix, parents: es.Population, alpha: float) -> None:
    """An offspring hands on only the share α of the change from its parent's σ."""
    for i in range(sigma.shape[0]):
        inherited = parents.sigma[i % len(parents.f)]
        for j in range(sigma.shape[1]):
            sigma[i, j] = inherited[j] + alpha * (sigma[i, j] - inherited[j])


@kernel
def _evolve(ev: State, rng: Rng, p: Packed) -> None:
    learning_rate = enlarged_rate(p.learning_rate, p.alpha, ev.n)
    parents, offspring = es.new_population(ev, p.parents), es.first_population(ev, rng, p.offspring, p.step)
    x, sigma = offspring.x[p.parents - 1 :], offspring.sigma[p.parents - 1 :]  # those that mutate
    while running(ev):
        phis = es.violations(ev, offspring, p.delta, True)  # the quadratic loss
        es.take(offspring, stochastic_ranking(rng, offspring.f, phis, p.Pf), parents)
        es.repeat(parents, offspring)
        differential_variation(ev, rng, offspring.x, parents, p.gamma, p.retries)
        es.adapt_steps(ev, rng, sigma, learning_rate)
        es.move(ev, rng, x, sigma, p.retries)
        smooth_steps(offspring.sigma, parents, p.alpha)
        es.evaluate_all(ev, offspring)


ALGORITHM = Algorithm(
    name="isres",
    title="ISRES, the improved (57, 400) evolution strategy with stochastic ranking",
    source="Runarsson and Yao, Search biases in constrained evolutionary optimization, 2005",
    parameters=IsresParameters,
    search=compiled_search(_evolve),
    notes="It follows Runarsson's program isres.m, which advises λ from 100 to 400 and μ/λ = 1/7.",
)
