"""What the problems of CEC 2020 share."""

from functools import partial
from typing import Any

import numpy as np

from cebench.core.problem import Problem
from cebench.problems.with_data import WithData
from cebench.support.arrays import Vector

real_world = partial(
    Problem,
    compile=True,
    source="Kumar, Wu, Ali, Mallipeddi, Suganthan and Das (2020), A test-suite of non-convex constrained optimization "
    "problems from the real-world and some baseline results; as computed by their code for CEC 2020",
)


class _NoFiles:
    def arrays(self) -> dict[str, np.ndarray]:
        return {}


def with_record(*functions: Any, counts: tuple[int, int], **fields: Any) -> WithData:
    """f, g and h that take x and a record of these fields, which they may write to. They need no data."""
    no_files: Any = _NoFiles()
    return WithData(*functions, counts=counts, data=no_files, prepare=lambda: fields)


def whole(t: float) -> float:
    """The nearest integer, with halves away from zero.

    A run has rounded its integers already. Rounding again gives the organisers' values at any x in their box.
    """
    return np.trunc(t) + np.trunc(2 * (t - np.trunc(t)))


def chosen(options: Vector, position: float) -> float:
    """The option at a position that counts from 1, or NaN if there is none."""
    k = whole(position)
    return options[int(k) - 1] if 1 <= k <= len(options) else np.nan


def moved(x: Vector, last: Vector) -> bool:
    """Whether x differs from the last point, which it then replaces. It lets f and the constraints share their work."""
    differs = False
    for j in range(len(x)):
        differs |= x[j] != last[j]
        last[j] = x[j]
    return differs
