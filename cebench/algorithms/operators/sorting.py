"""Sorting in compiled code."""

import numpy as np

from cebench.jit.decorators import jit
from cebench.support.arrays import Vector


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
            for k in range(start, end):
                take_right = left == middle
                if not take_right and right < end:
                    a, b = order[left], order[right]
                    take_right = first[b] < first[a] or (first[b] == first[a] and second[b] < second[a])
                merged[k] = order[right] if take_right else order[left]
                right += take_right
                left += not take_right
        order, merged = merged, order
        width *= 2
    return order
