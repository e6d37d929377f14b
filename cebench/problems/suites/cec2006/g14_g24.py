"""g14-g24, with the constraints in the order of the CEC 2006 report, and the suite cec2006.

The optima are the report's (its Table 4), which allow |h| <= 1e-4. No feasible point of g20 is known: its
"optimum" is f at an infeasible one.
"""

import numpy as np

from cebench.core.problem import Values
from cebench.problems.linear import with_linear
from cebench.problems.suites.cec2006.g01_g13 import g_problem
from cebench.support.arrays import Vector

G14_C = np.array([-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179])


def g14_f(x: Vector) -> float:
    """NaN where a variable is 0, as in the organisers' code: the lower bounds are open."""
    total, f = 0.0, 0.0
    for value in x:
        total += value
    for i in range(10):
        f += x[i] * (G14_C[i] + np.log(x[i] / total))
    return f


def g14_h(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10 = x
    return (x1 + 2 * x2 + 2 * x3 + x6 + x10 - 2, x4 + 2 * x5 + x6 + x7 - 1, x3 + x7 + x8 + 2 * x9 + x10 - 1)


def g15_f(x: Vector) -> float:
    x1, x2, x3 = x
    return 1000 - x1**2 - 2 * x2**2 - x3**2 - x1 * x2 - x1 * x3


def g15_h(x: Vector) -> Values:
    x1, x2, x3 = x
    return (x1**2 + x2**2 + x3**2 - 25, 8 * x1 + 14 * x2 + 7 * x3 - 56)


def _g16_terms(x: Vector) -> tuple[float, ...]:
    """y1..y17, then c12, c15, c16 and c17."""
    x1, x2, x3, x4, x5 = x
    y1 = x2 + x3 + 41.6
    c1 = 0.024 * x4 - 4.62
    y2 = 12.5 / c1 + 12
    c2 = 0.0003535 * x1**2 + 0.5311 * x1 + 0.08705 * y2 * x1
    c3 = 0.052 * x1 + 78 + 0.002377 * y2 * x1
    y3 = c2 / c3
    y4 = 19 * y3
    c4 = 0.04782 * (x1 - y3) + 0.1956 * (x1 - y3) ** 2 / x2 + 0.6376 * y4 + 1.594 * y3
    c5 = 100 * x2
    c6 = x1 - y3 - y4
    c7 = 0.95 - c4 / c5
    y5 = c6 * c7
    y6 = x1 - y5 - y4 - y3
    c8 = 0.995 * (y5 + y4)
    y7 = c8 / y1
    y8 = c8 / 3798
    c9 = y7 - 0.0663 * y7 / y8 - 0.3153
    y9 = 96.82 / c9 + 0.321 * y1
    y10 = 1.29 * y5 + 1.258 * y4 + 2.29 * y3 + 1.71 * y6
    y11 = 1.71 * x1 - 0.452 * y4 + 0.58 * y3
    c10 = 12.3 / 752.3
    c11 = 1.75 * y2 * 0.995 * x1
    c12 = 0.995 * y10 + 1998
    y12 = c10 * x1 + c11 / c12
    y13 = c12 - 1.75 * y2
    y14 = 3623 + 64.4 * x2 + 58.4 * x3 + 146312 / (y9 + x5)
    c13 = 0.995 * y10 + 60.8 * x2 + 48 * x4 - 0.1121 * y14 - 5095
    y15 = y13 / c13
    y16 = 148000 - 331000 * y15 + 40 * y13 - 61 * y15 * y13
    c14 = 2324 * y10 - 28740000 * y2
    y17 = 14130000 - 1328 * y10 - 531 * y11 + c14 / c12
    c15 = y13 / y15 - y13 / 0.52
    c16 = 1.104 - 0.72 * y15
    c17 = y9 + x5
    return y1, y2, y3, y4, y5, y6, y7, y8, y9, y10, y11, y12, y13, y14, y15, y16, y17, c12, c15, c16, c17


def g16_f(x: Vector) -> float:
    _, y2, _, _, y5, _, _, _, _, _, _, y12, y13, y14, _, y16, y17, c12, c15, c16, _ = _g16_terms(x)
    first = 0.000117 * y14 + 0.1365 + 0.00002358 * y13 + 0.000001502 * y16 + 0.0321 * y12
    return first + 0.004324 * y5 + 0.0001 * c15 / c16 + 37.48 * y2 / c12 - 0.0000005843 * y17


def g16_g(x: Vector) -> Values:
    y1, y2, y3, y4, y5, y6, y7, y8, y9, y10, y11, y12, y13, y14, y15, y16, y17, c12, _, _, c17 = _g16_terms(x)
    return (
        0.28 / 0.72 * y5 - y4,
        x[2] - 1.5 * x[1],
        3496 * y2 / c12 - 21,
        110.6 + y1 - 62212 / c17,
        213.1 - y1, y1 - 405.23,
        17.505 - y2, y2 - 1053.6667,
        11.275 - y3, y3 - 35.03,
        214.228 - y4, y4 - 665.585,
        7.458 - y5, y5 - 584.463,
        0.961 - y6, y6 - 265.916,
        1.612 - y7, y7 - 7.046,
        0.146 - y8, y8 - 0.222,
        107.99 - y9, y9 - 273.366,
        922.693 - y10, y10 - 1286.105,
        926.832 - y11, y11 - 1444.046,
        18.766 - y12, y12 - 537.141,
        1072.163 - y13, y13 - 3247.039,
        8961.448 - y14, y14 - 26844.086,
        0.063 - y15, y15 - 0.386,
        71084.33 - y16, y16 - 140000,
        2802713 - y17, y17 - 12146108,
    )  # fmt: skip


def _g17_power(x: Vector) -> tuple[float, float]:
    """The values that h1 and h2 require of x1 and x2."""
    _, _, x3, x4, _, x6 = x
    return (
        300 - (x3 * x4 * np.cos(1.48477 - x6) - 0.90798 * x3**2 * np.cos(1.47588)) / 131.078,
        -(x3 * x4 * np.cos(1.48477 + x6) - 0.90798 * x4**2 * np.cos(1.47588)) / 131.078,
    )


def g17_f(x: Vector) -> float:
    """As in the organisers' code, the rates multiply x1 + h1 and x2 + h2. The report prints x1 and x2."""
    first, second = _g17_power(x)
    return (30 if x[0] < 300 else 31) * first + (28 if x[1] < 100 else 29 if x[1] < 200 else 30) * second


def g17_h(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6 = x
    first, second = _g17_power(x)
    return (
        first - x1,
        second - x2,
        -x5 - (x3 * x4 * np.sin(1.48477 + x6) - 0.90798 * x4**2 * np.sin(1.47588)) / 131.078,
        200 - (x3 * x4 * np.sin(1.48477 - x6) - 0.90798 * x3**2 * np.sin(1.47588)) / 131.078,
    )


def g18_f(x: Vector) -> float:
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = x
    return -0.5 * (x1 * x4 - x2 * x3 + x3 * x9 - x5 * x9 + x5 * x8 - x6 * x7)


def g18_g(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = x
    return (
        x3**2 + x4**2 - 1,
        x9**2 - 1,
        x5**2 + x6**2 - 1,
        x1**2 + (x2 - x9) ** 2 - 1,
        (x1 - x5) ** 2 + (x2 - x6) ** 2 - 1,
        (x1 - x7) ** 2 + (x2 - x8) ** 2 - 1,
        (x3 - x5) ** 2 + (x4 - x6) ** 2 - 1,
        (x3 - x7) ** 2 + (x4 - x8) ** 2 - 1,
        x7**2 + (x8 - x9) ** 2 - 1,
        x2 * x3 - x1 * x4,
        -x3 * x9,
        x5 * x9,
        x6 * x7 - x5 * x8,
    )


G19_A = np.array(
    [
        [-16, 2, 0, 1, 0],
        [0, -2, 0, 0.4, 2],
        [-3.5, 0, 2, 0, 0],
        [0, -2, 0, -4, -1],
        [0, -9, -2, 1, -2.8],
        [2, 0, -4, 0, 0],
        [-1, -1, -1, -1, -1],
        [-1, -2, -3, -2, -1],
        [1, 2, 3, 4, 5],
        [1, 1, 1, 1, 1],
    ]
)
G19_B = np.array([-40, -2, -0.25, -4, -4, -1, -40, -60, 5, 1])
G19_C = np.array(
    [
        [30.0, -20, -10, 32, -10],
        [-20, 39, -6, -31, 32],
        [-10, -6, 10, -6, -10],
        [32, -31, -6, 39, -20],
        [-10, 32, -10, -20, 30],
    ]
)
G19_D = np.array([4.0, 8, 10, 6, 2])
G19_E = np.array([-15.0, -27, -36, -18, -12])


def g19_f(x: Vector) -> float:
    f = 0.0
    for j in range(5):
        for i in range(5):
            f += G19_C[i, j] * x[10 + i] * x[10 + j]
        f += 2 * G19_D[j] * x[10 + j] ** 3
    for i in range(10):
        f -= G19_B[i] * x[i]
    return f


def _g19_g(x: Vector, j: int) -> float:
    g = -3 * G19_D[j] * x[10 + j] ** 2 - G19_E[j]
    for i in range(5):
        g -= 2 * G19_C[i, j] * x[10 + i]
    for i in range(10):
        g += G19_A[i, j] * x[i]
    return g


def g19_g(x: Vector) -> Values:
    return (_g19_g(x, 0), _g19_g(x, 1), _g19_g(x, 2), _g19_g(x, 3), _g19_g(x, 4))


# The report lists a and b with 24 entries, of which the second twelve repeat the first.
G20_A = np.array([0.0693, 0.0577, 0.05, 0.2, 0.26, 0.55, 0.06, 0.1, 0.12, 0.18, 0.1, 0.09])
G20_B = np.array([44.094, 58.12, 58.12, 137.4, 120.9, 170.9, 62.501, 84.94, 133.425, 82.507, 46.07, 60.097])
G20_C = np.array([123.7, 31.7, 45.7, 14.7, 84.7, 27.7, 49.7, 7.1, 2.1, 17.7, 0.85, 0.64])
G20_D = np.array([31.244, 36.12, 34.784, 92.7, 82.7, 91.6, 56.708, 82.7, 80.8, 64.517, 49.4, 49.1])


def g20_f(x: Vector) -> float:
    f = 0.0
    for i in range(12):
        f += G20_A[i] * (x[i] + x[i + 12])
    return f


def g20_g(x: Vector) -> Values:
    total = 0.0
    for value in x:
        total += value
    return (
        (x[0] + x[12]) / (total + 0.1),
        (x[1] + x[13]) / (total + 0.3),
        (x[2] + x[14]) / (total + 0.4),
        (x[6] + x[18]) / (total + 0.3),
        (x[7] + x[19]) / (total + 0.6),
        (x[8] + x[20]) / (total + 0.3),
    )


def g20_h(x: Vector) -> Values:
    total = first = second = volume = 0.0
    for i in range(12):
        total += x[i] + x[i + 12]
        first += x[i] / G20_B[i]
        second += x[i + 12] / G20_B[i]
        volume += x[i] / G20_D[i]
    h = np.empty(14)
    for i in range(12):
        h[i] = x[i + 12] / (G20_B[i] * second) - G20_C[i] * x[i] / (40 * G20_B[i] * first)
    h[12] = total - 1
    h[13] = volume + 0.7302 * 530 * 14.7 / 40 * second - 1.671
    return h


def g21_f(x: Vector) -> float:
    return x[0]


def g21_g(x: Vector) -> Values:
    return (-x[0] + 35 * x[1] ** 0.6 + 35 * x[2] ** 0.6,)


def g21_h(x: Vector) -> Values:
    _, x2, x3, x4, x5, x6, x7 = x
    return (
        -300 * x3 + 7500 * x5 - 7500 * x6 - 25 * x4 * x5 + 25 * x4 * x6 + x3 * x4,
        100 * x2 + 155.365 * x4 + 2500 * x7 - x2 * x4 - 25 * x4 * x7 - 15536.5,
        np.log(900 - x4) - x5,
        np.log(x4 + 300) - x6,
        np.log(700 - 2 * x4) - x7,
    )


def g22_f(x: Vector) -> float:
    return x[0]


def g22_g(x: Vector) -> Values:
    return (-x[0] + x[1] ** 0.6 + x[2] ** 0.6 + x[3] ** 0.6,)


def g22_h(x: Vector) -> Values:
    _, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14, x15, x16, x17, x18, x19, x20, x21, x22 = x
    return (
        x5 - 1e5 * x8 + 1e7,
        x6 + 1e5 * x8 - 1e5 * x9,
        x7 + 1e5 * x9 - 5e7,
        x5 + 1e5 * x10 - 3.3e7,
        x6 + 1e5 * x11 - 4.4e7,
        x7 + 1e5 * x12 - 6.6e7,
        x5 - 120 * x2 * x13,
        x6 - 80 * x3 * x14,
        x7 - 40 * x4 * x15,
        x8 - x11 + x16,
        x9 - x12 + x17,
        np.log(x10 - 100) - x18,
        np.log(300 - x8) - x19,
        np.log(x16) - x20,
        np.log(400 - x9) - x21,
        np.log(x17) - x22,
        -x8 - x10 + x13 * x18 - x13 * x19 + 400,
        x8 - x9 - x11 + x14 * x20 - x14 * x21 + 400,
        x9 - x12 - 4.60517 * x15 + x15 * x22 + 100,
    )


def g23_f(x: Vector) -> float:
    x1, x2, _, _, x5, x6, x7, x8, _ = x
    return -9 * x5 - 15 * x8 + 6 * x1 + 16 * x2 + 10 * (x6 + x7)


def g23_g(x: Vector) -> Values:
    _, _, x3, x4, x5, x6, x7, x8, x9 = x
    return (x9 * x3 + 0.02 * x6 - 0.025 * x5, x9 * x4 + 0.02 * x7 - 0.015 * x8)


def g23_h(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = x
    return (x1 + x2 - x3 - x4, 0.03 * x1 + 0.01 * x2 - x9 * (x3 + x4), x3 + x6 - x5, x4 + x7 - x8)


def g24_f(x: Vector) -> float:
    return -x[0] - x[1]


def g24_g(x: Vector) -> Values:
    x1, x2 = x
    return (-2 * x1**4 + 8 * x1**3 - 8 * x1**2 + x2 - 2, -4 * x1**4 + 32 * x1**3 - 88 * x1**2 + 96 * x1 + x2 - 36)


_G16_BOX = [(704.4148, 906.3855), (68.6, 288.88), (0, 134.75), (193, 287.0966), (25, 84.1988)]
_G17_BOX = [(0, 400), (0, 1000), (340, 420), (340, 420), (-1000, 1000), (0, 0.5236)]
_G21_BOX = [(0, 1000), (0, 40), (0, 40), (100, 300), (6.3, 6.7), (5.9, 6.4), (4.5, 6.25)]
_G22_BOX = [
    *[(0, 20000)] + [(0, 1e6)] * 3 + [(0, 4e7)] * 3,
    *[(100, 299.99), (100, 399.99), (100.01, 300), (100, 400), (100, 600)],
    *[(0, 500)] * 3 + [(0.01, 300), (0.01, 400)] + [(-4.7, 6.25)] * 5,
]
_G23_BOX = [(0, 300), (0, 300), (0, 100), (0, 200), (0, 100), (0, 300), (0, 100), (0, 200), (0.01, 0.03)]

_DEFINED = [
    g_problem("g14", [(0, 10)] * 10, g14_f, None, g14_h, optimum=-47.7648884595),
    g_problem("g15", [(0, 10)] * 3, g15_f, None, g15_h, optimum=961.7150222899),
    g_problem("g16", _G16_BOX, g16_f, g16_g, optimum=-1.9051552586),
    g_problem("g17", _G17_BOX, g17_f, None, g17_h, optimum=8853.5396748064),
    g_problem("g18", [(-10, 10)] * 8 + [(0, 20)], g18_f, g18_g, optimum=-0.8660254038),
    g_problem("g19", [(0, 10)] * 15, g19_f, g19_g, optimum=32.6555929502),
    g_problem("g20", [(0, 10)] * 24, g20_f, g20_g, g20_h, optimum=0.2049794002),
    g_problem("g21", _G21_BOX, g21_f, g21_g, g21_h, optimum=193.72451007),
    g_problem("g22", _G22_BOX, g22_f, g22_g, g22_h, optimum=236.430975504),
    g_problem("g23", _G23_BOX, g23_f, g23_g, g23_h, optimum=-400.0551),
    g_problem("g24", [(0, 3), (0, 4)], g24_f, g24_g, optimum=-5.5080132716),
]

# The positions of the linear constraints.
_LINEAR_G = {"g16": [1, 4, 5]}
_LINEAR_H = {"g14": [0, 1, 2], "g15": [1], "g20": [12], "g22": [0, 1, 2, 3, 4, 5, 9, 10], "g23": [0, 2, 3]}

PROBLEMS = [with_linear(p, _LINEAR_G.get(p.name, ()), _LINEAR_H.get(p.name, ())) for p in _DEFINED]
SUITES = {"cec2006": [f"g{number:02}" for number in range(1, 25)]}
