"""εDEag: εDE with an archive and gradient-based mutation, the winner of CEC 2010.

It follows the code that its authors submitted, with the settings of their logs.

>>> import cebench
>>> round(cebench.solve("g06", "edeag", budget=40_000, seed=1).f, 3)
-6961.814
"""

import math
from typing import Self

import numpy as np
from pydantic import Field

from cebench.algorithms.operators import differential as de
from cebench.algorithms.operators.bounds import reflect_into_box, sample_box
from cebench.algorithms.operators.epsilon import (
    epsilon_less,
    epsilon_level,
    epsilon_order,
    objective_decides,
    ranked_violation,
)
from cebench.algorithms.operators.newton_repair import absolute_steps, jacobian
from cebench.algorithms.operators.pseudo_inverse import subtract_solution
from cebench.core.algorithm import Algorithm, Packed, Parameters, pack
from cebench.core.evaluator.compiled import (
    State,
    box,
    evaluate,
    evaluate_constraints,
    evaluate_objective,
    excess,
    last_constraints,
    running,
)
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions
from cebench.jit.decorators import hot, inline, jit, kernel
from cebench.jit.rng import Rng, below, new_rng, normal, uniform
from cebench.jit.simd import clip, copy, splice
from cebench.support.arrays import Vector
from cebench.support.number_parsing import Real, Whole


