"""Definitions that could be misread are refused, or get a warning that says what to write."""

import warnings

import numpy as np
import pytest

import cebench
from cebench import InputError, Problem
from tests.conftest import command, write

BOX, ROW = [(0, 5), (0, 5)], (1, 1, -3)


@pytest.mark.parametrize(
    "fields",
    [
        {"linear_inequalities": {0: ROW}},
        {"linear_equalities": {0: ROW}, "inequalities": lambda x: [x[0]]},
        {"linear_inequalities": {1: ROW}, "inequalities": lambda x: [x[0]]},
        {"linear_inequalities": {1: ROW}, "inequalities": lambda x: (x[0],), "compile": True},
        {"linear_equalities": {0: ROW}, "objective": None, "functions": lambda x: (0, [1], [])},
        {"linear_inequalities": {-1: ROW}, "inequalities": lambda x: [x[0]]},
    ],
)
def test_a_linear_row_without_its_constraint_is_refused(fields):
    with pytest.raises(InputError, match=r"linear_(in)?equalities"):
        cebench.solve(Problem("rows", BOX, **{"objective": sum} | fields), "edea", budget=9)


@pytest.mark.parametrize(
    ("mask", "meant"),
    [([1, 1, 1], "0, 1, 2"), (np.array([0, 1, 0]), "1"), ([True, False, True], "0, 2"), ([0.0] * 3, "")],
)
def test_a_mask_of_integers_is_refused_with_its_positions(mask, meant):
    with pytest.raises(InputError, match=rf"not a mask. Write integers=\[{meant}\]"):
        Problem("pick", [(0, 1)] * 3, sum, integers=mask)


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"bounds": (np.zeros(2), np.full(2, 5.0))}, "zip"),
        ({"bounds": [np.array([0, 1]), np.array([5, 6])]}, "zip"),
        ({"bounds": ([0, 1], [5, 6])}, "zip"),
        ({"bounds": [[0, 0], [5, 5]]}, "zip"),
        ({"bounds": BOX, "integers": [1, 0]}, "If it is a mask"),
        ({"bounds": BOX, "start": [1, 7]}, "start has x2 = 7, outside its bounds"),
    ],
)
def test_a_doubtful_definition_gets_a_warning(fields, said):
    with pytest.warns(UserWarning, match=said):
        Problem("doubt", objective=sum, **fields)


@pytest.mark.parametrize("bounds", [([0, 0, 0], [5, 5, 5]), ([1, 0], [5, 5])])
def test_lower_then_upper_is_named_where_it_is_refused(bounds):
    with pytest.raises(InputError, match="zip"):
        Problem("fit", bounds, sum)


def test_plain_definitions_get_no_warning():
    with warnings.catch_warnings(action="error"):
        for bounds in ([(0, 1), (5, 6)], ((0, 1), (5, 6)), [[0, 1], [5, 6]], np.array([[0, 1], [5, 6]])):
            Problem("plain", bounds, sum, integers=[0, 1], start=[1, 5])
        Problem("repeated", [(0, 9)] * 3, sum, integers=[0, 2, 2])


def test_a_start_outside_the_box_is_named_with_its_line():
    write("variables: {x: [0, 1]}\nminimize: x\nstart: [5]", "sq.yaml")
    assert "sq.yaml, line 3: start: problem 'sq': start has x = 5" in command("show", "sq.yaml").err


def test_constraints_and_values_are_shown_by_name():
    plain = Problem("p", [(0, 2)] * 3, sum, sum, sum, integers=[0], values={1: [0, 1]}, choices={1: ["steel", "alu"]})
    assert [plain.constraint(k, 2) for k in range(3)] == ["g1", "g2", "h1"]
    assert [repr(plain.shown(j, 1.0)) for j in range(3)] == ["1", "'alu'", "1.0"]
    named = Problem("p", [(0, 2)], sum, equalities=sum, constraint_names=["volume", ""])
    assert [named.constraint(k) for k in range(2)] == ["volume", "h2"]
