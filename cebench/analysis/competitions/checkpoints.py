"""The runs of a cell at a checkpoint, in the order that every CEC protocol uses."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from cebench.analysis.summary import Summary
from cebench.store.records import Cell, Run

THRESHOLDS = (1.0, 0.01, 0.0001)


@dataclass(frozen=True)
class CheckpointResult:
    """A run's best point at a checkpoint.

    Attributes:
        value: f as a minimisation, less the optimum if one was given. Infinity if a value is not finite.
        violations: g or |h| of each constraint that passes its tolerance.
        v: Their sum over the number of all constraints. Infinity if a value is not finite.
    """

    value: float
    violations: list[float]
    v: float

    @property
    def c(self) -> list[int]:
        """How many constraints are violated by more than each threshold."""
        return [sum(amount > threshold for amount in self.violations) for threshold in THRESHOLDS]

    @property
    def c_in_bands(self) -> list[int]:
        """The same, with each constraint counted once: at the highest threshold that it passes."""
        return [count - before for before, count in pairwise([0, *self.c])]


def _defined(values: Iterable[float | None]) -> list[float]:
    return [math.inf if value is None or math.isnan(value) else value for value in values]


def checkpoint_result(point: dict[str, Any], cell: Cell, sign: float = 1, optimum: float = 0) -> CheckpointResult:
    g, h = _defined(point["g"]), [abs(value) for value in _defined(point["h"])]
    violations = [a for a in g if a > cell.inequality_tolerance] + [a for a in h if a > cell.equality_tolerance]
    if point["f"] is None or math.inf in violations:
        return CheckpointResult(math.inf, violations, math.inf)
    return CheckpointResult(sign * (point["f"] - optimum) + 0.0, violations, sum(violations) / max(len(g) + len(h), 1))


def stored_counts(summary: Summary) -> list[int]:
    """The counts of evaluations at which the runs have a checkpoint."""
    return sorted({point["evaluations"] for run in summary.ranked for point in run.checkpoints})


def result_at(run: Run, count: int, summary: Summary, optimum: float = 0) -> CheckpointResult | None:
    """Without a checkpoint at the full budget, the run's answer stands in, with its largest violation as v."""
    for point in run.checkpoints:
        if point["evaluations"] == count:
            return checkpoint_result(point, summary.cell, summary.sign, optimum)
    if count != summary.cell.budget:
        return None
    if run.status == "failed" or run.f is None or run.violation is None:
        return CheckpointResult(math.inf, [], math.inf)
    violations = [] if run.feasible else [run.violation]
    return CheckpointResult(summary.sign * (run.f - optimum) + 0.0, violations, sum(violations))


def ordered_at(summary: Summary, count: int, optimum: float = 0) -> list[CheckpointResult]:
    """The finished runs at a checkpoint: feasible ones by f, then the others by v."""
    found = (result_at(run, count, summary, optimum) for run in summary.ranked)
    return sorted(filter(None, found), key=lambda run: (run.v, run.value))


def order_statistics(runs: Sequence[CheckpointResult]) -> dict[str, CheckpointResult]:
    """Of an even number of runs, the median is the worse of the middle two."""
    return {"best": runs[0], "median": runs[len(runs) // 2], "worst": runs[-1]} if runs else {}
