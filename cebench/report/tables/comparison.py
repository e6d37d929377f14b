"""The tables of `cebench compare`, and the ranking of labels across problems."""

import math
from collections.abc import Sequence

from cebench.analysis.corrections import p_name
from cebench.analysis.foreign import marked, sources_of
from cebench.analysis.selection import labels_of, problems_of, unequal_conditions
from cebench.analysis.significance import ALPHA, across_problems, friedman, ranked_by
from cebench.analysis.summary import Summary, summaries_of
from cebench.report.tables.entries import (
    NONE,
    computed,
    general_notes,
    label_column,
    number,
    problem_name,
    shortfall,
    whose,
)
from cebench.report.tables.marks import Marks, p_entry, ranking_notes, signed_rank_note
from cebench.report.tables.mean_std import mean_std_table
from cebench.report.tables.model import Column, Row, Table, TableEntry
from cebench.report.tables.notation import Notation
from cebench.store.records import Results, TableRequest
from cebench.support.errors import InputError
from cebench.support.wording import counted, listed


def _rate(count: int, total: int) -> TableEntry:
    """A percentage that rounds to 0 or 100 only if it is."""
    if not total:
        return TableEntry(NONE)
    rate = 100 * count / total
    return TableEntry(f"{min(max(rate, 0.1), 99.9) if 0 < count < total else rate:.1f}", rate)


def _rates(results: Results, own: Sequence[Summary]) -> list[TableEntry]:
    """The feasible and the successful runs of a label."""
    ran = [summary for summary in own if not summary.figures]
    known = [summary for summary in ran if results.has_optimum(summary.cell.problem)]
    return [
        _rate(sum(len(summary.values) for summary in ran), sum(summary.cell.runs for summary in ran)),
        _rate(sum(summary.successes for summary in known), sum(summary.cell.runs for summary in known)),
    ]


def ranking_table(results: Results, alpha: float = ALPHA, against: str = "", correction: str = "holm") -> Table:
    """Labels by mean rank, with their rates; with a reference, also the tests against it."""
    summaries, sources = summaries_of(results), sources_of(results)
    ranking = friedman(summaries)
    ranks = ranking.mean_ranks if len(ranking.mean_ranks) > 1 else {}
    post_hoc = ranking.post_hoc(against, correction)
    signed = across_problems(summaries, against, ranking.by, correction)
    rows = []
    for label, source in sources.items():
        own = [summary for (_, name), summary in summaries.items() if name == label]
        own = [summary for summary in own if label not in ranks or summary.cell.problem in ranking.block.problems]
        lost = sum(summary.failed + summary.missing for summary in own)
        rank, test = ranks.get(label), signed.get(label)
        entries = [
            TableEntry(
                marked(label, source), note=f"{label}: {counted(lost, 'run')} failed or missing." if lost else ""
            ),
            TableEntry(NONE) if rank is None else TableEntry(f"{rank:.2f}", rank, bold=rank == min(ranks.values())),
            TableEntry(str(len(own)), len(own)),
            *_rates(results, own),
            *[p_entry(post_hoc.get(label), alpha)] * bool(post_hoc),
        ]
        if test:
            entries += [*(TableEntry(f"{total:g}", total) for total in (test.plus, test.minus)), p_entry(test.p, alpha)]
        elif signed:
            entries += [TableEntry(NONE) for _ in range(3)]
        rows.append(Row(entries, whose(label, source)))
    rows.sort(key=lambda row: (row.entries[1].value or math.inf, -(row.entries[4].value or 0)))
    columns = [Column("label", numeric=False), Column("mean", "rank"), Column("problems")]
    columns += [Column("feasible", "%"), Column("success", "%")]
    notes, shown = ranking_notes(ranking, alpha, all_pairs=not post_hoc), marked(against, sources.get(against, ""))
    if post_hoc:
        columns.append(Column(p_name(correction)))
        notes.append(f"{p_name(correction)} tests a mean rank against that of {shown}.")
    if signed:
        columns += [Column("R+"), Column("R-"), Column("Wilcoxon", "p")]
        notes.append(signed_rank_note(shown, ranking.by, correction))
    notes += general_notes(results, list(summaries.values()), brackets=False) + unequal_conditions(results)
    return Table(f"{results.experiment.name}: ranking", columns, rows, notes)


