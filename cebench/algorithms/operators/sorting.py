"""Sorting in compiled code."""

import math

import numpy as np

from cebench.jit.decorators import hot, inline, jit
from cebench.support.arrays import Vector

_BLOCK = 32


@inline
def _precedes(first: float, second: float, other_first: float, other_second: float) -> bool:
    return (first < other_first) | ((first == other_first) & (second < other_second))


@hot
def _sort_blocks(first: Vector, second: Vector, size: int, order: np.ndarray) -> None:
    """Each item's place in its block is the count of those before it. Counting is vector code without a branch."""
    for start in range(0, size, _BLOCK):
        a, b = first[start : start + _BLOCK], second[start : start + _BLOCK]
        for i in range(min(_BLOCK, size - start)):
            place = 0
            for k in range(_BLOCK):
                place += _precedes(a[k], b[k], a[i], b[i]) | ((a[k] == a[i]) & (b[k] == b[i]) & (k < i))
            order[start + place] = start + i


@hot
def _merge(first: Vector, second: Vector, halves: np.ndarray, middle: int, merged: np.ndarray) -> None:
    """It works from both ends at once, since each step has to wait for the one before it at the same end."""
    size = len(halves)
    left, right, last_left, last_right = 0, middle, middle - 1, size - 1
    for k in range(size - middle):  # the second half is never the longer, so neither half can run out
        i, j = np.uint64(halves[left]), np.uint64(halves[right])
        later = _precedes(first[j], second[j], first[i], second[i])
        merged[k], left, right = j if later else i, left + (not later), right + later
        i, j = np.uint64(halves[last_left]), np.uint64(halves[last_right])
        earlier = _precedes(first[j], second[j], first[i], second[i])
        merged[size - 1 - k], last_left, last_right = (
            i if earlier else j,
            last_left - earlier,
            last_right - (not earlier),
        )
    for k in range(size - middle, middle):
        i, j = np.uint64(halves[min(left, last_left)]), np.uint64(halves[min(right, size - 1)])
        later = (left > last_left) | ((right <= last_right) & _precedes(first[j], second[j], first[i], second[i]))
        merged[k], left, right = j if later else i, left + (not later), right + later


@jit
def order_by(first: Vector, second: Vector) -> np.ndarray:
    """Positions in rising order of `first`, then of `second`, then of position. NaN counts as infinity.

    This is a merge sort of its own since numba takes several seconds to compile np.argsort.
    """
    size = len(first)
    a, b = np.empty(size + _BLOCK), np.empty(size + _BLOCK)
    for i in range(size + _BLOCK):
        a[i] = first[i] if i < size and first[i] < math.inf else math.inf
        b[i] = second[i] if i < size and second[i] < math.inf else math.inf
    order, merged = np.empty(size, np.int64), np.empty(size, np.int64)
    _sort_blocks(a, b, size, order)
    width = _BLOCK
    while width < size:
        for start in range(0, size, 2 * width):
            end = min(start + 2 * width, size)
            _merge(a, b, order[start:end], min(width, end - start), merged[start:end])
        order, merged = merged, order
        width *= 2
    return order
