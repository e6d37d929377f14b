"""RC08 to RC14: process synthesis and design. Each has integer variables."""

import numpy as np

from cebench.core.problem import Values
from cebench.problems.suites.cec2020._common import real_world, whole
from cebench.support.arrays import Vector


def rc08_f(x: Vector) -> float:
    return 2 * x[0] + whole(x[1])


def rc08_g(x: Vector) -> Values:
    x1, x2 = x[0], whole(x[1])
    return (1.25 - x1**2 - x2, x1 + x2 - 1.6)


def rc09_f(x: Vector) -> float:
    return 2 * x[0] + x[1] - whole(x[2])


def rc09_g(x: Vector) -> Values:
    return (x[1] + whole(x[2]) - x[0],)


def rc09_h(x: Vector) -> Values:
    return (x[0] - 2 * np.exp(-x[1]),)


def rc10_f(x: Vector) -> float:
    return 5 * (x[0] - 0.5) ** 2 - 0.7 * whole(x[2]) + 0.8


def rc10_g(x: Vector) -> Values:
    x1, x2, x3 = x[0], x[1], whole(x[2])
    return (-np.exp(x1 - 0.2) - x2, x2 + 1.1 * x3 + 1, x1 - x3 - 0.2)


def rc11_f(x: Vector) -> float:
    return 7 * x[2] + 6 * x[3] + 7.5 * whole(x[4]) + 5.5 * whole(x[5]) + 5 * x[6]


def rc11_g(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6 = x[0], x[1], x[2], x[3], whole(x[4]), whole(x[5])
    return (x3 - 10 * x5, x4 - 10 * x6, x1 - 20 * x5, x2 - 20 * x6)


def rc11_h(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6, x7 = x[0], x[1], x[2], x[3], whole(x[4]), whole(x[5]), x[6]
    u, v = 0.9 * x1 * (1 - np.exp(-0.5 * x3)), 0.8 * x2 * (1 - np.exp(-0.4 * x4))  # the two reactors' yields
    return (x5 + x6 - 1, u + v - 10, x1 + x2 - x7, u * x5 + v * x6 - 10)


def rc12_f(x: Vector) -> float:
    x1, x2, x3, x4, x5, x6, x7 = x[0], x[1], x[2], whole(x[3]), whole(x[4]), whole(x[5]), whole(x[6])
    binary = (x4 - 1) ** 2 + (x5 - 1) ** 2 + (x6 - 1) ** 2 - np.log(1 + x7)
    return (x1 - 1) ** 22 + (x2 - 2) ** 2 + (x3 - 3) ** 2 + binary


def rc12_g(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6, x7 = x[0], x[1], x[2], whole(x[3]), whole(x[4]), whole(x[5]), whole(x[6])
    return (
        x1 + x2 + x3 + x4 + x5 + x6 - 5,
        x1**2 + x2**2 + x3**2 + x6**2 - 5.5,
        x1 + x4 - 1.2,
        x2 + x5 - 1.8,
        x3 + x6 - 2.5,
        x1 + x7 - 1.2,
        x2**2 + x5**2 - 1.64,
        x3**2 + x6**2 - 4.25,
        x3**2 + x5**2 - 4.64,
    )


def rc13_f(x: Vector) -> float:
    return 40792.141 - 5.357854 * x[0] ** 2 - whole(x[3]) * (0.835689 * x[2] + 37.29329)


def rc13_g(x: Vector) -> Values:
    x1, x2, x3, x4, x5 = x[0], x[1], x[2], whole(x[3]), whole(x[4])
    return (
        85.334407 + 0.0056858 * x3 * x5 + 0.0006262 * x2 * x4 - 0.0022053 * x3 * x4**2 - 92,
        80.51249 + 0.0071317 * x3 * x5 + 0.0029955 * x2 * x4 + 0.0021813 * x1**2 - 110,
        9.300961 + 0.0047026 * x2 * x4 + 0.0012547 * x1 * x4 + 0.0019085 * x1 * x2 - 25,
    )


def rc14_f(x: Vector) -> float:
    return 250 * (whole(x[0]) * x[3] ** 0.6 + whole(x[1]) * x[4] ** 0.6 + whole(x[2]) * x[5] ** 0.6)


def rc14_g(x: Vector) -> Values:
    """Three stages have N units of volume V. Two products have the cycle times T and the batch sizes B."""
    N1, N2, N3 = whole(x[0]), whole(x[1]), whole(x[2])
    V1, V2, V3, T1, T2, B1, B2 = x[3:]
    return (
        40000 * T1 / B1 + 20000 * T2 / B2 - 6000,
        2 * B1 + 4 * B2 - V1,
        3 * B1 + 6 * B2 - V2,
        4 * B1 + 3 * B2 - V3,
        8 - N1 * T1,
        20 - N2 * T1,
        8 - N3 * T1,
        16 - N1 * T2,
        4 - N2 * T2,
        4 - N3 * T2,
    )


_BINARY = (-0.51, 1.49)
_SLIVER = "The code rounds a binary variable to -1 from -0.51 to -0.5. In a run it is 0 there, as was meant."

PROBLEMS = [
    real_world(
        "rc08", [(0, 1.6), _BINARY], rc08_f, rc08_g, integers=[1], optimum=2.0, notes=f"Process synthesis. {_SLIVER}"
    ),
    real_world(
        "rc09",
        [(0.5, 1.4), (0.5, 1.4), _BINARY],
        rc09_f,
        rc09_g,
        rc09_h,
        integers=[2],
        optimum=2.5576545740,
        notes=f"Process synthesis and design. {_SLIVER}",
    ),
    real_world(
        "rc10",
        [(0.2, 1), (-2.22554, -1), _BINARY],
        rc10_f,
        rc10_g,
        integers=[2],
        optimum=1.0765430833,
        notes=f"Process flow sheeting. {_SLIVER}",
    ),
    real_world(
        "rc11",
        [(0, 20), (0, 20), (0, 10), (0, 10), _BINARY, _BINARY, (0, 40)],
        rc11_f,
        rc11_g,
        rc11_h,
        integers=[4, 5],
        optimum=99.238463653,
        notes=f"The choice between two reactors. The organisers' report has 8 variables and 5 equalities. {_SLIVER}",
    ),
    real_world(
        "rc12",
        [(0, 100)] * 3 + [_BINARY] * 4,
        rc12_f,
        rc12_g,
        integers=[3, 4, 5, 6],
        optimum=2.9248305537,
        notes="Process synthesis. A slip of the code is kept: f has (x1 - 1)^22 where the organisers' report has a "
        f"square. {_SLIVER}",
    ),
    real_world(
        "rc13",
        [(27, 45)] * 3 + [(77.51, 102.49), (32.51, 45.49)],
        rc13_f,
        rc13_g,
        integers=[3, 4],
        optimum=26887.422211,
        notes="Process design. Slips of the code are kept: g1 has x4^2, and g2 and g3 mix up the variables of "
        "Himmelblau's problem (rc32). The organisers round the optimum down to 26887.",
    ),
    real_world(
        "rc14",
        [(0.51, 3.49)] * 3 + [(250, 2500)] * 3 + [(6, 20), (4, 16), (40, 700), (10, 450)],
        rc14_f,
        rc14_g,
        integers=[0, 1, 2],
        optimum=53638.942722,
        notes="Multi-product batch plant.",
    ),
]
