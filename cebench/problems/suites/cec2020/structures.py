"""RC27 and RC33: the structures that are analysed by finite elements."""

import math
from typing import Any

import numpy as np

from cebench.core.problem import Values
from cebench.problems.suites.cec2020._common import moved, real_world, with_record
from cebench.problems.suites.cec2020._eigenvalues import eigenvalues
from cebench.support.arrays import Matrix, Vector

# RC27's truss. The nodes count from 0, and the last two are fixed, which leaves 8 displacements.
_NODES = 9.144 * np.array([(2, 1), (2, 0), (1, 1), (1, 0), (0, 1), (0, 0)])
_BARS = [(2, 4), (0, 2), (3, 5), (1, 3), (2, 3), (0, 1), (3, 4), (2, 5), (1, 2), (0, 3)]
_LENGTHS = np.array([math.dist(_NODES[a], _NODES[b]) for a, b in _BARS])
_MODULUS, _DENSITY, _MASS_AT_NODE = 6.98e10, 2770, 454


def _bar_matrices() -> tuple[np.ndarray, np.ndarray]:
    """What each bar adds to the stiffness and to the mass, for each unit of its area."""
    K, M = np.zeros((2, len(_BARS), 6, 2, 6, 2))
    for bar, ((a, b), length) in enumerate(zip(_BARS, _LENGTHS, strict=True)):
        direction = (_NODES[b] - _NODES[a]) / length
        stiffness, mass = _MODULUS / length * np.outer(direction, direction), _DENSITY * length / 6 * np.eye(2)
        for one, other in ((a, b), (b, a)):
            K[bar, one, :, one], K[bar, one, :, other] = stiffness, -stiffness
            M[bar, one, :, one], M[bar, one, :, other] = 2 * mass, mass
    return K[:, :4, :, :4].copy().reshape(-1, 8, 8), M[:, :4, :, :4].copy().reshape(-1, 8, 8)


_BAR_STIFFNESS, _BAR_MASS = _bar_matrices()


def rc27_f(x: Vector) -> float:
    volume = 0.0
    for bar in range(10):
        volume += x[bar] * _LENGTHS[bar]
    return _DENSITY * volume


def rc27_g(x: Vector) -> Values:
    """The three lowest frequencies must reach 7, 15 and 20 Hz."""
    K, M = np.empty((8, 8)), np.empty((8, 8))
    for i in range(8):
        for j in range(8):
            stiffness, mass = 0.0, _MASS_AT_NODE if i == j else 0.0
            for bar in range(10):
                stiffness += x[bar] * _BAR_STIFFNESS[bar, i, j]
                mass += x[bar] * _BAR_MASS[bar, i, j]
            K[i, j], M[i, j] = stiffness, mass
    omega_squared = eigenvalues(K, M)
    return (
        2 * np.pi * 7 / np.sqrt(omega_squared[0]) - 1,
        2 * np.pi * 15 / np.sqrt(omega_squared[1]) - 1,
        2 * np.pi * 20 / np.sqrt(omega_squared[2]) - 1,
    )


# RC33's plate has 3 columns of 10 square elements, and its left edge is fixed. The other nodes are numbered row by row.
_COLUMNS, _ROWS = 3, 10
_FREE, _BAND = 66, 10  # how many displacements are free, and how many diagonals the stiffness has on one side
_CORNERS = ((0, 0), (1, 0), (1, 1), (0, 1))
_DISPLACEMENTS = np.array(
    [
        [6 * (j + b) + 2 * (i + a - 1) + axis if i + a else _FREE for a, b in _CORNERS for axis in (0, 1)]
        for i in range(_COLUMNS)
        for j in range(_ROWS)
    ]
)
"""The positions of each element's eight displacements. A fixed one has the position _FREE."""
_ELEMENT = (2.06e8 / (1 - 0.3**2)) * np.array(
    [
        [0.45, 0.1625, -0.275, -0.0125, -0.225, -0.1625, 0.05, 0.0125],
        [0.1625, 0.45, 0.0125, 0.05, -0.1625, -0.225, -0.0125, -0.275],
        [-0.275, 0.0125, 0.45, -0.1625, 0.05, -0.0125, -0.225, 0.1625],
        [-0.0125, 0.05, -0.1625, 0.45, 0.0125, -0.275, 0.1625, -0.225],
        [-0.225, -0.1625, 0.05, 0.0125, 0.45, 0.1625, -0.275, -0.0125],
        [-0.1625, -0.225, -0.0125, -0.275, 0.1625, 0.45, 0.0125, 0.05],
        [0.05, -0.0125, -0.225, 0.1625, -0.275, 0.0125, 0.45, -0.1625],
        [0.0125, -0.275, 0.1625, -0.225, -0.0125, 0.05, -0.1625, 0.45],
    ]
)
"""The stiffness of a bilinear square in plane stress, with Poisson's ratio 0.3."""


