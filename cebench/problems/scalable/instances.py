"""Shifts and matrices of the same kind as the organisers', drawn from a seed.

They have the same bits on every machine. So there is no call of LAPACK, BLAS or the C library here, every sum runs from
the left, and the random numbers are cebench's own. Any change of the results would change every generated instance.
"""

import math
from functools import lru_cache

import numpy as np

from cebench.jit.rng import STRIDE, bits_at
from cebench.support.arrays import Matrix, Vector


def _uniform(seed: int, *shape: int) -> np.ndarray:
    states = np.uint64(seed) + STRIDE * np.arange(1, math.prod(shape) + 1, dtype=np.uint64)
    return (bits_at.py_func(states) >> np.uint64(11)).reshape(shape) * 2.0**-53  # type: ignore[attr-defined]


def _sums(terms: np.ndarray) -> np.ndarray:
    """Along the last axis. The order of numpy's own sum may depend on the CPU."""
    return np.cumsum(terms, axis=-1)[..., -1]


def _orthogonal(uniform: np.ndarray) -> Matrix:
    """By Gram and Schmidt, from a matrix of sums of 12 uniform numbers, which are nearly normal."""
    rows = _sums(uniform) - 6
    for i, row in enumerate(rows):
        row /= math.sqrt(_sums(row * row))
        rows[i + 1 :] -= np.outer(_sums(rows[i + 1 :] * row), row)
    return rows


def _powers(base: float, exponents: Vector) -> Vector:
    """base**exponents, for exponents from 0 to 1, as products of repeated square roots."""
    powers = np.ones(len(exponents))
    for _ in range(53):
        taken = exponents >= 1
        powers, exponents, base = powers * np.where(taken, base, 1), 2 * (exponents - taken), math.sqrt(base)
    return powers


def shift(seed: int, size: int, low: float, high: float) -> Vector:
    return low + (high - low) * _uniform(seed, size)


@lru_cache(maxsize=16)
def matrix(seed: int, size: int, condition: float) -> Matrix:
    """P D Q, with P and Q orthogonal. The diagonal of D is log-uniform, and reaches from 1 to `condition`."""
    uniform = _uniform(seed, 3, size, size, 12)
    left, right, shares = _orthogonal(uniform[0]), _orthogonal(uniform[1]), uniform[2, 0, :, 0]
    diagonal = _powers(condition, (shares - shares.min()) / (shares.max() - shares.min()))
    result = np.array([_sums(row * diagonal * right.T) for row in left])
    result.flags.writeable = False
    return result
