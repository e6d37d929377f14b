"""A user's algorithm on g07: a population of 100 at once, beside one call a point."""

from functools import partial

import numpy as np

import cebench
from benchmarks.measure import least_seconds

SIZE, BUDGET = 100, 200_000


def at_once(evaluate: cebench.Evaluate, rng: np.random.Generator) -> None:
    while True:
        evaluate(rng.uniform(evaluate.lower, evaluate.upper, (SIZE, evaluate.n)))


def in_turn(evaluate: cebench.Evaluate, rng: np.random.Generator) -> None:
    while True:
        for x in rng.uniform(evaluate.lower, evaluate.upper, (SIZE, evaluate.n)):
            evaluate(x)


def main() -> None:
    fast, slow = runs = [partial(cebench.solve, "g07", search, budget=BUDGET) for search in (at_once, in_turn)]
    np.testing.assert_equal(vars(fast()), vars(slow()))
    few, many = (1e6 * least_seconds(run) / BUDGET for run in runs)
    print(f"one call a point {many:.2f} µs an evaluation, {SIZE} at once {few:.2f} µs: {many / few:.1f} times as fast")
    print("The answers, counts and traces are the same.")
