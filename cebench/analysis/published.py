"""Published tables: the figures as printed, with their source, settings and errata.

A paper is two files in cebench/published. NAME.csv holds the figures; NAME.yaml describes its tables.
"""

import csv
import json
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, cached_property, partial
from itertools import chain
from pathlib import Path
from typing import Any

import yaml

from cebench.store.records import Cell, Results
from cebench.support.paths import PACKAGE


@dataclass(frozen=True)
class PrintedValue:
    """A printed figure. `read_as` is what an erratum says was meant, or empty."""

    problem: str
    algorithm: str
    setting: str
    statistic: str
    printed: str
    read_as: str = ""
    erratum: str = ""

    @property
    def meant(self) -> Decimal:
        return Decimal((self.read_as or self.printed).replace(",", ""))

    @property
    def value(self) -> float:
        return float(self.meant)

    @property
    def half_unit(self) -> float:
        """How far a value may lie from the figure and still be printed as it."""
        return 0.5 * 10.0 ** int(self.meant.as_tuple().exponent)


def _as_typed(value: Any) -> str:
    """A setting as a config spells it."""
    return json.dumps(value) if value is None or isinstance(value, bool) else str(value)


@dataclass(frozen=True)
class PublishedTable:
    """One table of a paper.

    Attributes:
        methods: For each algorithm: its `name` in the paper, its `runs`, its `standard` settings (parameters and
            budget), their `overrides` by problem, and those that matter `only_with_equalities`.
            `unless_recorded` gives the settings of runs that were stored before those had a parameter.
        options: Whatever else the table's layout reads.
        read: Gives the paper's figures by the number of their table. It waits until they are needed.
        exact_optima: By problem, the optimum when its equalities hold exactly.
    """

    name: str
    title: str
    layout: str
    source: str
    methods: dict[str, dict[str, Any]]
    options: dict[str, Any]
    read: Callable[[], dict[str, list[PrintedValue]]]
    number: str
    exact_optima: dict[str, float]

    @property
    def printed_values(self) -> list[PrintedValue]:
        return self.read().get(self.number, [])

    @cached_property
    def _by_runs(self) -> dict[tuple[str, str, str], dict[str, PrintedValue]]:
        found: dict[tuple[str, str, str], dict[str, PrintedValue]] = {}
        for f in chain(*self.read().values()):
            if f.read_as or not f.erratum:
                found.setdefault((f.problem, f.algorithm, f.setting), {})[f.statistic] = f
        return found

    def of_same_runs(self, cited: PrintedValue) -> dict[str, PrintedValue]:
        """By statistic, all that the paper prints of the runs behind a figure, except what an erratum doubts."""
        return self._by_runs.get((cited.problem, cited.algorithm, cited.setting), {})

    def find(self, **fields: str) -> list[PrintedValue]:
        return [f for f in self.printed_values if all(getattr(f, name) == value for name, value in fields.items())]

    def settings(self, algorithm: str, problem: str) -> dict[str, Any]:
        """The paper's parameters and budget for a method on a problem."""
        method = self.methods[algorithm]
        return method.get("standard", {}) | method.get("overrides", {}).get(problem, {})

    def departures(self, results: Results, cell: Cell, **setting: float) -> dict[str, str]:
        """How each key of a cell differs from the paper's standard, with the `setting` of one column on top."""
        has_none = results.experiment.problems[cell.problem].equalities == 0
        idle = self.methods[cell.algorithm].get("only_with_equalities", []) if has_none else []
        paper = self.settings(cell.algorithm, cell.problem) | setting
        assumed = {"delta": cell.equality_tolerance} | self.methods[cell.algorithm].get("unless_recorded", {})
        ours = assumed | cell.params | {"budget": cell.budget}
        differing = (key for key, value in paper.items() if key not in idle and ours.get(key, value) != value)
        return {key: f"{key} = {_as_typed(ours[key])} (paper: {_as_typed(paper[key])})" for key in differing}

    def live(self, results: Results, cited: PrintedValue) -> tuple[Cell, list[str]] | None:
        """The cell that recomputes a figure, and how its settings depart from the paper's.

        It has the figure's problem, algorithm and setting. Among several, it is the one that departs least.
        """
        setting = {key: float(text) for key, text in (part.split("=") for part in cited.setting.split())}
        cells = [c for c in results.experiment.cells if (c.problem, c.algorithm) == (cited.problem, cited.algorithm)]
        found = ((cell, self.departures(results, cell, **setting)) for cell in cells)
        candidates = [(cell, list(keys.values())) for cell, keys in found if not setting.keys() & keys]
        return min(candidates, key=lambda candidate: len(candidate[1]), default=None)


def _printed_values(path: Path, errata: list[dict[str, Any]]) -> dict[str, list[PrintedValue]]:
    """An erratum applies to the figures that have all the fields under its `where`."""
    by_table: dict[str, list[PrintedValue]] = {}
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            for erratum in errata:
                if all(row[name] == str(value) for name, value in erratum["where"].items()):
                    row |= {"read_as": erratum.get("read_as", ""), "erratum": erratum["note"]}
            by_table.setdefault(row.pop("table"), []).append(PrintedValue(**row))
    return by_table


@cache
def published_tables() -> dict[str, PublishedTable]:
    """Every published table by name: Table 2 of edea.yaml is edea-2."""
    tables = {}
    for path in sorted(PACKAGE.glob("published/*.yaml")):
        paper = yaml.load(path.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        read = cache(partial(_printed_values, path.with_suffix(".csv"), paper.get("errata", [])))
        optima = paper.get("exact_optima", {})
        for number, options in paper["tables"].items():
            name = f"{path.stem}-{number}"
            title, layout = options.pop("title"), options.pop("layout")
            tables[name] = PublishedTable(
                name, title, layout, paper["source"], paper["methods"], options, read, str(number), optima
            )
    return tables
