"""The conditions of one run, and what it gives."""

from dataclasses import dataclass, field
from typing import Any

from cebench.support.arrays import Matrix, Vector

SUCCESS = 1e-4
"""A run succeeds at its first feasible point whose f is within this of the optimum (CEC 2006)."""


@dataclass(frozen=True)
class Conditions:
    """What the evaluator holds a run to, whatever the algorithm. `samples` is the number of those for U-scores."""

    budget: int
    equality_tolerance: float = 1e-4
    inequality_tolerance: float = 0.0
    checkpoints: tuple[int, ...] = ()
    stop_at_success: bool = False
    samples: int = 0


@dataclass(frozen=True)
class Result:
    """The answer of one run.

    Attributes:
        x: The algorithm's answer, as it was evaluated.
        f: Its objective, in the problem's own sense.
        g: Its inequalities.
        h: Its equalities.
        violation: The largest of 0, each g and each |h|.
        feasible: Whether f, g and h are finite, and g and h within their tolerances.
        evaluations: The points at which the objective, the constraints or both were computed.
        evaluations_to_best: The count at which x was evaluated.
        evaluations_to_success: The count at the first feasible point within 1e-4 of the optimum.
        trace: [evaluations, f, mean violation] of the best point so far, about ten times a decade.
        checkpoints: The best point so far at each checkpoint: evaluations, f, g and h.
        details: Whatever else the algorithm records.
        samples: If they were asked for, two rows: f and the violation sum of the best point so far, at even steps.
    """

    x: Vector
    f: float
    g: Vector
    h: Vector
    violation: float
    feasible: bool
    evaluations: int
    objective_evaluations: int = field(repr=False)
    constraint_evaluations: int = field(repr=False)
    evaluations_to_best: int = field(repr=False)
    objective_evaluations_to_best: int = field(repr=False)
    evaluations_to_success: int | None = field(repr=False)
    trace: list[list[float]] = field(repr=False)
    checkpoints: list[dict[str, Any]] = field(repr=False)
    details: dict[str, Any] = field(repr=False)
    samples: Matrix | None = field(default=None, repr=False)


def sampled_counts(last: int) -> list[int]:
    """The counts up to `last` at which a trace is sampled: ten a decade."""
    steps = (100, 125, 160, 200, 250, 320, 400, 500, 630, 800)
    counts = {step * 10**power // 100 for power in range(len(str(last))) for step in steps}
    return [*sorted(count for count in counts if count < last), last]


def even_counts(budget: int, samples: int) -> list[int]:
    """The counts that divide a budget into so many equal steps, rounded up."""
    return [-(-step * budget // samples) for step in range(1, samples + 1)]
