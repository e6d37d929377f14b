"""The statistics of the CEC 2006 report: errors at checkpoints, rates and success performance."""

import math
from dataclasses import dataclass

from cebench.analysis.competitions.checkpoints import CheckpointResult, checkpoint_result, ordered_at, stored_counts
from cebench.analysis.convergence import success_performance
from cebench.analysis.summary import Summary
from cebench.store.records import Cell, ProblemInfo, Run

BUDGET = 500_000


def checkpoint_results(summary: Summary, info: ProblemInfo) -> dict[int, list[CheckpointResult]]:
    """At each checkpoint, the finished runs in the report's order, with errors as their values."""
    if info.optimum is None:
        return {}
    return {count: ordered_at(summary, count, info.optimum) for count in stored_counts(summary)}


@dataclass(frozen=True)
class Score:
    """One problem's rates, in percent, and its success performance: infinity where no run succeeded."""

    feasible_rate: float
    success_rate: float
    success_performance: float


def _found_feasible(run: Run, cell: Cell) -> bool:
    """An algorithm may answer with an infeasible point although it has met a feasible one."""
    met = [checkpoint_result(point, cell).v for point in run.checkpoints] + [v for _, _, v in run.trace[-1:]]
    return run.feasible or run.evaluations_to_success is not None or 0 in met


def score(summary: Summary) -> Score | None:
    """A failed run counts as neither feasible nor successful. None if no run is stored."""
    finished, runs = len(summary.ranked), len(summary.ranked) + summary.failed
    if not runs:
        return None
    feasible = sum(_found_feasible(run, summary.cell) for run in summary.ranked)
    performance = success_performance(summary) * runs / finished if summary.successes else math.inf
    return Score(100 * feasible / runs, 100 * summary.successes / runs, performance)
