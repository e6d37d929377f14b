"""The field's standard table: mean ± deviation with a mark for each label, then totals and ranks."""

import math
from collections.abc import Callable, Sequence

from cebench.analysis.foreign import sources_of
from cebench.analysis.selection import problems_of, unequal_conditions
from cebench.analysis.significance import across_problems, friedman
from cebench.analysis.summary import Summary
from cebench.report.tables.entries import NONE, general_notes, label_column, problem_name, shortfall
from cebench.report.tables.marks import Marks, p_entry, ranking_notes, signed_rank_note
from cebench.report.tables.model import Column, Row, Table, TableEntry
from cebench.report.tables.notation import Notation
from cebench.store.imported import source_of
from cebench.store.records import Results, TableRequest

_USUAL = Notation(3, "scientific")


def _entry(summary: Summary | None, notation: Notation) -> TableEntry:
    if not summary:
        return TableEntry(NONE)
    if figures := summary.figures:
        if "mean" not in figures:
            return TableEntry(NONE)
        text = " ± ".join(figures[name] for name in ("mean", "std") if name in figures)
        return TableEntry(text, printed=figures["mean"], more={"std": figures.get("std")})
    mean, std = summary.get("mean"), summary.get("std")
    entry = TableEntry(" ± ".join(notation.text(value) for value in (mean, std) if value is not None) or NONE, mean)
    entry.more["std"] = std
    if summary.infeasible:
        entry.more["feasible %"] = rate = 100 * len(summary.values) / len(summary.ranked)
        if mean is None:
            entry.more["violation"] = violation = summary.get("violation") or 0.0
            if math.isfinite(violation) or not source_of(summary.cell):  # a file may not give it
                entry.text = f"v = {Notation(notation.digits, 'scientific').text(violation)}"
        entry.text += f" ({min(max(rate, 1), 99) if rate else 0:.0f}%)"
    if summary.failed or summary.missing or any(run.details.get("failed_evaluations") for run in summary.ranked):
        entry.note = shortfall(summary)
    return entry


def _embolden(entries: Sequence[TableEntry], summaries: Sequence[Summary | None]) -> None:
    """The best mean among the labels with the most feasible runs, and any that the digits do not tell from it."""
    shown = [
        (standing, entry)
        for summary, entry in zip(summaries, entries, strict=True)
        if summary and (standing := summary.standing("mean")) and standing.kind < 1
    ]
    if shown and len(entries) > 1:
        best, its_entry = min(shown, key=lambda pair: pair[0])
        for standing, entry in shown:
            alike = float(entry.text.split()[0]) == float(its_entry.text.split()[0])
            entry.bold = standing.kind == best.kind and (alike or not standing.against(best))


def _across_problems(marks: Marks, labels: Sequence[str]) -> tuple[list[Row], list[str]]:
    """The rows under the problems, and their notes."""
    rows, notes = list[Row](), list[str]()

    def add(name: str, entry: Callable[[str], TableEntry]) -> None:
        rows.append(Row([TableEntry(name), *map(entry, labels)], {"problem": name}, total=not rows))

    if marks.tests:
        add("+/=/-", marks.total)
    ranking = friedman(marks.summaries, "mean")
    if len(ranks := ranking.mean_ranks) > 1:
        least = min(ranks.values())
        shown = {label: TableEntry(f"{rank:.2f}", rank, bold=rank == least) for label, rank in ranks.items()}
        add("mean rank", lambda label: shown.get(label, TableEntry(NONE)))
        notes += ranking_notes(ranking, marks.alpha, all_pairs=False)
    if tests := across_problems(marks.summaries, marks.against, "mean", marks.correction):
        sums = {
            label: TableEntry(f"{test.plus:g} / {test.minus:g}", more={"R+": test.plus, "R-": test.minus})
            for label, test in tests.items()
        }
        add("R+ / R-", lambda label: sums.get(label, TableEntry()))
        add("Wilcoxon p", lambda label: p_entry(tests[label].p, marks.alpha) if label in tests else TableEntry())
        notes.append(signed_rank_note(marks.shown(marks.against), "mean", marks.correction))
    return rows, notes


def mean_std_table(results: Results, request: TableRequest, marks: Marks | None = None) -> Table:
    marks, notation = marks or Marks.of(results, request), Notation.asked(request, _USUAL) or _USUAL
    sources, summaries, rows = sources_of(results), marks.summaries, []
    labels = sorted(sources, key=lambda label: label != marks.against)
    for problem in problems_of(results):
        own = [summaries.get((problem, label)) for label in labels]
        entries = [_entry(summary, notation) for summary in own]
        for entry, label in zip(entries, labels, strict=True):
            entry.mark = marks.mark(problem, label)
        _embolden(entries, own)
        rows.append(Row([TableEntry(problem_name(results, problem)), *entries], {"problem": problem}))
    totals, across = _across_problems(marks, labels)
    notes = [" ".join(said)] if (said := [marks.method()] * bool(marks.tests) + marks.remarks()) else []
    if any(summary.infeasible for summary in summaries.values()):
        notes.append(
            "A percentage counts the feasible runs where not all are. The figures are then over those, and a higher "
            "share ranks first. With none, v is the mean violation."
        )
    notes += [*across, *general_notes(results, list(summaries.values()), brackets=False), *unequal_conditions(results)]
    columns = [Column("problem", numeric=False), *(label_column(label, sources[label]) for label in labels)]
    return Table(
        f"{results.experiment.name}: mean ± standard deviation of f", columns, rows + totals, notes, totals=len(totals)
    )
