"""Reads the coefficients of a built-in problem's linear constraints off its functions."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from cebench.core.problem import Problem, Values
from cebench.support.arrays import Vector

_FAR = 2.0**100  # so far out that the constant term is lost in rounding, which leaves each coefficient exact


def linear_rows(function: Callable[[Vector], Values], n: int, positions: Iterable[int]) -> dict[int, list[float]]:
    """For each of the function's values at these positions (from 0), the row (a1, ..., an, b) of a @ x + b.

    >>> linear_rows(lambda x: [x[0] * x[1], 0.1 * x[0] - x[1] + 7], 2, [1])
    {1: [0.1, -1.0, 7.0]}
    """
    with np.errstate(all="ignore"):
        origin = function(np.zeros(n))
        along = [function(x) for x in _FAR * np.eye(n)]
    return {i: [*(float(far[i] - origin[i]) / _FAR for far in along), float(origin[i])] for i in positions}


def with_linear(problem: Problem, g: Iterable[int] = (), h: Iterable[int] = ()) -> Problem:
    """The problem, with the inequalities and equalities at these positions (from 0) declared linear."""
    return replace(
        problem,
        linear_inequalities=linear_rows(problem.inequalities, problem.n, g) if g and problem.inequalities else {},
        linear_equalities=linear_rows(problem.equalities, problem.n, h) if h and problem.equalities else {},
    )
