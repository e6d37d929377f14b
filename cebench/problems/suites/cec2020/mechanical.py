"""RC15 to RC32, the mechanical designs that are short formulas. The gears and the gripper have files of their own."""

import numpy as np

from cebench.core.problem import Values
from cebench.problems.suites.cec2006.g01_g13 import g04_f, g04_g
from cebench.problems.suites.cec2020._common import chosen, real_world, whole
from cebench.problems.suites.designs import spring_f, spring_g, three_bar_truss_f, three_bar_truss_g, welded_beam_f
from cebench.support.arrays import Vector


def _exchanger_cost(a: float, b: float, c: float, d: float) -> float:
    return a * d * (63098.88 * b + 5441.5 * a) + c * (115055.5 * a**1.664 + 6172.27 * a**2)


def rc16_f(x: Vector) -> float:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, _, x14 = x
    return (
        _exchanger_cost(x1, x3, x5, x11)
        + _exchanger_cost(x2, x4, x6, x12)
        + x11 * (140.53 * x1 + 281.29 * x3)
        + 70.26 * x1**2
        + 281.29 * x3 * (x1 + x3)
        + x1**2 * (14437 * x8**1.8812 * x12**0.3424 * x10 * x7 / (x9 * x14) + 20470.2 * x7**2.893 * x11**0.316)
    )


def rc16_g(x: Vector) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14 = x
    return (
        1.524 / x7 - 1,
        1.524 / x8 - 1,
        0.07789 * x1 - 2 * x9 / x7 - 1,
        7.05305 * x1**2 * x10 / (x2 * x8 * x9 * x14) - 1,
        0.0833 * x14 / x13 - 1,
        0.04771 * x8**1.8812 * x12**0.3424 * x10 - 1,
        0.0488 * x9 * x7**1.893 * x11**0.316 - 1,
        0.0099 * x1 / x3 - 1,
        0.0193 * x2 / x4 - 1,
        0.0298 * x1 / x5 - 1,
        47.136 * x2**0.333 * x12 / x10 + x13**2.1195 * (62.08 * x8**0.2 / (x10 * x12) - 1.333 * x8) - 1,
        0.056 * x2 / x6 - 1,
        2 / x9 - 1,
        2 / x10 - 1,
        x12 / x11 - 1,
    )


def rc18_f(x: Vector) -> float:
    shell, head, R, L = whole(x[0]) / 16, whole(x[1]) / 16, x[2], x[3]
    return 0.6224 * shell * R * L + 1.7781 * head * R**2 + shell**2 * (3.1661 * L + 19.84 * R)


def rc18_g(x: Vector) -> Values:
    shell, head, R, L = whole(x[0]) / 16, whole(x[1]) / 16, x[2], x[3]
    return (0.0193 * R - shell, 0.00954 * R - head, 1296000 - np.pi * R**2 * (L + 4 * R / 3), L - 240)


def rc19_g(x: Vector) -> Values:
    h, length, t, b = x
    P, L, E, G = 6000.0, 14.0, 30e6, 12e6
    R = np.sqrt(length**2 + (h + t) ** 2) / 2
    direct = P / (np.sqrt(2) * h * length)
    torsion = P * (L + length / 2) / (2 * np.sqrt(2) * h * length * R)
    return (
        np.sqrt(direct**2 + direct * torsion * length / R + torsion**2) - 13600,  # shear stress
        6 * P * L / (t**2 * b) - 30000,  # bending stress
        h - b,
        6 * P * L**3 / (E * t**2 * b) - 0.25,  # deflection
        P - 4.013 * E * t * b**3 / (np.sqrt(30) * L**2) * (1 - t * np.sqrt(E / (4 * G)) / (2 * L)),  # buckling
    )


def rc21_f(x: Vector) -> float:
    inner, outer, thickness, _, surfaces = x
    return 7.8e-6 * np.pi * (outer**2 - inner**2) * thickness * (surfaces + 1)


def rc21_g(x: Vector) -> Values:
    inner, outer, thickness, force, surfaces = x
    squares, cubes, omega = outer**2 - inner**2, 2 * (outer**3 - inner**3) / 3, 250 * np.pi / 30
    pressure = force / (np.pi * squares)
    speed = omega * cubes / (inner**2 * outer**2)
    torque = 0.6 * force * surfaces * cubes / squares
    time = 55 * omega / (torque + 3)
    return (
        20 + inner - outer,
        (surfaces + 1) * (thickness + 0.5) - 30,
        pressure - 1,
        pressure * speed - 10,
        speed - 10,
        time - 15,
        60 - torque,
        -time,
    )


_STEPS = np.array([750, 450, 250, 150]) / 350
"""The output speed at each step of the pulley, over the input's 350 rpm."""


def rc23_f(x: Vector) -> float:
    """x is the four diameters and the width, in millimetres."""
    total = 0.0
    for i, r in enumerate(_STEPS):
        total += (x[i] / 1000) ** 2 * (1 + r**2)
    return 1800 * np.pi * x[4] / 1000 * total


