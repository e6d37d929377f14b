"""Where points are drawn, and what a variable's range is, when a bound is infinite."""

from collections.abc import Sequence

import numpy as np

from cebench.support.arrays import Vector


def centre(lower: Vector, upper: Vector, start: Sequence[float] | Vector | None) -> Vector:
    """The point within the bounds that is nearest to the start, or else to 0."""
    return np.clip(np.zeros(len(lower)) if start is None else np.asarray(start, float), lower, upper)


def region(
    lower: Vector, upper: Vector, start: Sequence[float] | Vector | None, reach: float = 10.0
) -> tuple[Vector, Vector]:
    """The bounds of a variable that has two. Any other lies within `reach` times max(|c|, 1) of its centre c.

    >>> np.array(region(np.array([0, -np.inf, 0]), np.array([np.inf, np.inf, 500]), [3, 0, 1])).T.tolist()
    [[0.0, 33.0], [-10.0, 10.0], [0.0, 500.0]]
    """
    middle, bounded = centre(lower, upper, start), np.isfinite(lower) & np.isfinite(upper)
    radius = np.where(bounded, np.inf, reach * np.clip(np.abs(middle), 1.0, 1e300))
    return np.maximum(lower, middle - radius), np.minimum(upper, middle + radius)
