"""Genocop I's search of a Polytope, for the function F = f + (the active constraints' squares) / (2 τ).

Alone it has no active constraint. Genocop II calls it once for each temperature.
"""

import math
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from cebench.algorithms.genocop._polytope import Contradiction, Polytope, polytope
from cebench.algorithms.genocop._variation import (
    arithmetical_crossover,
    boundary_mutation,
    heuristic_crossover,
    inside,
    nonuniform_mutation,
    simple_crossover,
    uniform_mutation,
    whole_nonuniform_mutation,
)
from cebench.algorithms.operators.epsilon import epsilon_less
from cebench.algorithms.operators.sorting import order_by
from cebench.core.algorithm import Packed, Parameters, pack
from cebench.core.evaluator.compiled import State, X, evaluate, last_constraints, last_point, running, snap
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
def _decode(ev: State, genes: np.ndarray, lift: Matrix, y: Vector, x: Vector) -> None:
    """Round the discrete genes of y, then compute the eliminated variables of x."""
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
def _fitness(ev: State, x: Vector, roles: np.ndarray, tau: float) -> tuple[float, float]:
    """Evaluate x. Points rank by how far rounding has broken the linear constraints, then by F."""
    f, broken, squares = evaluate(ev, x)[0], 0.0, 0.0
    if f == math.inf:
        return f, f
    values = last_constraints(ev)
    for j in range(len(values)):
        c = values[j]
        if roles[j] == LINEAR:
            broken += max(c - ev.inequality_tolerance if j < ev.inequalities else abs(c) - ev.equality_tolerance, 0.0)
        elif roles[j] == TWO_SIDED or (roles[j] == ONE_SIDED and c > 0):
            squares += c * c
    return broken, f + squares / (2 * tau)


@hot
def _vary(
    rng: Rng, p: Packed, box: Matrix, rows: Matrix, operator: int, parents: Matrix, children: Matrix, reach: float
) -> int:
    """Apply one operator to two parents, the better first; a mutation takes the first. Returns how many children."""
    y, z = children[0], children[1]
    copy(parents[0], y)
    copy(parents[1], z)
    if operator == UNIFORM:
        uniform_mutation(rng, box, rows, y, below(rng, len(y)))
    elif operator == BOUNDARY:
        boundary_mutation(rng, box, rows, y, below(rng, len(y)))
    elif operator == NONUNIFORM:
        nonuniform_mutation(rng, box, rows, y, below(rng, len(y)), reach)
    elif operator == WHOLE:
        whole_nonuniform_mutation(rng, box, rows, y, z, reach)
    elif operator == ARITHMETICAL:
        arithmetical_crossover(y, z, p.a, 0)
        return 2
    elif operator == SIMPLE:
        return 2 * simple_crossover(rng, box, rows, parents, children, p.tries)
    else:
        return int(heuristic_crossover(rng, box, rows, parents[0], parents[1], y, p.tries))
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
def _admit(ev: State, x: Vector, roles: np.ndarray, tau: float, y: Vector, pool: Matrix, i: int, point: Vector) -> None:
    """Evaluate x, and put its genes y at row i of the pool; and at the last row too, if they are the best yet."""
    m = len(y)
    copy(y, pool[i, :m])
    pool[i, m], pool[i, m + 1] = _fitness(ev, x, roles, tau)
    if i == 0 or epsilon_less(pool[i, m + 1], pool[i, m], pool[-1, m + 1], pool[-1, m], 0.0):
        copy(pool[i], pool[-1])
        copy(last_point(ev), point)


@hot
def _generation(
    ev: State,
    rng: Rng,
    p: Packed,
    space: Polytope,
    operators: np.ndarray,
    roles: np.ndarray,
    tau: float,
    reach: float,
    pool: Matrix,
    order: np.ndarray,
    work: Matrix,
    x: Vector,
    point: Vector,
) -> None:
    """`order` ranks the members, which are the pool's first rows. The children wait in the rows after them."""
    genes, box, rows, lift, _ = space
    size, count, m, parents, children = p.population, p.population, len(genes), work[:2], work[2:]
    for operator in operators:
        one = other = _rank(rng, size, p.pressure)
        if operator >= ARITHMETICAL:
            other = _rank(rng, size, p.pressure)
        copy(pool[order[min(one, other)], :m], parents[0])
        copy(pool[order[max(one, other)], :m], parents[1])
        for k in range(_vary(rng, p, box, rows, operator, parents, children, reach)):
            _decode(ev, genes, lift, children[k], x)
            stranded = 0 < pool[-1, m] < math.inf  # no rounded point has kept the linear constraints yet
            if (inside(box, rows, children[k]) or stranded) and _is_new(pool, count, children[k]):
                _admit(ev, x, roles, tau, children[k], pool, count, point)
                count += 1

    for i in range(size, count):  # each child replaces a member drawn from the worst end, but never the best
        last = 2 * size - 1 - i
        place = last - _rank(rng, last, p.pressure)
        copy(pool[i], pool[order[place]])
        for k in range(place, last):
            order[k] = order[k + 1]


