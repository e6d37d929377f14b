"""Tables and runs for programs: CSV and JSON. Computed numbers are in full; printed ones stay as printed."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import IO, Any

from cebench.report.tables.entries import NONE
from cebench.report.tables.model import Row, Table
from cebench.store.records import strict_json
from cebench.support.number_parsing import parse_number


def record_of(table: Table, row: Row) -> dict[str, Any]:
    record = dict(row.about)
    for position, (column, entry) in enumerate(zip(table.columns, row.entries, strict=True)):
        name = column.full_name
        if position >= table.keys or not row.about:
            while name in record:  # a label may equal another heading
                name += "_"
            empty = entry.text in ("", NONE) and column.numeric
            record[name] = entry.value if entry.value is not None or empty else entry.printed or entry.text
            if entry.more and entry.value is None and not entry.printed:
                record[name] = None
        record |= {f"{name} {key}": value for key, value in entry.more.items()}
        if entry.infeasible is not None:
            record |= {name: entry.infeasible, f"{name} infeasible": True}
        if entry.verdict:
            record[f"{name} verdict"] = str(entry.verdict)
        if entry.mark:
            record[f"{name} mark"] = entry.mark
    notes = dict.fromkeys(entry.note for entry in row.entries if entry.note)
    return record | ({"notes": " ".join(notes)} if notes else {})


def _field(value: Any) -> Any:
    """A spreadsheet runs text that starts like a formula, and takes 3/9/1 for a date; an apostrophe keeps it text.

    One that splits at semicolons, tabs or carriage returns starts a cell after each, whatever the quotes say.
    """
    if isinstance(value, list | dict | bool):
        value = strict_json(value)
    if not isinstance(value, str):
        return value
    is_misread = re.match(r'[\s"]*[=+\-@]|\d+/\d+/\d+$', value) and len(value) > 1 and parse_number(value) is None
    return "'" * bool(is_misread) + re.sub(r'(?<=[;\t\r\n])(?=[ "]*[=+\-@])', "'", value)


def _line(fields: Iterable[Any]) -> str:
    """The writer quotes a field with a carriage return only if its own lines end in one."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\r\n").writerow(map(_field, fields))
    return text.getvalue().removesuffix("\r\n") + "\n"


def write_csv(file: IO[str], names: Sequence[str], records: Iterable[dict[str, Any]]) -> None:
    file.write(_line(names))
    file.writelines(_line(map(record.get, names)) for record in records)


def render_csv(tables: Sequence[Table]) -> str:
    """One header for all tables. The first column tells them apart; a table's notes are on its first row."""
    records = []
    for table in tables:
        rows = [record_of(table, row) for row in table.rows] or [{}]
        if table.notes:
            rows[0]["table notes"] = " ".join(table.notes)
        records += [{"table": table.title} | row for row in rows]
    names = dict.fromkeys(name for record in records for name in record)
    text = io.StringIO()
    write_csv(text, sorted(names, key=lambda name: name in ("notes", "table notes")), records)
    return text.getvalue()


def render_json(tables: Sequence[Table]) -> str:
    described = [
        {
            "title": table.title,
            "rows": [record_of(table, row) for row in table.rows],
            "tally": {str(verdict): count for verdict, count in table.tally().items()},
            "at_optimum": sum(entry.at_optimum for entry in table.entries()),
            "notes": table.notes,
        }
        for table in tables
    ]
    return strict_json(described, indent=1) + "\n"
