"""ATMES: a (μ, λ) evolution strategy whose trade-off between f and violation depends on who is feasible.

>>> import cebench
>>> round(cebench.solve("g04", "atmes", budget=100_000, seed=1).f, 1)
-30665.5
"""

import math

import numpy as np

from cebench.algorithms.es import _population as es
from cebench.algorithms.operators.sorting import order_by
from cebench.core.algorithm import Algorithm, Packed, compiled_search
from cebench.core.evaluator.compiled import State, running
from cebench.jit.decorators import inline, jit, kernel
from cebench.jit.rng import Rng
from cebench.support.arrays import Vector
from cebench.support.number_parsing import Real


class AtmesParameters(es.ShrinkingParameters):
    SIZES, PLUS = (50, 300), False

    step: Real = es.first_step(0.8)


@jit
def hierarchical_selection(fs: Vector, phis: Vector, mu: int) -> np.ndarray:
    """Phase one, Fig. 3: take the less violating half of those not dominated in (f, φ), until there are μ."""
    order, front, chosen = order_by(phis, fs), np.empty(len(fs), np.int64), np.empty(mu, np.int64)
    count = 0
    while count < mu:
        size, last = 0, -1
        for place in range(len(order)):
            i = order[place]
            if i >= 0 and (last < 0 or fs[i] < fs[last] or (fs[i] == fs[last] and phis[i] == phis[last])):
                front[size], last = place, i
                size += 1
        for k in range(min((size + 1) // 2, mu - count)):
            chosen[count], order[front[k]] = order[front[k]], -1
            count += 1
    return chosen


@inline
def _scaled(value: float, low: float, high: float) -> float:
    return (value / 2 - low / 2) / (high / 2 - low / 2) if high / 2 > low / 2 else 0.0  # halves cannot overflow


@jit
def tradeoff(fs: Vector, phis: Vector, share: float) -> Vector:
    """Phase two: f and φ, each scaled to [0, 1], added.

    An infeasible point's f is first raised to a level between the best and the worst feasible f: the nearer to the
    best, the larger the share of feasible parents.
    """
    best = least = math.inf
    worst = most = highest = -math.inf
    for i in range(len(fs)):
        if phis[i] == 0:
            best, worst = min(best, fs[i]), max(worst, fs[i])
        elif phis[i] < math.inf:
            least, most, highest = min(least, phis[i]), max(most, phis[i]), max(highest, fs[i])
    level, highest, fitness = share * best + (1 - share) * worst, max(highest, worst), np.empty(len(fs))
    for i in range(len(fs)):
        if phis[i] == 0:
            fitness[i] = _scaled(fs[i], best, highest)
        elif phis[i] < math.inf:
            fitness[i] = _scaled(max(fs[i], level), best, highest) + _scaled(phis[i], least, most)
        else:
            fitness[i] = math.inf
    return fitness


@kernel
def _evolve(ev: State, rng: Rng, p: Packed) -> None:
    parents, offspring = es.first_population(ev, rng, p.parents, p.step), es.new_population(ev, p.offspring)
    while running(ev):
        es.repeat(parents, offspring)
        es.average_steps(rng, offspring.sigma, parents)
        es.mutate_and_evaluate(ev, rng, offspring, p.learning_rate, p.retries)
        delta = es.tolerance(ev, p.delta0, p.delta, p.Tc)
        phis = es.violations(ev, offspring, delta, False)
        if es.feasible_share(phis) == 0:
            chosen = hierarchical_selection(offspring.f, phis, p.parents)
        else:  # phase three, in which all are feasible and f decides, is a case of phase two
            share = es.feasible_share(es.violations(ev, parents, delta, False))
            chosen = order_by(tradeoff(offspring.f, phis, share), offspring.f)
        es.take(offspring, chosen, parents)


ALGORITHM = Algorithm(
    name="atmes",
    title="ATMES, the (50, 300) evolution strategy with an adaptive trade-off model",
    source="Wang, Cai, Zhou and Zeng, An adaptive tradeoff model for constrained evolutionary optimization, 2008",
    parameters=AtmesParameters,
    search=compiled_search(_evolve),
    notes="The trade-off model follows a second-hand account of the paper. The variation is that of sr. The constants "
    "are recalled, and so is the paper's budget of 240,000 evaluations.",
    reconstruction=True,
)
