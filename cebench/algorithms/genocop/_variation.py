"""Genocop's seven operators. Each keeps its children inside a Polytope.

They work in place, on copies of the parents. The symbols are those of Michalewicz and Attia.
"""

from cebench.algorithms.genocop._polytope import HIGH, LEEWAY, LIMIT, LOW, Polytope
from cebench.jit.decorators import hot
from cebench.jit.rng import Rng, below, between, uniform
from cebench.support.arrays import Matrix, Vector

_LEAST_SHARE = 1e-5  # of the way to the end of its range, that a non-uniform mutation moves a gene


@hot
def _slack(rows: Matrix, r: int, y: Vector) -> float:
    slack = rows[r, LIMIT]
    for k in range(len(y)):
        slack -= rows[r, k] * y[k]
    return slack


@hot
def inside(space: Polytope, y: Vector) -> bool:
    """Whether y is in the box and passes no row's limit by more than its leeway."""
    within, rows, box = True, space.rows, space.box
    for k in range(len(y)):
        within &= box[LOW, k] <= y[k] <= box[HIGH, k]
    for r in range(len(rows)):
        within = within and _slack(rows, r, y) >= -rows[r, LEEWAY]
    return within


@hot
def dynamic_range(space: Polytope, y: Vector, k: int) -> tuple[float, float]:
    """The values that gene k can take while the others stay. They always include its own."""
    left, right, rows = space.box[LOW, k], space.box[HIGH, k], space.rows
    for r in range(len(rows)):
        if rows[r, k] != 0:
            end = y[k] + max(_slack(rows, r, y), 0.0) / rows[r, k]
            left, right = (left, min(right, end)) if rows[r, k] > 0 else (max(left, end), right)
    return left, right


@hot
def uniform_mutation(rng: Rng, space: Polytope, y: Vector, k: int) -> None:
    left, right = dynamic_range(space, y, k)
    y[k] = min(between(rng, left, right), right)


@hot
def boundary_mutation(rng: Rng, space: Polytope, y: Vector, k: int) -> None:
    left, right = dynamic_range(space, y, k)
    y[k] = left if uniform(rng) < 0.5 else right


@hot
def nonuniform_mutation(rng: Rng, space: Polytope, y: Vector, k: int, reach: float) -> None:
    """Move gene k a random share of the way to one end of its range. `reach` is (1 - t/T)^b."""
    left, right = dynamic_range(space, y, k)
    end = left if uniform(rng) < 0.5 else right
    y[k] = min(max(y[k] + (end - y[k]) * max(uniform(rng) * reach, _LEAST_SHARE), left), right)


@hot
def whole_nonuniform_mutation(rng: Rng, space: Polytope, y: Vector, order: Vector, reach: float) -> None:
    """Non-uniform mutation of every gene, in random order. `order` is room to work in."""
    for k in range(len(y)):
        order[k] = k
    for left in range(len(y), 0, -1):
        drawn = below(rng, left)
        nonuniform_mutation(rng, space, y, int(order[drawn]), reach)
        order[drawn] = order[left - 1]


@hot
def arithmetical_crossover(y: Vector, z: Vector, a: float, cut: int) -> None:
    """From the cut on, y and z become a y + (1 - a) z and a z + (1 - a) y."""
    for k in range(cut, len(y)):
        shift = (1 - a) * (z[k] - y[k])
        y[k], z[k] = y[k] + shift, z[k] - shift


@hot
def simple_crossover(rng: Rng, space: Polytope, parents: Matrix, children: Matrix, tries: int) -> bool:
    """Exchange as much of the two tails as leaves both children inside. Returns whether any would do."""
    m = parents.shape[1]
    cut = 1 + below(rng, m - 1)
    for attempt in range(1, tries if m > 1 else 0):
        for k in range(m):
            children[0, k], children[1, k] = parents[0, k], parents[1, k]
        arithmetical_crossover(children[0], children[1], attempt / tries, cut)
        if inside(space, children[0]) and inside(space, children[1]):
            return True
    return False


@hot
def heuristic_crossover(rng: Rng, space: Polytope, better: Vector, worse: Vector, child: Vector, tries: int) -> bool:
    """The child lies beyond the better parent, seen from the worse. Returns whether a try fell inside."""
    for _ in range(tries):
        r = uniform(rng)
        for k in range(len(child)):
            child[k] = better[k] + r * (better[k] - worse[k])
        if inside(space, child):
            return True
    return False
