"""CEC 2017 as plain scalar loops, with the C library's sines and cosines: what the vector code is measured against.

A shift or a rotation is computed once a point here too, and nothing is allocated.
"""

import math
from math import cos, e, exp, pi, sin, sqrt

import numba

from cebench.support.arrays import Matrix, Vector

compiled = numba.njit(error_model="numpy", _nrt=False)


@compiled
def _rotate(M: Matrix, z: Vector, y: Vector) -> None:
    for i in range(len(z)):
        total = 0.0
        for j in range(len(z)):
            total += M[i, j] * z[j]
        y[i] = total


@compiled
def _ripples(z: Vector, height: float, frequency: float, constant: float) -> float:
    total = 0.0
    for t in z:
        total += t * t - height * cos(frequency * t) + constant
    return total


@compiled
def _sines(z: Vector, frequency: float) -> float:
    total = 0.0
    for t in z:
        total += t * sin(frequency * t)
    return total


@compiled
def _schwefel(z: Vector, start: int, step: int) -> float:
    total = running = 0.0
    for i in range(start, len(z), step):
        running += z[i]
        total += running**2
    return total


@compiled
def _rosenbrock(z: Vector) -> float:
    total = 0.0
    for i in range(len(z) - 1):
        total += 100 * (z[i] ** 2 - z[i + 1]) ** 2 + (z[i] - 1) ** 2
    return total


@compiled
def _steps(z: Vector) -> float:
    total = 0.0
    for i in range(len(z) - 1):
        total += (z[i] - z[i + 1]) ** 2
    return total


@compiled
def _first_eleven(number: int, z: Vector, y: Vector, matrices: Matrix, out: Vector) -> None:
    n, a, b, c, product, most = len(z), 0.0, 0.0, 0.0, 1.0, -math.inf
    if number <= 3:
        if number == 2:
            _rotate(matrices[0], z, y)
        out[0], out[1] = _schwefel(z, 0, 1), _ripples(y if number == 2 else z, 5000, 0.1 * pi, -4000)
        if number == 3:
            out[2] = -_sines(z, 0.1 * pi)
    elif number == 4:
        out[0], out[1], out[2] = _ripples(z, 10, 2 * pi, 10), -_sines(z, 2.0), _sines(z, 1.0)
    elif number == 5:
        out[0] = _rosenbrock(z)
        for k in range(2):
            _rotate(matrices[k], z, y)
            out[1 + k] = _ripples(y, 50, 2 * pi, -40)
    elif number == 6:
        for t in z:
            a, b, c = a + t * cos(t), b + t * cos(pi * t), c + t * sin(2 * sqrt(abs(t)))
        out[0], out[1], out[2] = _ripples(z, 10, 2 * pi, 10), -_sines(z, 1.0), _sines(z, pi)
        out[3], out[4], out[5], out[6] = -a, b, c, -c
    elif number == 7:
        for t in z:
            a += t - 100 * cos(0.5 * t) + 100
        out[0], out[1], out[2] = _sines(z, 1.0), a, -a
    elif number == 11:
        for t in z:
            a, product = a + t, product * t
        out[0], out[1], out[2] = a, product, _steps(z)
    else:
        for t in z:
            most = max(most, t)
        out[0] = most
        if number == 8:
            out[1], out[2] = _schwefel(z, 0, 2), _schwefel(z, 1, 2)
        elif number == 9:
            for i in range(1, n, 2):
                product *= z[i]
            for i in range(0, n - 2, 2):
                a += (z[i] ** 2 - z[i + 2]) ** 2
            out[1], out[2] = product, a
        else:
            out[1], out[2] = _schwefel(z, 0, 1), _steps(z)


@compiled
def _last_nine(number: int, z: Vector, out: Vector) -> None:
    n, a, b, c, product, squares = len(z), 0.0, 0.0, 0.0, 1.0, 0.0
    if number == 12:
        for t in z:
            a, squares = a + abs(t), squares + t * t
        out[0], out[1], out[2] = _ripples(z, 10, 2 * pi, 10), 4 - a, squares - 4
    elif number == 13:
        for t in z:
            a += t
        out[0], out[1], out[2], out[3] = _rosenbrock(z), _ripples(z, 10, 2 * pi, 10) - 100, a - 2 * n, 5 - a
    elif number == 14:
        for t in z:
            a, squares = a + cos(2 * pi * t), squares + t * t
        out[0] = 20 - 20 * exp(-0.2 * sqrt(squares / n)) + e - exp(a / n)
        out[1], out[2] = squares - z[0] ** 2 + 1 - abs(z[0]), squares - 4
    elif number == 15:
        for t in z:
            a, squares = max(a, abs(t)), squares + t * t
        out[0], out[1], out[2] = a, squares - 100 * n, cos(a) + sin(a)
    elif number == 16:
        for t in z:
            a, squares = a + abs(t), squares + t * t
        b = cos(a) + sin(a)
        out[0], out[1], out[2] = a, squares - 100 * n, b * b - exp(b) - 1 + e
    elif number == 17:
        for i in range(n):
            squares, product = squares + z[i] ** 2, product * cos(z[i] / sqrt(i + 1))
        for t in z:
            b = abs(t) - squares + t * t - 1
            a += (b > 0) - (b < 0)
        out[0], out[1], out[2] = squares / 4000 + 1 - product, 1 - a, squares - 4 * n
    elif number == 18:
        for t in z:
            w = t if abs(t) < 0.5 else math.copysign(math.floor(abs(2 * t) + 0.5), t) / 2
            a, b = a + (w * w - 10 * cos(2 * pi * w) + 10), b + abs(t)
            squares, product = squares + t * t, product * sin(pi * (t - 1)) ** 2
        for i in range(n - 1):
            c += 100 * (z[i] ** 2 - z[i + 1]) ** 2
        out[0], out[1], out[2], out[3] = a, 1 - b, squares - 100 * n, c + product
    elif number == 19:
        for t in z:
            a, b = a + (sqrt(abs(t)) + 2 * sin(t**3)), b + sin(2 * t) ** 2
        for i in range(n - 1):
            c += -10 * exp(-0.2 * sqrt(z[i] ** 2 + z[i + 1] ** 2))
        out[0], out[1], out[2] = a, c + 10 * (n - 1) / exp(-5), b - 0.5 * n
    else:
        for i in range(n):
            r = sqrt(z[i] ** 2 + z[i + 1 if i + 1 < n else 0] ** 2)
            a, b = a + (0.5 + (sin(r) ** 2 - 0.5) / (1 + 0.001 * r) ** 2), b + z[i]
        c = cos(b)
        out[0], out[1], out[2] = a, c * c - 0.25 * c - 0.125, exp(c) - exp(0.25)


@compiled
def evaluate_all(number: int, points: Matrix, count: int, o: Vector, matrices: Matrix, work: Matrix) -> None:
    """So many evaluations, at the points in turn. `work` has three rows of n, and the first gets f, g and h."""
    out, z, y = work[0], work[1], work[2]
    for k in range(count):
        x = points[k & (len(points) - 1)]
        for j in range(len(z)):
            z[j] = x[j] - o[j]
        if number <= 11:
            _first_eleven(number, z, y, matrices, out)
        elif number <= 20:
            _last_nine(number, z, out)
        else:
            _rotate(matrices[0], z, y)
            _last_nine(number - 9, y, out)
