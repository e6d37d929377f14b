"""The Moore-Penrose inverse in compiled code, by Hestenes's one-sided Jacobi method."""

import math

from cebench.jit.decorators import hot, jit
from cebench.jit.simd import dot
from cebench.support.arrays import Matrix, Vector

_ROUNDING = 1e-15
_SWEEPS = 30  # Jacobi's method converges quadratically, and needs fewer than ten


@jit
def subtract_solution(J: Matrix, C: Vector, x: Vector) -> bool:
    """x -= pinv(J) @ C, for J of shape (m, n), if that is finite. Overwrites J and C; returns whether x moved."""
    m, n = J.shape
    total = 0.0
    for i in range(m):
        total += dot(J[i], J[i])
    negligible = total * (_ROUNDING * max(m, n)) ** 2
    if not 0 < total < math.inf:
        return False
    orthogonalise(J, C.reshape((m, 1)), negligible)

    size = 0.0
    for i in range(m):
        square = dot(J[i], J[i])
        C[i] = C[i] / square if square > negligible else 0.0
        size += abs(C[i]) * math.sqrt(square)
    if not 0 < size < math.inf:
        return False
    for i in range(m):
        for j in range(n):
            x[j] -= C[i] * J[i, j]
    return True


@jit
def orthogonalise(A: Matrix, B: Matrix, negligible: float) -> None:
    """Make the rows of A orthogonal by plane rotations, and rotate the rows of B alike, so that pinv(A) @ B stays.

    Each row of A is then a singular value times a right singular vector. A row whose square is `negligible` is skipped.
    """
    for _ in range(_SWEEPS):
        rotated = False
        for i in range(len(A)):
            for k in range(i):
                rotated |= _rotate(A, B, i, k, negligible)
        if not rotated:
            break


@hot
def _rotate(A: Matrix, B: Matrix, i: int, k: int, negligible: float) -> bool:
    """Make rows i and k of A orthogonal. Returns whether they were not."""
    alpha = beta = gamma = 0.0
    for j in range(A.shape[1]):
        alpha += A[i, j] * A[i, j]
        beta += A[k, j] * A[k, j]
        gamma += A[i, j] * A[k, j]
    if min(alpha, beta) <= negligible or abs(gamma) <= 10 * _ROUNDING * math.sqrt(alpha) * math.sqrt(beta):
        return False
    zeta = (beta - alpha) / (2 * gamma)
    tangent = math.copysign(1.0, zeta) / (abs(zeta) + math.sqrt(1 + zeta * zeta))
    cosine = 1 / math.sqrt(1 + tangent * tangent)
    sine = cosine * tangent
    for j in range(A.shape[1]):
        A[i, j], A[k, j] = cosine * A[i, j] - sine * A[k, j], sine * A[i, j] + cosine * A[k, j]
    for j in range(B.shape[1]):
        B[i, j], B[k, j] = cosine * B[i, j] - sine * B[k, j], sine * B[i, j] + cosine * B[k, j]
    return True
