"""Genocop I's search of a Polytope, for the function F = f + (the active constraints' squares) / (2 τ).

Alone it has no active constraint. Genocop II calls it once for each temperature.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from cebench.algorithms.genocop import _variation as variation
from cebench.algorithms.genocop._polytope import Contradiction, Polytope, polytope
from cebench.algorithms.operators.epsilon import epsilon_less
from cebench.algorithms.operators.sorting import order_by
from cebench.core.algorithm import Packed, Parameters, pack
from cebench.core.evaluator.compiled import State, X, evaluate, excess, last_constraints, last_point, running, snap
from cebench.core.evaluator.python import Evaluator
from cebench.core.problem import Problem
from cebench.jit.decorators import hot, inline, kernel
from cebench.jit.rng import Rng, below, new_rng, uniform
from cebench.jit.simd import copy
from cebench.support.arrays import Matrix, Vector
from cebench.support.number_parsing import Real, Whole

IDLE, LINEAR, ONE_SIDED, TWO_SIDED = range(4)
"""What a constraint is to the search: nothing, kept by the operators, or squared in F if violated or always."""

UNIFORM, BOUNDARY, NONUNIFORM, WHOLE, ARITHMETICAL, SIMPLE, HEURISTIC = range(7)
BROKEN, F = -2, -1
_SWEEPS, _MOST_SWEEPS = 10, 1000  # of uniform mutation over all genes, to draw a random point


class GenocopParameters(Parameters):
    population: Whole = Field(70, ge=3, le=1_000_000, description="pop_size")
    pressure: Real = Field(0.05, ge=1e-9, lt=1, description="q: rank i is drawn with weight (1 - q)^i")
    uniform_mutations: Whole = Field(4, ge=0, description="how many a generation")
    boundary_mutations: Whole = Field(4, ge=0, description="how many a generation")
    nonuniform_mutations: Whole = Field(2, ge=0, description="how many a generation, of one gene")
    whole_mutations: Whole = Field(2, ge=0, description="how many a generation, non-uniform and of every gene")
    arithmetical_crossovers: Whole = Field(2, ge=0, description="how many a generation, with two children each")
    simple_crossovers: Whole = Field(2, ge=0, description="how many a generation, with two children each")
    heuristic_crossovers: Whole = Field(4, ge=0, description="how many a generation, with one child each")
    a: Real = Field(0.25, gt=0, lt=1, description="the weight in arithmetical crossover")
    b: Real = Field(2.0, ge=0, description="how fast non-uniform mutation shrinks")
    tries: Whole = Field(10, ge=1, le=1000, description="of simple and heuristic crossover, to stay inside")

    @property
    def quotas(self) -> list[int]:
        mutations = [self.uniform_mutations, self.boundary_mutations, self.nonuniform_mutations, self.whole_mutations]
        return [*mutations, self.arithmetical_crossovers, self.simple_crossovers, self.heuristic_crossovers]

    @model_validator(mode="after")
    def _children_fit(self) -> Self:
        children = sum(self.quotas) + self.arithmetical_crossovers + self.simple_crossovers
        if not sum(self.quotas[:ARITHMETICAL]):
            raise ValueError("there must be at least one mutation a generation")
        if children >= self.population:
            raise ValueError(f"the operators make {children} children a generation, so population must be above that")
        return self


class Penalty(NamedTuple):
    roles: np.ndarray
    tau: float


class Schedule(NamedTuple):
    generations: int
    allowance: int  # of evaluations
    random: int  # so many first members are random, and the rest copy the last; with none, all copy the best genes


class Workspace(NamedTuple):
    operators: np.ndarray  # those of one generation, in order
    pool: Matrix  # the members, then their children, and last the best point. A row is genes, BROKEN and F.
    parents: Matrix
    children: Matrix
    x: Vector
    best_genes: Vector
    best_point: Vector  # as a row of the evaluator


def contradiction(problem: Problem) -> str | None:
    """Why no point satisfies a problem's linear constraints, if none does."""
    discrete = np.isin(np.arange(problem.n), [*problem.integers, *problem.values])
    try:
        polytope(problem.lower, problem.upper, discrete, problem.linear_inequalities, problem.linear_equalities)
    except Contradiction:
        return "its linear constraints contradict each other or its bounds"
    return None


