"""What other people's runs and printed figures have in common. docs/guides/importing.md describes both files."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, TypeAlias

from pydantic import Field

from cebench.store.records import AlgorithmInfo, Cell, Experiment, ProblemInfo, Results
from cebench.support.errors import InputError, suggestion, warn
from cebench.support.number_parsing import plain
from cebench.support.spreadsheets import Line, Sheet, read_sheet
from cebench.support.wording import listed

Sense: TypeAlias = Literal["min", "max"]

FIGURES = ("best", "median", "mean", "worst", "std")
COUNTS = (
    *("evaluations", "objective_evaluations", "constraint_evaluations", "evaluations_to_best"),
    *("objective_evaluations_to_best", "evaluations_to_success"),
)
_COLUMNS = {
    "problem": ("function", "func", "benchmark", "problem name"),
    "algorithm": ("method", "alg", "solver", "optimiser", "optimizer"),
    "f": ("f(x)", "objective", "fitness"),
    "violation": ("cv", "constraint violation", "max violation"),
    "run": ("trial",),
    "mean": ("average", "avg", *(form.format(std) for form in ("mean ± {}", "mean ({})") for std in ("std", "sd"))),
    "std": ("sd", "st dev", "std dev", "deviation", "standard deviation"),
    **dict.fromkeys(("label", "sense", "budget", "runs", "best", "median", "worst", "feasible", *COUNTS), ()),
    **dict.fromkeys(("experiment", "params", "seed", "status", "x", "seconds", "details", "error", "source"), ()),
    **dict.fromkeys(("g", "h"), ()),
}


class ForeignCell(Cell):
    """A cell that cebench did not compute. Its `budget`, and a printed one's `runs`, are 0 where they are not known.

    Attributes:
        file: The name of the file that it comes from.
        figures: A printed cell's statistics, with the file's digits and in the problem's own sense.
        rounding: How far the file's rounding may have moved the f of an imported run.
        negated: Whether the file has f with the opposite sign.
        presumed_feasible: Whether the file is silent on feasibility.
        counted: Whether the file gives the evaluations to success.
    """

    source: Literal["imported", "printed"]
    file: str
    figures: dict[str, str] = Field(default_factory=dict)
    rounding: float = 0.0
    negated: bool = False
    presumed_feasible: bool = True
    counted: bool = False


def source_of(cell: Cell) -> str:
    """The word that marks a cell: imported or printed. It is empty for cebench's own runs."""
    return cell.source if isinstance(cell, ForeignCell) else ""


def is_sheet(name: str | Path) -> bool:
    path = Path(name)
    return path.suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods") and not path.is_dir()


def open_sheet(path: Path) -> Sheet:
    """A file of runs, which has the column f, or one of printed figures."""
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(f"{path} is a workbook. Save its sheet as CSV.")
    sheet = read_sheet(path, _COLUMNS, ("f", "violation", "seconds", *FIGURES))
    header, has = Line(sheet, sheet.header, {}), f"It has: {listed([*sheet.columns, *sheet.others], 12)}"
    if not {"label", "algorithm"} & {*sheet.columns}:
        raise header.error(f"the header needs the column 'algorithm' or 'label'. {has}")
    if not {"f", *FIGURES} & {*sheet.columns}:
        raise header.error(f"the header needs 'f' for runs, or any of {listed(FIGURES)} for printed figures. {has}")
    if sheet.others:
        warn(f"{path}: these columns are not read: {listed(sheet.others)}.")
    return sheet


def half_unit(figure: str) -> float:
    """How far rounding may have moved a figure. A spreadsheet drops the zeros of 1.000, so 1 is not 1.4 rounded.

    >>> half_unit("1.23E+02"), half_unit("0.750"), half_unit("1"), half_unit("0.00E+00")
    (0.5, 0.0005, 0.005, 0.0)
    """
    half = 0.5 * 10.0 ** min(int(Decimal(figure).as_tuple().exponent), 300)
    if figure.lstrip("-").isdigit():
        return min(half, abs(float(figure)) / 200)
    return 0.0 if "e" in figure.lower() and not float(figure) else half


