"""Normal and log-normal numbers in bulk, for methods that draw several for every coordinate."""

import math

import numpy as np

from cebench.jit.decorators import inline, jit
from cebench.jit.rng import Rng, bits, uniform
from cebench.support.arrays import Vector

_LAYERS = 1024
_TAIL = 4.038849846109505
"""Where the tail begins: the one value at which this many layers of equal area end at the density's peak."""


def _ziggurat() -> tuple[Vector, Vector]:
    """Layer i spans 0 to edges[i], and heights[i] to heights[i + 1]. Layer 0 is widened by the tail's area."""
    height = math.exp(-(_TAIL**2) / 2)
    area = _TAIL * height + math.sqrt(math.pi / 2) * math.erfc(_TAIL / math.sqrt(2))
    edges, heights = [area / height, _TAIL], [0.0, height]
    while len(edges) < _LAYERS:
        heights.append(heights[-1] + area / edges[-1])
        edges.append(math.sqrt(-2 * math.log(heights[-1])))
    return np.array([*edges, 0.0]), np.array([*heights, 1.0])


EDGES, HEIGHTS = _ziggurat()
_TAYLOR = tuple(1 / math.factorial(k) for k in range(10, -1, -1))


@inline
def _candidate(rng: Rng) -> tuple[int, float]:
    """A random layer, and a uniform point across it on either side of 0."""
    drawn = np.int64(bits(rng))
    layer = drawn & (_LAYERS - 1)
    return layer, (drawn >> 11) * 2.0**-52 * EDGES[layer]  # type: ignore[return-value]


@jit
def _beyond_the_core(rng: Rng, layer: int, x: float) -> float:
    """Finish a draw whose candidate may lie above the density, as 4 in 1,000 do."""
    while abs(x) >= EDGES[layer + 1]:
        while layer == 0:
            beyond = -math.log(1 - uniform(rng)) / _TAIL
            if -2 * math.log(1 - uniform(rng)) > beyond * beyond:
                return math.copysign(_TAIL + beyond, x)
        if HEIGHTS[layer] + uniform(rng) * (HEIGHTS[layer + 1] - HEIGHTS[layer]) < math.exp(-x * x / 2):
            break
        layer, x = _candidate(rng)
    return x


@inline
def one_normal(rng: Rng) -> float:
    """Standard normal, by the ziggurat method of Marsaglia and Tsang."""
    layer, x = _candidate(rng)
    return x if abs(x) < EDGES[layer + 1] else _beyond_the_core(rng, layer, x)


@jit
def normals(rng: Rng, count: int) -> Vector:
    drawn = np.empty(count)
    for k in range(count):
        drawn[k] = one_normal(rng)
    return drawn


@jit
def exponentiate(values: Vector) -> None:
    """Replace each value by its exponential, to 12 digits from -16 to 16.

    It is exp(v / 64)^64 with a Taylor polynomial, which unlike the C library's exp becomes vector instructions.
    """
    for k in range(len(values)):
        v, power = values[k] / 64, 0.0
        for coefficient in _TAYLOR:
            power = power * v + coefficient
        for _ in range(6):
            power *= power
        values[k] = power
