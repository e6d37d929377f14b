"""A CSV file with a line for each run, made by another tool or by `cebench export`."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from pydantic import TypeAdapter

from cebench.store.export import FIELDS, exported
from cebench.store.imported import COUNTS, ForeignCell, Importer, built_in, half_unit, source_of, stated_sense
from cebench.store.imported_signs import Sample, negated
from cebench.store.records import Results, Run
from cebench.support.number_parsing import plain
from cebench.support.spreadsheets import Line, Sheet

_NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity|∞)|#num!|#div/0!", re.IGNORECASE)
_FULL_DIGITS = 12
"""A label with an f of so many digits has not been rounded."""
_is_point = TypeAdapter(list[float]).validate_json


def _is_export(sheet: Sheet) -> bool:
    """Its f is in the problem's own sense, has all its digits, and is empty where it is not finite."""
    return {"experiment", "params", "status", "feasible"} <= {*sheet.columns}


def _value(line: Line, column: str) -> float | None:
    """None for a value that is not finite."""
    undefined = _NOT_FINITE.fullmatch(plain(line[column])) or (not line[column] and _is_export(line.sheet))
    return None if undefined else float(line.figure(column))


def _mapping(text: str) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        return found if text and isinstance(found := json.loads(text), dict) else {}
    return {}


def _run(line: Line, cell: ForeignCell, tolerance: float) -> Run:
    number, seed = line.count("run"), int(line["seed"]) if re.fullmatch(r"\d{1,30}", line["seed"]) else None
    run = Run(cell.key, cell.runs + 1 if number is None else number, "ok", seed)
    if line["status"].lower() == "failed":
        run.status, run.error = "failed", line["error"] or None
        return run
    feasible, run.f, run.violation = line.flag("feasible"), _value(line, "f"), 0.0
    if line["violation"] or ("violation" in line.cells and feasible is None):
        run.violation = _value(line, "violation")
    elif feasible is False:
        run.violation = None
    if run.violation is not None and run.violation < 0:
        raise line.error(f"the violation {line['violation']} is negative. Write 0 for a run that violates nothing")
    within = run.violation is not None and run.violation <= tolerance
    run.feasible = run.f is not None and run.violation is not None and (within if feasible is None else feasible)
    for name in COUNTS:
        setattr(run, name, line.count(name))
    run.seconds = None if line.is_blank("seconds") else _value(line, "seconds")
    run.details = _mapping(line["details"])
    with suppress(ValueError):
        run.x = _is_point(line["x"]) if line["x"] else None
    return run


def _lines_by_cell(sheet: Sheet, importer: Importer) -> dict[tuple[str, str], list[Line]]:
    cells, spellings, exact = dict[tuple[str, str], list[Line]](), dict[str, str](), _is_export(sheet)
    for line in sheet.lines:
        problem = importer.problem(line.text("problem"), line.number, stated_sense(line))
        label = line["label"] or line.text("algorithm" if "algorithm" in sheet.columns else "label")
        lines = cells.setdefault((problem, label if exact else spellings.setdefault(label.casefold(), label)), [])
        if lines and stated_sense(line) != stated_sense(lines[0]):
            raise line.error(f"the sense differs from that of line {lines[0].number}, for the same problem and label")
        lines.append(line)
    return cells


def _add_cell(importer: Importer, problem: str, label: str, lines: Sequence[Line]) -> list[tuple[Run, Line]]:
    first, sheet = lines[0], lines[0].sheet
    cell = importer.add(
        problem,
        label,
        source="imported",
        algorithm=first["algorithm"] or label,
        params=_mapping(first["params"]),
        runs=0,
        budget=max(line.count("budget") or 0 for line in lines),
        presumed_feasible=not {"violation", "feasible"} & {*sheet.columns},
        counted="evaluations_to_success" in sheet.columns,
    )
    has_equalities = importer.results.experiment.problems[problem].equalities
    tolerance = max(cell.inequality_tolerance, cell.equality_tolerance if has_equalities else 0.0)
    found: dict[int, tuple[Run, Line]] = {}
    for line in lines:
        if (run := _run(line, cell, tolerance)).run in found:
            raise line.error(f"run {run.run} of {label} on {problem} is on line {found[run.run][1].number} too")
        found[run.run], cell.runs = (run, line), cell.runs + 1
    ordered = [found[number] for number in sorted(found)]
    importer.results.runs[cell.key] = {position: run for position, (run, _) in enumerate(ordered, 1)}
    return ordered


def imported_results(sheet: Sheet, beside: Sequence[Results]) -> Results:
    importer, samples, figures = Importer(str(sheet.path), beside), [], {}
    for place, lines in _lines_by_cell(sheet, importer).items():
        feasible = [(run.f or 0.0, line) for run, line in _add_cell(importer, *place, lines) if run.feasible]
        if not _is_export(sheet):
            samples.append(Sample(*place, [(f, line.number) for f, line in feasible], stated_sense(lines[0])))
            figures[place] = [line.figure("f") for _, line in feasible]
    turned = negated(importer, samples)
    exact = {
        label
        for (_, label), texts in figures.items()
        if any(len(Decimal(text).as_tuple().digits) >= _FULL_DIGITS for text in texts)
    }
    for cell in importer.results.experiment.cells:
        assert isinstance(cell, ForeignCell)
        cell.negated = (cell.problem, cell.label) in turned
        texts = [] if cell.label in exact else figures.get((cell.problem, cell.label), [])
        cell.rounding = min((min(half_unit(text), abs(float(text)) / 200) for text in texts), default=0.0)
        for run in importer.results.of(cell) if cell.negated else ():
            run.f = run.f and -run.f
    importer.warn_of_strangers("so f is taken to be minimised unless a column 'sense' says max")
    return importer.finished()


def records_of(results: Results) -> tuple[list[str], Iterator[dict[str, Any]]]:
    """The fields and the records of an export that can be imported again without loss of meaning.

    It has `sense` if a user's own problem is maximised, and `source` if the runs were imported.
    """
    problems, further = results.experiment.problems, dict[str, dict[str, str]]()
    if any(info.sense == "max" and not built_in(name) for name, info in problems.items()):
        further["sense"] = {name: info.sense for name, info in problems.items()}
    if any(map(source_of, results.experiment.cells)):
        further["source"] = dict.fromkeys(problems, "imported")
    records = (record | {name: by[record["problem"]] for name, by in further.items()} for record in exported(results))
    return [*FIELDS, *further], records
