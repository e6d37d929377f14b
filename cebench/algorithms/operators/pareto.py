"""Non-dominated sorting and crowding distances (Deb et al., 2002), for two objectives that are both minimised."""

import math

import numpy as np

from cebench.algorithms.operators.ordering import order_by
from cebench.core.compiling import jit
from cebench.support.arrays import Vector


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
