"""εDE with gradient-based mutation and feasible elites, the winner of CEC 2006. Steps and equations are the paper's.

>>> import cebench
>>> round(cebench.solve("g13", "edeg", budget=500_000, seed=1).f, 6)
0.053942
"""

import math

import numpy as np
from pydantic import Field

from cebench.algorithms.operators import differential as de
from cebench.algorithms.operators.bounds import BoundRule, keep_in_bounds, sample_box
from cebench.algorithms.operators.epsilon import (
    Scope,
    epsilon_less,
    epsilon_level,
    in_scope,
    initial_epsilon,
    objective_decides,
)
from cebench.algorithms.operators.newton_repair import newton_step
from cebench.algorithms.operators.sorting import order_by
from cebench.core.algorithm import Algorithm, Packed, Parameters, compiled_search
from cebench.core.evaluator.compiled import State, evaluate, evaluate_constraints, evaluate_objective, running
from cebench.core.evaluator.variables import continuous
from cebench.jit.decorators import hot, jit, kernel
from cebench.jit.pointers import local
from cebench.jit.rng import Rng, uniform
from cebench.jit.simd import copy, splice
from cebench.support.arrays import Vector
from cebench.support.number_parsing import Real, Whole


class EdegParameters(Parameters):
    population: Whole = Field(40, ge=4, le=1_000_000, description="N, the number of search points")
    F: Real = Field(0.7, gt=0, le=2, description="scaling factor, eq. (12)")
    CR: Real = Field(0.9, ge=0, le=1, description="crossover rate")
    bounds: BoundRule = Field("discard", description="for a trial outside the box; the paper does not say")
    control: Scope = Field("equalities", description="the problems on which ε is controlled; elsewhere it is 0")
    cp: Real = Field(5.0, ge=0, description="how fast ε falls, eq. (11)")
    theta: Real = Field(0.2, gt=0, le=1, description="ε(0) is φ of the top θN-th initial point")
    Tc: Real = Field(0.2, ge=0, le=1, description="the share of the budget after which ε is 0")
    repair: Scope = Field("equalities", description="the problems on which gradient-based mutation is used")
    repair_bounds: BoundRule = Field("midpoint", description="for a Newton step that leaves the box")
    Pg: Real = Field(0.01, ge=0, le=1, description="the rate of gradient-based mutation")
    Rg: Whole = Field(3, ge=0, le=1_000_000, description="the most Newton steps of one such mutation")
    Ne: Whole = Field(3, ge=0, le=1_000_000, description="the number of feasible elites; at most N are kept")
    difference: Real = Field(1e-7, gt=0, le=1, description="the relative step of the finite differences")


@jit
def _gradient_mutation(
    ev: State, rng: Rng, p: Packed, trial: Vector, parent: Vector, phi: float, epsilon: float, movable: np.ndarray
) -> float:
    """Step 4, for the trial just evaluated. Returns its new φ, or infinity if it is given up."""
    for _ in range(p.Rg):
        if not epsilon < phi < math.inf:
            break
        moved = newton_step(ev, trial, movable, p.difference)
        if not (moved and keep_in_bounds(ev, rng, trial, parent, p.repair_bounds)):
            return math.inf
        phi = evaluate_constraints(ev, trial)
    return phi


@hot
def _generation(
    ev: State,
    rng: Rng,
    p: Packed,
    population: de.Population,
    work: de.Workspace,
    elites: int,
    epsilon: float,
    movable: np.ndarray,
) -> None:
    """Steps 2 to 5. The population is the N search points, then the elites."""
    x, fs, phis = population
    size, trial, repairing = p.population, local(work.trial), in_scope(ev, p.repair)
    for i in range(size):
        draw = de.draw_of(work, i)
        splice(trial, x[i], x[draw.p1], x[draw.p2], x[draw.p3], p.F, draw.start, draw.length)  # Steps 2 and 3, eq. (12)
        if not keep_in_bounds(ev, rng, trial, x[i], p.bounds):
            continue
        phi = evaluate_constraints(ev, trial)
        if repairing and phis[i] > epsilon and uniform(rng) < p.Pg:  # Step 4
            phi = _gradient_mutation(ev, rng, p, trial, x[i], phi, epsilon, movable)

        worst = size  # Step 5
        for e in range(size + 1, size + elites):
            worst = e if phis[e] > phis[worst] else worst
        joins_elites = elites > 0 and phi < phis[worst]
        if phi == math.inf or not (joins_elites or phi < phis[i] or objective_decides(phi, phis[i], epsilon)):
            continue  # φ alone rejects the trial, so f is never computed
        f = evaluate_objective(ev)
        if f == math.inf:
            continue
        if epsilon_less(f, phi, fs[i], phis[i], epsilon):
            copy(trial, x[i])
            fs[i], phis[i] = f, phi
        if joins_elites:
            copy(trial, x[worst])
            phis[worst] = phi


@kernel
def _evolve(ev: State, rng: Rng, p: Packed) -> None:
    size, elites, movable = p.population, min(p.Ne, p.population), continuous(ev)
    x, fs, phis = np.empty((size + elites, ev.n)), np.empty(size), np.empty(size + elites)
    population, work = de.Population(x, fs, phis), de.new_workspace(size, ev.n, p.CR)

    for i in range(size):  # Step 0
        sample_box(ev, rng, x[i])
        fs[i], phis[i] = evaluate(ev, x[i])
    epsilon = initial = initial_epsilon(phis[:size], p.theta) if in_scope(ev, p.control) else 0.0
    order = order_by(phis[:size], fs)
    for e in range(elites):
        copy(x[order[e]], x[size + e])
        phis[size + e] = phis[order[e]]

    for _ in range(ev.budget):  # Step 1. The range ends a search whose trials are all discarded.
        if not running(ev):
            break
        elites = elites if epsilon > 0 else 0
        de.draw_generation(rng, work, size + elites, p.CR)
        _generation(ev, rng, p, population, work, elites, epsilon, movable)
        # Step 6, eq. (11). Time is counted in evaluations, since a generation does not cost exactly N.
        epsilon = epsilon_level(initial, ev.evaluations, p.Tc * ev.budget, p.cp)


ALGORITHM = Algorithm(
    name="edeg",
    title="εDE with gradient-based mutation and feasible elites, the winner of CEC 2006",
    source="Takahama and Sakai (2006), Constrained optimization by the ε constrained differential evolution with "
    "gradient-based mutation and feasible elites",
    parameters=EdegParameters,
    search=compiled_search(_evolve),
    notes="Each Jacobian is charged one evaluation a continuous variable; the paper counts Jacobians apart. "
    "φ sums what passes the tolerances. The paper lists no Jacobians for problems without equalities, "
    "hence the default of repair. A discarded trial costs no evaluation; with many variables and CR near 1 nearly "
    "all are discarded, so choose another rule for bounds there.",
)
