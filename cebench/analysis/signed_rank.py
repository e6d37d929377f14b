"""Wilcoxon's signed-rank test between two labels across problems, as in section 3.1.3 of Demšar, JMLR 7 (2006)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from cebench.analysis.summary import Standing, distinct_levels

_MOST_EXACT = 200


@dataclass(frozen=True)
class SignedRanks:
    """The sums of the ranks of the problems on which a label is better (R+) and worse (R−), and the two-sided p."""

    plus: float
    minus: float
    p: float


def _p(ranks: Sequence[float], gap: float) -> float:
    """The share of all ways to give the ranks signs in which R+ and R− lie at least `gap` apart."""
    if len(ranks) > _MOST_EXACT:
        return 2 * float(stats.norm.sf(gap / math.hypot(*ranks)))
    chances = np.ones(1)  # of each value of 2 R+, which is a whole number
    for rank in ranks:
        padding = np.zeros(round(2 * rank))
        chances = (np.append(chances, padding) + np.append(padding, chances)) / 2
    return min(1.0, float(chances[np.abs(np.arange(len(chances)) - sum(ranks)) >= gap].sum()))


def signed_ranks(pairs: Sequence[tuple[Standing, Standing]]) -> SignedRanks:
    """Each pair has the label's and the reference's standing on one problem.

    A difference in feasibility outranks any in f. Ties share their ranks evenly, and an odd one is ignored.
    """
    sides = [(ours.against(theirs), ours, theirs) for ours, theirs in pairs]
    ties = [pair for pair in sides if not pair[0]]
    kept = [pair for pair in sides if pair[0]] + ties[len(ties) % 2 :]
    sizes = [
        (0.0, 0.0) if not side else (2.0, abs(a.kind - b.kind)) if a.kind != b.kind else (1.0, abs(a.value - b.value))
        for side, a, b in kept
    ]
    ranks, signs = stats.rankdata(distinct_levels(sizes)), np.array([side for side, *_ in kept])
    plus, minus = (float(ranks[signs == side].sum() + ranks[signs == 0].sum() / 2) for side in (1, -1))
    return SignedRanks(plus, minus, _p(ranks[signs != 0].tolist(), abs(plus - minus)))
