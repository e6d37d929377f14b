"""The vector code's building blocks, against numpy."""

import ctypes
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cebench.jit import vectors
from cebench.jit.elementary import cos, cube, exp, sin
from cebench.jit.linking import machine_code
from cebench.jit.vectors import LANES, difference, largest, multiplied, product, rounded, running_totals, store, total

LARGEST_CUBE = 3000.0**3
"""A coordinate of M z is at most 3 |z|, and |z| is at most 1,000 in the box of C28 of CEC 2017."""


def compiled(formula, size, outputs):
    """formula(z, memory) gives a list of Numbers. The result takes z, and perhaps the memory, as arrays."""

    def emit(builder, x, out, zeros, memory):
        store(builder, formula(difference(builder, x, zeros, size), memory), out)

    function = ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_void_p] * 4)(machine_code(4, emit))

    def call(x, memory=None):
        arrays = [np.array(x, float), np.empty(outputs), np.zeros(size), np.zeros(1) if memory is None else memory]
        function(*(array.ctypes.data for array in arrays))
        return arrays[1]

    return call


@cache
def of_a_block(function):
    return compiled(lambda z, _: list(function(z)), LANES, LANES)


def applied(function, values):
    blocks = np.resize(values, (-(-len(values) // LANES), LANES))
    return np.concatenate([of_a_block(function)(block) for block in blocks])[: len(values)]


def ulps(ours, theirs):
    return np.max(abs(ours - theirs) / np.spacing(abs(theirs)))


@pytest.mark.parametrize(("ours", "numpys"), [(sin, np.sin), (cos, np.cos)])
def test_sines_and_cosines_are_within_3_ulps_at_every_size_and_beside_their_zeros(ours, numpys):
    rng = np.random.default_rng(0)
    anywhere = rng.choice([-1, 1], 20_000) * np.exp(rng.uniform(np.log(1e-9), np.log(LARGEST_CUBE), 20_000))
    quarter_turns = np.floor(2 ** rng.uniform(0, 34, 10_000)) * (np.pi / 2)
    hardest = [45.553093477052, 14461176.67027838]  # 6e-19 and 2e-18 from a multiple of π/2
    x = np.concatenate([anywhere, quarter_turns, np.nextafter(quarter_turns, 0), hardest])
    assert ulps(applied(ours, x), numpys(x)) <= 3


@given(st.lists(st.floats(-LARGEST_CUBE, LARGEST_CUBE), min_size=LANES, max_size=LANES))
def test_a_lane_does_not_depend_on_its_neighbours(x):
    for ours, numpys in ((sin, np.sin), (cos, np.cos)):
        together = applied(ours, x)
        assert ulps(together, numpys(x)) <= 3 and together[0] == applied(ours, x[:1])[0]


def test_exponentials_are_within_3_ulps():
    x = np.random.default_rng(0).uniform([-900] * 5000 + [-2] * 5000, [709] * 5000 + [2] * 5000)
    assert ulps(applied(exp, x), np.exp(x)) <= 3


def test_exact_and_undefined_values():
    x = [0, 1e-20, np.nan, np.inf, -np.inf]
    np.testing.assert_array_equal(applied(sin, x), [0, 1e-20, np.nan, np.nan, np.nan])
    np.testing.assert_array_equal(applied(cos, x), [1, 1, np.nan, np.nan, np.nan])
    np.testing.assert_array_equal(applied(exp, x), [1, 1, np.nan, np.inf, 0])
    assert applied(rounded, [0.5, -0.5, 2.5, 2.4]).tolist() == [1, -1, 3, 2]


def test_a_cube_is_rounded_once():
    x = np.random.default_rng(0).uniform(-3000, 3000, 2000)
    exact = np.array([float(Fraction(value) ** 3) for value in x])
    assert (applied(cube, x) == exact).all() and (x * x * x != exact).any()


@pytest.mark.parametrize("size", [2, 7, 8, 9, 16, 17, 30])
def test_reductions_and_slices_take_every_coordinate_and_no_other(size):
    def formula(z, _):
        slices = [total(z[1:] + 1), total(z[:-1] * z[1:]), product(z[1::2]), total(running_totals(z[::2]))]
        return [total(z), product(z), largest(z), z[-1], *slices, total(running_totals(z) * vectors.positions(z))]

    z = -np.random.default_rng(size).integers(1, 4, size).astype(float)  # so every order of summing is exact
    slices = [sum(z[1:] + 1), z[:-1] @ z[1:], z[1::2].prod(), z[::2].cumsum().sum()]
    expected = [z.sum(), z.prod(), z.max(), z[-1], *slices, z.cumsum() @ np.arange(1, size + 1)]
    assert compiled(formula, size, len(expected))(z).tolist() == expected


@pytest.mark.parametrize("size", [10, 57])
def test_a_matrix_product_has_the_bits_of_a_plain_loop_and_is_computed_once_a_point(size):
    rng = np.random.default_rng(0)
    matrix, z = rng.normal(size=(size, size)), rng.normal(size=size)
    multiply, memory = compiled(lambda z, at: list(multiplied(at, z)), size, size), vectors.matrix_memory(matrix)
    assert len(memory) == vectors.matrix_room(size) and not multiply(np.zeros(size), memory).any()
    for j in (0, size // 2, size - 1):
        z[j] = np.nextafter(z[j], 9)
        expected = np.cumsum(matrix * z, axis=1)[:, -1]
        assert (multiply(z, memory) == expected).all()
    memory[-size * size :] = 0  # the matrix, which the same point no longer needs
    assert (multiply(z, memory) == expected).all() and (multiply(2 * z, memory) != 2 * expected).any()


def test_a_formula_that_branches_is_refused():
    with pytest.raises(TypeError, match="where"):
        compiled(lambda z, _: [max(z[0], z[1])], 2, 1)