@kernel
def _evolve(
    ev: State,
    rng: Rng,
    p: Packed,
    space: Polytope,
    operators: np.ndarray,
    roles: np.ndarray,
    tau: float,
    generations: int,
    allowance: int,
    random: int,
    best: Vector,
    point: Vector,
) -> bool:
    """The population is `random` random points, then copies of the last; or copies of `best` if there are none.

    `best` ends as the best genes and `point` as their evaluation. Returns whether the run goes on.
    """
    genes, box, rows, lift, _ = space
    size, m, first = p.population, len(best), ev.evaluations
    pool, work = np.empty((2 * size, m + 2)), np.empty((4, m))  # a row of the pool: genes, then the two of _fitness
    x, broken, F = np.empty(ev.n), np.empty(size), np.empty(size)
    for j in range(ev.n):
        x[j] = 0.0

    for i in range(size):
        if i >= max(random, 1):
            copy(pool[i - 1], pool[i])
            continue
        for sweep in range(_MOST_SWEEPS):  # more than the least only while rounding takes the point outside
            copy(best, work[0])
            _decode(ev, genes, lift, work[0], x)
            if sweep >= _SWEEPS * (random > 0) and inside(box, rows, work[0]):
                break
            for k in range(m):
                uniform_mutation(rng, box, rows, best, k)
        _admit(ev, x, roles, tau, work[0], pool, i, point)

    for t in range(generations if m else 0):
        progress = max(t / generations, (ev.evaluations - first) / allowance)
        if progress >= 1 or not running(ev):
            break
        for i in range(size):
            broken[i], F[i] = pool[i, m], pool[i, m + 1]
        reach = (1 - progress) ** p.b
        _generation(ev, rng, p, space, operators, roles, tau, reach, pool, order_by(broken, F), work, x, point)
    copy(pool[-1, :m], best)
    return running(ev)


class Genocop:
    """One run's searches, each from the best point of the one before.

    Attributes:
        names: g1, g2, ..., then h1, h2, ...
        roles: IDLE, LINEAR, ONE_SIDED or TWO_SIDED for each of these.
        point: The best point of the last search, as a row of the evaluator.
    """

    def __init__(self, evaluate: Evaluator, seed: int, p: GenocopParameters) -> None:
        self._ev, self._rng = evaluate.state, new_rng(seed)
        self._p = pack(GenocopParameters(**p.model_dump(include=set(GenocopParameters.model_fields))))
        self._operators = np.repeat(np.arange(len(p.quotas)), p.quotas)
        g, h = evaluate.linear_inequalities, evaluate.linear_equalities
        self._space = polytope(evaluate.lower, evaluate.upper, evaluate.discrete, g, h)
        self._best = self._space.centre.copy() if evaluate.start is None else self._space.nearest(evaluate.start)
        inequalities, equalities = range(self._ev["inequalities"]), range(self._ev["equalities"])
        linear = [j in g for j in inequalities] + [j in h for j in equalities]
        self.names = [f"g{j + 1}" for j in inequalities] + [f"h{j + 1}" for j in equalities]
        self.roles = np.where(np.array(linear, bool), LINEAR, IDLE)
        self.point = np.zeros(X + len(evaluate.lower) + len(linear))

    def search(self, generations: int, allowance: int, tau: float = 1.0, random: int = 0) -> bool:
        """Evolve until the generations or the allowance of evaluations are used. Returns whether the run goes on."""
        settings = self._operators, self.roles, tau, generations, allowance, random
        return _evolve(self._ev, self._rng, self._p, self._space, *settings, self._best, self.point)
