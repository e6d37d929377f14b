"""Sines, cosines and exponentials for the formulas of vectors.py, within 3 units in the last place.

Each takes a whole multiple of π/2 or ln 2 from its argument (Cody and Waite, 1980), and sums a Taylor series for what
is left. That needs only additions and multiplications, so it is vector code and gives the same bits everywhere. An
argument too large for it goes to the C library.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import factorial, frexp, ldexp
from typing import Any

from cebench.jit.vectors import Number, elementwise, intrinsic, where

LARGEST_ANGLE = 2e8
"""It is under 2**27 quarter turns, and their number times 26 bits of π/2 is then exact."""
_LARGEST_EXPONENT = 700.0
_WHOLE = 1.5 * 2.0**52  # adding this rounds to a whole number, which is then in the sum's lowest bits


def _pieces(value: Fraction, count: int) -> list[float]:
    """Doubles that add up to the value. All but the last have 26 bits."""
    if count == 1:
        return [float(value)]
    mantissa, exponent = frexp(value)
    head = ldexp(round(ldexp(mantissa, 26)), exponent - 26)
    return [head, *_pieces(value - Fraction(head), count - 1)]


_HALF_PI = _pieces(Fraction("1.57079632679489661923132169163975144209858469968755291"), 4)
_LN2 = _pieces(Fraction("0.693147180559945309417232121458176568"), 2)


def _reduced(x: Number, pieces: Sequence[float]) -> tuple[Number, Number]:
    """k + _WHOLE and r, where x = k c + r for the constant c of those pieces, and |r| <= c/2."""
    marked = x * (1 / sum(pieces)) + _WHOLE
    k = marked - _WHOLE
    for piece in pieces:
        x = x - k * piece
    return marked, x


def _polynomial(x: Number, coefficients: Sequence[Any]) -> Number:
    """By Estrin's scheme, whose steps wait less for one another than Horner's. The lowest coefficient is first."""
    pairs = [low + high * x for low, high in zip(coefficients[::2], coefficients[1::2], strict=False)]
    pairs += coefficients[2 * len(pairs) :]
    return pairs[0] if len(pairs) == 1 else _polynomial(x * x, pairs)


def _sine(x: Number, quarter_turns: int) -> Number:
    """sin(x + quarter_turns π/2), which is ± the sine or the cosine of the remainder."""
    marked, r = _reduced(x, _HALF_PI)
    marked = marked + quarter_turns if quarter_turns else marked
    cosine, square = marked.bit(0), r * r
    series = [where(cosine, (-1) ** k / factorial(2 * k), (-1) ** k / factorial(2 * k + 1)) for k in range(1, 9)]
    first = where(cosine, 1.0, r)
    value = first + first * square * _polynomial(square, series)
    return where(marked.bit(1), -value, value)


@elementwise
def sin(x: Number) -> Number:
    return _sine(x, 0).unless(abs(x) > LARGEST_ANGLE, lambda: intrinsic("sin")(x))


@elementwise
def cos(x: Number) -> Number:
    return _sine(x, 1).unless(abs(x) > LARGEST_ANGLE, lambda: intrinsic("cos")(x))


@elementwise
def exp(x: Number) -> Number:
    marked, r = _reduced(x, _LN2)
    power_of_two = (marked + 1023).shifted_bits(52)
    value = 1 + (r + r * r * _polynomial(r, [1 / factorial(k) for k in range(2, 14)]))
    return (value * power_of_two).unless(abs(x) > _LARGEST_EXPONENT, lambda: intrinsic("exp")(x))


@elementwise
def cube(x: Number) -> Number:
    """x**3, rounded once as by C's pow. In the sine of a large cube, the second rounding of x*x*x would show."""
    scaled = x * (2.0**36 + 1)
    head = scaled - (scaled - x)  # the first 17 bits, whose cube is exact
    return head**3 + (x - head) * (x * x + x * head + head * head)