def rc23_g(x: Vector) -> Values:
    g = np.empty(8)
    for i, r in enumerate(_STEPS):
        d, width = x[i] / 1000, x[4] / 1000
        tension_ratio = np.exp(0.35 * (np.pi - 2 * np.arcsin((r - 1) * d / 6)))
        g[i] = 2 - tension_ratio
        g[4 + i] = 0.75 * 745.6998 - 14000 * width * (1 - 1 / tension_ratio) * np.pi * d * 350 * r / 60  # power
    return g


def _belt_length(x: Vector, i: int) -> float:
    d, r = x[i] / 1000, _STEPS[i]
    return np.pi * d * (1 + r) / 2 + ((r - 1) * d) ** 2 / 12 + 6


def rc23_h(x: Vector) -> Values:
    first = _belt_length(x, 0)
    return (first - _belt_length(x, 1), first - _belt_length(x, 2), first - _belt_length(x, 3))


def _oil_film(x: Vector) -> tuple[float, float, float, float]:
    """The oil's rise in temperature, the loss to friction, the film's thickness and the pressure at the inlet."""
    R, R0, mu, Q = x
    rise = 2 * (10 ** ((10.04 - np.log10(np.log10(8.122e6 * mu + 0.8))) / 3.55) - 560)
    loss = 9336 * 0.0307 * 0.5 * Q * rise
    film = (25 * np.pi) ** 2 * 2 * np.pi * mu * (R**4 - R0**4) / (4 * loss) - 1e-5
    return rise, loss, film, 6 * mu * Q * np.log(R / R0) / (np.pi * film**3)


def rc25_f(x: Vector) -> float:
    _, loss, _, pressure = _oil_film(x)
    return (x[3] * pressure / 0.7 + loss) / 12


def rc25_g(x: Vector) -> Values:
    R, R0, _, Q = x
    rise, _, film, pressure = _oil_film(x)
    load = np.pi * pressure * (R**2 - R0**2) / (2 * (np.log(R / R0) - 1e-5))
    return (
        101000 - load,
        pressure - 1000,
        rise - 50,
        0.001 - film,
        R0 - R,
        0.0307 * Q / (386.4 * pressure * 2 * np.pi * R * film) - 0.001,
        load / (np.pi * (R**2 - R0**2) + 1e-5) - 5000,
    )


def rc28_f(x: Vector) -> float:
    """The pitch diameter is D, Z balls have the diameter d, and the raceways have the curvatures fi and fo."""
    D, d, Z, fi, fo = x[0], x[1], whole(x[2]), x[3], x[4]
    y = d / D
    t = 1.04 * ((1 - y) / (1 + y)) ** 1.72 * (fi * (2 * fo - 1) / (fo * (2 * fi - 1))) ** 0.41
    shape = y**0.3 * (1 - y) ** 1.39 / (1 + y) ** (1 / 3) * (2 * fi / (2 * fi - 1)) ** 0.41
    return 37.91 * (1 + t ** (10 / 3)) ** -0.3 * shape * Z ** (2 / 3) * (3.647 * d**1.4 if d > 25.4 else d**1.8)


def rc28_g(x: Vector) -> Values:
    D, d, Z, fi, fo, least, most, epsilon, e, zeta = x
    angle = 2 * np.pi - 2 * np.arccos((1.5 * d - 17.5) / (125 - d))
    return (
        whole(Z) - 1 - angle / (2 * np.arcsin(d / D)),
        70 * least - 2 * d,
        2 * d - 70 * most,
        30 * zeta - d,
        125 - D,
        D - 250 * (0.5 + e),
        epsilon * d - (160 - D - d) / 2,
        0.515 - fi,
        0.515 - fo,
    )


def rc29_f(x: Vector) -> float:
    x1, x2, x3, x4 = x
    return 861000 * x2 * np.sqrt(x1 / x4) / x3 ** (2 / 3) + 36900 * x3 + (7.72e8 * x2**0.219 - 7.6543e8) / x1


def rc29_g(x: Vector) -> Values:
    return ((x[3] + 1) / x[1] ** 2 - 1,)


_WIRES = np.array(
    [
        *(0.009, 0.0095, 0.0104, 0.0118, 0.0128, 0.0132, 0.014, 0.015, 0.0162, 0.0173, 0.018, 0.020, 0.023, 0.025),
        *(0.028, 0.032, 0.035, 0.041, 0.047, 0.054, 0.063, 0.072, 0.080, 0.092, 0.0105, 0.120, 0.135, 0.148),
        *(0.162, 0.177, 0.192, 0.207, 0.225, 0.244, 0.263, 0.283, 0.307, 0.331, 0.362, 0.394, 0.4375, 0.5),
    ]
)


def rc30_f(x: Vector) -> float:
    N, D, d = whole(x[0]), x[1], chosen(_WIRES, x[2])
    return np.pi**2 * D * d**2 * (N + 2) / 4


