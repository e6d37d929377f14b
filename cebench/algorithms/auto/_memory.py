"""The memory that lets a run pay for each point once: a hash table, in which a new point displaces an old one."""

import math
from typing import Any, TypeAlias

import numpy as np

from cebench.core.evaluator.compiled import State, running
from cebench.jit.decorators import inline
from cebench.jit.pointers import view
from cebench.jit.rng import STRIDE
from cebench.jit.simd import inner
from cebench.support.arrays import Matrix, Vector

Memory: TypeAlias = Any
"""A numpy record of type _MEMORY.

It also counts the points `recalled` from the table, and holds the count of evaluations at which the search must stop.
"""

_MEMORY = np.dtype([(name, np.int64) for name in ("address", "rows", "last", "recalled", "most_recalled")], align=True)
_MEMORY_DOUBLES = 2**17


def new_memory(ev: State, width: int, choices: float = math.inf) -> tuple[Memory, Matrix]:
    """The record, and the table that must outlive it, for a problem that has so many different points.

    A point has `width` numbers. The table's last row holds the weights of the hash.
    """
    table = np.full((_MEMORY_DOUBLES // width + 2, width), math.nan)
    table[-1] = 1e-3 / np.sqrt(np.arange(width) + math.pi)
    most_recalled = min(3 * int(ev["budget"]) + 10_000, 1000 * choices)
    return np.array([(table.ctypes.data, len(table) - 1, ev["budget"], 0, most_recalled)], _MEMORY)[0], table


@inline
def goes_on(ev: State, memory: Memory) -> bool:
    """A run ends at its budget, or once it keeps asking for points that it knows, as it will among a few integers."""
    return running(ev) and ev.evaluations < memory.last and memory.recalled < memory.most_recalled


@inline
def row_for(memory: Memory, x: Vector, width: int) -> Vector:
    """The row in which x belongs. It may hold another point, or none."""
    weights = view(memory.address + 8 * width * memory.rows, len(x))
    hashed = np.float64(inner(x, weights)).view(np.uint64) * STRIDE
    place = np.int64(((hashed ^ (hashed >> np.uint64(32))) * STRIDE) >> np.uint64(32)) * memory.rows >> 32
    return view(memory.address + 8 * width * place, width)
