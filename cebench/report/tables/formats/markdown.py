"""Tables in GitHub's Markdown."""

import re
from collections.abc import Sequence

from cebench.report.tables.formats.text import printable
from cebench.report.tables.model import Table, TableEntry

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}


def escape(text: str) -> str:
    text = re.sub(r"[\\`*_\[\]|$~#]", r"\\\g<0>", printable(text.strip()))
    return re.sub("[&<>]", lambda match: _ENTITIES[match[0]], text)


def _paragraph(text: str) -> str:
    """Text that starts like an item of a list stays a paragraph."""
    return re.sub(r"^(\d*)([-+.)] )", r"\1\\\2", escape(text))


def _table(table: Table) -> list[str]:
    markers = table.footnotes()

    def shown(entry: TableEntry) -> str:
        text = f"**{escape(entry.text)}**" if entry.bold else escape(entry.text)
        after = [entry.symbol, markers.get(entry.note, "")]
        return " ".join(filter(None, [text, *map(escape, after)]))

    rows = [
        [escape(column.full_name) for column in table.columns],
        ["---:" if column.numeric else ":---" for column in table.columns],
        *([shown(entry) for entry in row.entries] for row in table.rows),
    ]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return [f"### {escape(table.title)}", grid, *map(_paragraph, table.closing_lines())]


def render(tables: Sequence[Table]) -> str:
    return "\n\n".join(part for table in tables for part in _table(table)) + "\n"
