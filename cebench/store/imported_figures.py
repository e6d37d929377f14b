"""A user's CSV file of printed figures, as cells that have statistics and no runs."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from cebench.store.imported import FIGURES, Importer, open_sheet, stated_sense
from cebench.store.imported_signs import Sample, negated
from cebench.store.records import Experiment, PrintedRow, ProblemInfo, Results
from cebench.support.errors import InputError, warn
from cebench.support.number_parsing import plain
from cebench.support.spreadsheets import Line, Sheet

_MARK = r"(?: ?\(?[-+=≈~*†‡]\)?)?"  # of the paper's own test
_WITH_DEVIATION = re.compile(rf"(.*?\d) ?(?:(?:±|\+/?-) ?(.*?\d\)?)|\( ?(.*?\d) ?\)){_MARK}")


def _figures(line: Line) -> dict[str, str]:
    """A mean may come with its deviation, as 1.23E+02 ± 4.5E-01 or 1.23E+02 (4.5E-01)."""
    texts = {name: line[name] for name in FIGURES if not line.is_blank(name)}
    if both := _WITH_DEVIATION.fullmatch(plain(line["mean"])):
        if "std" in texts:
            raise line.error("the deviation stands both beside the mean and in the column 'std'. Keep one")
        texts |= {"mean": both[1], "std": both[2] or both[3]}
    figures = {name: line.figure(name, text) for name, text in texts.items()}
    if float(figures.get("std", 0)) < 0:
        raise line.error(f"a deviation cannot be negative: {figures['std']}")
    return figures


def printed_rows(sheet: Sheet) -> list[PrintedRow]:
    rows, spellings = [], dict[str, str]()
    for line in sheet.lines:
        name = line["label"] or line.text("algorithm" if "algorithm" in sheet.columns else "label")
        row = PrintedRow(
            line=line.number,
            problem=line.text("problem"),
            algorithm=spellings.setdefault(name.casefold(), name),
            figures=_figures(line),
            runs=line.count("runs"),
            budget=line.count("budget"),
            sense=stated_sense(line),
        )
        rows += [row] * bool(row.figures)
    if not rows:
        raise InputError(f"{sheet.path} has no figure under its header")
    return rows


def _opposite(figure: str) -> str:
    return figure[1:] if figure.startswith("-") else f"-{figure}" if float(figure) else figure


def printed_results(rows: Sequence[PrintedRow], file: str, beside: Sequence[Results], checking: bool = True) -> Results:
    """Beside other results, only the figures on their problems. `checking` warns of what is odd in the file."""
    importer, places = Importer(file, beside), dict[tuple[str, str], PrintedRow]()
    for row in rows:
        problem = importer.problem(row.problem, row.line, row.sense)
        if (first := places.setdefault((problem, row.algorithm), row)) is not row:
            raise InputError(f"{file}, line {row.line}: {row.algorithm} on {problem} is on line {first.line} too")
    places = {place: row for place, row in places.items() if not beside or place[0] in importer.known}
    samples = [
        Sample(*place, [(float(text), row.line) for name, text in row.figures.items() if name != "std"], row.sense)
        for place, row in places.items()
    ]
    turned = negated(importer, samples)
    for place, row in places.items():
        figures = {k: _opposite(v) if place in turned and k != "std" else v for k, v in row.figures.items()}
        sign = importer.results.experiment.problems[place[0]].sign
        if (
            checking
            and {"best", "worst"} <= {*figures}
            and sign * (float(figures["best"]) - float(figures["worst"])) > 0
        ):
            warn(f"{file}, line {row.line}: the best of {row.algorithm} on {place[0]} is worse than its worst.")
        importer.add(
            *place,
            source="printed",
            figures=figures,
            negated=place in turned,
            runs=row.runs or 0,
            budget=row.budget or 0,
        )
    if checking:
        importer.warn_of_strangers("so those figures are left out" if beside else "so f is taken to be minimised")
        if not places:
            warn(f"{file} has no figure on any of the problems that were run.")
    problems = importer.results.experiment.problems
    results = importer.finished()
    results.experiment.problems = {problem: problems[problem] for problem, _ in places}
    return results


def figures_for(path: Path, problems: Mapping[str, ProblemInfo]) -> list[PrintedRow]:
    """The lines of a file that a config names, checked against the config's problems."""
    sheet = open_sheet(path)
    if "f" in sheet.columns:
        raise InputError(
            f"{path} holds runs, not printed figures. Name it after the results: cebench table RESULTS {path}"
        )
    rows = printed_rows(sheet)
    printed_results(
        rows, str(path), [Results(Experiment(name="", problems=dict(problems), algorithms={}, cells=[]), {})]
    )
    return rows
