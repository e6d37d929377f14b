"""g01-g13, with the constraints in the order of the CEC 2006 report.

g02, g03, g08 and g12 are maximised, as in the εDE paper. The optima are the report's (its Table 4), which
allow |h| <= 1e-4.
"""

from functools import partial

import numpy as np

from cebench.core.problem import Problem, Values
from cebench.problems.linear import with_linear
from cebench.support.arrays import Vector


def g01_f(x: Vector) -> float:
    f = 0.0
    for i in range(4):
        f += 5 * (x[i] - x[i] ** 2)
    for i in range(4, 13):
        f -= x[i]
    return f


def g01_g(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, _ = x
    return (
        2 * x1 + 2 * x2 + x10 + x11 - 10,
        2 * x1 + 2 * x3 + x10 + x12 - 10,
        2 * x2 + 2 * x3 + x11 + x12 - 10,
        x10 - 8 * x1,
        x11 - 8 * x2,
        x12 - 8 * x3,
        x10 - 2 * x4 - x5,
        x11 - 2 * x6 - x7,
        x12 - 2 * x8 - x9,
    )


def g02_f(x: Vector) -> float:
    total, product, weighted = 0.0, 1.0, 0.0
    for i in range(len(x)):
        square = np.cos(x[i]) ** 2
        total += square**2
        product *= square
        weighted += (i + 1) * x[i] ** 2
    return abs(total - 2 * product) / np.sqrt(weighted)


def g02_g(x: Vector) -> Values:
    total, product = 0.0, 1.0
    for value in x:
        total += value
        product *= value
    return (0.75 - product, total - 7.5 * len(x))


def g03_f(x: Vector) -> float:
    product = 1e5  # sqrt(n)^n
    for value in x:
        product *= value
    return product


def g03_h(x: Vector) -> Values:
    total = 0.0
    for value in x:
        total += value**2
    return (total - 1,)


def g04_f(x: Vector) -> float:
    x1, _, x3, _, x5 = x
    return 5.3578547 * x3**2 + 0.8356891 * x1 * x5 + 37.293239 * x1 - 40792.141


def g04_g(x: Vector) -> Values:
    x1, x2, x3, x4, x5 = x
    u = 85.334407 + 0.0056858 * x2 * x5 + 0.0006262 * x1 * x4 - 0.0022053 * x3 * x5
    v = 80.51249 + 0.0071317 * x2 * x5 + 0.0029955 * x1 * x2 + 0.0021813 * x3**2
    w = 9.300961 + 0.0047026 * x3 * x5 + 0.0012547 * x1 * x3 + 0.0019085 * x3 * x4
    return (u - 92, -u, v - 110, 90 - v, w - 25, 20 - w)


def g05_f(x: Vector) -> float:
    return 3 * x[0] + 0.000001 * x[0] ** 3 + 2 * x[1] + (0.000002 / 3) * x[1] ** 3


def g05_g(x: Vector) -> Values:
    return (x[2] - x[3] - 0.55, x[3] - x[2] - 0.55)


def g05_h(x: Vector) -> Values:
    x1, x2, x3, x4 = x
    return (
        1000 * np.sin(-x3 - 0.25) + 1000 * np.sin(-x4 - 0.25) + 894.8 - x1,
        1000 * np.sin(x3 - 0.25) + 1000 * np.sin(x3 - x4 - 0.25) + 894.8 - x2,
        1000 * np.sin(x4 - 0.25) + 1000 * np.sin(x4 - x3 - 0.25) + 1294.8,
    )


def g06_f(x: Vector) -> float:
    return (x[0] - 10) ** 3 + (x[1] - 20) ** 3


def g06_g(x: Vector) -> Values:
    x1, x2 = x
    return (100 - (x1 - 5) ** 2 - (x2 - 5) ** 2, (x1 - 6) ** 2 + (x2 - 5) ** 2 - 82.81)


def g07_f(x: Vector) -> float:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10 = x
    first = x1**2 + x2**2 + x1 * x2 - 14 * x1 - 16 * x2 + (x3 - 10) ** 2 + 4 * (x4 - 5) ** 2 + (x5 - 3) ** 2
    return first + 2 * (x6 - 1) ** 2 + 5 * x7**2 + 7 * (x8 - 11) ** 2 + 2 * (x9 - 10) ** 2 + (x10 - 7) ** 2 + 45


def g07_g(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10 = x
    return (
        4 * x1 + 5 * x2 - 3 * x7 + 9 * x8 - 105,
        10 * x1 - 8 * x2 - 17 * x7 + 2 * x8,
        -8 * x1 + 2 * x2 + 5 * x9 - 2 * x10 - 12,
        3 * (x1 - 2) ** 2 + 4 * (x2 - 3) ** 2 + 2 * x3**2 - 7 * x4 - 120,
        5 * x1**2 + 8 * x2 + (x3 - 6) ** 2 - 2 * x4 - 40,
        x1**2 + 2 * (x2 - 2) ** 2 - 2 * x1 * x2 + 14 * x5 - 6 * x6,
        0.5 * (x1 - 8) ** 2 + 2 * (x2 - 4) ** 2 + 3 * x5**2 - x6 - 30,
        -3 * x1 + 6 * x2 + 12 * (x9 - 8) ** 2 - 7 * x10,
    )


def g08_f(x: Vector) -> float:
    x1, x2 = x
    return np.sin(2 * np.pi * x1) ** 3 * np.sin(2 * np.pi * x2) / (x1**3 * (x1 + x2))


def g08_g(x: Vector) -> Values:
    x1, x2 = x
    return (x1**2 - x2 + 1, 1 - x1 + (x2 - 4) ** 2)


def g09_f(x: Vector) -> float:
    x1, x2, x3, x4, x5, x6, x7 = x
    first = (x1 - 10) ** 2 + 5 * (x2 - 12) ** 2 + x3**4 + 3 * (x4 - 11) ** 2
    return first + 10 * x5**6 + 7 * x6**2 + x7**4 - 4 * x6 * x7 - 10 * x6 - 8 * x7


def g09_g(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6, x7 = x
    return (
        2 * x1**2 + 3 * x2**4 + x3 + 4 * x4**2 + 5 * x5 - 127,
        7 * x1 + 3 * x2 + 10 * x3**2 + x4 - x5 - 282,
        23 * x1 + x2**2 + 6 * x6**2 - 8 * x7 - 196,
        4 * x1**2 + x2**2 - 3 * x1 * x2 + 2 * x3**2 + 5 * x6 - 11 * x7,
    )


def g10_f(x: Vector) -> float:
    return x[0] + x[1] + x[2]


def g10_g(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8 = x
    return (
        0.0025 * (x4 + x6) - 1,
        0.0025 * (x5 + x7 - x4) - 1,
        0.01 * (x8 - x5) - 1,
        -x1 * x6 + 833.33252 * x4 + 100 * x1 - 83333.333,
        -x2 * x7 + 1250 * x5 + x2 * x4 - 1250 * x4,
        -x3 * x8 + 1250000 + x3 * x5 - 2500 * x5,
    )


def g11_f(x: Vector) -> float:
    return x[0] ** 2 + (x[1] - 1) ** 2


def g11_h(x: Vector) -> Values:
    return (x[1] - x[0] ** 2,)


def g12_f(x: Vector) -> float:
    return (100 - (x[0] - 5) ** 2 - (x[1] - 5) ** 2 - (x[2] - 5) ** 2) / 100


def g12_g(x: Vector) -> Values:
    """The nearest of the 729 balls, whose centres are {1..9}^3, is found a coordinate at a time."""
    total = 0.0
    for value in x:
        total += (value - min(max(np.rint(value), 1.0), 9.0)) ** 2
    return (total - 0.0625,)


def g13_f(x: Vector) -> float:
    return np.exp(x[0] * x[1] * x[2] * x[3] * x[4])


def g13_h(x: Vector) -> Values:
    x1, x2, x3, x4, x5 = x
    return (x1**2 + x2**2 + x3**2 + x4**2 + x5**2 - 10, x2 * x3 - 5 * x4 * x5, x1**3 + x2**3 + 1)


g_problem = partial(
    Problem,
    compile=True,
    source="Liang et al. (2006), Problem definitions and evaluation criteria for the CEC 2006 special session "
    "on constrained real-parameter optimization",
)

_DEFINED = [
    g_problem("g01", [(0, 1)] * 9 + [(0, 100)] * 3 + [(0, 1)], g01_f, g01_g, optimum=-15.0),
    g_problem("g02", [(0, 10)] * 20, g02_f, g02_g, sense="max", optimum=0.8036191042),
    g_problem("g03", [(0, 1)] * 10, g03_f, None, g03_h, sense="max", optimum=1.0005001),
    g_problem("g04", [(78, 102), (33, 45)] + [(27, 45)] * 3, g04_f, g04_g, optimum=-30665.5386717834),
    g_problem("g05", [(0, 1200)] * 2 + [(-0.55, 0.55)] * 2, g05_f, g05_g, g05_h, optimum=5126.4967140071),
    g_problem("g06", [(13, 100), (0, 100)], g06_f, g06_g, optimum=-6961.8138755802),
    g_problem("g07", [(-10, 10)] * 10, g07_f, g07_g, optimum=24.3062090681),
    g_problem("g08", [(0, 10)] * 2, g08_f, g08_g, sense="max", optimum=0.0958250415),
    g_problem("g09", [(-10, 10)] * 7, g09_f, g09_g, optimum=680.6300573745),
    g_problem("g10", [(100, 10000)] + [(1000, 10000)] * 2 + [(10, 1000)] * 5, g10_f, g10_g, optimum=7049.2480205286),
    g_problem("g11", [(-1, 1)] * 2, g11_f, None, g11_h, optimum=0.7499),
    g_problem("g12", [(0, 10)] * 3, g12_f, g12_g, sense="max", optimum=1.0),
    g_problem("g13", [(-2.3, 2.3)] * 2 + [(-3.2, 3.2)] * 3, g13_f, None, g13_h, optimum=0.053941514),
]

_LINEAR = {"g01": range(9), "g02": [1], "g05": [0, 1], "g07": [0, 1, 2], "g10": [0, 1, 2]}
"""The positions of the linear inequalities. No equality is linear."""

PROBLEMS = [with_linear(problem, g=_LINEAR.get(problem.name, ())) for problem in _DEFINED]
