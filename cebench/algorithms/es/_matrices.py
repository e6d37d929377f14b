"""Products and the pseudo-inverse of matrices, for matrix adaptation.

Each inner loop runs along a row and sums nothing across it. LLVM therefore makes vector instructions of it, and the
bits do not depend on their width.
"""

import math

import numpy as np

from cebench.algorithms.operators.pseudo_inverse import orthogonalise
from cebench.jit.decorators import jit
from cebench.jit.simd import copy, dot
from cebench.support.arrays import Matrix

_SINGULAR = 1e-12  # a singular value up to this counts as 0


@jit
def set_diagonal(A: Matrix, value: float) -> None:
    """A[:] = value * I"""
    for j in range(A.shape[0]):
        for k in range(A.shape[1]):
            A[j, k] = value if j == k else 0.0


@jit
def add_product(A: Matrix, B: Matrix, out: Matrix) -> None:
    """out += A @ B. It takes four rows of B at a time, which stay in the cache and share a store."""
    inner, columns = B.shape
    for k in range(0, inner - 3, 4):
        for i in range(len(out)):
            a0, a1, a2, a3 = A[i, k], A[i, k + 1], A[i, k + 2], A[i, k + 3]
            for j in range(columns):
                out[i, j] += (a0 * B[k, j] + a1 * B[k + 1, j]) + (a2 * B[k + 2, j] + a3 * B[k + 3, j])
    for k in range(inner - inner % 4, inner):
        for i in range(len(out)):
            a0 = A[i, k]
            for j in range(columns):
                out[i, j] += a0 * B[k, j]


@jit
def pseudo_inverse(M: Matrix) -> Matrix:
    """pinv(M) of a square matrix. Elimination gives it many times faster, unless a singular value may count as 0."""
    n = len(M)
    A, B = np.empty((n, n)), np.empty((n, n))
    for j in range(n):
        copy(M[j], A[j])
    set_diagonal(B, 1.0)
    if _eliminate(A, B) * _SINGULAR < 1:  # the norm of the inverse is at least 1 over the least singular value
        return B

    for j in range(n):
        copy(M[j], A[j])
    set_diagonal(B, 1.0)
    orthogonalise(A, B, 0.0)
    scaled, inverse = np.empty((n, n)), np.empty((n, n))
    for k in range(n):
        square = dot(A[k], A[k])
        for j in range(n):
            scaled[j, k] = A[k, j] / square if square > _SINGULAR**2 else 0.0
    set_diagonal(inverse, 0.0)
    add_product(scaled, B, inverse)
    return inverse


@jit
def _eliminate(A: Matrix, B: Matrix) -> float:
    """Make B inv(A) @ B by Gauss-Jordan elimination, and return its Frobenius norm: not finite if A is singular."""
    n = len(A)
    for k in range(n):
        pivot = k
        for i in range(k + 1, n):
            pivot = i if abs(A[i, k]) > abs(A[pivot, k]) else pivot
        scale = 1 / A[pivot, k]
        for j in range(n):
            A[pivot, j], A[k, j] = A[k, j], A[pivot, j] * scale
            B[pivot, j], B[k, j] = B[k, j], B[pivot, j] * scale
        for i in range(n):
            factor = A[i, k] if i != k else 0.0
            for j in range(n):
                A[i, j] -= factor * A[k, j]
                B[i, j] -= factor * B[k, j]
    total = 0.0
    for i in range(n):
        total += dot(B[i], B[i])
    return math.sqrt(total)
