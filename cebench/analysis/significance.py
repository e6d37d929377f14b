"""Tests between labels: on one problem, and across problems. docs/guides/analysis.md states the rules.

Across problems this follows Demšar, Statistical comparisons of classifiers over multiple data sets, JMLR 7 (2006).
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import stats

from cebench.analysis.corrections import corrected
from cebench.analysis.rank_sum import rank_sum_p
from cebench.analysis.selection import Block, common_block
from cebench.analysis.signed_rank import SignedRanks, signed_ranks
from cebench.analysis.summary import Standing, Summary, distinct_levels, tied_levels
from cebench.store.records import Run

ALPHA = 0.05


def holm(p_values: Sequence[float]) -> list[float]:
    return corrected(p_values, "holm")


@dataclass(frozen=True)
class Test:
    """One label against the reference on one problem.

    Attributes:
        p: Of the two-sided rank-sum test; or of Welch's t, where a side is printed.
        a12: The chance that a run of the label beats one of the reference, with ties as half. Welch's t has none.
        ahead: Whether the label is the better, significantly or not.
        adjusted: p after the correction for the number of tests.
        mark: + if the label is significantly better, - if worse, else =.
    """

    p: float
    a12: float | None
    ahead: bool
    adjusted: float = 1.0
    mark: str = "="


def _as_rounded_by(summary: Summary, other: Summary) -> list[Run]:
    """The runs, where each that the other side's file would have printed as one of its own values has that value."""
    if (slack := other.rounding("best")) <= summary.rounding("best"):
        return summary.ranked
    return [
        replace(run, f=next((f for f in other.values if abs(f - run.f) < slack), run.f)) if run.f is not None else run
        for run in summary.ranked
    ]


def rank_sum(ours: Summary, theirs: Summary) -> Test:
    levels = tied_levels(_as_rounded_by(ours, theirs) + _as_rounded_by(theirs, ours), ours.sign)
    m, n = len(ours.ranked), len(theirs.ranked)
    a12 = (float(stats.rankdata(levels)[m:].sum()) - n * (n + 1) / 2) / (m * n)
    return Test(rank_sum_p(levels[:m], levels[m:], two_sided=True), a12, a12 > 0.5)


def welch(ours: Summary, theirs: Summary) -> Test | None:
    """On the means, brought as near as a printed one's last digit allows.

    None unless each side has a mean and a deviation, of two runs or more that are all feasible.
    """
    sides = []
    for one in (ours, theirs):
        standing, std, runs = one.standing("mean"), one.get("std"), one.cell.runs if one.figures else len(one.values)
        if standing is None or standing.kind or std is None or runs < 2 or not math.isfinite(standing.value + std):
            return None
        sides.append((standing, std, runs))
    (a, std_a, m), (b, std_b, n) = sides
    if not (side := a.against(b)):
        return Test(1.0, None, False)
    gap, scale = abs(a.value - b.value) - a.rounding - b.rounding, max(std_a, std_b)
    if not scale:
        return Test(0.0, None, side > 0)
    test = stats.ttest_ind_from_stats(gap / scale, std_a / scale, m, 0.0, std_b / scale, n, equal_var=False)
    return Test(float(test.pvalue), None, side > 0)


def reference(summaries: Mapping[tuple[str, str], Summary]) -> str:
    """The first label that has results on a problem where another has too, and printed ones last; else the first."""
    finished = [place for place, summary in summaries.items() if summary.ranked]
    finished += [place for place, summary in summaries.items() if summary.figures]
    labels_on = Counter(problem for problem, _ in finished)
    return next((label for problem, label in finished if labels_on[problem] > 1), next(iter(summaries))[1])


def rank_sums(
    summaries: Mapping[tuple[str, str], Summary], against: str, alpha: float, correction: str = "holm"
) -> dict[tuple[str, str], Test]:
    """A test for each (problem, label) that can have one against the reference. They are corrected as one family."""
    tests = {
        (problem, label): test
        for (problem, label), ours in summaries.items()
        if label != against and (theirs := summaries.get((problem, against)))
        if (test := rank_sum(ours, theirs) if ours.ranked and theirs.ranked else welch(ours, theirs))
    }
    adjusted = corrected([test.p for test in tests.values()], correction)
    return {
        place: replace(test, adjusted=p, mark="=" if p >= alpha else "+" if test.ahead else "-")
        for (place, test), p in zip(tests.items(), adjusted, strict=True)
    }


