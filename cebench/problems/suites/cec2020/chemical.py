"""RC01 to RC07: industrial chemical processes."""

import numpy as np

from cebench.core.problem import Values
from cebench.problems.suites.cec2020._common import real_world
from cebench.support.arrays import Vector

_DEMAND = (30.0, 50.0, 30.0)
"""How much of each of the three components the first product of RC06 and RC07 must hold."""


def _ln(t: float) -> float:
    return np.log(abs(t) + 1e-8)


def rc01_f(x: Vector) -> float:
    return 35 * (x[0] ** 0.6 + x[1] ** 0.6)


def rc01_h(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = x
    return (
        200 * x1 * x4 - x3,
        200 * x2 * x6 - x5,
        x3 - 10000 * (x7 - 100),
        x5 - 10000 * (300 - x7),
        x3 - 10000 * (600 - x8),
        x5 - 10000 * (900 - x9),
        x4 * (_ln(x8 - 100) - _ln(600 - x7)) + x7 - x8 + 500,
        x6 * (_ln(x9 - x7) - np.log(600.0)) + x7 - x9 + 600,
    )


def rc02_f(x: Vector) -> float:
    return (x[0] / (120 * x[3])) ** 0.6 + (x[1] / (80 * x[4])) ** 0.6 + (x[2] / (40 * x[5])) ** 0.6


def rc02_h(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11 = x
    return (
        x1 - 10000 * (x7 - 100),
        x2 - 10000 * (x8 - x7),
        x3 - 10000 * (500 - x8),
        x1 - 10000 * (300 - x9),
        x2 - 10000 * (400 - x10),
        x3 - 10000 * (600 - x11),
        x4 * (_ln(x9 - 100) - _ln(300 - x7)) - x7 - x9 + 400,
        x5 * (_ln(x10 - x7) - _ln(400 - x8)) + x7 - x8 - x10 + 400,
        x6 * (_ln(x11 - x8) - np.log(100.0)) + x8 - x11 + 100,
    )


def rc03_f(x: Vector) -> float:
    x1, x2, x3, _, x5, x6, _ = x
    return 0.063 * x3 * x5 - x1 * (1.715 + 0.035 * x6) - 10 * x2 - 4.0565 * x3


def rc03_g(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6, x7 = x
    return (
        x1 * (0.0059553571 * x6**2 - 0.1175625 * x6 - 1) + 0.88392857 * x3,
        x1 * (1.1088 + 0.1303533 * x6 - 0.0066033 * x6**2) - x3,
        6.66173269 * x6**2 - 191.20592 * x6 + 172.39878 * x5 - 56.596669 * x4 - 10000,
        56.85075 + 1.08702 * x6 - 0.03762 * x6**2 + 0.32175 * x4 - x5,
        x3 * x4 * (0.006198 * x7 - 1) + x2 * (2462.3121 - 25.125634 * x4),
        x3 * x4 * (161.18996 - x7) + x2 * (5000 * x4 - 489510),
        44.333333 + 0.33 * x7 - x5,
        0.022556 * x5 - 0.007595 * x7 - 1,
        0.00061 * x3 - 0.0005 * x1 - 1,
        0.819672 * (x1 + 1) - x3,
        x2 * (24500 - 250 * x4) - x3 * x4,
        x2 * (1020.4082 * x4 - 100000) + 1.2244898 * x3 * x4,
        6.25 * x1 * (x6 + 1) - 7.625 * x3 - 100000,
        1.22 * x3 - x1 * (x6 + 1) + 1,
    )


def rc04_f(x: Vector) -> float:
    return -x[3]


def rc04_g(x: Vector) -> Values:
    return (np.sqrt(x[4]) + np.sqrt(x[5]) - 4,)


def rc04_h(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6 = x
    a, b = 0.09755988, 0.0391908  # the rates of the two reactions
    return (
        x1 + a * x2 * x5 - 1,
        x2 * (1 + 0.99 * a * x6) - x1,
        x3 * (1 + b * x5) + x1 - 1,
        x4 * (1 + 0.9 * b * x6) - x1 + x2 - x3,
    )


def rc05_f(x: Vector) -> float:
    return 6 * x[2] + 16 * x[3] + 10 * (x[4] + x[5]) - 9 * x[0] - 15 * x[1]


def rc05_g(x: Vector) -> Values:
    x1, x2, _, _, x5, x6, x7, x8, x9 = x
    return (x7 * x9 + 2 * x5 - 2.5 * x1, x8 * x9 + 2 * x6 - 1.5 * x2)


def rc05_h(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = x
    return (x7 + x8 - x3 - x4, x1 - x5 - x7, x2 - x6 - x8, x9 * (x7 + x8) - 3 * x3 - x4)


def _split_flows(x: Vector, h: Vector) -> None:
    """h1 to h5 of RC06 and RC07: the feed, and the four streams that leave the columns, are split without loss."""
    h[0] = x[0] + x[1] + x[2] + x[3] - 300
    h[1] = x[5] - (x[6] + x[7])
    h[2] = x[8] - (x[9] + x[10] + x[11])
    h[3] = x[13] - (x[14] + x[15] + x[16])
    h[4] = x[17] - (x[18] + x[19])


def rc06_f(x: Vector) -> float:
    return 0.9979 + 0.00432 * x[4] + 0.01517 * x[12]


def rc06_h(x: Vector) -> Values:
    """x1 to x20 are flows. A component has the fractions a, p, q, b, r, s in the flows x5, x6, x9, x13, x14, x18."""
    x1, x2, x3, _, x5, x6, x7, _, x9, x10, x11, _, x13, x14, x15, x16, _, x18, x19, _ = x[:20]
    h = np.empty(32)
    _split_flows(x, h)
    for c in range(3):
        a, p, q = x[20 + 3 * c], x[21 + 3 * c], x[22 + 3 * c]
        b, r, s = x[29 + 3 * c], x[30 + 3 * c], x[31 + 3 * c]
        h[5 + c] = x5 * a - x6 * p - x9 * q
        h[8 + c] = x13 * b - x14 * r - x18 * s
        h[11 + c] = x1 / 3 + x15 * r - x5 * a
        h[14 + c] = x2 / 3 + x10 * q - x13 * b
        h[17 + c] = x3 / 3 + x7 * p + x11 * q + x16 * r + x19 * s - _DEMAND[c]
    for k in range(3):  # a flow's fractions sum to 1
        h[20 + k] = x[20 + k] + x[23 + k] + x[26 + k] - 1
        h[23 + k] = x[29 + k] + x[32 + k] + x[35 + k] - 1
    for k, absent in enumerate((25, 28, 23, 37, 32, 35)):
        h[26 + k] = x[absent - 1]
    return h


def rc07_f(x: Vector) -> float:
    first = -0.0139904 + 0.0093514 * x[23] + 0.0077308 * x[27] - 0.0005719 * x[32] + 0.0042656 * x[33]
    second = -0.0661588 + 0.0338147 * x[25] + 0.0373349 * x[30] + 0.0016371 * x[37] + 0.0288996 * x[38]
    return 0.23947 + x[4] * first + 0.75835 + x[12] * second


def _of_components(x: Vector, first: int, second: int, third: int) -> tuple[float, float, float]:
    """The variables of these numbers, which count from 1."""
    return x[first - 1], x[second - 1], x[third - 1]


def rc07_h(x: Vector) -> Values:
    """The flows and fractions are named as in RC06. A and B are each component's flows into the two columns."""
    x1, x2, x3, _, x5, x6, x7, _, x9, x10, x11, _, x13, x14, x15, x16, _, x18, x19, _ = x[:20]
    A, B = _of_components(x, 25, 29, 35), _of_components(x, 37, 27, 32)
    a, b = _of_components(x, 33, 34, 36), _of_components(x, 38, 39, 40)
    p, q = _of_components(x, 21, 42, 43), _of_components(x, 41, 23, 44)
    r, s = _of_components(x, 45, 22, 48), _of_components(x, 46, 47, 30)
    h = np.empty(38)
    _split_flows(x, h)
    h[5] = x6 * p[0] - x[23] * A[0]  # x24, x26, x28 and x31 are the shares that the columns recover
    h[6] = x14 * r[1] - x[25] * B[1]
    h[7] = x9 * q[1] - x[27] * A[1]
    h[8] = x18 * s[2] - x[30] * B[2]
    for c in range(3):
        h[9 + c] = A[c] - x5 * a[c]
        h[12 + c] = B[c] - x13 * b[c]
        h[15 + c] = A[c] - x6 * p[c] - x9 * q[c]
        h[18 + c] = B[c] - x14 * r[c] - x18 * s[c]
        h[21 + c] = x1 / 3 + x15 * r[c] - A[c]
        h[24 + c] = x2 / 3 + x10 * q[c] - B[c]
        h[35 + c] = x3 / 3 + x7 * p[c] + x11 * q[c] + x16 * r[c] + x19 * s[c] - _DEMAND[c]
    for k, fractions in enumerate((a, p, q, b, r, s)):
        h[27 + k] = fractions[0] + fractions[1] + fractions[2] - 1
    h[33], h[34] = p[2], s[0]
    return h


_RC06_UPPER = (
    *(90, 150, 90, 150, 90, 90, 150, 90, 90, 90, 150, 150, 90, 90, 150, 90, 150, 90, 150, 90),
    *(1, 1.2, 1, 1, 1, 0.5, 1, 1, 0.5, 0.5, 0.5, 1.2, 0.5, 1.2, 1.2, 0.5, 1.2, 1.2),
)
_RC07_UPPER = (
    *(35, 90, 90, 140, 90, 35, 35, 35, 35, 35, 35, 35, 90, 90, 90, 35, 35, 35, 35, 35),
    *(1, 1, 1, 1, 30, 1, 30, 1, 30, 1, 1, 30, 1, 1, 30, 1, 30, *[1] * 11),
)
_LOGARITHMS = "The code takes ln(|t| + 1e-8) where the organisers' report has ln t."

PROBLEMS = [
    real_world(
        "rc01",
        [(0, 10), (0, 200), (0, 100), (0, 200), (1000, 2e6), (0, 600), (100, 600), (100, 600), (100, 900)],
        rc01_f,
        equalities=rc01_h,
        optimum=189.31162966,
        notes=f"Heat exchanger network, case 1. {_LOGARITHMS}",
    ),
    real_world(
        "rc02",
        [(1e4, 819e3), (1e4, 1131e3), (1e4, 2050e3), *[(0, 0.05074)] * 3, (100, 200), *[(100, 300)] * 3, (100, 400)],
        rc02_f,
        equalities=rc02_h,
        optimum=7049.0369540,
        notes=f"Heat exchanger network, case 2. {_LOGARITHMS} f is infinite where x4, x5 or x6 is 0.",
    ),
    real_world(
        "rc03",
        [(1000, 2000), (0, 100), (2000, 4000), (0, 100), (0, 100), (0, 20), (0, 200)],
        rc03_f,
        rc03_g,
        optimum=-4529.1197395,
        notes="Operation of an alkylation unit.",
    ),
    real_world(
        "rc04",
        [(0, 1)] * 4 + [(1e-5, 16)] * 2,
        rc04_f,
        rc04_g,
        rc04_h,
        optimum=-0.38826043623,
        notes="Reactor network. A slip of the code is kept: h1 has x2*x5 where the reactor's balance has x1*x5.",
    ),
    real_world(
        "rc05",
        [(0, upper) for upper in (100, 200, 100, 100, 100, 100, 200, 100, 200)],
        rc05_f,
        rc05_g,
        rc05_h,
        optimum=-400.0056,
        notes="Haverly's pooling problem.",
    ),
    real_world(
        "rc06",
        [(0, upper) for upper in _RC06_UPPER],
        rc06_f,
        equalities=rc06_h,
        optimum=1.8638303983,
        notes="Blending, pooling and separation. The optimum, found by `auto`, is below the organisers' 1.8638304088.",
    ),
    real_world(
        "rc07",
        [(0.849999 * (j in (24, 26, 28, 31)), upper) for j, upper in enumerate(_RC07_UPPER, 1)],
        rc07_f,
        equalities=rc07_h,
        optimum=1.5669260234,
        notes="Non-sharp separation of propane, isobutane and n-butane. The optimum, found by `auto`, is below the "
        "organisers' 1.5670451.",
    ),
]