class EdeagParameters(Parameters):
    population: Whole | None = Field(None, ge=4, le=1_000_000, description="N; default: 4 n")
    archive: Whole | None = Field(None, ge=1, le=1_000_000, description="M - N, the archive's size; default: 96 n")
    F: Real = Field(0.5, gt=0, le=2, description="F0, the usual scaling factor")
    CR: Real = Field(0.9, ge=0, le=1, description="crossover rate")
    theta: Real = Field(0.9, ge=0, le=1, description="ε(0) is φ of the top θM-th initial point")
    Tc: Whole | None = Field(
        None, ge=0, le=10**15, description="the generation from which ε is 0; default: budget / (20 n)"
    )
    Pg: Real = Field(0.1, ge=0, le=1, description="the rate of gradient-based mutation, in every n-th generation")
    Rg: Whole = Field(3, ge=0, le=1_000_000, description="the most Newton steps of one such mutation")
    difference: Real = Field(1e-12, gt=0, description="the absolute step of the finite differences")

    def resolve(self, n: int, conditions: Conditions) -> Self:
        return self.with_defaults(population=4 * n, archive=96 * n, Tc=conditions.budget // (20 * n))


@inline
def _schedule(p: Packed, t: int, initial: float, cp: float) -> tuple[float, float, float]:
    """F, ε and cp of generation t. Shortly before Tc, ε rises again and the steps lengthen."""
    F = p.F
    if 0.95 * p.Tc < t < p.Tc:
        F, cp = 0.3 * p.F + 0.7, 0.3 * cp + 0.7 * 3
    return F, epsilon_level(initial, t if t > 1 else 0, p.Tc, cp), cp


@jit
def _gradient_mutation(ev: State, rng: Rng, p: Packed, x: Vector, steps: Vector) -> float:
    """Evaluate the constraints at x, and move it by up to Rg Newton steps. Returns φ; x is the last point evaluated."""
    (lower, upper), values, delta = box(ev), last_constraints(ev), ev.equality_tolerance
    violated, C, steps_left = np.empty(len(values), np.int64), np.empty(len(values)), p.Rg
    while True:
        phi = evaluate_constraints(ev, x)
        if steps_left <= 0 or not 0 < phi < math.inf:
            return phi
        m = 0
        for k in range(len(values)):
            if excess(ev, k, values[k], delta) > 0:
                violated[m], C[m] = k, values[k]
                if k >= ev.inequalities and m < k:  # the authors' code allows for δ only in a row that it moves up
                    C[m] -= math.copysign(delta, values[k])
                m += 1
        if m == 1 and uniform(rng) < 0.5:
            return phi
        moved = subtract_solution(jacobian(ev, x, violated[:m], steps), C[:m], x)
        steps_left = steps_left - 1 if moved else 0
        clip(x, lower, upper, x)


@hot
def _generation(
    ev: State,
    rng: Rng,
    p: Packed,
    points: de.Population,
    work: de.Workspace,
    t: int,
    F: float,
    epsilon: float,
    steps: Vector,
) -> None:
    """Each member gets a trial, and a second if the first fails. The rows of x are the population, then the archive."""
    (x, fs, phis), trial, size, repairing = points, work.trial, p.population, t % ev.n == 0
    for i in range(size):
        for _ in range(2):
            a, b, c = de.donors_with_archive(rng, size, size if uniform(rng) < 0.05 else len(x), i)
            start, length = de.draw_segment(rng, work.lengths, p.CR, ev.n)
            splice(trial, x[i], x[a], x[b], x[c], F, start, length)
            reflect_into_box(ev, trial)
            if repairing and uniform(rng) < p.Pg:
                phi = _gradient_mutation(ev, rng, p, trial, steps)
            else:
                phi = evaluate_constraints(ev, trial)

            if phi < phis[i] or objective_decides(phi, phis[i], epsilon):  # else φ rejects it, and f is not computed
                f = evaluate_objective(ev)
                if f < math.inf and (epsilon_less(f, phi, fs[i], phis[i], epsilon) or (f == fs[i] and phi < phis[i])):
                    copy(trial, x[i])
                    fs[i], phis[i] = f, phi
                    break
            copy(trial, x[size + below(rng, p.archive)])


@jit
def _start(ev: State, rng: Rng, p: Packed) -> tuple[de.Population, float]:
    """M uniform points, from the best at level ε(0) to the worst, and ε(0)."""
    total = min(p.population + p.archive, ev.budget)
    x, fs, phis = np.empty((total, ev.n)), np.empty(total), np.empty(total)
    for i in range(total):
        sample_box(ev, rng, x[i])
        fs[i], phis[i] = evaluate(ev, x[i])
    initial = ranked_violation(phis, int(p.theta * total))
    points = de.new_population(total, ev.n)
    de.gather(de.Population(x, fs, phis), epsilon_order(fs, phis, initial), points)
    return points, initial


@kernel
def _evolve(ev: State, rng: Rng, p: Packed, steps: Vector) -> None:
    (points, initial), work = _start(ev, rng, p), de.new_workspace(0, ev.n, p.CR)
    cp = max(3.0, (-5 - math.log10(initial)) / math.log10(0.05))  # aims at ε = 1e-5 in generation 0.95 Tc
    for t in range(1, ev.budget):
        if not running(ev):
            break
        F, epsilon, cp = _schedule(p, t, initial, cp)
        if uniform(rng) < 0.05:
            F = min(1.1, 1 + 0.05 * abs(normal(rng)))
        _generation(ev, rng, p, points, work, t, F, epsilon, steps)


def search(evaluator: Evaluator, seed: int, parameters: EdeagParameters) -> None:
    _evolve(evaluator.state, new_rng(seed), pack(parameters), absolute_steps(evaluator, parameters.difference))


ALGORITHM = Algorithm(
    name="edeag",
    title="εDE with an archive and gradient-based mutation, the winner of CEC 2010",
    source="Takahama and Sakai (2010), Constrained optimization by the ε constrained differential evolution with an "
    "archive and gradient-based mutation",
    parameters=EdeagParameters,
    search=search,
    notes="It starts with 100 n uniform points, so it needs a budget well above that. Tc is the authors' 1,000 at "
    "their budget of 20,000 n. Each Jacobian is charged one evaluation a continuous variable. Raise difference if a "
    "variable can pass 1,000, where the authors' step is lost in round-off.",
)
