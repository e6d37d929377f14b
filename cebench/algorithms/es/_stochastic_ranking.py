"""Runarsson and Yao's stochastic ranking: a bubble sort whose comparisons sometimes ignore the constraints.

    for each of λ sweeps:
        for each pair of neighbours, from the front:
            u = uniform(rng)
            put the smaller f first if both are feasible or u < Pf, else the smaller φ
        stop if nothing was swapped

A sweep needs to trail the one before it by only two places. So all sweeps advance together, as vector
instructions, and each pair is given the u that it would have drawn in the loops above, to 31 bits.
"""

import numpy as np

from cebench.algorithms.operators.sorting import order_by
from cebench.jit.decorators import hot, inline, jit
from cebench.jit.rng import STRIDE, Rng, bits_at
from cebench.support.arrays import Vector

# A point is one integer: its place by f, its place by φ (0 if feasible) and its position, in 20 bits each.
_POSITION = 2**20 - 1
_BY_PHI, _BY_F = _POSITION << 20, _POSITION << 40
_BLOCK = 8  # pairs are compared in whole vectors, so the arrays have this much room beyond their ends


@hot
def _sweep(
    even: np.ndarray, odd: np.ndarray, swaps: np.ndarray, pairs: int, sweeps: int, state: np.uint64, chance: int
) -> int:
    """Sweep the list even[0], odd[0], even[1]... At time t, sweep i is at pair t - 2i.

    Returns the number of sweeps before the first that swapped nothing. If there is one, the list is spoilt.
    """
    stride = np.uint64(2 - pairs) * STRIDE  # two pairs on, and one sweep back
    for t in range(pairs + 2 * sweeps - 2):
        newest, shift = min(t // 2, sweeps - 1), t % 2
        first = t // 2 - newest
        active = min(t // 2 + 1, (pairs + 1 - shift) // 2) - first
        left, right = (odd[first:], even[first + 1 :]) if shift else (even[first:], odd[first:])
        swapped = swaps[sweeps - 1 - newest :]
        at = state + np.uint64(newest * pairs + t - 2 * newest + 1) * STRIDE
        for k in range((active + _BLOCK - 1) & -_BLOCK):
            a, b = left[k], right[k]
            by = _BY_F if (np.int64(bits_at(at) >> np.uint64(33)) < chance) | ((a | b) & _BY_PHI == 0) else _BY_PHI
            change = a ^ b if (a & by > b & by) & (k < active) else 0
            left[k], right[k] = a ^ change, b ^ change
            swapped[k] |= change
            at += stride
        finished = t + 1 - pairs
        if finished >= 0 and finished % 2 == 0 and swaps[sweeps - 1 - finished // 2] == 0:
            return finished // 2
    return sweeps


@inline
def _count_below(values: Vector, limit: float) -> int:
    count = 0
    for k in range(len(values)):
        count += values[k] < limit
    return count


@jit
def stochastic_ranking(rng: Rng, fs: Vector, phis: Vector, Pf: float) -> np.ndarray:
    """The positions of the points, best first."""
    size = len(fs)
    if size == 1 or _count_below(phis, 5e-324) == size:  # all are feasible
        return order_by(fs, fs)
    keys = np.empty(size, np.int64)
    for i in range(size):
        by_phi = 1 + _count_below(phis, phis[i]) if phis[i] > 0 else 0
        keys[i] = _count_below(fs, fs[i]) << 40 | by_phi << 20 | i

    room = size + _BLOCK
    even, odd, swaps = np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room, np.int64)
    sweeps, useful = size + 1, size
    while useful < sweeps:  # a second pass leaves out the sweeps that should not have begun
        sweeps = useful
        for i in range(size):
            (odd if i % 2 else even)[i // 2], swaps[i] = keys[i], 0
        useful = _sweep(even, odd, swaps, size - 1, sweeps, rng.state, int(Pf * 2**31))
    rng.state += np.uint64(size * size) * STRIDE
    for i in range(size):
        keys[i] = (odd if i % 2 else even)[i // 2] & _POSITION
    return keys
