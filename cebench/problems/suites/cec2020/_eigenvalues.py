"""The eigenvalues of a small structure, in plain loops. At this size they are quicker than a call of LAPACK."""

import math

import numpy as np

from cebench.support.arrays import Matrix, Vector


def _standardise(K: Matrix, M: Matrix) -> None:
    """Apply to K's rows and columns the elimination that turns M into the identity."""
    n = len(K)
    for k in range(n):
        scale = 1 / math.sqrt(M[k, k])
        for j in range(n):
            M[k, j] *= scale
            K[k, j] *= scale
        for j in range(n):
            K[j, k] *= scale
        for i in range(k + 1, n):
            factor = M[k, i]
            if factor != 0:
                for j in range(n):
                    M[i, j] -= factor * M[k, j]
                    K[i, j] -= factor * K[k, j]
                for j in range(n):
                    K[j, i] -= factor * K[j, k]


def _tridiagonalise(A: Matrix, diagonal: Vector, squares: Vector) -> None:
    """Householder's reflections. They give the diagonal, and the squares of the entries beside it."""
    n = len(A)
    for k in range(n):
        v, w = A[k], diagonal  # both are free from position k + 1 on
        diagonal[k], squares[k] = A[k, k], 0.0
        for i in range(k + 1, n):
            squares[k] += v[i] ** 2
        if k + 2 >= n or squares[k] == 0:
            continue
        norm = math.copysign(math.sqrt(squares[k]), v[k + 1])
        v[k + 1] += norm
        beta, along = 1 / (norm * v[k + 1]), 0.0
        for i in range(k + 1, n):
            total = 0.0
            for j in range(k + 1, n):
                total += A[i, j] * v[j]
            w[i] = beta * total
            along += w[i] * v[i]
        for i in range(k + 1, n):
            w[i] -= beta * along / 2 * v[i]
        for i in range(k + 1, n):
            for j in range(k + 1, n):
                A[i, j] -= v[i] * w[j] + w[i] * v[j]


def _qr_step(d: Vector, squares: Vector, last: int) -> None:
    """A step with Wilkinson's shift on the rows up to `last`, in the form of Pal, Walker and Kahan."""
    half = (d[last - 1] - d[last]) / 2
    shift = d[last] - squares[last - 1] / (half + math.copysign(math.sqrt(half**2 + squares[last - 1]), half))
    c, s, gamma = 1.0, 0.0, d[0] - shift
    p = gamma**2
    for i in range(last):
        r = p + squares[i]
        if i:
            squares[i - 1] = s * r
        old_c, old_gamma = c, gamma
        c, s = (p / r, squares[i] / r) if r else (1.0, 0.0)
        gamma = c * (d[i + 1] - shift) - s * old_gamma
        d[i] = old_gamma + d[i + 1] - gamma
        p = gamma**2 / c if c else old_c * squares[i]
    squares[last - 1], d[last] = s * p, shift + gamma


def eigenvalues(K: Matrix, M: Matrix) -> Vector:
    """Each λ of K v = λ M v, in rising order. Both are symmetric, M is positive definite, and both are overwritten."""
    n = len(K)
    values, squares = np.empty(n), np.empty(n)
    _standardise(K, M)
    _tridiagonalise(K, values, squares)
    for last in range(n - 1, 0, -1):
        for _ in range(30):
            if squares[last - 1] <= 1e-30 * abs(values[last - 1] * values[last]):
                break
            _qr_step(values, squares, last)
    for i in range(n):
        for j in range(i):
            values[j], values[i] = min(values[j], values[i]), max(values[j], values[i])
    return values
