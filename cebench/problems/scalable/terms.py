"""The classic functions that the formulas of both suites are made of."""

from collections.abc import Callable, Sequence
from math import pi
from typing import TypeAlias

from cebench.jit.elementary import cos
from cebench.jit.vectors import Number, Vector, positions, product, sqrt, total

Rotation: TypeAlias = Callable[[Vector], Vector]
Functions: TypeAlias = tuple[Number, Sequence[Number], Sequence[Number]]
"""f, each g and each h."""


def root(z: Vector) -> Vector:
    return sqrt(abs(z))


def sphere(z: Vector) -> Number:
    return total(z**2)


def squared_steps(z: Vector) -> Number:
    return sphere(z[:-1] - z[1:])


def valley(z: Vector) -> Number:
    """The curved part of Rosenbrock's function."""
    return sphere(z[:-1] ** 2 - z[1:])


def rosenbrock(z: Vector) -> Number:
    return total(100 * (z[:-1] ** 2 - z[1:]) ** 2 + (z[:-1] - 1) ** 2)


def rastrigin(z: Vector) -> Number:
    return total(z**2 - 10 * cos(2 * pi * z) + 10)


def griewank(z: Vector) -> Number:
    return sphere(z) / 4000 + 1 - product(cos(z / sqrt(positions(z))))
