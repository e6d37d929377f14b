"""The table that a protocol asks of an entrant: a column for each problem, and the same rows at each checkpoint."""

from collections.abc import Sequence
from typing import NamedTuple

from cebench.analysis.competitions.checkpoints import order_statistics, ordered_at
from cebench.analysis.competitions.field import statistics_of, summaries_by_label
from cebench.analysis.competitions.protocol import Protocol
from cebench.analysis.selection import keep
from cebench.analysis.summary import Summary
from cebench.report.tables.entries import NONE
from cebench.report.tables.layouts.competitions._entries import (
    PROBLEMS_A_TABLE,
    or_none,
    protocol_notes,
    statistic_entry,
    with_violated,
)
from cebench.report.tables.model import Column, Row, Table, TableEntry
from cebench.store.records import Results

_NOTES = [
    "Figures are of the best point so far. Feasible runs rank first, by f, and the others by the mean violation v. "
    "Mean and std (over n - 1) take in infeasible runs too. The feasible rate, FR, is in percent.",
    "c counts the median point's constraints that are violated by more than 1, by 0.01 to 1, and by 0.0001 to 0.01.",
]


class Form(NamedTuple):
    """What one protocol's table shows.

    Attributes:
        rows: Each row's heading, with its statistic or "c".
        percents: The checkpoints, as shares of the budget.
        counts_violated: Whether best, median and worst are followed by their numbers of violated constraints.
    """

    rows: dict[str, str]
    percents: tuple[int, ...]
    counts_violated: bool = False


def _column(protocol: Protocol, form: Form, summary: Summary, share: int) -> tuple[list[TableEntry], dict[str, int]]:
    """An entry for each of the form's rows, and the numbers of violated constraints that follow some of them."""
    runs = ordered_at(summary, protocol.checkpoints(summary.cell.budget)[protocol.percents.index(share)])
    if not runs:
        return [TableEntry(NONE) for _ in form.rows], {}
    statistics, places = statistics_of(runs, summary.failed), order_statistics(runs)
    entries = {name: statistic_entry(protocol, name, value) for name, value in statistics.items()}
    entries["c"] = TableEntry(", ".join(map(str, places["median"].c_in_bands)))
    counted = places if form.counts_violated else {}
    entries |= {name: with_violated(run) for name, run in counted.items()}
    violated = {name: len(run.violations) for name, run in counted.items()}
    return [entries.get(name, TableEntry(NONE)) for name in form.rows.values()], violated


def _rows(protocol: Protocol, form: Form, summaries: dict[str, Summary]) -> list[Row]:
    """`summaries` are one label's, by their headings."""
    rows: list[Row] = []
    label = next(iter(summaries.values())).cell.label
    for share in form.percents:
        columns = {name: _column(protocol, form, summary, share) for name, summary in summaries.items()}
        for k, (heading, statistic) in enumerate(form.rows.items()):
            keys = [TableEntry("" if k else f"{share}%")] * (len(form.percents) > 1) + [TableEntry(heading)]
            about = {"label": label, "percent of budget": share, "statistic": statistic}
            about |= {
                f"{name} violated": found[statistic] for name, (_, found) in columns.items() if statistic in found
            }
            rows.append(Row(keys + [entries[k] for entries, _ in columns.values()], about, total=bool(rows) and not k))
    return rows


def result_tables(protocol: Protocol, form: Form, results: Results, notes: Sequence[str] = ()) -> list[Table]:
    """For each label and size, tables of six problems. The last of them has the notes."""
    tables = []
    keys = [Column("budget", numeric=False)] * (len(form.percents) > 1) + [Column("", numeric=False)]
    for group, cases in protocol.groups(results).items():
        problems = [case.problem for case in cases]
        for label, summaries in summaries_by_label(results, problems).items():
            own = {summary.cell.problem: summary for summary in summaries}
            shown = [case for case in cases if case.problem in own]
            for start in range(0, len(shown), PROBLEMS_A_TABLE):
                part = {case.heading: own[case.problem] for case in shown[start : start + PROBLEMS_A_TABLE]}
                span = " to ".join(dict.fromkeys([min(part), max(part)]))
                title, columns = f"{label}: {span} of {protocol.title(group)}", [*keys, *map(Column, part)]
                tables.append(Table(title, columns, _rows(protocol, form, part), keys=len(keys)))
            alone = keep(results, (summary.cell for summary in summaries))
            tables[-1].notes = [*_NOTES, *notes, *protocol_notes(protocol, alone, problems)]
    return or_none(tables, protocol)
