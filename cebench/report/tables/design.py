"""A point as its user thinks of it: each variable by name, and each constraint with its slack."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from cebench.analysis.summary import merit
from cebench.report.tables.model import Column, Row, Table, TableEntry
from cebench.store.records import Cell, Naming, ProblemInfo, Results, Run
from cebench.support.wording import listed


class Constraint(NamedTuple):
    """`value` is its g or h. The slack is -g or -|h|, and an equality is active wherever it is satisfied."""

    name: str
    kind: str
    value: float | None
    slack: float | None
    satisfied: bool
    active: bool


def _text(value: str | float | None, digits: int = 7) -> str:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return "undefined"
    return f"{value + 0.0:.{digits}g}" if isinstance(value, float) else str(value)


def _entry(value: str | float | None, digits: int = 7) -> TableEntry:
    return TableEntry(_text(value, digits), None if isinstance(value, str) else value)


@dataclass(frozen=True)
class Design:
    """The answer of a run, or the best point so far of one that did not finish."""

    problem: ProblemInfo
    cell: Cell
    run: Run

    @property
    def _naming(self) -> Naming:
        return self.problem.naming or Naming(variables=[f"x{j + 1}" for j in range(len(self.problem.lower))])

    @property
    def variables(self) -> list[tuple[str, str | float]]:
        return list(zip(self._naming.variables, self._naming.shown(self.run.x), strict=True)) if self.run.x else []

    @property
    def constraints(self) -> list[Constraint]:
        gs, hs, found = self.run.g or [], self.run.h or [], []
        names = self._naming.of_constraints(len(gs), len(hs))
        for j, (name, g) in enumerate(zip(names, gs, strict=False)):
            holds = g is not None and g <= self.cell.inequality_tolerance
            found.append(Constraint(name, "inequality", g, None if g is None else 0.0 - g, holds, j in self.run.active))
        for name, h in zip(names[len(gs) :], hs, strict=True):
            holds = h is not None and abs(h) <= self.cell.equality_tolerance
            found.append(Constraint(name, "equality", h, None if h is None else 0.0 - abs(h), holds, holds))
        return found

    @property
    def feasible(self) -> bool:
        """A failed run is never stored as feasible, though its best point may be."""
        if self.run.status == "ok":
            return self.run.feasible
        return self.run.f is not None and all(constraint.satisfied for constraint in self.constraints)

    @property
    def outcome(self) -> str:
        return f"f = {_text(self.run.f)}, {'feasible' if self.feasible else 'infeasible'}"

    def line(self) -> str:
        """For a message on a run that did not finish."""
        point = listed((f"{name} = {_text(value)}" for name, value in self.variables), 20)
        return f"best point after {self.run.evaluations:,} evaluations: {self.outcome}, at {point}"

    def _bound(self, j: int) -> str:
        """Which bound a variable has reached, to the digits shown."""
        assert self.run.x
        x, low, high = self.run.x[j], self.problem.lower[j], self.problem.upper[j]
        if j in self._naming.choices:
            return ""
        if low == high:
            return "fixed"
        width = high - low if math.isfinite(high - low) else 0.0
        sides = {"at its lower bound": low, "at its upper bound": high}
        near = (side for side, at in sides.items() if math.isclose(x, at, abs_tol=1e-9 * width))
        return next(near, "")

    def tables(self, title: str) -> list[Table]:
        """The variables, and the constraints if there are any."""
        rows = [
            Row([TableEntry(name), _entry(value), TableEntry(self._bound(j))])
            for j, (name, value) in enumerate(self.variables)
        ]
        columns = [Column("variable", numeric=False), Column("value"), Column("bound", numeric=False)]
        tables = [Table(f"{title}: {self.outcome}", columns, rows)]
        if self.run.g is None:
            tables[0].notes.append("An earlier cebench stored this run, without the values of its constraints.")
        if constraints := self.constraints:
            states = ["active" if one.active else "inactive" if one.satisfied else "violated" for one in constraints]
            rows = [
                Row([TableEntry(one.name), _entry(one.slack, 4), TableEntry(state)])
                for one, state in zip(constraints, states, strict=True)
            ]
            columns = [Column("constraint", numeric=False), Column("slack"), Column("state", numeric=False)]
            note = f"An equality's slack is -|h|. It holds within {self.cell.equality_tolerance:g}."
            tables.append(Table(f"Constraints of {self.cell.problem}", columns, rows, [note] * bool(self.run.h)))
        return tables


def design_of(results: Results, cell: Cell, run: Run) -> Design:
    return Design(results.experiment.problems[cell.problem], cell, run)


def design_tables(results: Results, where: str = "") -> list[Table]:
    """The best design of each user's problem, over all labels. A failed run counts only where none has finished."""
    candidates: dict[str, list[Design]] = {}
    for cell in results.experiment.cells:
        if results.experiment.problems[cell.problem].naming:
            runs = (run for run in results.of(cell) if run.x)
            candidates.setdefault(cell.problem, []).extend(design_of(results, cell, run) for run in runs)
    tables = []
    for problem, designs in candidates.items():
        if best := min(designs, key=_rank, default=None):
            found = best.tables(f"Best design of {problem}{where}")
            unfinished = " That run failed, so this is its best point so far." * (best.run.status == "failed")
            found[0].notes.insert(0, f"From run {best.run.run} of {best.cell.label}.{unfinished}")
            tables += found
    return tables


def _rank(design: Design) -> tuple[bool, tuple[int, float]]:
    return design.run.status == "failed", merit(replace(design.run, feasible=design.feasible), design.problem.sign)
