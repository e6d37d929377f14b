"""The notes that the tables of CEC 2006 share."""

from collections.abc import Sequence

from cebench.analysis.cec2006.protocol import BUDGET
from cebench.analysis.competitions.protocol import departures
from cebench.analysis.summary import Summary
from cebench.report.tables.layouts.competitions._entries import run_notes
from cebench.store.records import Results


def protocol_notes(results: Results, summaries: Sequence[Summary]) -> list[str]:
    return run_notes(results, summaries, "CEC 2006", departures((summary.cell, BUDGET) for summary in summaries))
