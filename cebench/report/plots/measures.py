"""What several kinds of figure read from the runs, and how they name it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cebench.analysis.convergence import FLOOR, Array, Goal, evaluations_to_success, finished_cells
from cebench.analysis.selection import success_margin
from cebench.analysis.summary import Summary
from cebench.report.plots.style import LogScale, Scale, scale_of_f
from cebench.store.records import Results
from cebench.support.errors import InputError
from cebench.support.wording import listed

Cells = dict[str, dict[str, Summary]]
VIOLATION = "violation; none feasible"


def labels_in(cells: Cells) -> list[str]:
    return list(dict.fromkeys(label for by_label in cells.values() for label in by_label))


def having(results: Results, field: str, what: str) -> Cells:
    """The cells whose runs have a field that baselines do not keep."""
    cells = {
        problem: {label: one for label, one in by_label.items() if any(getattr(run, field) for run in one.ranked)}
        for problem, by_label in finished_cells(results).items()
    }
    if not any(cells.values()):
        raise InputError(f"these results have no {what}; a baseline keeps none. `cebench run CONFIG` stores them.")
    return {problem: by_label for problem, by_label in cells.items() if by_label}


def traced_cells(results: Results) -> Cells:
    return having(results, "trace", "traces")


def unknown_optima(goals: Mapping[str, Goal]) -> list[str]:
    unknown = [problem for problem, goal in goals.items() if not goal.known]
    return [f"No optimum is known for {listed(unknown)}, so f itself is shown."] * bool(unknown)


@dataclass(frozen=True)
class Measure:
    """A number for each finished run of each label on one problem. Infinity stands for a run that has none.

    Attributes:
        floor: The least value that counts.
        lacking: What a run without a value is.
        sign: Lower values are better. They are drawn times this, which is -1 for the f of a maximised problem.
    """

    name: str
    values: dict[str, Array]
    floor: float = 0.0
    lacking: str = "infeasible"
    sign: float = 1.0

    def scale(self, drawn: Iterable[ArrayLike]) -> Scale:
        return scale_of_f(drawn) if self.name == "f" else LogScale.of(drawn, self.floor)


def outcome(goal: Goal, errors: dict[str, Array]) -> Measure:
    """The error if the optimum is known, else f itself."""
    return Measure("error", errors, FLOOR) if goal.known else Measure("f", errors, sign=goal.sign)


def measure(name: str, cells: Mapping[str, Summary], goal: Goal) -> Measure:
    """The evaluations to success, or the `outcome` of the answers; their violation if none is feasible."""
    if name == "evaluations":
        counts = {label: evaluations_to_success(summary) for label, summary in cells.items()}
        return Measure("evaluations to success", counts, lacking="unsuccessful")
    if not any(summary.values for summary in cells.values()):
        violations = {
            label: np.array([np.inf if None in (run.f, run.violation) else run.violation for run in summary.ranked])
            for label, summary in cells.items()
        }
        return Measure(VIOLATION, violations)
    errors = {label: [goal.error(run.f, run.feasible) for run in summary.ranked] for label, summary in cells.items()}
    return outcome(goal, {label: np.array(values) for label, values in errors.items()})


def measurable(results: Results, name: str) -> tuple[Cells, list[str]]:
    """The cells of the problems on which some run has that measure, and a sentence on the other problems."""
    cells = finished_cells(results)
    if name != "evaluations":
        return cells, []
    solved = {problem: by for problem, by in cells.items() if any(summary.successes for summary in by.values())}
    if not solved:
        margin = success_margin(results, filter(results.has_optimum, cells))
        cause = f"no run came within {margin} of an optimum" if margin else "no problem has a known optimum"
        raise InputError(f"{cause}, so there are no evaluations to success")
    others = [problem for problem in cells if problem not in solved]
    return solved, [f"Left out, since no run succeeded: {listed(others)}."] * bool(others)
