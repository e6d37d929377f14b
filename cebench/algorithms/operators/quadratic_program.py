"""A small dense quadratic program, by the dual active-set method of Goldfarb and Idnani (1983).

    minimise  g d + d B d / 2 + cap * (the sum of the amounts by which A d leaves [low, high]),  d within bounds

A row whose multiplier reaches `cap` is given up. So there is always a solution, even where the rows contradict
each other, and it is that of the ordinary program whenever that has multipliers below `cap`.
"""

import math

import numpy as np

from cebench.jit.decorators import hot, jit
from cebench.jit.simd import add_multiple, dot
from cebench.support.arrays import Matrix, Vector


@hot
def inverse_factor(B: Matrix, L: Matrix, J: Matrix) -> bool:
    """B = L L' and J = 1 / L. Returns whether B is positive definite."""
    n = len(B)
    for j in range(n):  # row j of L holds column j, from the diagonal on
        for i in range(j, n):
            L[j, i] = B[i, j]
        for k in range(j):
            add_multiple(L[j, j:], L[k, j:], -L[k, j])
        if not 1e-15 * B[j, j] < L[j, j] < math.inf:
            return False
        L[j, j] = root = math.sqrt(L[j, j])
        for i in range(j + 1, n):
            L[j, i] /= root
        for i in range(n):
            J[j, i] = 1.0 if i == j else 0.0
        for k in range(j):
            add_multiple(J[j, : k + 1], J[k, : k + 1], -L[k, j])
        for i in range(j + 1):
            J[j, i] /= root
    return True


@hot
def _multiply(M: Matrix, v: Vector, out: Vector) -> None:
    """out[k] = dot(M[k], v). Four rows at a time, so that no addition waits for the one before it."""
    for k in range(0, len(M) - 3, 4):
        a = b = c = d = 0.0
        for j in range(len(v)):
            a, b, c, d = a + M[k, j] * v[j], b + M[k + 1, j] * v[j], c + M[k + 2, j] * v[j], d + M[k + 3, j] * v[j]
        out[k], out[k + 1], out[k + 2], out[k + 3] = a, b, c, d
    for k in range(len(M) - len(M) % 4, len(M)):
        out[k] = dot(M[k], v)


@hot
def _drop(J: Matrix, R: Matrix, active: np.ndarray, count: int, place: int) -> None:
    """Take a row out of the active set, and make R triangular again by rotations."""
    for k in range(place, count - 1):
        active[k] = active[k + 1]
        for i in range(k + 2):
            R[i, k] = R[i, k + 1]
    for k in range(place, count - 1):
        length = math.sqrt(R[k, k] * R[k, k] + R[k + 1, k] * R[k + 1, k])
        cos, sin = R[k, k] / length, R[k + 1, k] / length
        for j in range(k, count - 1):
            R[k, j], R[k + 1, j] = cos * R[k, j] + sin * R[k + 1, j], cos * R[k + 1, j] - sin * R[k, j]
        for j in range(len(J)):
            J[k, j], J[k + 1, j] = cos * J[k, j] + sin * J[k + 1, j], cos * J[k + 1, j] - sin * J[k, j]


@hot
def _add(J: Matrix, R: Matrix, w: Vector, z: Vector, count: int, square: float) -> None:
    """Give R a column for the row whose image under J is w, by one Householder reflection."""
    n = len(J)
    pivot = -math.copysign(math.sqrt(square), w[count])
    for j in range(n):
        z[j] = (z[j] - pivot * J[count, j]) / (square - pivot * w[count])
    w[count] -= pivot
    for k in range(count, n):
        add_multiple(J[k], z, -w[k])
    for k in range(count):
        R[k, count] = w[k]
    R[count, count] = pivot


@jit
def solve_quadratic(
    B: Matrix, g: Vector, A: Matrix, low: Vector, high: Vector, cap: float, d: Vector, multipliers: Vector
) -> bool:
    """Fill in d and the multipliers, which are positive at `high`. Returns False if rounding defeats it.

    A has shape (m, n), and rows of length about 1. low, high and multipliers have m entries, then n for the bounds.
    """
    m, n = A.shape
    J, R = np.empty((n, n)), np.empty((n, n))
    w, z, r, side = np.empty(n), np.empty(n), np.empty(n), np.empty(m + n)  # side is 0 unless a row is active
    active, values = np.empty(n, np.int64), np.empty(m)
    count: int = np.int64(0)  # type: ignore[assignment]  # a literal 0 would compile the callees twice
    if not inverse_factor(B, R, J):
        return False
    for i in range(m + n):
        multipliers[i] = side[i] = 0.0
    for j in range(n):
        d[j] = 0.0
    for k in range(n):  # the minimum without constraints
        add_multiple(d, J[k], -dot(J[k], g))

    for _ in range(10 * (m + n)):
        p, miss, end = -1, 0.0, 0.0  # the row that is furthest from where its multiplier says it should be
        _multiply(A, d, values)
        for i in range(m + n):
            if side[i] != 0:
                continue
            value = values[i] if i < m else d[i - m]
            upper = multipliers[i] > 0 or (multipliers[i] == 0 and value > high[i])
            off = value - (high[i] if upper else low[i])
            wrong = off * multipliers[i] < 0 if multipliers[i] != 0 else upper or off < 0
            if wrong and abs(off) > abs(miss):
                size = 0.0
                for j in range(n if i < m else 0):
                    size += abs(A[i, j] * d[j])
                if abs(off) > 1e-14 * size + 1e-16:
                    p, miss, end = i, off, 1.0 if upper else -1.0
        if p < 0:
            return True
        sign = 1.0 if miss > 0 else -1.0

        while True:  # move p's multiplier until p is met, dropping each row whose own reaches 0 or the cap
            square = whole = 0.0
            if p < m:
                _multiply(J, A[p], w)
            for k in range(n):
                w[k], z[k] = w[k] if p < m else J[k, p - m], 0.0
                whole += w[k] * w[k]
            for k in range(count, n):
                square += w[k] * w[k]
                add_multiple(z, J[k], w[k])
            independent = square > 1e-24 * whole
            t, blocking, stop = abs(miss) / square if independent else math.inf, count + 1, 0.0
            for k in range(count, -1, -1):
                i, rate, at = p, sign * end, end
                if k < count:
                    total = w[k]
                    for j in range(k + 1, count):
                        total -= R[k, j] * r[j]
                    r[k] = total / R[k, k]
                    i, at = active[k], side[active[k]]
                    rate = -sign * r[k] * at
                goal = 0.0 if rate < 0 else cap if i < m else math.inf
                if rate != 0 and (goal - at * multipliers[i]) / rate < t:
                    t, blocking, stop = (goal - at * multipliers[i]) / rate, k, at * goal
            if not t < math.inf:
                return False
            multipliers[p] += sign * t
            for k in range(count):
                multipliers[active[k]] -= sign * t * r[k]
            if independent:
                miss -= sign * t * square
                add_multiple(d, z, -sign * t)
            if blocking > count:
                _add(J, R, w, z, count, square)
                active[count], side[p] = p, end
                count += 1
                break
            if blocking == count:
                multipliers[p] = stop
                break
            multipliers[active[blocking]], side[active[blocking]] = stop, 0.0
            _drop(J, R, active, count, blocking)
            count -= 1
    return False
