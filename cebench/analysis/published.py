"""Published tables: the figures as printed, with their source, settings and errata.

A paper is two files in cebench/published. NAME.csv holds the figures; NAME.yaml describes its tables.
"""

import csv
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from cebench.store.records import Cell, Results
from cebench.support.paths import PACKAGE


@dataclass(frozen=True)
class Figure:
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


@dataclass(frozen=True)
class PublishedTable:
    """One table of a paper.

    Attributes:
        methods: For each algorithm: its `name` in the paper, its `runs`, its `standard` settings (parameters and
            budget), their `overrides` by problem, and those that matter `only_with_equalities`.
        options: Whatever else the table's layout reads.
    """

    name: str
    title: str
    layout: str
    source: str
    methods: dict[str, dict[str, Any]]
    options: dict[str, Any]
    figures: list[Figure]

    def find(self, **fields: str) -> list[Figure]:
        return [f for f in self.figures if all(getattr(f, name) == value for name, value in fields.items())]

    def settings(self, algorithm: str, problem: str) -> dict[str, Any]:
        """The paper's parameters and budget for a method on a problem."""
        method = self.methods[algorithm]
        return method.get("standard", {}) | method.get("overrides", {}).get(problem, {})

    def live(self, results: Results, figure: Figure) -> tuple[Cell, list[str]] | None:
        """The cell that recomputes a figure, and how its settings depart from the paper's.

        It has the figure's problem, algorithm and setting. Among several, it is the one that departs least.
        """
        method, info = self.methods[figure.algorithm], results.experiment.problems.get(figure.problem)
        idle = method.get("only_with_equalities", []) if info and info.equalities == 0 else []
        setting = {key: float(text) for key, text in (part.split("=") for part in figure.setting.split())}
        paper = self.settings(figure.algorithm, figure.problem) | setting
        candidates = []
        for cell in results.experiment.cells:
            if (cell.problem, cell.algorithm) == (figure.problem, figure.algorithm):
                ours = {"delta": cell.equality_tolerance} | cell.params | {"budget": cell.budget}
                differing = [k for k, v in paper.items() if k not in idle and ours.get(k, v) != v]
                if not setting.keys() & differing:
                    candidates.append((cell, [f"{k} = {ours[k]} (paper: {paper[k]})" for k in differing]))
        return min(candidates, key=lambda candidate: len(candidate[1]), default=None)


def _figures(path: Path, errata: list[dict[str, Any]]) -> dict[str, list[Figure]]:
    """An erratum applies to the figures that have all the fields under its `where`."""
    by_table: dict[str, list[Figure]] = {}
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            for erratum in errata:
                if all(row[name] == str(value) for name, value in erratum["where"].items()):
                    row |= {"read_as": erratum.get("read_as", ""), "erratum": erratum["note"]}
            by_table.setdefault(row.pop("table"), []).append(Figure(**row))
    return by_table


@cache
def published_tables() -> dict[str, PublishedTable]:
    """Every published table by name: Table 2 of edea.yaml is edea-2."""
    tables = {}
    for path in sorted(PACKAGE.glob("published/*.yaml")):
        paper = yaml.load(path.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        figures = _figures(path.with_suffix(".csv"), paper.get("errata", []))
        for number, options in paper["tables"].items():
            name = f"{path.stem}-{number}"
            title, layout = options.pop("title"), options.pop("layout")
            tables[name] = PublishedTable(
                name, title, layout, paper["source"], paper["methods"], options, figures.get(str(number), [])
            )
    return tables
