"""Calls the functions of a problem with `vectorized=True` for a whole population."""

from typing import Any

import numpy as np

from cebench.core.cfuncs.user_python import PythonFunctions
from cebench.core.problem import Problem
from cebench.support.arrays import Matrix, Vector

_ROLES = ("inequalities", "equalities")


def _arrays(values: Any) -> list[np.ndarray]:
    return [np.asarray(item) for item in (values if isinstance(values, list | tuple) else [values])]


class VectorizedFunctions(PythonFunctions):
    """Constraints come as a list or an array, with a row for each point or for each constraint.

    A square one could be either, so a run's first point is evaluated alone, and its shapes settle it.
    """

    def __init__(self, problem: Problem, details: dict[str, Any] | None = None) -> None:
        super().__init__(problem, details)
        self._transposed: set[tuple[str, int]] = set()
        self._in_one_piece: set[str] = set()

    def _counted(self, g: Any, h: Any) -> tuple[Vector, Vector]:
        for role, values in zip(_ROLES, (g, h), strict=True):
            if len(_arrays(values)) == 1:  # so a longer list for more points has a row for each
                self._in_one_piece.add(role)
            self._transposed |= {
                (role, k) for k, item in enumerate(_arrays(values)) if item.ndim == 2 and len(item) != 1
            }
        return super()._counted(g, h)

    def at_once(self, xs: Matrix) -> Matrix | None:
        """A row for each point: f, each g and each h. None after an exception that counts as a failed point."""
        assert self.counts
        try:
            f, *returned = self._problem.constraints_at(xs)
            f = f if self._problem.objective is None else self._problem.objective(xs.copy())
        except Exception as error:
            if self._tolerates(error):
                return None
            raise
        g, h = (self._columns(*each, len(xs)) for each in zip(returned, _ROLES, self.counts, strict=True))
        self.scales.note_rows(g, h)
        f = np.asarray(f)
        if f.size != len(xs) or f.dtype.kind not in "fiu":
            raise self._misshapen("objective", f"{len(xs)} real numbers", [f], len(xs))
        return np.concatenate([f.reshape(-1, 1), g, h], axis=1, dtype=float)

    def _columns(self, values: Any, role: str, count: int, points: int) -> Matrix:
        items, out, at = _arrays(values), np.empty((points, count)), 0
        if role in self._in_one_piece and [item.shape for item in items] == [(count,)] * points:
            items = [np.array(items)]
        for k, item in enumerate(items):
            block = item.T if (role, k) in self._transposed else item[:, None] if item.ndim == 1 else item
            if block.shape == (1, points) and block.shape[1] > 1:  # a single constraint, as a row
                block = block.T
            if block.size:
                if (
                    block.ndim != 2
                    or len(block) != points
                    or at + block.shape[1] > count
                    or item.dtype.kind not in "fiu"
                ):
                    break
                out[:, at : at + block.shape[1]] = block
                at += block.shape[1]
        else:
            if at == count:
                return out
        raise self._misshapen(role, f"real numbers of shape ({points}, {count})", items, points)

    def _misshapen(self, role: str, expected: str, items: list[np.ndarray], points: int) -> TypeError:
        given = ", ".join(f"{item.dtype} of shape {item.shape}" for item in items[:5]) or "nothing"
        return TypeError(
            f"problem '{self._problem.name}': for x of shape ({points}, {self._problem.n}) its {role} must return "
            f"{expected}, not {given}. With vectorized=True the first variable is x[:, 0], and a sum needs axis=1"
        )
