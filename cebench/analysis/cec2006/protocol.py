"""The statistics of the CEC 2006 report: errors at checkpoints, rates and success performance."""

import math
from dataclasses import dataclass
from typing import Any

from cebench.analysis.convergence import success_performance
from cebench.analysis.summary import Summary
from cebench.store.records import Cell, ProblemInfo, Run

PROTOCOL = {"runs": 25, "budget": 500_000, "equality_tolerance": 1e-4, "inequality_tolerance": 0}
THRESHOLDS = (1.0, 0.01, 0.0001)


@dataclass(frozen=True)
class CheckpointResult:
    """A run's best point at a checkpoint.

    Attributes:
        error: f less the optimum, as a minimisation. Infinity if a value is not finite.
        violations: g or |h| of each constraint that passes its tolerance.
        v: Their sum over the number of all constraints. Infinity if a value is not finite.
    """

    error: float
    violations: list[float]
    v: float

    @property
    def c(self) -> list[int]:
        """How many constraints are violated by more than each threshold."""
        return [sum(amount > threshold for amount in self.violations) for threshold in THRESHOLDS]


def _checkpoint_result(point: dict[str, Any], cell: Cell, sign: float, optimum: float) -> CheckpointResult:
    g = [math.inf if value is None or math.isnan(value) else value for value in point["g"]]
    h = [math.inf if value is None or math.isnan(value) else abs(value) for value in point["h"]]
    violations = [a for a in g if a > cell.inequality_tolerance] + [a for a in h if a > cell.equality_tolerance]
    if point["f"] is None or math.inf in violations:
        return CheckpointResult(math.inf, violations, math.inf)
    return CheckpointResult(sign * (point["f"] - optimum) + 0.0, violations, sum(violations) / max(len(g) + len(h), 1))


def checkpoint_results(summary: Summary, info: ProblemInfo) -> dict[int, list[CheckpointResult]]:
    """At each checkpoint, the finished runs in the report's order: feasible ones by error, then the others by v."""
    found: dict[int, list[CheckpointResult]] = {}
    if info.optimum is not None:
        for point in (point for run in summary.ranked for point in run.checkpoints):
            found.setdefault(point["evaluations"], []).append(
                _checkpoint_result(point, summary.cell, info.sign, info.optimum)
            )
    return {count: sorted(runs, key=lambda run: (run.v, run.error)) for count, runs in found.items()}


@dataclass(frozen=True)
class Score:
    """One problem's rates, in percent, and its success performance: infinity where no run succeeded."""

    feasible_rate: float
    success_rate: float
    success_performance: float


def _found_feasible(run: Run, cell: Cell) -> bool:
    """An algorithm may answer with an infeasible point although it has met a feasible one."""
    met = [_checkpoint_result(point, cell, 1, 0).v for point in run.checkpoints] + [v for _, _, v in run.trace[-1:]]
    return run.feasible or run.evaluations_to_success is not None or 0 in met


def score(summary: Summary) -> Score | None:
    """A failed run counts as neither feasible nor successful. None if no run is stored."""
    finished, runs = len(summary.ranked), len(summary.ranked) + summary.failed
    if not runs:
        return None
    feasible = sum(_found_feasible(run, summary.cell) for run in summary.ranked)
    performance = success_performance(summary) * runs / finished if summary.successes else math.inf
    return Score(100 * feasible / runs, 100 * summary.successes / runs, performance)


def departures(cells: list[Cell]) -> list[str]:
    """How the cells' settings differ from the protocol's."""
    differing = (
        f"{key} = {getattr(cell, key):,.10g} (protocol: {official:,.10g})"
        for key, official in PROTOCOL.items()
        for cell in cells
        if getattr(cell, key) != official
    )
    return list(dict.fromkeys(differing))
