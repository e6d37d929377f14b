"""An electrical grid, as a record, and the laws that the power flows share. Buses count from 0.

The record holds the data, and the state at the last point x: each bus's voltage V, the current I that it feeds into the
lines, and the power S that is to be injected there.
"""

import math
from typing import Any

import numpy as np

from cebench.support.arrays import Matrix, Vector

_LONGEST_X = 158


def _state(P: np.ndarray, Q: np.ndarray) -> dict[str, Any]:
    """A load is a number, or a row with the nominal load, the nominal voltage and the exponent in columns 0, 4, 5."""
    state = {"x": np.full(_LONGEST_X, np.nan)} | {name: np.zeros(len(P), complex) for name in "VIS"}
    if P.ndim == 1:
        return state | {"load": P + 1j * Q}
    active, reactive = ([load / voltage**exponent for load, *_, voltage, exponent in T.tolist()] for T in (P, Q))
    return state | {"load": np.array(active) + 1j * np.array(reactive), "alpha": P[:, 5], "beta": Q[:, 5]}


def with_admittances(G: Matrix, B: Matrix, P: np.ndarray, Q: np.ndarray) -> dict[str, Any]:
    """The record's fields. Of the admittance matrix Y = G + jB, they hold only the entries that are not 0."""
    Y = G + 1j * B
    rows, columns = np.nonzero(Y)
    return _state(P, Q) | {"rows": rows.astype(np.uint32), "columns": columns.astype(np.uint32), "Y": Y[rows, columns]}


def with_lines(lines: Matrix, P: Matrix, Q: Matrix) -> dict[str, Any]:
    """The record's fields, where each line is given by its two buses, its resistance and its reactance."""
    ends = (lines[:, :2] - 1).astype(np.uint32)
    return _state(P, Q) | {"ends": ends, "resistance": lines[:, 2], "reactance": lines[:, 3]}


def squared(z: complex) -> float:
    return z.real**2 + z.imag**2


def read_complex(x: Vector, start: int, target: np.ndarray, first: int) -> None:
    """Fill the target from its position `first` on. From `start` on, x holds the real parts, then the imaginary."""
    count = len(target) - first
    for i in range(count):
        target[first + i] = complex(x[start + i], x[start + count + i])


def find_currents(grid: Any) -> None:
    """I = Y V"""
    for k in range(len(grid.I)):
        grid.I[k] = 0j
    for entry in range(len(grid.Y)):
        grid.I[grid.rows[entry]] += grid.Y[entry] * grid.V[grid.columns[entry]]


def find_currents_at(grid: Any, frequency: float) -> None:
    """The same from Ohm's law for each line, whose reactance grows with the frequency."""
    for k in range(len(grid.I)):
        grid.I[k] = 0j
    for line in range(len(grid.ends)):
        k, m = grid.ends[line, 0], grid.ends[line, 1]
        current = _quotient(grid.V[k] - grid.V[m], complex(grid.resistance[line], frequency * grid.reactance[line]))
        grid.I[k] += current
        grid.I[m] -= current


def _quotient(a: complex, b: complex) -> complex:
    """a / b. It is not finite if b is 0, where the operator would raise an error."""
    product, scale = a * b.conjugate(), 1 / np.float64(squared(b))
    return complex(product.real * scale, product.imag * scale)


def demand(grid: Any, k: int) -> complex:
    """A load that depends on the voltage: P |V|^α + j Q |V|^β."""
    load, alpha, beta = grid.load[k], grid.alpha[k], grid.beta[k]
    if alpha == beta == 0:
        return load
    log_voltage = np.log(squared(grid.V[k])) / 2
    return complex(load.real * math.exp(alpha * log_voltage), load.imag * math.exp(beta * log_voltage))


def current_mismatches(grid: Any, first: int, h: Vector) -> None:
    """Begin h with the real parts of I - conj(S / V), from bus `first` on, and then with the imaginary parts."""
    count = len(grid.V) - first
    for i in range(count):
        mismatch = grid.I[first + i] - _quotient(grid.S[first + i], grid.V[first + i]).conjugate()
        h[i], h[count + i] = mismatch.real, mismatch.imag


def power_mismatch(grid: Any, first: int) -> float:
    """The sum of |S - V conj(I)|^2, from bus `first` on."""
    total = 0.0
    for k in range(first, len(grid.V)):
        total += squared(grid.S[k] - grid.V[k] * grid.I[k].conjugate())
    return total


def total(powers: np.ndarray) -> complex:
    result = 0j
    for power in powers:
        result += power
    return result
