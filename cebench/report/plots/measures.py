"""What several kinds of figure read from the runs, and how they name it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from cebench.analysis.convergence import FLOOR, Array, Goal, evaluations_to_success, finished_cells
from cebench.analysis.selection import keep, success_margin
from cebench.analysis.summary import Summary
from cebench.report.plots.style import LogScale, Scale, scale_of_f
from cebench.store.imported import ForeignCell, source_of
from cebench.store.records import Results
from cebench.support.errors import InputError
from cebench.support.wording import listed

Cells = dict[str, dict[str, Summary]]
VIOLATION = "violation; none feasible"


def labels_in(cells: Cells) -> list[str]:
    return list(dict.fromkeys(label for by_label in cells.values() for label in by_label))


def having(results: Results, name: str, what: str) -> Cells:
    """The cells whose runs have a field that baselines do not keep."""
    cells = {
        problem: {label: one for label, one in by_label.items() if any(getattr(run, name) for run in one.ranked)}
        for problem, by_label in finished_cells(results, printed=True).items()
    }
    if not any(cells.values()):
        if all(map(source_of, results.experiment.cells)):
            raise InputError(f"imported runs and printed figures have no {what}. Try --kind box.")
        raise InputError(f"these results have no {what}; a baseline keeps none. `cebench run CONFIG` stores them.")
    return {problem: by_label for problem, by_label in cells.items() if by_label}


def traced_cells(results: Results) -> Cells:
    return having(results, "trace", "traces")


def left_out(results: Results, cells: Cells, what: str) -> list[str]:
    """A sentence on the imported and printed labels that are not among the cells."""
    shown = labels_in(cells)
    others = dict.fromkeys(
        cell.label for cell in results.experiment.cells if source_of(cell) and cell.label not in shown
    )
    return [f"Left out, for want of {what}: {listed(others)}."] * bool(others)


def unknown_optima(results: Results, problems: Iterable[str], name: str) -> list[str]:
    unknown = [problem for problem in problems if not results.has_optimum(problem) and name == "error"]
    return [f"No optimum is known for {listed(unknown)}, so f itself is shown."] * bool(unknown)


@dataclass(frozen=True)
class Measure:
    """A number for each finished run of each label on one problem. Infinity stands for a run that has none.

    Attributes:
        floor: The least value that counts.
        lacking: What a run without a value is.
        sign: Lower values are better. They are drawn times this, which is -1 for the f of a maximised problem.
        printed: For a printed label, which has no runs, the statistic that each of its values is.
    """

    name: str
    values: dict[str, Array]
    floor: float = 0.0
    lacking: str = "infeasible"
    sign: float = 1.0
    printed: dict[str, list[str]] = field(default_factory=dict)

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
    if not any(summary.values or summary.figures for summary in cells.values()):
        violations = {
            label: np.array([np.inf if None in (run.f, run.violation) else run.violation for run in summary.ranked])
            for label, summary in cells.items()
        }
        return Measure(VIOLATION, violations)
    errors = {label: [goal.error(run.f, run.feasible) for run in summary.ranked] for label, summary in cells.items()}
    printed = {label: [name for name in one.figures if name != "std"] for label, one in cells.items() if one.figures}
    errors |= {label: [goal.error(cells[label].get(name), True) for name in names] for label, names in printed.items()}
    return replace(outcome(goal, {label: np.array(values) for label, values in errors.items()}), printed=printed)


def with_counts(results: Results) -> Results:
    """Without the cells whose file does not give the evaluations to success."""
    cells = [cell for cell in results.experiment.cells if not isinstance(cell, ForeignCell) or cell.counted]
    if not cells:
        raise InputError("this plot needs the column evaluations_to_success in a file of runs. Try --kind box.")
    return keep(results, cells)


def measurable(results: Results, name: str) -> tuple[Cells, list[str]]:
    """The cells of the problems on which some run has that measure, and a sentence on the other problems."""
    if name != "evaluations":
        return finished_cells(results, printed=True), []
    cells = finished_cells(with_counts(results))
    solved = {problem: by for problem, by in cells.items() if any(summary.successes for summary in by.values())}
    if not solved:
        margin = success_margin(results, filter(results.has_optimum, cells))
        cause = f"no run came within {margin} of an optimum" if margin else "no problem has a known optimum"
        raise InputError(f"{cause}, so there are no evaluations to success")
    others = [problem for problem in cells if problem not in solved]
    uncounted = left_out(results, cells, "the evaluations to success")
    return solved, [f"Left out, since no run succeeded: {listed(others)}."] * bool(others) + uncounted
