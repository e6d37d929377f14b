"""εDE: differential evolution under the ε level comparison. Steps and equations are the paper's.

>>> import cebench
>>> round(cebench.solve("g06", "edea", budget=20_000, seed=1, F=0.7).f, 3)
-6961.814
"""

import math
from typing import Literal, Self

import numpy as np
from pydantic import Field

from cebench.algorithms.operators import differential as de
from cebench.algorithms.operators.bounds import BoundRule, keep_in_bounds, sample_box
from cebench.algorithms.operators.epsilon import (
    Scope,
    epsilon_best,
    epsilon_less,
    epsilon_level,
    in_scope,
    initial_epsilon,
)
from cebench.algorithms.operators.violation import MEASURE, Measure, measure_violation
from cebench.core.algorithm import Algorithm, Packed, Parameters, compiled_search, positions
from cebench.core.evaluator.compiled import (
    State,
    evaluate_constraints,
    evaluate_objective,
    last_point,
    nominate,
    running,
)
from cebench.core.result import Conditions
from cebench.jit.branches import rarely
from cebench.jit.decorators import hot, kernel
from cebench.jit.pointers import local
from cebench.jit.rng import Rng
from cebench.jit.simd import copy, splice
from cebench.support.arrays import Vector
from cebench.support.number_parsing import Real, Whole

Base = Literal["rand", "best"]
_BASE = positions(Base)


class EdeaParameters(Parameters):
    population: Whole = Field(40, ge=4, le=1_000_000, description="N, the number of search points")
    F: Real = Field(0.7, gt=0, le=2, description="scaling factor, eq. (4.1)")
    CR: Real = Field(0.9, ge=0, le=1, description="crossover rate")
    base: Base = Field("rand", description="the base vector")
    crossover: de.Crossover = Field("exp", description="exponential or binomial")
    bounds: BoundRule = Field("reflect", description="for a trial outside the box; the paper does not say")
    generations: Whole | None = Field(None, ge=0, le=10**15, description="Tmax; default: budget / N - 1")
    control: Scope = Field("equalities", description="the problems on which ε is controlled; elsewhere it is 0")
    cp: Real = Field(5.0, ge=0, description="how fast ε falls, eq. (4.2)")
    theta: Real = Field(0.2, gt=0, le=1, description="ε(0) is φ of the top θN-th initial point")
    Tc: Real = Field(0.8, ge=0, le=1, description="the share of Tmax after which ε is 0")
    violation: Measure = Field("sum", description="φ: the sum of eq. (3.4) or the maximum of eq. (3.3)")
    p: Real = Field(1.0, gt=0, description="the power in eq. (3.4)")
    delta: Real | None = Field(None, ge=0, description="δ of eq. (5.1); default: equality_tolerance")

    def resolve(self, n: int, conditions: Conditions) -> Self:
        generations = math.ceil(conditions.budget / self.population) - 1
        return self.with_defaults(generations=generations, delta=conditions.equality_tolerance)


@hot
def _phi(ev: State, x: Vector, p: Packed) -> float:
    """Evaluate the constraints at x. The evaluator's own sum is φ unless the parameters say otherwise."""
    phi = evaluate_constraints(ev, x)
    same_slack = ev.inequality_tolerance == 0 and (ev.equalities == 0 or p.delta == ev.equality_tolerance)
    if (same_slack and p.violation == MEASURE.sum and p.p == 1) or phi == math.inf:
        return phi
    return measure_violation(ev, p.violation, p.p, p.delta)


@hot
def _figure_1(ev: State, rng: Rng, p: Packed, population: de.Population, work: de.Workspace) -> None:
    """The answer is the best point under <_0 that ever joined the population."""
    (x, fs, phis), trial, size = population, local(work.trial), p.population
    answer_f = answer_phi = math.inf

    for i in range(size):  # Step 0
        sample_box(ev, rng, x[i])
        phi = _phi(ev, x[i], p)
        fs[i] = evaluate_objective(ev)
        phis[i] = phi if fs[i] < math.inf else math.inf
        if epsilon_less(fs[i], phis[i], answer_f, answer_phi, 0.0):
            answer_f, answer_phi = fs[i], phis[i]
            nominate(ev, last_point(ev))
    epsilon = initial = initial_epsilon(phis, p.theta) if in_scope(ev, p.control) else 0.0

    for t in range(1, p.generations + 1):  # Step 1
        if not running(ev):
            break
        de.draw_generation(rng, work, size, p.CR)
        best = epsilon_best(fs, phis, epsilon) if p.base == _BASE.best else 0
        for i in range(size):
            draw = de.draw_of(work, i)
            a = x[best] if p.base == _BASE.best else x[draw.p1]  # Steps 2 and 3, eq. (4.1)
            b, c = x[draw.p2], x[draw.p3]
            if p.crossover == de.CROSSOVER.exp:
                splice(trial, x[i], a, b, c, p.F, draw.start, draw.length)
            else:
                de.binomial_trial(rng, trial, x[i], a, b, c, p.F, p.CR)
            if not keep_in_bounds(ev, rng, trial, x[i], p.bounds):
                continue

            phi = _phi(ev, trial, p)  # Step 4, eq. (3.5)
            if phi > max(phis[i], epsilon):
                continue  # φ alone rejects the trial, so f is never computed
            f = evaluate_objective(ev)
            if f < math.inf and epsilon_less(f, phi, fs[i], phis[i], epsilon):
                copy(trial, x[i])
                fs[i], phis[i] = f, phi
                if p.base == _BASE.best and epsilon_less(f, phi, fs[best], phis[best], epsilon):
                    best = i
                if rarely(epsilon_less(f, phi, answer_f, answer_phi, 0.0)):
                    answer_f, answer_phi = f, phi
                    nominate(ev, last_point(ev))
        epsilon = epsilon_level(initial, t, p.Tc * p.generations, p.cp)  # Step 5, eq. (4.2)


@kernel
def _evolve(ev: State, rng: Rng, p: Packed) -> None:
    population = de.Population(np.empty((p.population, ev.n)), np.empty(p.population), np.empty(p.population))
    _figure_1(ev, rng, p, population, de.new_workspace(p.population, ev.n, p.CR))


ALGORITHM = Algorithm(
    name="edea",
    title="εDE, the ε constrained differential evolution",
    source="Takahama and Sakai, Fast and stable constrained optimization by the ε constrained differential evolution",
    parameters=EdeaParameters,
    search=compiled_search(_evolve),
    notes="bounds: discard reproduces the paper best. A discarded trial uses its turn but no evaluation. "
    "Reflection is the default since, with many variables, most trials leave the box. "
    "As in the paper, φ counts each g from 0, so the search ignores inequality_tolerance; only the judging of its "
    "answer uses it.",
)