def rc30_g(x: Vector) -> Values:
    N, D, d = whole(x[0]), x[1], chosen(_WIRES, x[2])
    C, stiffness = D / d, 11.5e6 * d**4 / (8 * N * D**3)
    return (
        8000 * D * ((4 * C - 1) / (4 * C - 4) + 0.615 / C) / (np.pi * d**3) - 189000,  # shear stress
        1000 / stiffness + 1.05 * (N + 2) * d - 14,  # free length
        0.2 - d,
        D - 3,
        3 - C,
        300 / stiffness - 6,
        0.0,
        1.25 - 700 / stiffness,
    )


_RC28_FACTORS = [(0.515, 0.6), (0.515, 0.6), (0.4, 0.5), (0.6, 0.7), (0.3, 0.4), (0.02, 0.1), (0.6, 0.85)]

PROBLEMS = [
    real_world(
        "rc16",
        [(0.001, 5)] * 14,
        rc16_f,
        rc16_g,
        optimum=0.032213000814,
        notes="Industrial refrigeration system.",
    ),
    real_world(
        "rc17",
        [(0.05, 2), (0.25, 1.3), (2, 15)],
        spring_f,
        spring_g,
        optimum=0.012665232788,
        notes="Spring, case 1, which is the design `spring`. The code has 4 inequalities; the organisers list 3.",
    ),
    real_world(
        "rc18",
        [(0.51, 99.49)] * 2 + [(10, 200)] * 2,
        rc18_f,
        rc18_g,
        integers=[0, 1],
        optimum=6059.714335,
        notes="Pressure vessel. x1 and x2 are thicknesses in sixteenths of an inch. The organisers' best known value, "
        "5885.3327736, is for continuous thicknesses.",
    ),
    real_world(
        "rc19",
        [(0.125, 2), (0.1, 10), (0.1, 10), (0.1, 2)],
        welded_beam_f,
        rc19_g,
        optimum=1.6702177263,
        notes="Welded beam. Its polar moment, deflection and buckling load differ from those of `welded-beam`.",
    ),
    real_world(
        "rc20",
        [(0, 1)] * 2,
        three_bar_truss_f,
        three_bar_truss_g,
        optimum=263.89584338,
        notes="Three-bar truss, which is the design `three-bar-truss`. g1 and g2 are not finite where x1 is 0.",
    ),
    real_world(
        "rc21",
        [(60, 80), (90, 110), (1, 3), (0, 1000), (2, 9)],
        rc21_f,
        rc21_g,
        optimum=0.2352424579,
        notes="Multiple disc clutch brake. A slip of the code is kept: the sliding speed divides by x1^2 * x2^2, where "
        "the torque has x2^2 - x1^2. The number of surfaces, x5, is not rounded. The code has 8 inequalities; the "
        "organisers list 7.",
    ),
    real_world(
        "rc23",
        [(0, 60)] * 2 + [(0, 90)] * 3,
        rc23_f,
        rc23_g,
        rc23_h,
        optimum=16.069868725,
        notes="Step-cone pulley.",
    ),
    real_world(
        "rc25",
        [(1, 16), (1, 16), (1e-6, 16e-6), (1, 16)],
        rc25_f,
        rc25_g,
        optimum=1616.1197651,
        notes="Hydrostatic thrust bearing. The code has three terms of 1e-5 that the organisers' report lacks. They "
        "move the optimum, and are kept.",
    ),
    real_world(
        "rc28",
        [(125, 150), (10.5, 31.5), (4.51, 50.49), *_RC28_FACTORS],
        rc28_f,
        rc28_g,
        integers=[2],
        optimum=16958.202287,
        notes="Rolling element bearing. A slip of the code is kept: it minimises the load capacity, which the "
        "organisers' report maximises. Their best known value, 14614.135715, needs 4 balls, and the bounds allow no "
        "fewer than 5.",
    ),
    real_world(
        "rc29",
        [(20, 50), (1, 10), (20, 50), (0.1, 60)],
        rc29_f,
        rc29_g,
        optimum=2964895.4173,
        notes="Gas transmission compressor.",
    ),
    real_world(
        "rc30",
        [(0.51, 70.49), (0.6, 3), (0.51, 42.49)],
        rc30_f,
        rc30_g,
        integers=[0, 2],
        optimum=2.6585591660,
        notes="Spring, case 2. x3 chooses one of 42 wires. A slip of the code is kept: the 25th is 0.0105, between "
        "0.092 and 0.120. g7 is 0, where the code gives the rounding error of terms that cancel. The organisers' best "
        "known value, 2.6138840583, is for continuous variables.",
    ),
    real_world(
        "rc32",
        [(78, 102), (33, 45)] + [(27, 45)] * 3,
        g04_f,
        g04_g,
        optimum=-30665.538672,
        notes="Himmelblau's problem, which is g04 of CEC 2006.",
    ),
]
