"""C01 to C18 of CEC 2010, as the organisers' C code of April 2010 computes them.

Each takes z = x - o and gives f, each g and each h. rot(z) is the row z times the problem's matrix.
"""

from math import e, pi

from cebench.jit.elementary import cos, exp, sin
from cebench.jit.vectors import Number, Vector, largest, positions, product, sqrt, total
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


def mean(z: Vector) -> Number:
    return total(z) / len(z)


def schwefel(z: Vector) -> Number:
    return total(z * sin(root(z)))


def unrotated(z: Vector) -> Vector:
    """C06, C08, C10 and C15 are C05, C07, C09 and C14 with a rotation in the constraints."""
    return z


def c01(z: Vector) -> Functions:
    f = -abs(total(cos(z) ** 4) - 2 * product(cos(z) ** 2)) / sqrt(total(positions(z) * z**2))
    return f, [0.75 - product(z), total(z) - 7.5 * len(z)], []


def c02(z: Vector) -> Functions:
    r = rastrigin(z) / len(z)
    return largest(z), [10 - r, r - 15], [rastrigin(z - 0.5) / len(z) - 20]


def c03(z: Vector) -> Functions:
    return rosenbrock(z), [], [squared_steps(z)]


def c04(z: Vector) -> Functions:
    half = len(z) // 2
    return largest(z), [], [mean(z * cos(root(z))), squared_steps(z[:half]), valley(z[half:]), total(z)]


def c05(z: Vector, rot: Rotation = unrotated) -> Functions:
    y = rot(z)
    return largest(z), [], [-schwefel(y) / len(z), -mean(y * cos(0.5 * root(y)))]


def c06(z: Vector, rot: Rotation) -> Functions:
    return c05(z, lambda z: rot(z + 483.6106156535) - 483.6106156535)


def c07_c08(z: Vector, rot: Rotation = unrotated) -> Functions:
    y = rot(z)
    return rosenbrock(z + 1), [0.5 - exp(-0.1 * sqrt(mean(y**2))) - 3 * exp(mean(cos(0.1 * y))) + e], []


def c09_c10(z: Vector, rot: Rotation = unrotated) -> Functions:
    return rosenbrock(z + 1), [], [schwefel(rot(z))]


def c11(z: Vector, rot: Rotation) -> Functions:
    y = rot(z)
    return -mean(y * cos(2 * root(y))), [], [rosenbrock(z + 1)]


def c12(z: Vector) -> Functions:
    return schwefel(z), [total(z - 100 * cos(0.1 * z) + 10)], [valley(z)]


def c13(z: Vector) -> Functions:
    D = len(z)
    return -schwefel(z) / D, [sphere(z) / (100 * D) - 50, 50 * mean(sin(pi * z / 50)), 75 - 50 * griewank(z)], []


def c14_c15(z: Vector, rot: Rotation = unrotated) -> Functions:
    D, y = len(z), rot(z)
    s = total(y * cos(root(y)))
    return rosenbrock(z + 1), [-s - D, s - D, schwefel(y) - 10 * D], []


def c16(z: Vector) -> Functions:
    h2 = schwefel(z)
    return griewank(z), [total(z**2 - 100 * cos(pi * z) + 10), product(z)], [-h2, h2]


def c17(z: Vector) -> Functions:
    return squared_steps(z), [product(z), total(z)], [total(z * sin(4 * root(z)))]


def c18(z: Vector) -> Functions:
    h1 = schwefel(z) / len(z)
    return squared_steps(z), [-h1], [h1]