@inline
def _rank(rng: Rng, count: int, q: float) -> int:
    """One of 0 .. count - 1, with weight (1 - q)^rank: a geometric draw keeps that law when it wraps round."""
    return int(math.log(1 - uniform(rng)) / math.log1p(-q)) % count


@hot
def _decode(ev: State, space: Polytope, y: Vector, x: Vector) -> None:
    """Round the discrete genes of y, then compute the eliminated variables of x."""
    genes, lift = space.genes, space.lift
    for k in range(len(y)):
        x[genes[k]] = y[k]
    snap(ev, x)
    for k in range(len(y)):
        y[k] = x[genes[k]]
    for j in range(len(x)):
        x[j] = lift[j, len(y)]
        for k in range(len(y)):
            x[j] += lift[j, k] * y[k]


@hot
def _fitness(ev: State, x: Vector, penalty: Penalty) -> tuple[float, float]:
    """Evaluate x. Points rank by how far rounding has broken the linear constraints, then by F."""
    f, broken, squares = evaluate(ev, x)[0], 0.0, 0.0
    if f == math.inf:
        return f, f
    values, (roles, tau) = last_constraints(ev), penalty
    for j in range(len(values)):
        c = values[j]
        if roles[j] == LINEAR:
            broken += excess(ev, j, c, ev.equality_tolerance)
        elif roles[j] == TWO_SIDED or (roles[j] == ONE_SIDED and c > 0):
            squares += c * c
    return broken, f + squares / (2 * tau)


@hot
def _vary(rng: Rng, p: Packed, space: Polytope, operator: int, work: Workspace, reach: float) -> int:
    """Apply one operator to two parents, the better first; a mutation takes the first. Returns how many children."""
    parents, children = work.parents, work.children
    y, z = children[0], children[1]
    copy(parents[0], y)
    copy(parents[1], z)
    if operator == UNIFORM:
        variation.uniform_mutation(rng, space, y, below(rng, len(y)))
    elif operator == BOUNDARY:
        variation.boundary_mutation(rng, space, y, below(rng, len(y)))
    elif operator == NONUNIFORM:
        variation.nonuniform_mutation(rng, space, y, below(rng, len(y)), reach)
    elif operator == WHOLE:
        variation.whole_nonuniform_mutation(rng, space, y, z, reach)
    elif operator == ARITHMETICAL:
        variation.arithmetical_crossover(y, z, p.a, 0)
        return 2
    elif operator == SIMPLE:
        return 2 * variation.simple_crossover(rng, space, parents, children, p.tries)
    else:
        return int(variation.heuristic_crossover(rng, space, parents[0], parents[1], y, p.tries))
    return 1


@hot
def _is_new(pool: Matrix, count: int, y: Vector) -> bool:
    for i in range(count):
        k = 0
        while k < len(y) and pool[i, k] == y[k]:
            k += 1
        if k == len(y):
            return False
    return True


@hot
def _admit(ev: State, penalty: Penalty, work: Workspace, y: Vector, i: int) -> None:
    """Evaluate work.x, and put its genes y at row i of the pool; and at the last row too, if they are the best yet."""
    member, best = work.pool[i], work.pool[-1]
    copy(y, member[:BROKEN])
    member[BROKEN], member[F] = _fitness(ev, work.x, penalty)
    if i == 0 or epsilon_less(member[F], member[BROKEN], best[F], best[BROKEN], 0.0):
        copy(member, best)
        copy(last_point(ev), work.best_point)


