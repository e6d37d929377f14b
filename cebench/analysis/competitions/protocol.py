"""What a protocol asks for, which of an experiment's problems fall under it, and how the runs depart from it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from cebench.analysis.selection import problems_of
from cebench.store.records import Cell, Results

_SETTINGS = {"runs": 25, "budget": 0, "equality_tolerance": 1e-4, "inequality_tolerance": 0}


def departures(budgets: Iterable[tuple[Cell, int]]) -> list[str]:
    """How the cells' settings differ from a protocol's. Each cell comes with its official budget."""
    pairs = [(cell, _SETTINGS | {"budget": budget}) for cell, budget in budgets]
    differing = (
        f"{key} = {getattr(cell, key):,.10g} (protocol: {official[key]:,.10g})"
        for key in _SETTINGS
        for cell, official in pairs
        if getattr(cell, key) != official[key]
    )
    return list(dict.fromkeys(differing))


class Group(NamedTuple):
    """A suite at one size. `instance` is None for the organisers' data, and `size` is 0 if the suite has no sizes."""

    instance: int | None
    size: int

    def __str__(self) -> str:
        parts = [f"D = {self.size}"] * bool(self.size)
        return ", ".join(parts + [f"generated instance {self.instance}"] * (self.instance is not None))


class Case(NamedTuple):
    """A problem of a suite. `heading` is the organisers' name for it, such as C05."""

    problem: str
    heading: str
    number: int
    group: Group


@dataclass(frozen=True)
class Protocol:
    """A competition since 2010.

    Attributes:
        pattern: Matches its problems' names, with the groups `heading`, and perhaps `size` and `instance`.
        problems: How many there are at each size.
        percents: Its checkpoints, as shares of the budget.
        digits: The significant digits of its tables.
    """

    year: int
    pattern: str
    problems: int
    budget: Callable[[Case], int]
    percents: tuple[int, ...]
    digits: int = 5

    @property
    def name(self) -> str:
        return f"cec{self.year}"

    def title(self, group: Group | None = None) -> str:
        return f"CEC {self.year}, {group or ''}".rstrip(", ")

    def case(self, problem: str) -> Case | None:
        if not (match := re.fullmatch(self.pattern, problem)):
            return None
        parts = match.groupdict()
        group = Group(int(parts["instance"]) if parts.get("instance") else None, int(parts.get("size", 0)))
        case = Case(problem, match["heading"].upper(), int(match["heading"][-2:]), group)
        return case if 1 <= case.number <= self.problems else None

    def groups(self, results: Results) -> dict[Group, list[Case]]:
        """The experiment's problems that belong to the suite: the official ones first, then by instance and size."""
        found: dict[Group, list[Case]] = {}
        for case in sorted(filter(None, map(self.case, problems_of(results)))):
            found.setdefault(case.group, []).append(case)
        order = sorted(found, key=lambda group: (group.instance is not None, group))
        return {group: found[group] for group in order}

    def checkpoints(self, budget: int) -> list[int]:
        return [-(-percent * budget // 100) for percent in self.percents]

    def departures(self, cells: Iterable[Cell]) -> list[str]:
        budgets = [(cell, self.budget(case)) for cell in cells if (case := self.case(cell.problem))]
        return departures(budgets) + ["stop_at_success = true"] * any(cell.stop_at_success for cell, _ in budgets)


def sized_pattern(suite: str) -> str:
    """For names such as cec2017-c05-d30 and cec2017-c05-d30-i3."""
    return rf"{suite}-(?P<heading>c[0-9]{{2}})-d(?P<size>[0-9]{{1,3}})(?:-i(?P<instance>[0-9]{{1,30}}))?"
