"""What the built-in problems declare linear."""

import numpy as np
import pytest

from cebench.problems.linear import linear_rows
from cebench.problems.registry import problems


def test_coefficients_are_exact():
    rows = linear_rows(lambda x: [x[0] / x[1], 0.0025 * (x[0] - x[1]) - 1e6], 2, [1])
    assert rows == {1: [0.0025, -0.0025, -1e6]}


@pytest.mark.parametrize("name", [n for n, p in problems().items() if p.linear_inequalities or p.linear_equalities])
def test_declared_rows_give_the_constraints(name):
    problem = problems()[name]
    declared = [(problem.inequalities, problem.linear_inequalities), (problem.equalities, problem.linear_equalities)]
    for x in np.random.default_rng(1).uniform(problem.lower, problem.upper, (5, problem.n)):
        for function, rows in declared:
            for position, row in rows.items():
                assert function(x)[position] == pytest.approx(np.dot(row, [*x, 1]), rel=1e-12, abs=1e-9)
