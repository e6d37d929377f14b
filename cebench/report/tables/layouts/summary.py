"""best, median, mean, worst and deviation: a row for each problem and label."""

from itertools import groupby

from cebench.analysis.foreign import marked
from cebench.analysis.published import PublishedTable
from cebench.analysis.summary import STATISTICS, summarise
from cebench.report.tables.beside_paper import BesidePaper
from cebench.report.tables.entries import (
    NONE,
    computed,
    embolden,
    general_notes,
    number,
    printed,
    problem_name,
    shortfall,
    whose,
)
from cebench.report.tables.model import Column, Row, Table, TableEntry
from cebench.report.tables.notation import Notation
from cebench.store.imported import source_of
from cebench.store.records import Results, TableRequest


def _plain(results: Results, notation: Notation | None) -> Table:
    names = [*STATISTICS, "feasible", "success", "violation", "evaluations"]
    columns = [Column("problem", numeric=False), Column("label", numeric=False), Column("optimum")]
    summaries = [summarise(results, cell) for cell in results.experiment.cells]
    rows = []
    for problem, cells in groupby(summaries, lambda summary: summary.cell.problem):
        info, group = results.experiment.problems[problem], list(cells)
        by_label = [[computed(summary, statistic, notation=notation) for statistic in STATISTICS] for summary in group]
        for column in range(STATISTICS.index("std")):
            embolden([row[column] for row in by_label], info.sign)
        for summary, statistics in zip(group, by_label, strict=True):
            label, runs, source = summary.cell.label, summary.cell.runs, source_of(summary.cell)
            optimum = notation.text(info.optimum) if notation and info.optimum is not None else number(info.optimum)
            entries = [
                TableEntry(problem_name(results, problem)),
                TableEntry(marked(label, source), note=shortfall(summary)),
                TableEntry(optimum, info.optimum),
                *statistics,
                TableEntry(NONE if summary.figures else f"{len(summary.values)} of {runs}"),
                TableEntry(NONE if summary.figures or info.optimum is None else f"{summary.successes} of {runs}"),
                computed(summary, "violation", notation=notation),
                computed(summary, "evaluations"),
            ]
            rows.append(Row(entries, {"problem": problem, **whose(label, source)}))
    notes = general_notes(results, summaries)
    return Table(results.experiment.name, columns + [Column(name) for name in names], rows, notes, keys=2)


def _beside(results: Results, table: PublishedTable) -> Table:
    """Each computed row has the printed one under it."""
    both, rows = BesidePaper(results, table), []
    headings = {name: name for name in STATISTICS} | {"std": "st. dev."} | table.options.get("columns", {})
    for problem in both.problems:
        variants = dict.fromkeys((f.algorithm, f.setting) for f in table.find(problem=problem) if f.algorithm)
        for position, (algorithm, setting) in enumerate(variants):
            all_cited = {f.statistic: f for f in table.find(problem=problem, algorithm=algorithm, setting=setting)}
            summary = both.matching(next(iter(all_cited.values())))
            name = f" {setting.replace('delta', 'δ') or algorithm}" if position else problem_name(results, problem)
            ours = [
                TableEntry(name, note=shortfall(summary) if summary else ""),
                TableEntry() if position else printed(both.cited(problem, "", "optimal")),
            ]
            for statistic in headings:
                if statistic in all_cited:
                    ours.append(both.recomputed(all_cited[statistic], "" if statistic == "std" else None))
                    ours[-1].note = ""
                else:
                    ours.append(computed(summary, statistic) if summary else TableEntry())
            theirs = [
                TableEntry(" printed"),
                TableEntry(),
                *(printed(all_cited.get(statistic)) for statistic in headings),
            ]
            about = {"problem": problem, "setting": setting}
            rows += [Row(ours, about | {"source": "computed"}), Row(theirs, about | {"source": "printed"})]
    columns = [Column("f", numeric=False), Column("optimal", "printed"), *map(Column, headings.values())]
    return Table(table.title, columns, rows, both.notes(), together=6)


def summary(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """Five statistics, feasibility and success for each problem and label."""
    return [_beside(results, published) if published else _plain(results, Notation.asked(request))]


LAYOUTS = {"summary": summary}
