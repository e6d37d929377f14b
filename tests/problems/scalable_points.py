"""The points at which tests/data/cec_values.json holds the organisers' values. They are the same on every machine."""

import numpy as np

from cebench.problems.scalable.instances import shift


def points(problem):
    """One anywhere in the box, and one near the shift."""
    o = problem.functions.data.arrays()["o"][: problem.n]
    near = np.clip(o + shift(2, problem.n, -1.5, 1.5), problem.lower, problem.upper)
    return [shift(1, problem.n, problem.lower[0], problem.upper[0]), near]
