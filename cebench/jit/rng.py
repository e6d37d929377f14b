"""Random numbers for compiled code: SplitMix64 (Steele, Lea and Flood, 2014).

It takes half the time of numpy's Generator in a search loop, and its stream depends on no library's version.
"""

import math
from typing import Any, TypeAlias

import numpy as np

from cebench.jit.decorators import inline, jit

Rng: TypeAlias = Any
"""A numpy record with the one field `state`. Compiled code takes it by reference."""

_RNG = np.dtype([("state", np.uint64)], align=True)
STRIDE = np.uint64(0x9E3779B97F4A7C15)


def new_rng(seed: int) -> Rng:
    return np.array([(seed % 2**64,)], _RNG)[0]


@inline
def bits_at(state: np.uint64) -> np.uint64:
    """What `bits` gives on reaching this state. Each draw adds STRIDE, so any later draw can be had directly."""
    z = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inline
def bits(rng: Rng) -> np.uint64:
    """64 random bits."""
    rng.state += STRIDE
    return bits_at(rng.state)


@inline
def uniform(rng: Rng) -> float:
    """Uniform on [0, 1)."""
    return np.int64(bits(rng) >> np.uint64(11)) * 2.0**-53


@inline
def between(rng: Rng, low: float, high: float) -> float:
    """Uniform from low to high."""
    return low + uniform(rng) * (high - low)


@inline
def below(rng: Rng, count: int) -> int:
    """One of 0 .. count - 1, for a count under 2**31."""
    return (np.int64(bits(rng) >> np.uint64(32)) * count) >> 32  # type: ignore[return-value]


@inline
def two_below(rng: Rng, first: int, second: int) -> tuple[int, int]:
    """Two independent results of `below` from the halves of one draw."""
    drawn = bits(rng)
    high, low = np.int64(drawn >> np.uint64(32)), np.int64(drawn & np.uint64(0xFFFFFFFF))
    return (high * first) >> 32, (low * second) >> 32  # type: ignore[return-value]


@inline
def take(drawn: np.uint64, count: int) -> tuple[int, np.uint64]:
    """One of 0 .. count - 1 from random bits, and the bits that are left for the next. The count is under 2**32.

    These are the high and low words of their product. The bias is at most the product of all counts over 2**64.
    The product is made of halves, since vector instructions have no wider one.
    """
    half, mask, factor = np.uint64(32), np.uint64(0xFFFFFFFF), np.uint64(np.uint32(count))
    lower = (drawn & mask) * factor
    upper = (drawn >> half) * factor + (lower >> half)
    return np.int64(upper >> half), upper << half | lower & mask  # type: ignore[return-value]


@jit
def normal(rng: Rng) -> float:
    """Standard normal, by Marsaglia's polar method. ziggurat.py is faster, but gives other numbers."""
    while True:
        u, v = 2 * uniform(rng) - 1, 2 * uniform(rng) - 1
        s = u * u + v * v
        if 0 < s < 1:
            return u * math.sqrt(-2 * math.log(s) / s)


@jit
def shuffle(rng: Rng, items: np.ndarray) -> None:
    """Put a one-dimensional array in random order, in place."""
    for i in range(len(items) - 1, 0, -1):
        j = below(rng, i + 1)
        items[i], items[j] = items[j], items[i]
