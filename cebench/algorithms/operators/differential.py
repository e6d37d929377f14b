"""Mutation and crossover of differential evolution."""

from typing import Literal

import numpy as np

from cebench.jit.decorators import hot, inline, jit
from cebench.jit.rng import Rng, below, bits, take, two_below, uniform
from cebench.support.arrays import Vector

Crossover = Literal["exp", "bin"]
EXP, BIN = range(2)

_PARTS = 1024


@inline
def _distinct(a: int, b: int, c: int, i: int) -> tuple[int, int, int]:
    """Turns places among those still free into positions. It skips the taken ones without branching."""
    c += c >= b
    b += b >= a
    c += c >= a
    return a + (a >= i), b + (b >= i), c + (c >= i)


@inline
def three_others(rng: Rng, size: int, i: int) -> tuple[int, int, int]:
    """Three of 0 .. size - 1 that differ from i and from each other."""
    a, b = two_below(rng, size - 1, size - 2)
    return _distinct(a, b, below(rng, size - 3), i)


@jit
def run_lengths(CR: float, n: int) -> np.ndarray:
    """The table from which `draw_generation` draws how many coordinates exponential crossover takes.

    Figure 1 goes on while u < CR, so more than k are taken with probability CR^k. Inverting that law needs one
    draw and no branch that the processor could mispredict. Entry s is the length for every u in the s-th of 1024
    equal parts of [0, 1), or 0 if it changes within that part.
    """
    table = np.empty(_PARTS, np.int32)
    above = n
    for s in range(_PARTS):
        length = _run_length((s + 1) / _PARTS, CR, n)
        table[s] = length if length == above else 0
        above = length
    return table


@jit
def _run_length(u: float, CR: float, n: int) -> int:
    length, chance = 1, CR
    while length < n and u < chance:
        length += 1
        chance *= CR
    return length


@hot
def draw_generation(rng: Rng, draws: np.ndarray, donors: int, n: int, CR: float, lengths: np.ndarray) -> None:
    """Fill row i of draws, shape (N, 5), with p1, p2, p3 for parent i, and its crossover's start and length.

    None depends on how the generation goes. Drawn ahead, they do not hold up each trial in turn.
    """
    one_draw_is_enough = float(donors) ** 3 * n * _PARTS < 2.0**44
    for i in range(len(draws)):
        a, rest = take(bits(rng), donors - 1)
        b, rest = take(rest, donors - 2)
        c, rest = take(rest if one_draw_is_enough else bits(rng), donors - 3)
        draws[i, 0], draws[i, 1], draws[i, 2] = _distinct(a, b, c, i)
        draws[i, 3], rest = take(rest, n)
        part, _ = take(rest, _PARTS)
        draws[i, 4] = lengths[np.uint64(part)]
        if draws[i, 4] == 0:
            draws[i, 4] = _run_length((part + uniform(rng)) / _PARTS, CR, n)


@hot
def binomial_trial(
    rng: Rng, trial: Vector, parent: Vector, a: Vector, b: Vector, c: Vector, F: float, CR: float
) -> None:
    """The parent, with one coordinate from the mutant a + F (b - c), and each other one with probability CR."""
    forced = below(rng, len(trial))
    for j in range(len(trial)):
        mutant = a[j] + F * (b[j] - c[j])
        trial[j] = mutant if (uniform(rng) < CR) | (j == forced) else parent[j]
