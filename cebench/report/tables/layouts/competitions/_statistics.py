"""The labels' statistics at the full budget, problem by problem, beside the entrants'."""

from collections.abc import Sequence

from cebench.analysis.competitions.field import PRINTED, Competitor, entrants, newcomers
from cebench.analysis.competitions.protocol import Case, Protocol
from cebench.analysis.published import published_tables
from cebench.report.tables.layouts.competitions._entries import or_none, protocol_notes, statistic_entry
from cebench.report.tables.model import Column, Row, Table, TableEntry
from cebench.store.records import Results

_HEADINGS = {
    "best": "best f",
    "median": "median f",
    "mean": "mean f",
    "std": "standard deviation of f",
    "feasible_rate": "feasible rate in percent, where it is not 100 for all",
    "mean_v": "mean v, where it is not 0 for all",
}
_FEASIBLE = {"feasible_rate": 1, "mean_v": 0}
_BRACKETS = "An f in brackets is that of an infeasible run, or a mean that takes in infeasible runs."


def no_entrants(case: Case) -> str:
    """Why no entrant stands beside a problem."""
    if case.group.instance is not None:
        return "A generated instance has no published figures."
    return f"cebench has no entrant's figures at {case.group}."


def _entry(protocol: Protocol, one: Competitor, problem: str, statistic: str) -> TableEntry:
    statistics, cited = one.statistics.get(problem, {}), (one.cited or {}).get((problem, statistic))
    entry = statistic_entry(protocol, statistic, statistics.get(statistic))
    if cited and one.source == PRINTED and statistic != "feasible_rate":
        entry = TableEntry(cited.printed)
    elif entry.value is not None and statistics.get(f"{statistic}_v") and statistic != "std":
        entry = TableEntry(f"({entry.text})", infeasible=entry.value)
    entry.note = cited.erratum if cited and statistic not in _FEASIBLE else ""
    return entry


def _rows(protocol: Protocol, field: Sequence[Competitor], cases: Sequence[Case], statistic: str) -> list[Row]:
    rows = []
    for case in cases:
        values = {one.statistics.get(case.problem, {}).get(statistic) for one in field}
        if statistic not in _FEASIBLE or values - {None, _FEASIBLE[statistic]}:
            entries = [_entry(protocol, one, case.problem, statistic) for one in field]
            rows.append(Row([TableEntry(case.heading), *entries], {"problem": case.problem}))
    return rows


def statistic_tables(
    protocol: Protocol, results: Results, statistics: Sequence[str], remarks: Sequence[str]
) -> list[Table]:
    """For each size, a table for each statistic. `remarks` are notes on the entrants' figures."""
    published, tables = published_tables()[f"{protocol.name}-entrants"], []
    for group, cases in protocol.groups(results).items():
        problems = [case.problem for case in cases]
        ours, theirs = newcomers(results, problems), entrants(published, problems)
        for statistic in statistics:
            field = ours + [one for one in theirs if any(statistic in own for own in one.statistics.values())]
            columns = [Column("problem", numeric=False), *(Column(one.name, one.source) for one in field)]
            if rows := _rows(protocol, field, cases, statistic):
                table = Table(f"{protocol.title(group)}: {_HEADINGS[statistic]}", columns, rows)
                table.notes += [_BRACKETS] * any(entry.infeasible is not None for entry in table.entries())
                tables.append(table)
        tables[-1].notes += [*remarks, f"Sources: {published.source}."] if theirs else [no_entrants(cases[0])]
        tables[-1].notes += protocol_notes(protocol, results, problems)
    return or_none(tables, protocol)