def _plate_stiffness(x: Vector) -> Matrix:
    """Its upper band: K[i, d] is the entry (i, i + d). Rows of zeros follow, so that no loop has to stop short."""
    K = np.zeros((_FREE + _BAND, _BAND))
    for e in range(_COLUMNS * _ROWS):
        density_cubed = x[e] ** 3
        for a in range(8):
            for b in range(8):
                i, j = _DISPLACEMENTS[e, a], _DISPLACEMENTS[e, b]
                if i <= j < _FREE:
                    K[i, j - i] += density_cubed * _ELEMENT[a, b]
    return K


def _displacements(K: Matrix) -> Vector:
    """Solves K U = load by Gaussian elimination. Only the last displacement has a load, so that stays as it is."""
    for i in range(_FREE - 1):
        for d in range(1, _BAND):
            factor = K[i, d] / K[i, 0]
            for j in range(d, _BAND):
                K[i + d, j - d] -= factor * K[i, j]
    U = np.zeros(_FREE + _BAND)
    for i in range(_FREE - 1, -1, -1):
        load = -10000.0 if i == _FREE - 1 else 0.0
        for d in range(_BAND - 1, 0, -1):
            load -= K[i, d] * U[i + d]
        U[i] = load / K[i, 0]
    return U


def _compliances(x: Vector, plate: Any) -> None:
    """Fill in each element's compliance, x^3 u' K0 u, where u holds its displacements and K0 is _ELEMENT."""
    if moved(x, plate.x):
        U = _displacements(_plate_stiffness(x))
        for e in range(_COLUMNS * _ROWS):
            energy = 0.0
            for a in range(8):
                force = 0.0
                for b in range(8):
                    force += _ELEMENT[a, b] * U[_DISPLACEMENTS[e, b]]
                energy += U[_DISPLACEMENTS[e, a]] * force
            plate.compliances[e] = x[e] ** 3 * energy


def rc33_f(x: Vector, plate: Any) -> float:
    _compliances(x, plate)
    total = 0.0
    for compliance in plate.compliances:
        total += compliance
    return total


def rc33_g(x: Vector, plate: Any) -> Values:
    """The derivatives of f, each smoothed over the elements within a distance of 1.5."""
    _compliances(x, plate)
    g = np.empty(_COLUMNS * _ROWS)
    for i in range(_COLUMNS):
        for j in range(_ROWS):
            total = weights = 0.0
            for di in range(-1, 2):
                for dj in range(-1, 2):
                    if 0 <= i + di < _COLUMNS and 0 <= j + dj < _ROWS:
                        weight = 1.5 - math.sqrt(di**2 + dj**2)
                        total += weight * plate.compliances[_ROWS * (i + di) + j + dj]
                        weights += weight
            g[_ROWS * i + j] = -3 * total / (x[_ROWS * i + j] * weights)
    return g


PROBLEMS = [
    real_world(
        "rc27",
        [(6.45e-5, 0.005)] * 10,
        rc27_f,
        rc27_g,
        optimum=524.45076066,
        notes="Ten-bar truss with limits on its frequencies. x holds the bars' areas.",
    ),
    real_world(
        "rc33",
        [(0.001, 1)] * 30,
        functions=with_record(rc33_f, rc33_g, counts=(30, 0), x=np.full(30, np.nan), compliances=np.zeros(30)),
        optimum=2.6393464970,
        notes="Topology of a plate. A slip of the code is kept: the g are derivatives of f, which are never positive, "
        "and nothing limits the volume. Every point is therefore feasible, and the upper bounds are the optimum.",
    ),
]
