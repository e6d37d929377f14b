"""C01 to C28 of CEC 2017, as the organisers' C++ code of September 2024 computes them.

Each takes z = x - o and gives f, each g and each h. rot(z) is the problem's matrix times the column z.
"""

import math
from collections.abc import Callable
from math import e, pi

from cebench.jit.elementary import cos, cube, exp, sin
from cebench.jit.vectors import (
    Number,
    Vector,
    elementwise,
    largest,
    product,
    rounded,
    running_totals,
    sqrt,
    total,
    where,
)
from cebench.problems.scalable.terms import (
    Functions,
    Rotation,
    griewank,
    rastrigin,
    root,
    rosenbrock,
    sphere,
    squared_steps,
    valley,
)


def schwefel_1_2(z: Vector) -> Number:
    return sphere(running_totals(z))


def wide_ripples(z: Vector) -> Number:
    return total(z**2 - 5000 * cos(0.1 * pi * z) - 4000)


def c01(z: Vector) -> Functions:
    return schwefel_1_2(z), [wide_ripples(z)], []


def c02(z: Vector, rot: Rotation) -> Functions:
    return schwefel_1_2(z), [wide_ripples(rot(z))], []


def c03(z: Vector) -> Functions:
    return schwefel_1_2(z), [wide_ripples(z)], [-total(z * sin(0.1 * pi * z))]


def c04(z: Vector) -> Functions:
    return rastrigin(z), [-total(z * sin(2 * z)), total(z * sin(z))], []


def c05(z: Vector, rot1: Rotation, rot2: Rotation) -> Functions:
    return rosenbrock(z), [total(y**2 - 50 * cos(2 * pi * y) - 40) for y in (rot1(z), rot2(z))], []


def c06(z: Vector) -> Functions:
    h1, h2 = -total(z * sin(z)), total(z * sin(pi * z))
    h3, h4 = -total(z * cos(z)), total(z * cos(pi * z))
    h5 = total(z * sin(2 * root(z)))
    return rastrigin(z), [], [h1, h2, h3, h4, h5, -h5]


def c07(z: Vector) -> Functions:
    h1 = total(z - 100 * cos(0.5 * z) + 100)
    return total(z * sin(z)), [], [h1, -h1]


def c08(z: Vector) -> Functions:
    odd, even = z[0::2], z[1::2]  # counted from 1
    return largest(z), [], [schwefel_1_2(odd), schwefel_1_2(even)]


def c09(z: Vector) -> Functions:
    odd, even = z[0::2], z[1::2]
    return largest(z), [product(even)], [valley(odd)]


def c10(z: Vector) -> Functions:
    return largest(z), [], [schwefel_1_2(z), squared_steps(z)]


def c11(z: Vector) -> Functions:
    return total(z), [product(z)], [squared_steps(z)]


def c12(z: Vector) -> Functions:
    return rastrigin(z), [4 - total(abs(z)), sphere(z) - 4], []


def c13(z: Vector) -> Functions:
    s = total(z)
    return rosenbrock(z), [rastrigin(z) - 100, s - 2 * len(z), 5 - s], []


def c14(z: Vector) -> Functions:
    D, S = len(z), sphere(z)
    ackley = 20 - 20 * exp(-0.2 * sqrt(S / D)) + e - exp(total(cos(2 * pi * z)) / D)
    return ackley, [sphere(z[1:]) + 1 - abs(z[0])], [S - 4]


def c15(z: Vector) -> Functions:
    f = largest(abs(z))
    return f, [sphere(z) - 100 * len(z)], [cos(f) + sin(f)]


def c16(z: Vector) -> Functions:
    f = total(abs(z))
    t = cos(f) + sin(f)
    return f, [sphere(z) - 100 * len(z)], [t**2 - exp(t) - 1 + e]


def c17(z: Vector) -> Functions:
    S = sphere(z)
    t = abs(z) - S + z**2 - 1
    signs = where(t > 0, 1, where(t < 0, -1, 0))
    return griewank(z), [1 - total(signs)], [S - 4 * len(z)]


def c18(z: Vector) -> Functions:
    w = where(abs(z) < 0.5, z, rounded(2 * z) / 2)
    h1 = 100 * valley(z) + product(sin(pi * (z - 1)) ** 2)
    return rastrigin(w), [1 - total(abs(z)), sphere(z) - 100 * len(z)], [h1]


def c19(z: Vector) -> Functions:
    D = len(z)
    g1 = total(-10 * exp(-0.2 * sqrt(z[:-1] ** 2 + z[1:] ** 2))) + 10 * (D - 1) / math.exp(-5)
    g2 = total(sin(2 * z) ** 2) - 0.5 * D
    return total(root(z) + 2 * sin(cube(z))), [g1, g2], []


def c20(z: Vector) -> Functions:
    @elementwise
    def schaffer(a: Number, b: Number) -> Number:
        r = sqrt(a**2 + b**2)
        return 0.5 + (sin(r) ** 2 - 0.5) / (1 + 0.001 * r) ** 2

    t = cos(total(z))
    f = total(schaffer(z[:-1], z[1:])) + schaffer(z[-1], z[0])
    return f, [t**2 - 0.25 * t - 0.125, exp(t) - math.exp(0.25)], []


def rotated(formula: Callable[[Vector], Functions]) -> Callable[[Vector, Rotation], Functions]:
    """C21 to C28 are C12 to C19 of rot(z)."""
    return lambda z, rot: formula(rot(z))
