"""The verdict on a printed figure that we recompute. docs/reference/tables.md states the rule.

A printed figure is itself a statistic of a few runs, so both sides are subject to chance.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from cebench.analysis.published import PrintedValue
from cebench.analysis.summary import ORDER_STATISTICS, STATISTICS, Summary, mean_and_std

LEVEL = 0.005
"""The chance, on each side, below which a difference counts."""
NEAR_OPTIMUM = 1e-6
"""A figure within this times max(1, |f|) of the optimum cannot tell methods apart."""
RANGES = 3
"""A single run counts as different once it is this many times the paper's range outside that range."""


class Verdict(StrEnum):
    EQUAL = "equal"
    CHANCE = "within chance"
    BETTER = "better"
    WORSE = "worse"


@dataclass(frozen=True)
class PrintedRange:
    """Bounds on all of a paper's runs, where lower is better. Our own spread cannot excuse a figure outside them."""

    best: float = -math.inf
    worst: float = math.inf

    @classmethod
    def of(cls, figures: Mapping[str, PrintedValue], sign: float, runs: int, optimum: float | None) -> "PrintedRange":
        """From the printed best and worst. Without a best, no run beat the optimum.

        Without a worst, none was worse than the one that would give the printed mean if all the others were the best.
        """

        def bound(statistic: str, side: int) -> float:
            cited = figures.get(statistic)
            return sign * cited.value + side * cited.half_unit if cited else side * math.inf

        best = bound("best", -1)
        if "best" not in figures and optimum is not None and sign * optimum <= bound("mean", 1):
            best = sign * optimum
        if "worst" in figures or math.isinf(best):
            return cls(best, bound("worst", 1))
        return cls(best, best + runs * (bound("mean", 1) - best))

    def narrow(self, verdict: Verdict, statistic: str, ours: float) -> Verdict:
        """The verdict, unless it is "within chance" and our figure is too far outside the range."""
        width = self.worst - self.best
        if verdict != Verdict.CHANCE or not width > 0:
            return verdict
        if statistic == "std":
            return Verdict.WORSE if ours > width else verdict
        margin = 0.0 if statistic in ("mean", "median") else RANGES * width
        return Verdict.WORSE if ours > self.worst + margin else Verdict.BETTER if ours < self.best - margin else verdict


def _log_choose(n: float, k: float) -> float:
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)


def chance_of_beating(count: int, ours: int, place: float, theirs: int) -> float:
    """The chance that at least `count` of our runs beat the place-th best of theirs, if all are alike.

    The number that do is beta-binomial, whatever the distribution of f.
    """
    total = _log_choose(ours + theirs, ours)
    return sum(
        math.exp(_log_choose(k + place - 1, k) + _log_choose(ours - k + theirs - place, ours - k) - total)
        for k in range(count, ours + 1)
    )


def judge_order(
    values: Sequence[float], infeasible: int, statistic: str, printed: float, slack: float, runs: int
) -> Verdict:
    """The verdict on a printed best, median or worst of `runs` runs. Lower is better."""
    values, place = sorted(values), {"best": 1, "median": (runs + 1) / 2, "worst": runs}[statistic]
    ours = len(values) + infeasible
    better = sum(value < printed - slack for value in values)
    worse = sum(value > printed + slack for value in values) + infeasible
    # Ranks cannot show that a printed best is too good for us, or a printed worst too bad: distance has to.
    middle = values[len(values) // 2]
    if chance_of_beating(worse, ours, runs + 1 - place, runs) < LEVEL or printed + slack < 2 * values[0] - middle:
        return Verdict.WORSE
    far_better = not infeasible and printed - slack > 2 * values[-1] - middle
    return Verdict.BETTER if far_better or chance_of_beating(better, ours, place, runs) < LEVEL else Verdict.CHANCE


def _within(low: float, high: float, printed: float) -> Verdict:
    """Lower is better."""
    return Verdict.WORSE if printed < low else Verdict.BETTER if printed > high else Verdict.CHANCE


def judge_mean(values: Sequence[float], printed: float, slack: float, runs: int) -> Verdict:
    """Whether a printed mean of `runs` runs is within three standard errors of ours. Lower is better."""
    mean, std = mean_and_std(values)
    assert mean is not None
    margin = 3 * (std or 0.0) * math.sqrt(1 / len(values) + 1 / runs) + slack
    return _within(mean - margin, mean + margin, printed) if math.isfinite(margin) else Verdict.WORSE


def _judge_std(values: Sequence[float], ours: float, cited: PrintedValue, runs: int) -> Verdict:
    round_off = 1e-12 * max(1.0, abs(values[0]))
    if (ours <= round_off) if cited.value == 0 else abs(ours - cited.value) <= cited.half_unit:
        return Verdict.EQUAL
    blocks = np.random.default_rng(0).choice(np.subtract(values, values[0]), (2000, runs))
    low, high = np.quantile(blocks.std(axis=1, ddof=1), [LEVEL, 1 - LEVEL])
    return _within(low / 2 - round_off, high * 2 + round_off, cited.value)


def judge(summary: Summary, cited: PrintedValue, runs: int, theirs: PrintedRange | None = None) -> Verdict | None:
    """Our figure against a printed one from `runs` runs, all feasible. None if we have no figure."""
    statistic, ours = cited.statistic, summary.get(cited.statistic)
    if not summary.ranked:
        return None
    if not summary.values or summary.is_infeasible(statistic):
        return Verdict.WORSE
    if ours is None:
        return None
    of_f = statistic in STATISTICS
    sign = summary.sign if of_f else 1.0
    values, printed = [sign * value for value in summary.sample(statistic)], sign * cited.value
    if statistic == "std":
        verdict = _judge_std(values, ours, cited, runs)
    elif abs(ours - cited.value) <= cited.half_unit:
        verdict = Verdict.EQUAL
    elif statistic in ORDER_STATISTICS:
        verdict = judge_order(values, summary.infeasible, statistic, printed, cited.half_unit, runs)
    else:
        verdict = judge_mean(values, printed, cited.half_unit, runs)
    if theirs and of_f:
        verdict = theirs.narrow(verdict, statistic, ours if statistic == "std" else sign * ours)
    if statistic in ("mean", "std") and summary.infeasible and verdict != Verdict.WORSE:
        too_many = chance_of_beating(summary.infeasible, len(summary.ranked), 1, runs) < LEVEL
        return Verdict.WORSE if too_many else Verdict.CHANCE  # these leave out the infeasible runs
    return verdict


def is_optimum(summary: Summary, cited: PrintedValue, optima: Sequence[float], precision: float) -> bool:
    """Whether a figure is what any method prints if it solves the problem: an optimum, or no deviation from one."""
    if cited.statistic == "std":
        mean = summary.get("mean")
        return cited.value == 0 and mean is not None and any(abs(mean - f) <= precision for f in optima)
    near = (abs(cited.value - f) <= cited.half_unit + NEAR_OPTIMUM * max(1.0, abs(f)) for f in optima)
    return cited.statistic in STATISTICS and any(near)
