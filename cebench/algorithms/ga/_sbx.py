"""Simulated binary crossover and polynomial mutation, within bounds.

Each narrows its distribution so that no child leaves the box. NSGA-II narrows each side for its own bound.
The `symmetric` forms of Deb (2000) narrow both sides for the nearer bound.
"""

from cebench.jit.decorators import inline, jit
from cebench.jit.rng import Rng, uniform
from cebench.support.arrays import Vector


@inline
def spread(u: float, room: float, index: float) -> float:
    """SBX's β at the quantile u. Its density is cut off at `room`, the β that would put the child on its bound."""
    share = u * (2 - room ** -(index + 1))
    return (share if share <= 1 else 1 / (2 - share)) ** (1 / (index + 1))


@jit
def sbx(rng: Rng, first: Vector, second: Vector, lower: Vector, upper: Vector, index: float, symmetric: bool) -> None:
    """Turn two parents into their children, in place. Each variable is crossed with probability 1/2."""
    for j in range(len(lower)):
        a, b = min(first[j], second[j]), max(first[j], second[j])
        if uniform(rng) < 0.5 and a < b:
            u, middle, half = uniform(rng), (a + b) / 2, (b - a) / 2
            below, above = 1 + 2 * (a - lower[j]) / (b - a), 1 + 2 * (upper[j] - b) / (b - a)
            down = spread(u, min(below, above) if symmetric else below, index)
            up = down if symmetric else spread(u, above, index)
            low, high = max(middle - half * down, lower[j]), min(middle + half * up, upper[j])
            first[j], second[j] = (low, high) if uniform(rng) < 0.5 else (high, low)


@jit
def polynomial_mutation(
    rng: Rng, x: Vector, lower: Vector, upper: Vector, rate: float, index: float, symmetric: bool
) -> None:
    """Mutate each variable of x with probability `rate`, in place."""
    for j in range(len(lower)):
        width = upper[j] - lower[j]
        if uniform(rng) < rate and width > 0:
            u, down, below, above = uniform(rng), uniform(rng) < 0.5, x[j] - lower[j], upper[j] - x[j]
            room = (min(below, above) if symmetric else below if down else above) / width
            step = width * (1 - (u + (1 - u) * (1 - room) ** (index + 1)) ** (1 / (index + 1)))
            x[j] = max(x[j] - step, lower[j]) if down else min(x[j] + step, upper[j])
