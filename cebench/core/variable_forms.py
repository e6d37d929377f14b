"""The ways in which users write bounds and listed values, and what can be wrong with a variable."""

import math
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import islice
from typing import Any

import numpy as np

from cebench.support.arrays import Matrix

MOST_VARIABLES = 10_000
PAIRS = "If you meant all lower bounds and then all upper ones, write bounds=list(zip(lower, upper))"


def as_pairs(bounds: Any, n: int) -> Any:
    """A list of pairs from SciPy's Bounds or any iterable. Bounds that are single numbers hold for n variables."""
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        pairs = list(zip(*(ends.ravel().tolist() for ends in np.broadcast_arrays(bounds.lb, bounds.ub)), strict=True))
        return pairs * max(n, 1) if len(pairs) == 1 else pairs
    if isinstance(bounds, Sequence | Set | Mapping) or hasattr(bounds, "__array__") or not isinstance(bounds, Iterable):
        return bounds
    return list(islice(bounds, MOST_VARIABLES + 1))


def box_of(bounds: Any) -> Matrix:
    """The lower bounds and the upper ones as two rows, with infinity for None. Raises ValueError with the cause."""
    try:
        box = np.array(bounds, dtype=float)
    except (TypeError, ValueError):
        box = np.empty(0)
    if box.ndim > 2 and box.shape[-1] == 2:
        raise ValueError(
            "x is a flat list of variables, so write bounds=np.reshape(bounds, (-1, 2)), "
            f"and x.reshape{box.shape[:-1]} in your functions"
        )
    if box.ndim != 2 or box.shape[1] != 2 or not len(box):
        hint = f". {PAIRS}" * (box.ndim == 2 and len(box) == 2)
        raise ValueError("bounds must be a list of (lower, upper), one for each variable" + hint)
    if np.isnan(box).any():
        box = np.where(np.equal(np.array(bounds, object), np.array(None)), [-math.inf, math.inf], box)
    return box.T.copy()


def is_words(listed: Any) -> bool:
    """Whether listed values are named choices. A number in quotes stays a number."""
    if not isinstance(listed, list | tuple | np.ndarray) or not all(isinstance(item, str) for item in listed):
        return False
    try:
        np.array(listed, float)
    except ValueError:
        return True
    return False


def onto_bounds(listed: Sequence[float], low: float, high: float) -> list[float]:
    """The values, with any that passes a bound by round-off alone moved onto it, as 0.1 + 0.2 passes 0.3."""
    within = (min(max(value, low), high) for value in listed)
    return [new if math.isclose(new, old, rel_tol=1e-15) else old for new, old in zip(within, listed, strict=True)]


def domain_fault(name: str, low: float, high: float, whole: bool, listed: Sequence[float]) -> str | None:
    """What is wrong with a variable's bounds, or with its being whole or taking listed values within them."""
    if not all(map(math.isfinite, listed)):
        return f"the values of {name} must be finite"
    if math.isnan(low) or math.isnan(high):
        return f"the bounds of {name} must be numbers, not ({low:g}, {high:g}). For no bound, write inf or -inf"
    if low > high:
        return f"the bounds of {name} are swapped: {low:.15g} is above {high:.15g}"
    if low == math.inf or high == -math.inf:
        return f"no number lies within the bounds of {name}, ({low:g}, {high:g}). For no bounds, write -inf and inf"
    if math.isfinite(low) and math.isfinite(high) and math.isinf(high - low):
        return f"the bounds of {name} are too far apart, ({low:g}, {high:g}). For no bounds, write -inf and inf"
    if whole and listed:
        return f"{name} cannot both be an integer and take listed values. Keep the values"
    if whole and np.ceil(low) > high:
        return f"{name} is an integer, but there is none from {low:.15g} to {high:.15g}"
    for value in listed:
        if not low <= value <= high:
            return f"the value {value:.16g} of {name} is outside its bounds ({low:.16g}, {high:.16g})"
    return None