def across_problems(
    summaries: Mapping[tuple[str, str], Summary], against: str, statistic: str, correction: str = "holm"
) -> dict[str, SignedRanks]:
    """The signed-rank test of each label that shares two problems or more with the reference, with p corrected."""
    pairs: dict[str, list[tuple[Standing, Standing]]] = {}
    standings = {place: standing for place, one in summaries.items() if (standing := one.standing(statistic))}
    for (problem, label), ours in standings.items():
        if label != against and (theirs := standings.get((problem, against))):
            pairs.setdefault(label, []).append((ours, theirs))
    tests = {label: signed_ranks(own) for label, own in pairs.items() if len(own) > 1}
    adjusted = corrected([test.p for test in tests.values()], correction)
    return {label: replace(test, p=p) for (label, test), p in zip(tests.items(), adjusted, strict=True)}


def least_p(ours: int, theirs: int) -> float:
    """The p-value when every run of one side beats every run of the other, and no two are tied."""
    return 2 / math.comb(ours + theirs, ours)


def sign_test(wins: int, losses: int, ties: int) -> float:
    """Two-sided. Ties speak for equality, so Demšar splits them evenly and ignores an odd one."""
    trials = wins + losses + ties // 2 * 2
    return float(stats.binomtest(wins + ties // 2, trials).pvalue) if trials else 1.0


@dataclass(frozen=True)
class Ranking:
    """Labels ranked on each problem.

    Attributes:
        block: The labels and problems that take part.
        mean_ranks: By label, best first. 1 is the best possible.
        statistic: Friedman's χ², corrected for ties; None for two labels, where p is the exact sign test's.
        p: For the hypothesis that all labels are alike; None with one label or one problem.
        by: "median" for the median run, or "mean".
    """

    block: Block
    mean_ranks: dict[str, float]
    statistic: float | None = None
    p: float | None = None
    by: str = "median"

    @property
    def basis(self) -> str:
        return "the median run" if self.by == "median" else "the mean"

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

    def post_hoc(self, against: str, correction: str = "holm") -> dict[str, float]:
        """For each other label, the p-value of its mean rank against the reference's, after the correction.

        None is below the p of all labels together, since a pair counts only once that test has found a difference.
        """
        if self.p is None or against not in self.mean_ranks:
            return {}
        gaps = {label: rank - self.mean_ranks[against] for label, rank in self.mean_ranks.items() if label != against}
        if len(gaps) == 1:
            return dict.fromkeys(gaps, self.p)
        p_values = [2 * float(stats.norm.sf(abs(gap) / self._standard_error)) for gap in gaps.values()]
        return {label: max(p, self.p) for label, p in zip(gaps, corrected(p_values, correction), strict=True)}


def ranked_by(summaries: Mapping[tuple[str, str], Summary]) -> str:
    """The median run, unless there are printed means to compare with."""
    return "mean" if any("mean" in summary.figures for summary in summaries.values()) else "median"


def _ranks(standings: Sequence[Standing]) -> list[float]:
    """Tied labels share their ranks. A rounded figure ties with each value that it may stand for."""
    if not any(standing.rounding for standing in standings):
        return stats.rankdata(distinct_levels([standing[:2] for standing in standings])).tolist()
    return [(len(standings) + 1 - sum(map(one.against, standings))) / 2 for one in standings]


def friedman(summaries: Mapping[tuple[str, str], Summary], by: str | None = None) -> Ranking:
    by = by or ranked_by(summaries)
    standings = {place: standing for place, summary in summaries.items() if (standing := summary.standing(by))}
    block = common_block(standings)
    if not block.labels:
        return Ranking(block, {}, by=by)
    ranks = np.array([_ranks([standings[problem, label] for label in block.labels]) for problem in block.problems])
    means = dict(sorted(zip(block.labels, ranks.mean(axis=0).tolist(), strict=True), key=lambda item: item[1]))
    if min(ranks.shape) < 2:
        return Ranking(block, means, by=by)
    if len(means) == 2:
        p = sign_test(*(int(np.sum(ranks[:, 0] == rank)) for rank in (1, 2, 1.5)))
        return Ranking(block, means, p=p, by=by)
    statistic, p = stats.friedmanchisquare(*ranks.T) if np.ptp(ranks) else (0.0, 1.0)
    statistic = max(float(statistic), 0.0)  # round-off can take 0 below itself, where p is NaN
    return Ranking(block, means, statistic, float(p) if statistic else 1.0, by)
