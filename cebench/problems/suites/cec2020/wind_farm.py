"""RC44: where to put 15 wind turbines. x holds the two coordinates of each in turn."""

import math

import numpy as np

from cebench.core.problem import Values
from cebench.problems.suites.cec2020._common import real_world
from cebench.support.arrays import Matrix, Vector

_TURBINES = 15

# The wind blows in 24 sectors. Each has a share of the time, and a Weibull speed of shape 2 with a scale of its own.
_SCALE = np.array([7, 5, 5, 5, 5, 4, 5, 6, 7, 7, 8, 9.5, 10, 8.5, 8.5, 6.5, 4.6, 2.6, 8, 5, 6.4, 5.2, 4.5, 3.9])
_SHARE = np.array(
    [
        *(0.0003, 0.0072, 0.0237, 0.0242, 0.0222, 0.0301, 0.0397, 0.0268, 0.0626, 0.0801, 0.1025, 0.1445),
        *(0.1909, 0.1162, 0.0793, 0.0082, 0.0041, 0.0008, 0.0010, 0.0005, 0.0013, 0.0031, 0.0085, 0.0222),
    ]
)
_COS, _SIN = (np.array([function((s + 0.5) * math.pi / 12) for s in range(12)]) for function in (math.cos, math.sin))

# A turbine's output is constant within each of 35 bins of speed from 3.5 to 14, and is 1500 from there up to 25.
_RISES = np.diff([0, *(1500 / (1 + 5 * math.exp(7.5 - (3.65 + 0.3 * b))) for b in range(35)), 1500])
"""By how much the output rises at each of the speeds 3.5, 3.8, ..., 14."""


def _expected_outputs(scales: Vector) -> Vector:
    """At each scale, the sum of each change in output times exp(-(v / scale)^2), the chance of passing its speed v.

    The speeds are evenly spaced, so the ratios of successive chances are a geometric sequence.
    """
    n = len(scales)
    output, chance, ratio, factor = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    for k in range(n):
        t = -1 / scales[k] ** 2
        output[k], chance[k] = -1500 * math.exp(25**2 * t), math.exp(3.5**2 * t)
        ratio[k], factor[k] = math.exp((3.8**2 - 3.5**2) * t), math.exp(2 * 0.3**2 * t)
    for rise in _RISES:
        for k in range(n):
            output[k] += rise * chance[k]
            chance[k] *= ratio[k]
            ratio[k] *= factor[k]
    return output


_UNDISTURBED = _expected_outputs(_SCALE)


def _squared_deficits(x: Vector) -> Matrix:
    """For each sector and turbine, the sum of the squared shares of the wind's speed that the wakes on it take."""
    squares = np.zeros((24, _TURBINES))
    for i in range(_TURBINES):
        for k in range(i):
            dx, dy = x[2 * i] - x[2 * k], x[2 * i + 1] - x[2 * k + 1]
            for s in range(12):  # in the opposite sector, s + 12, the two change places
                down, side = dx * _COS[s] + dy * _SIN[s], dx * _SIN[s] - dy * _COS[s]
                if abs(side) < 80 + 0.01 * abs(down) and down != 0:
                    deficit = (1 - math.sqrt(0.2)) / (1 + abs(down) / 4000) ** 2
                    squares[s if down > 0 else s + 12, i] += deficit**2
                    squares[s + 12 if down > 0 else s, k] += deficit**2
    return squares


def rc44_f(x: Vector) -> float:
    """The wakes lower the scale of the wind. Most turbines are in none, and their output is known."""
    squares, total = _squared_deficits(x), 0.0
    shares, scales, disturbed = np.empty(squares.size), np.empty(squares.size), 0
    for s in range(24):
        first = disturbed
        for i in range(_TURBINES):
            shares[disturbed], scales[disturbed] = _SHARE[s], _SCALE[s] * (1 - math.sqrt(squares[s, i]))
            disturbed += squares[s, i] > 0
        total += _SHARE[s] * _UNDISTURBED[s] * (_TURBINES - (disturbed - first))
    for k, output in enumerate(_expected_outputs(scales[:disturbed])):
        total += shares[k] * output
    return -total


def rc44_g(x: Vector) -> Values:
    g, at = np.empty(91), 0
    for i in range(_TURBINES - 1):
        for k in range(i + 1, _TURBINES - 1):
            g[at] = 200 - math.sqrt((x[2 * i] - x[2 * k]) ** 2 + (x[2 * i + 1] - x[2 * k + 1]) ** 2)
            at += 1
    return g


PROBLEMS = [
    real_world(
        "rc44",
        [(40, 1960)] * 30,
        rc44_f,
        rc44_g,
        optimum=-6273.1715,
        notes="Wind farm layout. A slip of the code is kept: nothing keeps turbine 15 away from the others, so there "
        "are 91 inequalities and not 105. f jumps at the rims of the wakes.",
    )
]
