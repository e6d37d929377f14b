"""Mutation and crossover of differential evolution."""

from typing import Literal, NamedTuple

import numpy as np

from cebench.core.algorithm import positions
from cebench.jit.branches import rarely
from cebench.jit.decorators import hot, inline, jit
from cebench.jit.rng import STRIDE, Rng, below, bits, bits_at, take, two_below, uniform
from cebench.jit.simd import copy
from cebench.support.arrays import Matrix, Vector

Crossover = Literal["exp", "bin"]
CROSSOVER = positions(Crossover)

_PARTS = 1024


class Population(NamedTuple):
    x: Matrix
    f: Vector
    phi: Vector


class Draw(NamedTuple):
    """A trial's three donors, and the start and the length of its exponential crossover."""

    p1: np.uint64  # numba tests a signed index for being negative
    p2: np.uint64
    p3: np.uint64
    start: int
    length: int


class Workspace(NamedTuple):
    trial: Vector
    draws: np.ndarray  # a row for each field of Draw, and a column for each parent
    lengths: np.ndarray  # the table of `run_lengths`


@jit
def new_population(size: int, n: int) -> Population:
    return Population(np.empty((size, n)), np.empty(size), np.empty(size))


@hot
def put(population: Population, i: int, x: Vector, f: float, phi: float) -> None:
    """Make a point member i."""
    copy(x, population.x[i])
    population.f[i], population.phi[i] = f, phi


@jit
def gather(source: Population, positions: np.ndarray, target: Population) -> None:
    """Copy the members at these positions to the first places of the target."""
    for i in range(len(positions)):
        k = positions[i]
        put(target, i, source.x[k], source.f[k], source.phi[k])


@jit
def new_workspace(size: int, n: int, CR: float) -> Workspace:
    return Workspace(np.empty(n), np.empty((5, size), np.int64), run_lengths(CR, n))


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
    return donors_with_archive(rng, size, size, i)


@inline
def donors_with_archive(rng: Rng, size: int, total: int, i: int) -> tuple[int, int, int]:
    """Like `three_others`, but the third is one of 0 .. total - 1."""
    a, b = two_below(rng, size - 1, size - 2)
    return _distinct(a, b, below(rng, total - 3), i)


@jit
def run_lengths(CR: float, n: int) -> np.ndarray:
    """The table from which `draw_segment` draws how many coordinates exponential crossover takes.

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


@inline
def _length_within(rng: Rng, part: int, CR: float, n: int) -> int:
    """The length for a part whose entry in the table is 0. One more random number places u within that part."""
    return _run_length((part + uniform(rng)) / _PARTS, CR, n)


@hot
def draw_segment(rng: Rng, lengths: np.ndarray, CR: float, n: int) -> tuple[int, int]:
    """The start and the length of an exponential crossover, given the table of `run_lengths`."""
    start, rest = take(bits(rng), n)
    part, _ = take(rest, _PARTS)
    length = lengths[np.uint64(part)]
    return start, length if length > 0 else _length_within(rng, part, CR, n)


@hot
def draw_generation(rng: Rng, work: Workspace, donors: int, CR: float) -> None:
    """Make each parent's draw. None depends on how the generation goes, and drawn ahead they hold up no trial.

    The first inner loop becomes vector code, and leaves in each length its part of the table. The second looks these
    up. An entry of 0 uses one more random number, so the parents after that one are drawn again.
    """
    n, draws, first, size = len(work.trial), work.draws, 0, work.draws.shape[1]
    words = np.uint64(1 if float(donors) ** 3 * n * _PARTS < 2.0**44 else 2)  # of random bits, for each parent
    while first < size:
        state = rng.state
        for k in range(np.uint64(first), np.uint64(size)):
            a, rest = take(bits_at(state + STRIDE), donors - 1)
            b, rest = take(rest, donors - 2)
            state += words * STRIDE
            c, rest = take(rest if words == 1 else bits_at(state), donors - 3)
            draws[0, k], draws[1, k], draws[2, k] = _distinct(a, b, c, np.int64(k))  # type: ignore[arg-type]
            draws[3, k], rest = take(rest, n)
            draws[4, k], _ = take(rest, _PARTS)
        while first < size:
            part = draws[4, np.uint64(first)]
            draws[4, np.uint64(first)] = length = work.lengths[np.uint64(part)]
            rng.state += words * STRIDE
            first += 1
            if rarely(length == 0):
                draws[4, first - 1] = _length_within(rng, part, CR, n)
                break


@hot
def draw_of(work: Workspace, i: int) -> Draw:
    """What `draw_generation` drew for parent i."""
    draws = work.draws
    return Draw(np.uint64(draws[0, i]), np.uint64(draws[1, i]), np.uint64(draws[2, i]), draws[3, i], draws[4, i])


@hot
def binomial_trial(
    rng: Rng, trial: Vector, parent: Vector, a: Vector, b: Vector, c: Vector, F: float, CR: float
) -> None:
    """The parent, with one coordinate from the mutant a + F (b - c), and each other one with probability CR."""
    forced = below(rng, len(trial))
    for j in range(len(trial)):
        mutant = a[j] + F * (b[j] - c[j])
        trial[j] = mutant if (uniform(rng) < CR) | (j == forced) else parent[j]
