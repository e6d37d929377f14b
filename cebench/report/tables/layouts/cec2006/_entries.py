"""The entries and notes that the tables of CEC 2006 share."""

import math
from collections.abc import Sequence

from cebench.analysis.cec2006.protocol import departures
from cebench.analysis.summary import Summary
from cebench.report.tables.entries import NONE, general_notes
from cebench.report.tables.model import TableEntry
from cebench.store.records import Results
from cebench.support.wording import listed


def formatted(value: float | None, form: str) -> TableEntry:
    """A computed number, or a dash if there is none or it is not finite."""
    if value is None or not math.isfinite(value):
        return TableEntry(NONE)
    return TableEntry(format(value, form) if value or "e" not in form else "0", value)


def count(value: float | None) -> TableEntry:
    return formatted(value, ".0f")


def percent(value: float | None) -> TableEntry:
    return formatted(value, ".4g")


def lost_runs(summary: Summary) -> str:
    """The note for a cell with failed or missing runs; else empty."""
    lost = [f"{runs} {kind}" for kind, runs in (("failed", summary.failed), ("missing", summary.missing)) if runs]
    cell = summary.cell
    return f"{cell.problem}, {cell.label}: of {cell.runs} runs, {' and '.join(lost)}." if lost else ""


def protocol_notes(results: Results, summaries: Sequence[Summary]) -> list[str]:
    """What a reader must know before setting these runs beside the competition's."""
    notes = general_notes(results, summaries, brackets=False)
    if differing := departures([summary.cell for summary in summaries]):
        notes.append(f"Not the settings of CEC 2006: {listed(differing)}.")
    return notes
