"""A constraint on discrete variables means what it says. The right answers come from exact fractions."""

import itertools
import operator
import warnings
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cebench
from cebench.config.lookup import Finder

WHOLE = {"bounds": [0, 5], "type": "integer"}
SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "==": operator.eq}
hundredths = st.integers(-12, 12).flatmap(lambda k: st.sampled_from([k, 10 * k, 100 * k]))


@given(hundredths, hundredths, st.integers(0, 5), st.integers(0, 5), st.sampled_from(list(SIGNS)))
def test_a_linear_constraint_holds_exactly_where_it_does_in_fractions(a, b, i, j, sign):
    limit = a * i + b * j  # so that some point lies on it
    text = f"{a / 100}*m + {b / 100}*n {sign} {limit / 100}"
    definition = {"name": "p", "variables": {"m": WHOLE, "n": WHOLE}, "minimize": "m", "subject_to": [text]}
    functions = Finder().problem(definition).functions
    for m, n in itertools.product(range(6), repeat=2):
        _, g, h = functions(np.array([m, n], float))
        assert (g[0] <= 0 if g else h[0] == 0) == SIGNS[sign](Fraction(a * m + b * n, 100), Fraction(limit, 100))


@pytest.mark.parametrize(
    ("variables", "maximize", "subject_to", "f"),
    [
        ({"n": WHOLE}, "n", ["0.1*n <= 0.3"], 3),
        ({"a": WHOLE, "b": WHOLE}, "2*a + b", ["a < b", "a + b < 8"], 10),
        ({"t": {"values": [0.1, 0.2, 0.3]}, "x": [0, 0]}, "t", ["3*t + x <= 0.6", "t/2 < 0.15"], 0.2),
    ],
)
def test_the_best_discrete_point_is_found_without_a_warning(variables, maximize, subject_to, f):
    with warnings.catch_warnings(action="error"):
        result = cebench.solve(
            {"variables": variables, "maximize": maximize, "subject_to": subject_to}, "edea", budget=999
        )
    assert (result.f, result.feasible) == (f, True)


def test_such_constraints_stay_linear():
    definition = {"name": "p", "variables": {"n": WHOLE}, "minimize": "n", "subject_to": ["n < 4", "0.1*n < 0.3"]}
    rows = Finder().problem(definition).linear_inequalities
    assert [row.tolist() for row in rows.values()] == [[1, -3], [0.1, -0.3]]
