"""Tests between labels: on one problem, and across problems. docs/guides/analysis.md states the rules.

Across problems this follows Demšar, Statistical comparisons of classifiers over multiple data sets, JMLR 7 (2006).
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import stats

from cebench.analysis.rank_sum import rank_sum_p
from cebench.analysis.selection import Block, common_block
from cebench.analysis.summary import Summary, tied_levels

ALPHA = 0.05


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's adjusted p-values, in the order given."""
    adjusted, floor = [1.0] * len(p_values), 0.0
    for place, position in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        floor = adjusted[position] = max(floor, min(1.0, (len(p_values) - place) * p_values[position]))
    return adjusted


@dataclass(frozen=True)
class Test:
    """One label against the reference on one problem.

    Attributes:
        p: Of the two-sided rank-sum test.
        a12: The chance that a run of the label beats one of the reference, with ties as half.
        adjusted: p after Holm's correction.
        mark: + if the label is significantly better, - if worse, else =.
    """

    p: float
    a12: float
    adjusted: float = 1.0
    mark: str = "="


def rank_sum(ours: Summary, theirs: Summary) -> Test:
    levels = tied_levels(ours.ranked + theirs.ranked, ours.sign)
    m, n = len(ours.ranked), len(theirs.ranked)
    wins = float(stats.rankdata(levels)[m:].sum()) - n * (n + 1) / 2
    return Test(rank_sum_p(levels[:m], levels[m:], two_sided=True), wins / (m * n))


def reference(summaries: Mapping[tuple[str, str], Summary]) -> str:
    """The first label that has runs on a problem where another has too; else the first."""
    finished = [place for place, summary in summaries.items() if summary.ranked]
    labels_on = Counter(problem for problem, _ in finished)
    return next((label for problem, label in finished if labels_on[problem] > 1), next(iter(summaries))[1])


def rank_sums(summaries: Mapping[tuple[str, str], Summary], against: str, alpha: float) -> dict[tuple[str, str], Test]:
    """A test for each (problem, label) where both it and the reference have runs. They are corrected as one family."""
    tests = {
        (problem, label): rank_sum(ours, theirs)
        for (problem, label), ours in summaries.items()
        if label != against and ours.ranked and (theirs := summaries.get((problem, against))) and theirs.ranked
    }
    return {
        place: replace(test, adjusted=p, mark="=" if p >= alpha else "+" if test.a12 > 0.5 else "-")
        for (place, test), p in zip(tests.items(), holm([test.p for test in tests.values()]), strict=True)
    }


def least_p(ours: int, theirs: int) -> float:
    """The p-value when every run of one side beats every run of the other, and no two are tied."""
    return 2 / math.comb(ours + theirs, ours)


def sign_test(wins: int, losses: int, ties: int) -> float:
    """Two-sided. Ties speak for equality, so Demšar splits them evenly and ignores an odd one."""
    trials = wins + losses + ties // 2 * 2
    return float(stats.binomtest(wins + ties // 2, trials).pvalue) if trials else 1.0


@dataclass(frozen=True)
class Ranking:
    """Labels ranked on each problem by their median run.

    Attributes:
        block: The labels and problems that take part.
        mean_ranks: By label, best first. 1 is the best possible.
        statistic: Friedman's χ², corrected for ties; None for two labels, where p is the exact sign test's.
        p: For the hypothesis that all labels are alike; None with one label or one problem.
    """

    block: Block
    mean_ranks: dict[str, float]
    statistic: float | None = None
    p: float | None = None

    @property
    def _standard_error(self) -> float:
        k = len(self.mean_ranks)
        return math.sqrt(k * (k + 1) / (6 * len(self.block.problems)))

    def critical_difference(self, alpha: float) -> float:
        """Nemenyi's: the least difference of mean ranks that is significant among all pairs."""
        q = stats.studentized_range.ppf(1 - alpha, len(self.mean_ranks), math.inf) / math.sqrt(2)
        return float(q) * self._standard_error

    def groups(self, alpha: float) -> list[list[str]]:
        """The longest stretches of labels that cannot be told apart, best first. A label alone is one too."""
        ranks = self.mean_ranks
        if self.p is None or self.p >= alpha:
            return [list(ranks)]
        reach = self.critical_difference(alpha) if len(ranks) > 2 else 0.0
        groups: list[list[str]] = []
        for first in ranks.values():
            group = [label for label, rank in ranks.items() if first <= rank <= first + reach]
            if not groups or group[-1] != groups[-1][-1]:
                groups.append(group)
        return groups

    def post_hoc(self, against: str) -> dict[str, float]:
        """For each other label, the p-value of its mean rank against the reference's, after Holm's correction.

        None is below the p of all labels together, since a pair counts only once that test has found a difference.
        """
        if self.p is None or against not in self.mean_ranks:
            return {}
        gaps = {label: rank - self.mean_ranks[against] for label, rank in self.mean_ranks.items() if label != against}
        if len(gaps) == 1:
            return dict.fromkeys(gaps, self.p)
        p_values = [2 * float(stats.norm.sf(abs(gap) / self._standard_error)) for gap in gaps.values()]
        return {label: max(p, self.p) for label, p in zip(gaps, holm(p_values), strict=True)}


def friedman(summaries: Mapping[tuple[str, str], Summary]) -> Ranking:
    block = common_block(place for place, summary in summaries.items() if summary.ranked)
    if not block.labels:
        return Ranking(block, {})
    rows = [[summaries[problem, label] for label in block.labels] for problem in block.problems]
    ranks = stats.rankdata([tied_levels([one.median_run() for one in row], row[0].sign) for row in rows], axis=1)
    means = dict(sorted(zip(block.labels, ranks.mean(axis=0).tolist(), strict=True), key=lambda item: item[1]))
    if min(ranks.shape) < 2:
        return Ranking(block, means)
    if len(means) == 2:
        return Ranking(block, means, p=sign_test(*(int(np.sum(ranks[:, 0] == rank)) for rank in (1, 2, 1.5))))
    statistic, p = stats.friedmanchisquare(*ranks.T) if np.ptp(ranks) else (0.0, 1.0)
    statistic = max(float(statistic), 0.0)  # round-off can take 0 below itself, where p is NaN
    return Ranking(block, means, statistic, float(p) if statistic else 1.0)
