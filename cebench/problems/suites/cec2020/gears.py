"""RC15, RC22, RC26 and RC31: the gear trains."""

import math

import numpy as np

from cebench.core.problem import Values
from cebench.problems.suites.cec2020._common import chosen, real_world, whole
from cebench.problems.suites.designs import gear_train_f
from cebench.support.arrays import Vector


def rc15_f(x: Vector) -> float:
    b, m, z, l1, l2, d1, d2 = x
    gears = 0.7854 * b * m**2 * (3.3333 * z**2 + 14.9334 * z - 43.0934) - 1.508 * b * (d1**2 + d2**2)
    return gears + 7.477 * (d1**3 + d2**3) + 0.7854 * (l1 * d1**2 + l2 * d2**2)


def rc15_g(x: Vector) -> Values:
    b, m, z, l1, l2, d1, d2 = x
    pitch = m * z
    return (
        27 - b * m * pitch,
        397.5 - b * pitch**2,
        1.93 - pitch * d1**4 / l1**3,
        1.93 - pitch * d2**4 / l2**3,
        10 * np.sqrt((745 * l1 / pitch) ** 2 + 16.91e6) / d1**3 - 1100,
        10 * np.sqrt((745 * l2 / pitch) ** 2 + 157.5e6) / d2**3 - 850,
        pitch - 40,
        5 - b / m,
        b / m - 12,
        1.5 * d1 + 1.9 - l1,
        1.1 * d2 + 1.9 - l2,
    )


_PLANETS = np.array([3.0, 4.0, 5.0])
_MODULES = np.array([1.75, 2, 2.25, 2.5, 2.75, 3])


def _teeth(x: Vector) -> tuple[float, float, float, float, float, float]:
    return whole(x[0]), whole(x[1]), whole(x[2]), whole(x[3]), whole(x[4]), whole(x[5])


def rc22_f(x: Vector) -> float:
    N1, N2, N3, N4, _, N6 = _teeth(x)
    return max(N6 / N4 - 3.11, N6 * (N1 * N3 + N2 * N4) / (N1 * N3 * (N6 - N4)) - 1.84, 3.11 - N2 * N6 / (N1 * N3))


def rc22_g(x: Vector) -> Values:
    N1, N2, N3, N4, N5, N6 = _teeth(x)
    angle, m1, m3 = np.pi / chosen(_PLANETS, x[6]), chosen(_MODULES, x[7]), chosen(_MODULES, x[8])
    a, b = N6 - N3, N4 + N5
    cosine = (a**2 + b**2 - (N3 + N5) ** 2) / (2 * a * b)
    overlap = 1e6
    if abs(cosine) <= 1:
        overlap = (N3 + N5 + 2.5) ** 2 - a**2 - b**2 + 2 * a * b * np.cos(2 * angle - np.arccos(cosine))
    return (
        m3 * (N6 + 2.5) - 220,
        m1 * (N1 + 2 * N2 + 2) - 220,
        m3 * (N4 + 2 * N5 + 2) - 220,
        abs(m1 * (N1 + N2) - m3 * a) - m1 - m3,
        N2 + 2.5 - (N1 + N2) * np.sin(angle),
        N3 + 2.5 - a * np.sin(angle),
        N5 + 2.5 - b * np.sin(angle),
        overlap,
        2 * N3 + N4 + 5 - N6,
        N4 + 2 * N5 + 5 - N6,
    )


def rc22_h(x: Vector) -> Values:
    return ((whole(x[5]) - whole(x[3])) % chosen(_PLANETS, x[6]),)


_WIDTHS = np.array([3.175, 5.715, 8.255, 12.7])
_BANDS = np.array([[0.945, 1.812], [0.646, 0.945], [0.504, 0.646], [0, 0.504]])
"""The least and the most teeth of a stage for each millimetre between its centres, at each width."""
_SELECTS = np.diag([math.prod(abs(width - other) for other in _WIDTHS if other != width) for width in _WIDTHS])
"""A factor that is 0 unless the band (the row) is that of the width (the column)."""
_GRID = np.array([12.7, 25.4, 38.1, 50.8, 63.5, 76.2, 88.9, 101.6, 114.3])
"""Computed multiples of 12.7 would differ in the last bit, which decides feasibility where a g is exactly 0."""
_SIN, _COS = math.sin(math.pi / 9), math.cos(math.pi / 9)  # of the pressure angle
_LOAD = 55.9 * 1.5 * 1.6


def _centre(x: Vector, i: int) -> tuple[float, float]:
    """Where the first pinion (0) or a gear (1 to 4) lies."""
    return chosen(_GRID, x[12 + i]), chosen(_GRID, x[17 + i])


