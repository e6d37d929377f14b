"""A user's algorithm on g07: a population of 100 at once, beside one call a point."""

from functools import partial

import numpy as np

import cebench
from benchmarks.measure import least_seconds

SIZE, BUDGET = 100, 200_000


def sampling(evaluate: cebench.Evaluate, rng: np.random.Generator, at_once: bool) -> None:
    width = evaluate.upper - evaluate.lower
    for _ in range(BUDGET // SIZE):
        population = evaluate.lower + width * rng.random((SIZE, evaluate.n))
        if at_once:
            evaluate(population)
        else:
            for x in population:
                evaluate(x)


def returning(evaluate: cebench.Evaluate, rng: np.random.Generator, at_once: bool) -> None:
    """It might return an x, for all that cebench can tell, so every point is kept."""
    return sampling(evaluate, rng, at_once)


def main() -> None:
    for name, search in {"returns nothing": sampling, "may return an x": returning}.items():
        runs = [partial(cebench.solve, "g07", search, budget=BUDGET, at_once=at_once) for at_once in (True, False)]
        np.testing.assert_equal(*(vars(run()) for run in runs))
        few, many = (1e6 * least_seconds(run) / BUDGET for run in runs)
        print(f"a search that {name}: {many:.2f} µs a point in turn, {few:.2f} at once: {many / few:.1f} times as fast")
    print("The answers, counts and traces are the same.")
