"""Tables as a pandas DataFrame, with the columns of their CSV."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from cebench.report.tables.formats.data import record_of
from cebench.report.tables.model import Row, Table
from cebench.support.number_parsing import parse_number


def _record(table: Table, row: Row) -> dict[str, Any]:
    """Printed figures are numbers here, so that they can be computed with."""
    numeric = tuple(column.full_name for column in table.columns if column.numeric)
    record = record_of(table, row)
    figures = {name: text for name, text in record.items() if name.startswith(numeric) and isinstance(text, str)}
    numbers = {name: parse_number(text) for name, text in figures.items() if name not in row.about}
    return record | {name: float(number) for name, number in numbers.items() if number is not None}


def frame(tables: Sequence[Table]) -> pd.DataFrame:
    """Rows of totals go into `attrs`, so that each column holds one kind of figure."""
    records, totals = list[dict[str, Any]](), list[dict[str, Any]]()
    for table in tables:
        end = len(table.rows) - table.totals
        for position, row in enumerate(table.rows):
            title = {"table": table.title} if len(tables) > 1 else {}
            (records if position < end else totals).append(title | _record(table, row))
    result = pd.DataFrame(records)
    result.attrs = {"notes": list(dict.fromkeys(note for table in tables for note in table.notes)), "totals": totals}
    return result
