"""The entries and notes that the competitions' tables share."""

import math
from collections.abc import Iterable, Sequence

from cebench.analysis.competitions.checkpoints import CheckpointResult, stored_counts
from cebench.analysis.competitions.field import summaries_by_label
from cebench.analysis.competitions.protocol import Protocol
from cebench.analysis.published import PublishedTable
from cebench.analysis.summary import Summary
from cebench.report.tables.entries import NONE, general_notes
from cebench.report.tables.model import Column, Table, TableEntry
from cebench.store.records import Results
from cebench.support.wording import listed

PROBLEMS_A_TABLE = 6


def formatted(value: float | None, form: str = ".4e") -> TableEntry:
    """A computed number, or a dash if there is none or it is not finite."""
    if value is None or not math.isfinite(value):
        return TableEntry(NONE)
    return TableEntry(format(value, form) if value or "e" not in form else "0", value)


def statistic_entry(protocol: Protocol, statistic: str, value: float | None) -> TableEntry:
    if statistic == "feasible_rate":
        return percent(value and 100 * value)
    return formatted(value, f".{protocol.digits - 1}e")


def count(value: float | None) -> TableEntry:
    return formatted(value, ".0f")


def percent(value: float | None) -> TableEntry:
    return formatted(value, ".4g")


def with_violated(run: CheckpointResult) -> TableEntry:
    """A point's value, followed in brackets by the number of constraints that it violates."""
    entry = formatted(run.value)
    entry.text += f" ({len(run.violations)})"
    return entry


def lost_runs(summary: Summary) -> str:
    """The note for a cell with failed or missing runs; else empty."""
    lost = [f"{runs} {kind}" for kind, runs in (("failed", summary.failed), ("missing", summary.missing)) if runs]
    cell = summary.cell
    return f"{cell.problem}, {cell.label}: of {cell.runs} runs, {' and '.join(lost)}." if lost else ""


def lost_notes(summaries: Iterable[Summary], naming: str = "summary") -> list[str]:
    """A note for each cell with failed or missing runs; if there are many, one that refers to the layout `naming`."""
    lost = list(filter(None, map(lost_runs, summaries)))
    return (
        lost if len(lost) <= 3 else [f"{len(lost)} cells have failed or missing runs; the layout {naming} names them."]
    )


def run_notes(results: Results, summaries: Sequence[Summary], title: str, departures: Sequence[str]) -> list[str]:
    """What a reader must know before setting these runs beside a competition's."""
    notes = general_notes(results, summaries, brackets=False)
    return notes + [f"Not the settings of {title}: {listed(departures)}."] * bool(departures)


def protocol_notes(protocol: Protocol, results: Results, problems: Sequence[str]) -> list[str]:
    """The closing notes of a table on these problems of a protocol."""
    summaries = [summary for own in summaries_by_label(results, problems).values() for summary in own]
    notes = lost_notes(summaries)
    if labels := {s.cell.label: None for s in summaries if s.ranked and s.cell.budget not in stored_counts(s)}:
        notes.append(
            f"The runs of {listed(labels)} have no checkpoint at the full budget, so their answers stand in, with the "
            "largest violation as v."
        )
    return notes + run_notes(results, summaries, protocol.title(), protocol.departures(s.cell for s in summaries))


def caveat(protocol: Protocol, results: Results, problems: Sequence[str], sizes: int = 1) -> str:
    """The end of a finding: how its runs fall short of the protocol, if they do."""
    summaries = [summary for own in summaries_by_label(results, problems).values() for summary in own]
    parts = {
        f", on {len(problems)} of the {protocol.problems * sizes} problems": len(problems) < protocol.problems * sizes,
        ", not at the official settings": protocol.departures(summary.cell for summary in summaries),
        ", with runs missing": any(summary.missing for summary in summaries),
    }
    return "".join(text for text, holds in parts.items() if holds)


def official_totals(table: PublishedTable, statistic: str) -> str:
    """The organisers' own result, for a note."""
    return "; ".join(f"{cited.algorithm} {cited.meant:,}" for cited in table.find(problem="", statistic=statistic))


def or_none(tables: list[Table], protocol: Protocol) -> list[Table]:
    """The tables, or else one that says why there are none."""
    note = f"These results have no problem of the suite {protocol.name}."
    return tables or [Table(protocol.title(), [Column("problem", numeric=False)], [], [note])]
