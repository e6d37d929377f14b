"""CEC 2020: the settings of the guidelines, and their weighted score."""

import math
from collections.abc import Sequence

from cebench.analysis.competitions.field import Competitor, Statistics
from cebench.analysis.competitions.protocol import Protocol

# The guidelines put the problems into five classes: up to 10, 30, 50 and 150 variables, and more.
_LARGER = {2: (2, 16, 26, 33, *range(44, 51)), 3: (6, 7), 4: (34, *range(37, 44), *range(51, 58)), 5: (35, 36)}
_BUDGETS = {1: 100_000, 2: 200_000, 3: 400_000, 4: 800_000, 5: 1_000_000}
CLASSES = {f"rc{k:02}": next((c for c, numbers in _LARGER.items() if k in numbers), 1) for k in range(1, 58)}
"""A problem's weight in the score is in proportion to its class."""

CEC2020 = Protocol(
    2020, "(?P<heading>rc[0-9]{2})", 57, lambda case: _BUDGETS[CLASSES[case.problem]], tuple(range(10, 101, 10)), 7
)

SHARES = {"best": 0.5, "mean": 0.3, "median": 0.2}


def _result(statistics: Statistics, name: str, digits: int) -> tuple[float, float] | None:
    """(f, v), where only a feasible result needs an f. A feasible mean cannot leave out a failed run."""
    f, v = (float(f"{statistics.get(key, math.inf):.{digits}g}") for key in (name, f"{name}_v"))
    if v == 0 and (f == math.inf or (name == "mean" and statistics["feasible_rate"] < 1)):
        return None
    return (f, v) if v < math.inf else None


def _normalised(pairs: Sequence[tuple[float, float] | None]) -> list[float]:
    """From 0 for the best to 1 for the worst. A method without a result gets 1, and does not affect the others."""
    worst_feasible = max((f for f, v in filter(None, pairs) if v == 0), default=0.0)
    adjusted = [None if not pair else worst_feasible + pair[1] if pair[1] else pair[0] for pair in pairs]
    known = [value for value in adjusted if value is not None]
    least, span = min(known, default=0.0), max(known, default=0.0) - min(known, default=0.0)
    return [1.0 if value is None else (value - least) / (span or 1) for value in adjusted]


def scores(field: Sequence[Competitor], problems: Sequence[str], digits: int = 17) -> list[dict[str, float]]:
    """Each competitor's scores for best, mean and median, and their total, from figures rounded to so many digits.

    The weights of the problems sum to 1, so on all 57 they are the official ones.
    """
    found = [dict.fromkeys(SHARES, 0.0) for _ in field]
    all_weights = sum(CLASSES[problem] for problem in problems)
    for problem in problems:
        for name in SHARES:
            pairs = [_result(one.statistics.get(problem, {}), name, digits) for one in field]
            for own, value in zip(found, _normalised(pairs), strict=True):
                own[name] += value * CLASSES[problem] / all_weights
    return [own | {"total": sum(share * own[name] for name, share in SHARES.items())} for own in found]