def _tests_table(results: Results, marks: Marks) -> Table:
    sources, against, corrects, rows = sources_of(results), marks.against, marks.correction != "none", []
    for (problem, label), test in marks.tests.items():
        lost = " ".join(_lost(marks.summaries[problem, name]) for name in (label, against)).strip()
        entries = [
            TableEntry(problem_name(results, problem)),
            TableEntry(marked(label, sources[label]), note=lost),
            p_entry(test.p, marks.alpha),
            *[p_entry(test.adjusted, marks.alpha)] * corrects,
            TableEntry(NONE) if test.a12 is None else TableEntry(f"{test.a12:.3f}", test.a12),
            TableEntry(test.mark),
        ]
        rows.append(Row(entries, {"problem": problem, **whose(label, sources[label]), "against": against}))
    names = [Column("problem", numeric=False), Column("label", numeric=False)]
    names += map(Column, ("p", *[p_name(marks.correction)] * corrects, "A12"))
    notes = [
        f"{marks.method()} A12 is the chance that a run of the label beats one of {marks.shown(against)}, with ties as "
        "half. Feasible runs rank first.",
        *marks.remarks(),
        *general_notes(results, list(marks.summaries.values()), brackets=False),
        *unequal_conditions(results),
    ]
    return Table(f"Tests against {marks.shown(against)}", [*names, Column("mark", numeric=False)], rows, notes, keys=2)


def _lost(summary: Summary) -> str:
    """The footnote of a cell whose test lacks some of its runs."""
    return shortfall(summary) if summary.failed or summary.missing else ""


def _bear_out_marks(medians: Sequence[TableEntry], summaries: Sequence[Summary | None], widen: bool) -> None:
    """Give a row of medians enough digits to show each + and -, or else a footnote. The reference is the first."""
    first, differing = medians[0], []
    standings = [summary.standing("median") if summary else None for summary in summaries]
    for entry, ours in zip(medians, standings, strict=True):
        if ours and (theirs := standings[0]) and entry.mark in ("+", "-"):
            if ours.against(theirs) != (1 if entry.mark == "+" else -1):
                entry.note = f"{entry.note} The mark is from all the runs; the medians alone do not show it.".strip()
            elif entry.value is not None and first.value is not None:
                differing.append(entry)
    while widen and any(entry.text == first.text for entry in differing):
        for entry in (entry for entry in medians if entry.value is not None):
            entry.text = number(entry.value, like=entry.text.replace(".", ".0"))


def _medians_table(results: Results, marks: Marks, notation: Notation | None) -> Table:
    sources, summaries, rows = sources_of(results), marks.summaries, []
    labels = sorted(sources, key=lambda label: label != marks.against)
    for problem in problems_of(results):
        entries = [TableEntry(problem_name(results, problem))]
        for label in labels:
            summary = summaries.get((problem, label))
            entries.append(computed(summary, "median", notation=notation) if summary else TableEntry())
            entries[-1].mark = marks.mark(problem, label)
            entries[-1].note = shortfall(summary) if summary else ""
        _bear_out_marks(entries[1:], [summaries.get((problem, label)) for label in labels], widen=not notation)
        rows.append(Row(entries, {"problem": problem}))
    rows.append(Row([TableEntry("+/=/-"), *map(marks.total, labels)], {"problem": "+/=/-"}, total=True))
    columns = [Column("problem", numeric=False), *(label_column(label, sources[label]) for label in labels)]
    notes = [*marks.remarks(), *general_notes(results, list(summaries.values())), *unequal_conditions(results)]
    return Table(f"Medians, marked against {marks.shown(marks.against)}", columns, rows, notes, totals=1)


def comparison_tables(results: Results, request: TableRequest, warnings: Sequence[str] = ()) -> list[Table]:
    """The tests, the medians with their marks, and the ranking. Beside printed means, the second has means too."""
    if len(labels := labels_of(results)) < 2:
        raise InputError(
            f"there is nothing to compare: the only label is '{listed(labels)}'. Add an algorithm to the config, or "
            "name a second results folder or a CSV file."
        )
    marks = Marks.of(results, request)
    by = ranked_by(marks.summaries)
    present = {place for place, summary in marks.summaries.items() if summary.standing(by)}
    if not any(label != marks.against and (problem, marks.against) in present for problem, label in present):
        printed = f", or a printed {by}," * any(summary.figures for summary in marks.summaries.values())
        raise InputError(
            f"there is nothing to compare: no other label has finished runs{printed} on a problem of '{marks.against}'"
        )
    tables = [
        _tests_table(results, marks),
        mean_std_table(results, request, marks)
        if by == "mean"
        else _medians_table(results, marks, Notation.asked(request)),
        ranking_table(results, marks.alpha, marks.against, marks.correction),
    ]
    for table in tables:
        table.notes += warnings
    return tables
