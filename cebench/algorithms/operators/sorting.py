"""Sorting in compiled code."""

import numpy as np

from cebench.jit.decorators import hot, jit
from cebench.support.arrays import Vector


@hot
def _precedes(first: Vector, second: Vector, a: int, b: int) -> bool:
    return (first[a] < first[b]) | ((first[a] == first[b]) & (second[a] < second[b]))


@jit
def order_by(first: Vector, second: Vector) -> np.ndarray:
    """Positions in rising order of `first`, then of `second`, then of position.

    This is a merge sort of its own since numba takes several seconds to compile np.argsort.
    """
    size = len(first)
    order, merged = np.empty(size, np.int64), np.empty(size, np.int64)
    for i in range(size):
        order[i] = i
    width = 1
    while width < size:
        for start in range(0, size, 2 * width):
            middle, end = min(start + width, size), min(start + 2 * width, size)
            left, right = start, middle
            if middle == end or not _precedes(first, second, order[middle], order[middle - 1]):
                for k in range(start, end):  # the halves are in order as they stand
                    merged[k] = order[k]
                continue
            for k in range(start, end):
                take_right = left == middle
                if not take_right and right < end:
                    take_right = _precedes(first, second, order[right], order[left])
                merged[k] = order[right] if take_right else order[left]
                right += take_right
                left += not take_right
        order, merged = merged, order
        width *= 2
    return order
