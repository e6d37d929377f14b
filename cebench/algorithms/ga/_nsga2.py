"""NSGA-II (Deb et al., 2002) on the two objectives (violation, f). Its population is a matrix of members."""

import math
from typing import Literal

import numpy as np

from cebench.algorithms.ga._sbx import polynomial_mutation, sbx
from cebench.algorithms.operators.bounds import sample_box
from cebench.algorithms.operators.sorting import order_by
from cebench.algorithms.operators.violation import evaluate_member, rescale, weighted_violation
from cebench.core.algorithm import Packed, positions
from cebench.core.evaluator.compiled import State, box, running
from cebench.jit.decorators import jit, kernel
from cebench.jit.rng import Rng, shuffle, uniform
from cebench.jit.simd import copy
from cebench.support.arrays import Matrix, Vector

Scaling = Literal["none", "initial", "adaptive"]
_SCALING = positions(Scaling)


@jit
def front_ranks(first: Vector, second: Vector) -> tuple[np.ndarray, np.ndarray]:
    """Each point's front, from 0 for the non-dominated ones; and the positions in rising order of `first`.

    In that order, a front dominates a point exactly if its latest member does, so bisection finds the rank.
    """
    order = order_by(first, second)
    ranks, latest, fronts = np.empty(len(first), np.int64), np.empty(len(first), np.int64), 0
    for i in order:
        low, high = 0, fronts
        while low < high:
            middle = (low + high) // 2
            k = latest[middle]
            if second[k] < second[i] or (second[k] == second[i] and first[k] < first[i]):
                low = middle + 1
            else:
                high = middle
        ranks[i], latest[low] = low, i
        fronts = max(fronts, low + 1)
    return ranks, order


@jit
def crowding(first: Vector, second: Vector, ranks: np.ndarray, order: np.ndarray) -> Vector:
    """The gaps between each point's two neighbours in its front, as shares of the front's extent, summed.

    It is infinity at a front's ends. `ranks` and `order` are those of `front_ranks`.
    """
    size = len(first)
    head, tail, before = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size, np.int64)
    distance = np.empty(size)
    for i in range(size):
        head[i], distance[i] = -1, math.inf
    for i in order:
        front = ranks[i]
        before[i] = tail[front] if head[front] >= 0 else -1
        if head[front] < 0:
            head[front] = i
        tail[front] = i
    for after in range(size):
        i = before[after]
        if i >= 0 and before[i] >= 0:
            start, end = head[ranks[i]], tail[ranks[i]]
            gaps = (first[after] - first[before[i]]) / (first[end] - first[start])
            gaps += (second[before[i]] - second[after]) / (second[start] - second[end])
            distance[i] = gaps if math.isfinite(gaps) else 0.0  # a front of equal points has no extent
    return distance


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
    size, (lower, upper) = len(members), box(ev)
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
        if (p.scaling == _SCALING.adaptive and bred) or (p.scaling != _SCALING.none and fresh and not bred):
            rescale(rivals, weights)
        front = survive(ev, rivals, weights, limit, members)
    return front
