"""Six engineering designs, and the suite designs. Each has rival variants in print: see docs/suites/designs.md.

An optimum is the best f with every g <= 0, to more digits than its source prints.
"""

from functools import partial

import numpy as np

from cebench.core.problem import Problem, Values
from cebench.problems.linear import with_linear
from cebench.support.arrays import Vector


def welded_beam_f(x: Vector) -> float:
    h, length, t, b = x
    return 1.10471 * h**2 * length + 0.04811 * t * b * (14 + length)


def welded_beam_g(x: Vector) -> Values:
    h, length, t, b = x
    P, L, E, G = 6000.0, 14.0, 30e6, 12e6
    R = np.sqrt(length**2 / 4 + ((h + t) / 2) ** 2)
    J = 2 * np.sqrt(2) * h * length * (length**2 / 12 + ((h + t) / 2) ** 2)
    primary, secondary = P / (np.sqrt(2) * h * length), P * (L + length / 2) * R / J
    shear = np.sqrt(primary**2 + primary * secondary * length / R + secondary**2)
    buckling = 4.013 * E * t * b**3 / (6 * L**2) * (1 - t / (2 * L) * np.sqrt(E / (4 * G)))
    return (
        shear - 13600,
        6 * P * L / (b * t**2) - 30000,  # bending stress
        h - b,
        0.10471 * h**2 + 0.04811 * t * b * (14 + length) - 5,
        0.125 - h,
        4 * P * L**3 / (E * t**3 * b) - 0.25,  # deflection of the end
        P - buckling,
    )


def pressure_vessel_f(x: Vector) -> float:
    shell, head, R, L = x
    return 0.6224 * shell * R * L + 1.7781 * head * R**2 + 3.1661 * shell**2 * L + 19.84 * shell**2 * R


def pressure_vessel_g(x: Vector) -> Values:
    shell, head, R, L = x
    return (0.0193 * R - shell, 0.00954 * R - head, 1296000 - np.pi * R**2 * L - 4 / 3 * np.pi * R**3, L - 240)


def spring_f(x: Vector) -> float:
    d, D, N = x
    return (N + 2) * D * d**2


def spring_g(x: Vector) -> Values:
    d, D, N = x
    return (
        1 - D**3 * N / (71785 * d**4),  # deflection
        (4 * D**2 - d * D) / (12566 * (D * d**3 - d**4)) + 1 / (5108 * d**2) - 1,  # shear stress
        1 - 140.45 * d / (D**2 * N),  # surge frequency
        (D + d) / 1.5 - 1,  # outer diameter
    )


def speed_reducer_f(x: Vector) -> float:
    b, m, z, l1, l2, d1, d2 = x
    gears = 0.7854 * b * m**2 * (3.3333 * z**2 + 14.9334 * z - 43.0934) - 1.508 * b * (d1**2 + d2**2)
    return gears + 7.4777 * (d1**3 + d2**3) + 0.7854 * (l1 * d1**2 + l2 * d2**2)


def speed_reducer_g(x: Vector) -> Values:
    b, m, z, l1, l2, d1, d2 = x
    return (
        27 / (b * m**2 * z) - 1,
        397.5 / (b * m**2 * z**2) - 1,
        1.93 * l1**3 / (m * z * d1**4) - 1,
        1.93 * l2**3 / (m * z * d2**4) - 1,
        np.sqrt((745 * l1 / (m * z)) ** 2 + 16.9e6) / (110 * d1**3) - 1,
        np.sqrt((745 * l2 / (m * z)) ** 2 + 157.5e6) / (85 * d2**3) - 1,
        m * z / 40 - 1,
        5 * m / b - 1,
        b / (12 * m) - 1,
        (1.5 * d1 + 1.9) / l1 - 1,
        (1.1 * d2 + 1.9) / l2 - 1,
    )


def three_bar_truss_f(x: Vector) -> float:
    return 100 * (2 * np.sqrt(2) * x[0] + x[1])


def three_bar_truss_g(x: Vector) -> Values:
    """The stress in each bar, under a load of 2, less the limit of 2. It is undefined at x1 = 0."""
    x1, x2 = x
    stiffness = np.sqrt(2) * x1**2 + 2 * x1 * x2
    return (2 * (np.sqrt(2) * x1 + x2) / stiffness - 2, 2 * x2 / stiffness - 2, 2 / (x1 + np.sqrt(2) * x2) - 2)


def gear_train_f(x: Vector) -> float:
    return (1 / 6.931 - x[0] * x[1] / (x[2] * x[3])) ** 2


_CAGNINA = (
    "Cagnina, Esquivel and Coello Coello (2008), Solving engineering optimization problems with the simple "
    "constrained particle swarm optimizer, Informatica 32"
)
_KUMAR = (
    "Kumar, Wu, Ali, Mallipeddi, Suganthan and Das (2020), A test-suite of non-convex constrained optimization "
    "problems from the real-world and some baseline results"
)
_THICKNESSES = [0.0625 * k for k in range(1, 100)]

_design = partial(Problem, compile=True, source=_CAGNINA)

_DEFINED = [
    _design(
        "welded-beam", [(0.1, 2), (0.1, 10), (0.1, 10), (0.1, 2)], welded_beam_f, welded_beam_g, optimum=1.7248523086
    ),
    _design(
        "pressure-vessel",
        [(0.0625, 6.1875)] * 2 + [(10, 200)] * 2,
        pressure_vessel_f,
        pressure_vessel_g,
        values={0: _THICKNESSES, 1: _THICKNESSES},
        optimum=6059.714335048,
    ),
    _design("spring", [(0.05, 2), (0.25, 1.3), (2, 15)], spring_f, spring_g, optimum=0.012665232788),
    _design(
        "speed-reducer",
        [(2.6, 3.6), (0.7, 0.8), (17, 28), (7.3, 8.3), (7.8, 8.3), (2.9, 3.9), (5, 5.5)],
        speed_reducer_f,
        speed_reducer_g,
        integers=[2],
        optimum=2996.348164969,
    ),
    _design(
        "three-bar-truss",
        [(0, 1)] * 2,
        three_bar_truss_f,
        three_bar_truss_g,
        optimum=263.8958433765,
        source=f"{_KUMAR}, RC20",
    ),
    _design(
        "gear-train",
        [(12, 60)] * 4,
        gear_train_f,
        integers=[0, 1, 2, 3],
        optimum=2.7008571489e-12,
        source=f"Sandgren (1990), as stated in {_KUMAR}, section 2.3.17",
    ),
]

_LINEAR = {"welded-beam": [2, 4], "pressure-vessel": [0, 1, 3]}
"""The positions of the linear inequalities."""

PROBLEMS = [with_linear(problem, g=_LINEAR.get(problem.name, ())) for problem in _DEFINED]
SUITES = {"designs": [problem.name for problem in PROBLEMS]}
