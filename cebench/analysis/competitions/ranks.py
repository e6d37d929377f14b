"""Ranks as the organisers give them: problem by problem, with ties sharing the better rank, and then summed."""

import math
import operator
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from cebench.analysis.competitions.field import Competitor

T = TypeVar("T")

TIE = 1e-8
"""Two figures tie if they differ by at most this share of their size. Two values of f below 1 tie within TIE itself."""


def shared_ranks(items: Sequence[T], beats: Callable[..., bool] = operator.lt) -> list[int]:
    """The lowest is first. Ties share the better rank: 1, 1, 1, 4."""
    return [1 + sum(beats(other, item) for other in items) for item in items]


class Criterion(NamedTuple):
    """An order of the methods on one problem.

    Attributes:
        needs: The statistics without which a method cannot be ranked.
        compares: Gives, from a method's statistics, the names of those that decide, in turn.
    """

    name: str
    needs: tuple[str, ...]
    compares: Callable[[dict[str, float]], tuple[str, ...]]


Interval: TypeAlias = tuple[float, float]


def _interval(one: Competitor, problem: str, statistic: str) -> Interval:
    """A figure, to be minimised, widened so that the figures that tie with it overlap it."""
    value = one.statistics[problem][statistic]
    if statistic == "feasible_rate":
        value, half = -value, TIE / 2
    elif statistic.endswith("_v"):
        half = (TIE / 2 + one.v_rounding) * value
    else:
        half = TIE / 2 * max(abs(value), 1) + one.f_rounding
    return (value - half, value + half) if math.isfinite(value) else (value, value)


def _beats(one: list[Interval], other: list[Interval]) -> bool:
    for (low, high), (other_low, other_high) in zip(one, other, strict=False):
        if high < other_low or other_high < low:
            return high < other_low
    return False


def ranks_on(problem: str, field: Sequence[Competitor], criterion: Criterion) -> list[int]:
    keys = [[_interval(one, problem, name) for name in criterion.compares(one.statistics[problem])] for one in field]
    return shared_ranks(keys, _beats)


def rank_sums(problems: Sequence[str], field: Sequence[Competitor], criteria: Sequence[Criterion]) -> list[int]:
    """For each competitor, the sum of its ranks by these criteria on these problems."""
    ranks = [ranks_on(problem, field, criterion) for problem in problems for criterion in criteria]
    return [sum(own) for own in zip(*ranks, strict=True)]
