"""The statistics of a cell's runs. Feasible runs rank before infeasible ones, and none is dropped in silence."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cebench.store.imported import ForeignCell, half_unit, source_of
from cebench.store.records import Cell, ProblemInfo, Results, Run

ORDER_STATISTICS = ("best", "median", "worst")
STATISTICS = ("best", "median", "mean", "worst", "std")
ROUND_OFF, NEAR_ZERO = 1e-8, 1e-12
"""Two values of f are tied when they differ by less than ROUND_OFF |f| + NEAR_ZERO."""


def merit(run: Run, sign: float) -> tuple[int, float]:
    """A sort key, best first: feasible runs by f, then infeasible ones by violation, then undefined ones."""
    if run.f is None or run.violation is None:
        return 2, 0.0
    return (0, sign * run.f) if run.feasible else (1, run.violation)


def _apart(lower: float, higher: float, slack: float = 0.0) -> bool:
    return higher - lower > slack + ROUND_OFF * abs(higher) + NEAR_ZERO


def distinct_levels(merits: Sequence[tuple[float, float]]) -> list[int]:
    """For each merit its place among the distinct ones, from 0. Merits within round-off share a place."""
    levels, level, first = [0] * len(merits), -1, (-1.0, 0.0)
    for position in sorted(range(len(merits)), key=merits.__getitem__):
        kind, value = merits[position]
        if kind != first[0] or _apart(first[1], value):
            level, first = level + 1, (kind, value)
        levels[position] = level
    return levels


def tied_levels(runs: Sequence[Run], sign: float) -> list[int]:
    return distinct_levels([merit(run, sign) for run in runs])


class Standing(NamedTuple):
    """How a label did on a problem. Lower is better, first in `kind` and then in `value`.

    Attributes:
        kind: 0 if feasible, 1 if infeasible and 2 if undefined. For a mean, it is the share of infeasible runs.
        value: f as a minimisation; the violation where `kind` is 1.
        rounding: How far a file's rounding may have moved the value.
    """

    kind: float
    value: float
    rounding: float = 0.0

    def against(self, other: "Standing") -> int:
        """1 if it is the better, -1 if the worse, and 0 if the two cannot be told apart."""
        low, high = sorted((self, other))
        differ = low.kind != high.kind or _apart(low.value, high.value, low.rounding + high.rounding)
        return (1 if self < other else -1) if differ else 0


def mean_and_std(values: Sequence[float]) -> tuple[float | None, float | None]:
    """The deviation divides by n - 1. Equal values give exactly that value, and exactly 0."""
    if not len(values):
        return None, None
    with np.errstate(all="ignore"):
        offsets = np.asarray(values, float) - values[0]
        return values[0] + float(offsets.mean()), float(offsets.std(ddof=1)) if len(values) > 1 else None


@dataclass(frozen=True)
class Summary:
    """A cell's finished runs, best first, and the count of those that did not finish. A printed cell has no runs."""

    cell: Cell
    sign: float
    ranked: list[Run]
    failed: int
    missing: int
    successes: int = 0

    @property
    def figures(self) -> dict[str, str]:
        """The statistics of a printed cell; empty for any other."""
        return self.cell.figures if isinstance(self.cell, ForeignCell) else {}

    def rounding(self, statistic: str) -> float:
        """How far a file's rounding may have moved that statistic of f."""
        if statistic in self.figures:
            return half_unit(self.figures[statistic])
        return self.cell.rounding if isinstance(self.cell, ForeignCell) else 0.0

    @cached_property
    def values(self) -> list[float]:
        """f of the feasible runs, best first."""
        return [run.f for run in self.ranked if run.feasible and run.f is not None]

    @property
    def infeasible(self) -> int:
        return len(self.ranked) - len(self.values)

    def _place(self, statistic: str) -> int:
        return {"best": 0, "median": len(self.ranked) // 2, "worst": len(self.ranked) - 1}[statistic]

    def is_infeasible(self, statistic: str) -> bool:
        """Whether that statistic is the f of an infeasible run."""
        return statistic in ORDER_STATISTICS and not self.figures and self._place(statistic) >= len(self.values)

    def sample(self, statistic: str) -> list[float]:
        """The values behind a statistic: f of the feasible runs, or a field of every finished run."""
        if statistic in STATISTICS:
            return self.values
        name = "evaluations_to_best" if statistic == "constraint_evaluations_to_best" else statistic
        values = [getattr(run, name) for run in self.ranked]
        return [math.inf if v is None else v for v in values if v is not None or name == "violation"]

    def get(self, statistic: str) -> float | None:
        """One of STATISTICS, or the mean of a field of the runs. None where there is none."""
        if statistic in self.figures:
            return float(self.figures[statistic])
        if statistic not in ORDER_STATISTICS:
            value = mean_and_std(self.sample(statistic))[statistic == "std"]
            return math.inf if value is not None and math.isnan(value) else value
        if not self.ranked:
            return None
        place = self._place(statistic)
        if statistic == "median" and len(self.ranked) % 2 == 0 and not self.is_infeasible(statistic):
            return mean_and_std(self.values[place - 1 : place + 1])[0]
        return self.ranked[place].f

    def median_run(self) -> Run:
        """The run in the middle, with the median f. There must be a finished run."""
        return replace(self.ranked[self._place("median")], f=self.get("median"))

    def standing(self, statistic: str) -> Standing | None:
        """By the median run, or by the mean. None if the cell has neither runs nor that figure."""
        if not self.ranked and statistic not in self.figures:
            return None
        if statistic == "median" and self.ranked:
            kind, value = merit(self.median_run(), self.sign)
            return Standing(kind, value, self.rounding(statistic) * (kind == 0))
        if (f := self.get(statistic)) is not None:
            return Standing(self.infeasible / max(len(self.ranked), 1), self.sign * f, self.rounding(statistic))
        violation = self.get("violation") or 0.0
        return Standing(1, violation) if math.isfinite(violation) else Standing(2, 0.0)

    def shortfall(self) -> str:
        """How many runs are infeasible, failed or missing, and how many evaluations failed; empty if none."""
        counts = {"infeasible": self.infeasible, "failed": self.failed, "missing": self.missing}
        parts = [f"{count} {kind}" for kind, count in counts.items() if count]
        if self.ranked and not self.values:
            kind, least = merit(self.ranked[0], self.sign)
            unknown = source_of(self.cell) and any(run.f is not None for run in self.ranked)
            without = "violation not given" if unknown else "none with finite values"
            parts.append(f"least violation {least:.3e}" if kind == 1 else without)
        failures = [run.details.get("failed_evaluations") for run in self.ranked]
        if total := sum(count for count in failures if isinstance(count, int)):
            parts.append(f"{total:,} failed calls in {sum(run.evaluations or 0 for run in self.ranked):,} evaluations")
        return f"{len(self.values)} of {self.cell.runs} runs feasible; {', '.join(parts)}" if parts else ""


def _successes(runs: Sequence[Run], cell: Cell, info: ProblemInfo) -> int:
    """Where a file does not say when its runs succeeded, their answers tell whether they did."""
    if not isinstance(cell, ForeignCell) or cell.counted:
        return sum(run.evaluations_to_success is not None for run in runs)
    if info.optimum is None:
        return 0
    errors = (info.sign * (run.f - info.optimum) for run in runs if run.feasible and run.f is not None)
    return sum(error <= info.precision for error in errors)


def summarise(results: Results, cell: Cell) -> Summary:
    info, stored = results.experiment.problems[cell.problem], results.of(cell)
    ranked = sorted((run for run in stored if run.status == "ok"), key=lambda run: merit(run, info.sign))
    missing = 0 if isinstance(cell, ForeignCell) else cell.runs - len(stored)
    return Summary(cell, info.sign, ranked, len(stored) - len(ranked), missing, _successes(ranked, cell, info))


def summaries_of(results: Results) -> dict[tuple[str, str], Summary]:
    """Every cell's summary, by problem and label."""
    return {(cell.problem, cell.label): summarise(results, cell) for cell in results.experiment.cells}
