"""NSGA-II (Deb et al., 2002) on the two objectives (violation, f). Its population is a matrix of members."""

import math

import numpy as np

from cebench.algorithms.operators.bounds import sample_box
from cebench.algorithms.operators.members import evaluate_member, rescale, weighted_violation
from cebench.algorithms.operators.ordering import order_by
from cebench.algorithms.operators.pareto import crowding, front_ranks
from cebench.algorithms.operators.real_coded import polynomial_mutation, sbx
from cebench.core.algorithm import Packed
from cebench.core.compiling import jit, kernel
from cebench.core.evaluator import State, lower_bounds, running, upper_bounds
from cebench.core.lanes import copy
from cebench.core.random import Rng, shuffle, uniform
from cebench.support.arrays import Matrix, Vector

UNSCALED, INITIAL, ADAPTIVE = range(3)


@jit
def survive(ev: State, pool: Matrix, weights: Vector, limit: float, members: Matrix) -> int:
    """Fill `members` with the best of the pool, by front and then by crowding. Returns the first front's size.

    A point whose violation is above the limit ranks behind all within it, and by violation alone.
    """
    size = len(pool)
    theta, f, rank = np.empty(size), np.empty(size), np.empty(size)
    for i in range(size):
        theta[i] = weighted_violation(pool[i], weights)
        f[i] = pool[i, ev.n] if theta[i] <= limit else math.inf
    ranks, order = front_ranks(theta, f)
    crowded = crowding(theta, f, ranks, order)
    for i in range(size):
        rank[i], crowded[i] = ranks[i], -crowded[i]
    order, front = order_by(rank, crowded), 0
    for i in range(len(members)):
        copy(pool[order[i]], members[i])
        front += ranks[order[i]] == 0
    return front


@jit
def _breed(ev: State, rng: Rng, p: Packed, members: Matrix, children: Matrix) -> None:
    """Binary tournaments over two shuffles, SBX and mutation. The members are sorted, so the lower position wins."""
    size, lower, upper = len(members), lower_bounds(ev), upper_bounds(ev)
    entrants = np.empty(2 * size, np.int64)
    for i in range(size):
        entrants[i] = entrants[size + i] = i
    shuffle(rng, entrants[:size])
    shuffle(rng, entrants[size:])
    for i in range(size):
        copy(members[min(entrants[2 * i], entrants[2 * i + 1])], children[i])
        if i % 2 and uniform(rng) < p.crossover_rate:
            sbx(rng, children[i - 1], children[i], lower, upper, p.crossover_index, False)
    for i in range(size):
        polynomial_mutation(rng, children[i], lower, upper, p.mutation_rate, p.mutation_index, False)
        evaluate_member(ev, children[i])


@kernel
def evolve(ev: State, rng: Rng, p: Packed, members: Matrix, weights: Vector) -> int:
    """Advance by `p.period` generations; a run's first is the random population. The members end best first.

    Returns the size of the first front, or 0 if the run is over.
    """
    size, fresh, front = len(members), ev.evaluations == 0, 0
    pool, limit = np.empty((2 * size, members.shape[1])), p.front_limit * len(weights)
    for generation in range(int(fresh), p.period + 1):
        bred = generation > fresh  # otherwise the members are only sorted
        if fresh and not bred:
            for i in range(size):
                sample_box(ev, rng, members[i])
                evaluate_member(ev, members[i])
        if bred:
            _breed(ev, rng, p, members, pool[size:])
        if not running(ev):
            return 0
        for i in range(size):
            copy(members[i], pool[i])
        rivals = pool[: 2 * size if bred else size]
        if (p.scaling == ADAPTIVE and bred) or (p.scaling != UNSCALED and fresh and not bred):
            rescale(rivals, weights)
        front = survive(ev, rivals, weights, limit, members)
    return front