def stated_sense(line: Line) -> Sense | None:
    """Whether the line says that its f was minimised or maximised."""
    if not (word := line["sense"].lower()):
        return None
    if not re.fullmatch(r"(min|max)(imi[sz]\w+|imum)?", word):
        raise line.error(f"'{line['sense']:.60}' in the column 'sense' is neither min nor max")
    return "min" if word.startswith("min") else "max"


def _loosely(name: str) -> str:
    """A key under which G6, g_06 and g06 are one."""
    return re.sub(r"(?<!\d)0+(?=\d)|(?<!\d)[ _-]|[ _-](?!\d)", "", plain(name).lower())


def built_in(name: str) -> tuple[str, ProblemInfo] | None:
    """cebench's problem of that name. It needs neither compiled code nor the suite's data."""
    from cebench.problems.registry import find_problem, problems

    with suppress(InputError):
        problem = find_problem(next((known for known in problems() if _loosely(known) == _loosely(name)), name))
        inequalities, equalities = problem.counts or (None, None)
        fields: dict[str, Any] = {key: getattr(problem, key) for key in ("sense", "optimum", "precision")}
        box: dict[str, Any] = {"lower": problem.lower.tolist(), "upper": problem.upper.tolist()}
        return problem.name, ProblemInfo(**fields, **box, inequalities=inequalities, equalities=equalities)
    return None


class Importer:
    """Gathers a file's cells as Results. Its problems are those of the results `beside` it, or built-in ones."""

    def __init__(self, file: str, beside: Sequence[Results]) -> None:
        self.file, self.beside = file, beside
        self.results = Results(Experiment(name=Path(file).name, problems={}, algorithms={}, cells=[]), {})
        self.known = {name: info for results in beside[::-1] for name, info in results.experiment.problems.items()}
        self._names: dict[str, str] = {}
        self._strangers: dict[str, int] = {}

    def problem(self, typed: str, line: int, sense: Sense | None) -> str:
        """The problem's name in cebench. One that is not known is minimised unless `sense` says otherwise."""
        if typed not in self._names:
            problems = self.results.experiment.problems
            known = problems | self.known
            name = typed if typed in known else next((n for n in known if _loosely(n) == _loosely(typed)), None)
            if found := (name, known[name]) if name else built_in(typed):
                name, problems[found[0]] = found
            else:
                problems[name := typed] = ProblemInfo(
                    sense=sense or "min", optimum=None, lower=[], upper=[], inequalities=None, equalities=None
                )
                if self.known or not sense:
                    self._strangers[name] = line
            self._names[typed] = name
        return self._names[typed]

    def warn_of_strangers(self, outcome: str) -> None:
        """Name the problems that are neither built in nor among the results beside."""
        if self._strangers:
            first, line = next(iter(self._strangers.items()))
            advice = f" {suggestion(first, self.known)}" if self.known else ""
            warn(f"{self.file}, line {line}: cebench does not know {listed(self._strangers)}, {outcome}.{advice}")

    def cells_beside(self, problem: str) -> Iterable[tuple[Results, Cell]]:
        return ((one, cell) for one in self.beside for cell in one.experiment.cells if cell.problem == problem)

    def add(self, problem: str, label: str, **fields: Any) -> ForeignCell:
        """A new cell. It is held to the tolerances of the runs beside it, or else to the usual ones."""
        ours = next((cell for _, cell in self.cells_beside(problem)), None)
        usual: dict[str, Any] = {
            "algorithm": label,
            "params": {},
            "seed": 0,
            "key": f"{problem} {label}",
            "file": Path(self.file).name,
        }
        usual["equality_tolerance"] = ours.equality_tolerance if ours else 1e-4
        usual["inequality_tolerance"] = ours.inequality_tolerance if ours else 0.0
        cell = ForeignCell(problem=problem, label=label, **usual | fields)
        self.results.experiment.cells.append(cell)
        self.results.experiment.algorithms[cell.algorithm] = AlgorithmInfo(title=cell.algorithm)
        return cell

    def finished(self) -> Results:
        """With the cells in the order of their problems."""
        order = {name: position for position, name in enumerate(self.results.experiment.problems)}
        self.results.experiment.cells.sort(key=lambda cell: order[cell.problem])
        return self.results
