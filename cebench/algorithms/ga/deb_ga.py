"""Deb's penalty-parameter-less GA: real-coded, with tournaments under the feasibility rule, and niching.

>>> import cebench
>>> round(cebench.solve("g04", "deb-ga", budget=50_000, seed=1).f, -1)
-30670.0
"""

import math
from typing import Self

import numpy as np
from pydantic import Field

from cebench.algorithms.ga._sbx import polynomial_mutation, sbx
from cebench.algorithms.operators.bounds import sample_box
from cebench.algorithms.operators.epsilon import epsilon_less
from cebench.algorithms.operators.violation import evaluate_member, rescale, weighted_violation
from cebench.core.algorithm import Algorithm, Packed, Parameters, pack
from cebench.core.evaluator.compiled import State, box, running
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions
from cebench.jit.decorators import hot, kernel
from cebench.jit.rng import Rng, below, new_rng, shuffle, uniform
from cebench.jit.simd import copy
from cebench.support.arrays import Matrix, Vector
from cebench.support.number_parsing import Real, Whole


class DebGaParameters(Parameters):
    population: Whole | None = Field(None, ge=2, le=1_000_000, description="N; default: 10 n")
    crossover_rate: Real = Field(0.9, ge=0, le=1, description="the probability of SBX")
    crossover_index: Real = Field(1.0, ge=0, description="SBX's distribution index")
    mutation_rate: Real | None = Field(None, ge=0, le=1, description="for each variable, at the start; default: 1 / n")
    final_mutation_rate: Real | None = Field(
        None, ge=0, le=1, description="the rate moves linearly to this; default: mutation_rate"
    )
    mutation_index: Real = Field(100.0, ge=0, description="the distribution index is this plus the generation")
    niche: Real = Field(
        0.1, gt=0, le=1, description="feasible points compete only within this scaled distance; 1 turns niching off"
    )
    niche_tries: Real = Field(0.25, ge=0, le=1, description="the share of N tried as opponents within the niche")
    normalize: bool = Field(True, description="weight the constraints to like size in the first population")

    def resolve(self, n: int, conditions: Conditions) -> Self:
        start = self.with_defaults(population=10 * n, mutation_rate=1 / n)
        return start.with_defaults(final_mutation_rate=start.mutation_rate)


@hot
def _near(x: Vector, y: Vector, inverse_widths: Vector, niche: float) -> bool:
    total = 0.0
    for k in range(len(inverse_widths)):
        total += ((x[k] - y[k]) * inverse_widths[k]) ** 2
    return total <= niche * niche * len(inverse_widths)


@hot
def tournament(rng: Rng, p: Packed, members: Matrix, violations: Vector, inverse_widths: Vector, i: int, j: int) -> int:
    """The winner of i and j under the feasibility rule.

    Of two feasible points that are far apart, i meets other feasible points instead, and wins if none is near.
    """
    n = len(inverse_widths)
    if violations[i] == 0 and violations[j] == 0:
        tries = int(p.niche_tries * len(members))
        while violations[j] > 0 or not _near(members[i], members[j], inverse_widths, p.niche):
            if tries == 0:
                return i
            j, tries = (i + 1 + below(rng, len(members) - 1)) % len(members), tries - 1
    return j if epsilon_less(members[j, n], violations[j], members[i, n], violations[i], 0.0) else i


@kernel
def _evolve(ev: State, rng: Rng, p: Packed, weights: Vector, inverse_widths: Vector, entrants: np.ndarray) -> None:
    size, (lower, upper) = p.population, box(ev)
    members, children = np.empty((size, ev.n + 1 + len(weights))), np.empty((size, ev.n + 1 + len(weights)))
    violations, generations = np.empty(size), math.ceil(ev.budget / size)
    for i in range(size):
        sample_box(ev, rng, members[i])
        evaluate_member(ev, members[i])
    if p.normalize:
        rescale(members, weights)

    for t in range(1, generations):
        if not running(ev):
            break
        for i in range(size):
            violations[i] = weighted_violation(members[i], weights)
        shuffle(rng, entrants[:size])
        shuffle(rng, entrants[size:])
        for i in range(size):
            winner = tournament(rng, p, members, violations, inverse_widths, entrants[2 * i], entrants[2 * i + 1])
            copy(members[winner], children[i])
            if i % 2 and uniform(rng) < p.crossover_rate:
                sbx(rng, children[i - 1], children[i], lower, upper, p.crossover_index, True)
        rate = p.mutation_rate + t / generations * (p.final_mutation_rate - p.mutation_rate)
        for i in range(size):
            polynomial_mutation(rng, children[i], lower, upper, rate, p.mutation_index + t, True)
            evaluate_member(ev, children[i])
        members, children = children, members  # no elitism


def search(evaluator: Evaluator, seed: int, p: DebGaParameters) -> None:
    assert p.population
    ev, widths = evaluator.state, evaluator.upper - evaluator.lower
    weights, entrants = np.ones(ev["inequalities"] + ev["equalities"]), np.tile(np.arange(p.population), 2)
    _evolve(ev, new_rng(seed), pack(p), weights, 1 / np.maximum(widths, 1e-300), entrants)


ALGORITHM = Algorithm(
    name="deb-ga",
    title="Deb's genetic algorithm with the feasibility rule",
    source="Deb (2000), An efficient constraint handling method for genetic algorithms, as described in KanGAL "
    "report 2013006",
    parameters=DebGaParameters,
    search=search,
    notes="The feasibility rule is from the source; the niching and the settings are recalled. The author scaled "
    "each constraint by hand, and normalize stands in for that. The recalled mutation rate rises to 1 "
    "(final_mutation_rate: 1), but a constant one comes much nearer to the printed results.",
    reconstruction=True,
)
