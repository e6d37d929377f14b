"""Compiles a formula of z = x - o. The code serves the organisers' data and every generated instance of one size."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any, Protocol

import numpy as np

from cebench.core.problem import Problem
from cebench.jit.vectors import LANES, difference, matrix_memory, matrix_room, multiplied, offset, store
from cebench.problems.scalable.terms import Functions
from cebench.support.arrays import Vector


class Data(Protocol):
    def arrays(self) -> Mapping[str, np.ndarray]:
        """The shift o, of which a problem takes the first n numbers, and then each matrix."""


@cache
def _compiled(formula: Callable[..., Functions], n: int, matrices: int, objective: bool) -> int:
    """The address of a C function (x, out, memory). LLVM drops what f, or the constraints, do not need."""
    from cebench.jit.linking import machine_code

    def emit(builder: Any, x: Any, out: Any, memory: Any) -> None:
        *places, o = (offset(builder, memory, k * matrix_room(n)) for k in range(matrices + 1))
        f, g, h = formula(difference(builder, x, o, n), *(partial(multiplied, place) for place in places))
        store(builder, [f] if objective else [*g, *h], out)

    return machine_code(3, emit)


def _aligned(values: Vector) -> Vector:
    """A copy in which no block lies across two cache lines."""
    room = np.empty(len(values) + LANES)
    copy = room[-room.ctypes.data // 8 % LANES :][: len(values)]
    copy[:] = values
    return copy


@dataclass(frozen=True, eq=False)
class Shifted:
    """A problem's `functions`.

    Attributes:
        formula: Takes z, and a Rotation for each matrix.
        counts: How many g and h it gives.
        row_vectors: Whether a rotation is z M, and not M z.
    """

    formula: Callable[..., Functions]
    n: int
    counts: tuple[int, int]
    data: Data
    row_vectors: bool

    def c_functions(self, n: int) -> tuple[Any, Any]:
        from cebench.jit.linking import bound

        o, *matrices = self.data.arrays().values()
        memory = _aligned(np.concatenate([*(matrix_memory(M.T if self.row_vectors else M) for M in matrices), o[:n]]))
        f, constraints = (_compiled(self.formula, n, len(matrices), objective) for objective in (True, False))
        return bound(f, memory), bound(constraints, memory)

    def __call__(self, x: Vector) -> tuple[float, Vector, Vector]:
        from cebench.core.point_values import values_at

        return values_at(self._problem, x)

    @cached_property
    def _problem(self) -> Problem:
        """The functions alone, without a box."""
        return Problem("shifted", [(0, 0)] * self.n, functions=self, compile=True)