def _stage(x: Vector, i: int) -> tuple[float, float, float, float]:
    """The teeth of its pinion and its gear, its width, and its gear's distance from the first pinion."""
    (X0, Y0), (X, Y) = _centre(x, 0), _centre(x, i + 1)
    return whole(x[2 * i]), whole(x[2 * i + 1]), chosen(_WIDTHS, x[8 + i]), np.sqrt((X - X0) ** 2 + (Y - Y0) ** 2)


def _contact(teeth: float) -> float:
    return teeth * np.sqrt(_SIN**2 / 4 + 1 / teeth + 1 / teeth**2)


def _finite(value: float) -> float:
    return 1e6 if math.isinf(value) else value


def rc26_f(x: Vector) -> float:
    volume = 0.0
    for i in range(4):
        P, G, b, c = _stage(x, i)
        volume += b * c**2 * (P**2 + G**2) / (P + G) ** 2
    return np.pi / 1000 * volume


def rc26_g(x: Vector) -> Values:
    """The constraints come in fours, with one for each stage."""
    g, rpm = np.empty(86), 5000.0
    for i in range(4):
        P, G, b, c = _stage(x, i)
        N = P + G
        stress = (366000 / (np.pi * rpm) + 2 * c * P / N) * N**2 / (4 * b * c**2 * P)
        g[i] = _finite(stress - 2090 * 0.2 / (0.0167 * _LOAD))  # bending
        g[4 + i] = _finite(stress * N / (P * G) - (3290 / 464) ** 2 * _SIN * _COS / (0.0334 * _LOAD))  # pitting
        g[8 + i] = 1.4 * np.pi * _COS + N * _SIN / 2 - _contact(P) - _contact(G)
        g[12 + i] = 25.4 - 2 * c * P / N
        g[16 + i] = 25.4 - 2 * c * G / N

        # Both wheels lie within a square of side 127. The code centres a later pinion on its own stage's gear.
        for at, teeth, wheel in ((20 + i, P, i + 1 if i else 0), (36 + i, G, i + 1)):
            (X, Y), radius = _centre(x, wheel), (teeth + 2) * c / N
            g[at], g[at + 4], g[at + 8], g[at + 12] = X + radius - 127, radius - X, Y + radius - 127, radius - Y

        for k in range(4):
            selects = chosen(_SELECTS[k], x[8 + i])
            counted = whole(x[2 * i - 2]) + G if k == 2 and i >= 2 else N  # g79 and g80 take the pinion before
            g[52 + 4 * k + i] = (_BANDS[k, 0] * c - N) * selects
            g[68 + 4 * k + i] = (counted - _BANDS[k, 1] * c) * selects
        rpm *= P / G
    g[84], g[85] = 245 - rpm, rpm - 255
    return g


_RC22_RANGES = [(17, 96), (14, 54), (14, 51), (17, 46), (14, 51), (48, 124), (1, 3), (1, 6), (1, 6)]

PROBLEMS = [
    real_world(
        "rc15",
        [(2.6, 3.6), (0.7, 0.8), (17, 28), (7.3, 8.3), (7.3, 8.3), (2.9, 3.9), (5, 5.5)],
        rc15_f,
        rc15_g,
        optimum=2994.4244658,
        notes="Speed reducer. The number of teeth, x3, is not rounded. The lower bound of x5 and two constants differ "
        "from those of `speed-reducer`.",
    ),
    real_world(
        "rc22",
        [(round(least - 0.49, 2), round(most + 0.49, 2)) for least, most in _RC22_RANGES],
        rc22_f,
        rc22_g,
        rc22_h,
        integers=list(range(9)),
        optimum=0.52325,
        notes="Planetary gear train. x7 chooses 3, 4 or 5 planets, and x8 and x9 choose modules. A slip of the code is "
        "kept: f is the largest signed error of three ratios, where the organisers' report has absolute values. g8 is "
        "1e6 where its arc cosine is undefined; the code then sets it for every point of the same call, which is not "
        "copied. The optimum, found by enumeration, is below the organisers' 0.52576870748.",
    ),
    real_world(
        "rc26",
        [(6.51, 76.49)] * 8 + [(0.51, 4.49)] * 4 + [(0.51, 9.49)] * 10,
        rc26_f,
        rc26_g,
        integers=list(range(22)),
        optimum=35.359231973,
        notes="Four-stage gearbox. Slips of the code are kept: every distance between centres is measured from the "
        "first pinion, g22 to g36 centre the later pinions on their own stages' gears, and g79 and g80 take the pinion "
        "of the stage before. An infinite g becomes 1e6.",
    ),
    real_world(
        "rc31",
        [(12, 60)] * 4,
        gear_train_f,
        optimum=0.0,
        notes="Gear train. Unlike in `gear-train`, the teeth are not rounded, so f reaches 0. The code has no "
        "constraints; the organisers list two.",
    ),
]
