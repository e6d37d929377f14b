"""The rank-sum (Mann-Whitney) test, exact under ties.

If two samples are alike, each way of dealing their pooled runs into them is as likely as any other. p is the share of
those ways that give a rank sum as extreme as ours. The normal approximation makes it far too small where most runs are
tied, as they are once a method solves a problem.
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import stats

from cebench.support.arrays import Matrix, Vector

_MOST_WORK = 2e8
"""A bound on the additions of one exact test. It admits 70 runs against 70, and many more if most are tied."""


def _doubled_ranks(sizes: Sequence[int]) -> list[int]:
    """Twice the mean rank of each group of tied runs, which is a whole number."""
    return (2 * np.cumsum(sizes) - np.array(sizes) + 1).tolist()


@lru_cache(maxsize=1024)
def _chances(size: int, share: float) -> Vector:
    return stats.binom.pmf(np.arange(size + 1), size, share)


def _with_group(table: Matrix, chances: Vector, score: int, count: int) -> Matrix:
    """table[k, s] is the chance that the sample has k runs so far, whose scores add up to s. Scores must not fall."""
    rows = min(len(table) + len(chances) - 1, count + 1)
    grown = np.zeros((rows, (rows - 1) * score + 1))
    for taken, chance in enumerate(chances[:rows]):
        part = table[: rows - taken, : grown.shape[1] - taken * score]
        grown[taken : taken + len(part), taken * score : taken * score + part.shape[1]] += chance * part
    return grown


@lru_cache(maxsize=64)
def _distribution(sizes: tuple[int, ...], count: int) -> tuple[Vector, Vector] | None:
    """Twice the rank sums that `count` runs can have, and their chances. None if that takes too long.

    Each run joins the sample by a toss of its own, and the outcomes with `count` runs are kept. The largest group
    needs no pass over the table, since it supplies whatever the others leave.
    """
    *others, (largest, its_rank) = sorted(zip(sizes, _doubled_ranks(sizes), strict=True))
    others.sort(key=lambda group: group[1])
    share, rest, base = count / sum(sizes), sum(sizes) - largest, others[0][1]
    step = math.gcd(*(rank - base for _, rank in others)) or 1
    most = min(count, rest)
    if rest * most * (most * (others[-1][1] - base) // step + 1) > _MOST_WORK:
        return None
    table = np.ones((1, 1))
    for size, rank in others:
        table = _with_group(table, _chances(size, share), (rank - base) // step, count)
    taken, scores = np.nonzero(table)
    chances = table[taken, scores] * np.append(_chances(largest, share), np.zeros(count))[count - taken]
    by_sum = np.bincount(taken * base + scores * step + (count - taken) * its_rank, chances)
    sums = np.flatnonzero(by_sum)
    return sums.astype(float), by_sum[sums] / by_sum.sum()


def rank_sum_p(ours: Sequence[int], theirs: Sequence[int], two_sided: bool) -> float:
    """The chance of a rank sum as high as ours or, if two-sided, as far from its mean. Equal levels are tied.

    >>> round(rank_sum_p([0, 0, 0, 0, 1], [0] * 30, two_sided=True), 3)
    0.143
    """
    levels, sizes = zip(*sorted(Counter([*ours, *theirs]).items()), strict=True)
    if len(sizes) == 1:
        return 1.0
    smaller, sign = (ours, 1) if len(ours) <= len(theirs) else (theirs, -1)
    if not (exact := _distribution(sizes, len(smaller))):
        side = "two-sided" if two_sided else "greater"
        return float(stats.mannwhitneyu(ours, theirs, alternative=side, method="asymptotic").pvalue)
    (sums, chances), ranks = exact, dict(zip(levels, _doubled_ranks(sizes), strict=True))
    mean = len(smaller) * (sum(sizes) + 1)
    gaps, observed = sign * (sums - mean), sign * (sum(ranks[level] for level in smaller) - mean)
    return min(1.0, float(chances[np.abs(gaps) >= abs(observed) if two_sided else gaps >= observed].sum()))