@hot
def _generation(
    ev: State, rng: Rng, p: Packed, space: Polytope, penalty: Penalty, work: Workspace, reach: float, order: np.ndarray
) -> None:
    """`order` ranks the members."""
    size, count, pool = p.population, p.population, work.pool
    for operator in work.operators:
        one = other = _rank(rng, size, p.pressure)
        if operator >= ARITHMETICAL:
            other = _rank(rng, size, p.pressure)
        copy(pool[order[min(one, other)], :BROKEN], work.parents[0])
        copy(pool[order[max(one, other)], :BROKEN], work.parents[1])
        for k in range(_vary(rng, p, space, operator, work, reach)):
            child = work.children[k]
            _decode(ev, space, child, work.x)
            stranded = 0 < pool[-1, BROKEN] < math.inf  # no rounded point has kept the linear constraints yet
            if (variation.inside(space, child) or stranded) and _is_new(pool, count, child):
                _admit(ev, penalty, work, child, count)
                count += 1

    for i in range(size, count):  # each child replaces a member drawn from the worst end, but never the best
        last = 2 * size - 1 - i
        place = last - _rank(rng, last, p.pressure)
        copy(pool[i], pool[order[place]])
        for k in range(place, last):
            order[k] = order[k + 1]


@kernel
def _evolve(
    ev: State, rng: Rng, p: Packed, space: Polytope, penalty: Penalty, work: Workspace, schedule: Schedule
) -> bool:
    """Search from the best genes, and update them and the best point. Returns whether the run goes on."""
    size, pool, best, y, first = p.population, work.pool, work.best_genes, work.children[0], ev.evaluations
    for i in range(size):
        if i >= max(schedule.random, 1):
            copy(pool[i - 1], pool[i])
            continue
        for sweep in range(_MOST_SWEEPS):  # more than the least only while rounding takes the point outside
            copy(best, y)
            _decode(ev, space, y, work.x)
            if sweep >= _SWEEPS * (schedule.random > 0) and variation.inside(space, y):
                break
            for k in range(len(best)):
                variation.uniform_mutation(rng, space, best, k)
        _admit(ev, penalty, work, y, i)

    broken, fitness = np.empty(size), np.empty(size)
    for t in range(schedule.generations if len(best) else 0):
        progress = max(t / schedule.generations, (ev.evaluations - first) / schedule.allowance)
        if progress >= 1 or not running(ev):
            break
        for i in range(size):
            broken[i], fitness[i] = pool[i, BROKEN], pool[i, F]
        _generation(ev, rng, p, space, penalty, work, (1 - progress) ** p.b, order_by(broken, fitness))
    copy(pool[-1, :BROKEN], best)
    return running(ev)


class Genocop:
    """One run's searches, each from the best point of the one before.

    Attributes:
        names: g1, g2, ..., then h1, h2, ...
        roles: IDLE, LINEAR, ONE_SIDED or TWO_SIDED for each of these.
        point: The best point of the last search, as a row of the evaluator.
    """

    def __init__(self, evaluator: Evaluator, seed: int, p: GenocopParameters) -> None:
        self._ev, self._rng = evaluator.state, new_rng(seed)
        self._p = pack(GenocopParameters(**p.model_dump(include=set(GenocopParameters.model_fields))))
        g, h = evaluator.linear_inequalities, evaluator.linear_equalities
        self._space = polytope(evaluator.lower, evaluator.upper, evaluator.discrete, g, h)
        best = self._space.centre.copy() if evaluator.start is None else self._space.nearest(evaluator.start)
        inequalities, equalities = range(self._ev["inequalities"]), range(self._ev["equalities"])
        linear = [j in g for j in inequalities] + [j in h for j in equalities]
        self.names = [f"g{j + 1}" for j in inequalities] + [f"h{j + 1}" for j in equalities]
        self.roles = np.where(np.array(linear, bool), LINEAR, IDLE)
        self.point = np.zeros(X + len(evaluator.lower) + len(linear))
        operators, pool = np.repeat(np.arange(len(p.quotas)), p.quotas), np.empty((2 * p.population, len(best) + 2))
        parents, children = np.empty((2, 2, len(best)))
        self._work = Workspace(operators, pool, parents, children, np.zeros(len(evaluator.lower)), best, self.point)

    def search(self, generations: int, allowance: int, tau: float = 1.0, random: int = 0) -> bool:
        """Evolve until the generations or the allowance of evaluations are used. Returns whether the run goes on."""
        penalty, schedule = Penalty(self.roles, tau), Schedule(generations, allowance, random)
        return _evolve(self._ev, self._rng, self._p, self._space, penalty, self._work, schedule)
