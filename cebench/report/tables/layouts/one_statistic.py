"""One statistic, with a row for each problem and a column for each method or setting."""

from cebench.analysis.foreign import sources_of
from cebench.analysis.published import PrintedValue, PublishedTable
from cebench.analysis.summary import summaries_of
from cebench.report.tables.beside_paper import BesidePaper
from cebench.report.tables.entries import (
    NONE,
    computed,
    embolden,
    general_notes,
    label_column,
    printed,
    problem_name,
    shortfall,
)
from cebench.report.tables.model import Column, Row, Table, TableEntry
from cebench.report.tables.notation import Notation
from cebench.store.records import Results, TableRequest

_PROBLEM = Column("f", numeric=False)


def _sign(results: Results, problem: str, statistic: str) -> float:
    return 1.0 if statistic == "std" else results.experiment.problems[problem].sign


def _plain(results: Results, request: TableRequest) -> Table:
    summaries, statistic, notation = summaries_of(results), request.statistic or "mean", Notation.asked(request)
    labels, rows = sources_of(results), []
    for problem in dict.fromkeys(problem for problem, _ in summaries):
        entries = []
        for label in labels:
            summary = summaries.get((problem, label))
            entries.append(computed(summary, statistic, notation=notation) if summary else TableEntry(NONE))
            entries[-1].note = shortfall(summary) if summary else ""
        embolden(entries, _sign(results, problem, statistic))
        rows.append(Row([TableEntry(problem_name(results, problem)), *entries], {"problem": problem}))
    notes = general_notes(results, list(summaries.values()))
    columns = [_PROBLEM, *(label_column(label, source) for label, source in labels.items())]
    return Table(f"{results.experiment.name}: {statistic}", columns, rows, notes)


def _grid(table: PublishedTable, across: str) -> tuple[str, list[str], dict[tuple[str, str], PrintedValue]]:
    """A table's statistic, its columns (the values of one field of its figures), and figures by problem and column."""
    all_cited = [cited for cited in table.printed_values if cited.algorithm]
    grid = {(cited.problem, getattr(cited, across)): cited for cited in all_cited}
    return all_cited[0].statistic, list(dict.fromkeys(column for _, column in grid)), grid


def methods(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """One statistic, a column for each label; printed figures go in columns of their own."""
    if not published:
        return [_plain(results, request)]
    both, rows = BesidePaper(results, published), []
    statistic, algorithms, grid = _grid(published, "algorithm")
    sides = [
        (algorithm, side)
        for algorithm in algorithms
        for side in ("computed", "printed")
        if side == "printed" or algorithm in results.experiment.algorithms
    ]
    has_optimal = bool(published.find(statistic="optimal"))
    for problem in both.problems:
        entries, all_cited = [], [grid.get((problem, algorithm)) for algorithm, _ in sides]
        for (_, side), cited in zip(sides, all_cited, strict=True):
            entries.append(printed(cited) if side == "printed" else both.recomputed(cited))
        embolden(entries, _sign(results, problem, statistic), all_cited)
        front = [
            TableEntry(problem_name(results, problem)),
            *([printed(both.cited(problem, "", "optimal"))] * has_optimal),
        ]
        rows.append(Row(front + entries, {"problem": problem}))
    columns = [Column(published.methods[algorithm]["name"], side) for algorithm, side in sides]
    front_columns = [_PROBLEM, *([Column("optimal", "printed")] * has_optimal)]
    return [Table(published.title, front_columns + columns, rows, both.spending() + both.notes())]


def sweep(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """One statistic, a column for each label; printed figures go in a row under ours."""
    if not published:
        return [_plain(results, request)]
    both, rows = BesidePaper(results, published), []
    statistic, settings, grid = _grid(published, "setting")
    for problem in both.problems:
        all_cited = [grid.get((problem, setting)) for setting in settings]
        for name, side, entries in (
            (problem_name(results, problem), "computed", [both.recomputed(cited) for cited in all_cited]),
            (" printed", "printed", [printed(cited) for cited in all_cited]),
        ):
            embolden(entries, _sign(results, problem, statistic), all_cited if side == "printed" else ())
            rows.append(Row([TableEntry(name), *entries], {"problem": problem, "source": side}))
    return [Table(published.title, [_PROBLEM, *map(Column, settings)], rows, both.notes())]


LAYOUTS = {"methods": methods, "sweep": sweep}
