"""Tables for a terminal or a pipe. A table that is too wide is split by columns, so no digit is ever cut."""

import re
import textwrap
from collections.abc import Sequence

from rich.cells import cell_len

from cebench.analysis.verdicts import Verdict
from cebench.report.tables.model import Table, TableEntry

_COLOURS = {Verdict.EQUAL: "32", Verdict.CHANCE: "36", Verdict.BETTER: "34", Verdict.WORSE: "31"}


def printable(text: str) -> str:
    """The text on one line, with each control character spelt out."""
    controls = r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]"
    return re.sub(controls, lambda match: ascii(match[0])[1:-1], text)


def _styled(text: str, code: str, styles: bool) -> str:
    return f"\x1b[{code}m{text}\x1b[0m" if styles and text and code else text


def _column(table: Table, position: int, styles: bool) -> tuple[int, list[str]]:
    """A column's width, and its two heading lines and its entries, all padded to that width."""
    column, markers = table.columns[position], table.footnotes()
    entries = [TableEntry(column.name), TableEntry(column.second_line), *(row.entries[position] for row in table.rows)]
    marks = [" " * bool(entry.more and entry.symbol) + entry.symbol + markers.get(entry.note, "") for entry in entries]
    room = max(map(len, marks)) if column.numeric else 0  # marks stand to the right of the aligned digits
    lengths, shown = [], []
    for entry, mark in zip(entries, marks, strict=True):
        text, colour = printable(entry.text), _COLOURS[entry.verdict] if entry.verdict else ""
        lengths.append(cell_len(text + mark.ljust(room)))
        shown.append(_styled(text, "1" * entry.bold, styles) + _styled(mark, colour, styles) + " " * (room - len(mark)))
    pads = [" " * (max(lengths) - length) for length in lengths]
    return max(lengths), [pad + text if column.numeric else text + pad for pad, text in zip(pads, shown, strict=True)]


def _table(table: Table, width: int, styles: bool) -> list[str]:
    def wrapped(text: str, indent: str) -> list[str]:
        return textwrap.wrap(
            printable(text), width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
        )

    widths, columns = zip(*(_column(table, k, styles) for k in range(len(table.columns))), strict=True)
    lines = [_styled(line, "1", styles) for line in wrapped(table.title, "")]
    splits = {gap: table.blocks(list(widths), width, gap) for gap in (2, 1)}
    gap = min(splits, key=lambda gap: (len(splits[gap][0]) < table.together, len(splits[gap])))
    for block in splits[gap]:
        first, second, *body = (
            (" " * gap).join(row).rstrip() for row in zip(*(columns[k] for k in block), strict=True)
        )
        rule = "─" * min(width, sum(widths[k] + gap for k in block) - gap)
        lines += [rule, first, *([second] if second else []), rule]
        lines += [line for row, text in zip(table.rows, body, strict=True) for line in [*[rule] * row.total, text]]
    return [*lines, rule, *(line for text in table.closing_lines() for line in wrapped(text, "    "))]


def render(tables: Sequence[Table], width: int = 80, styles: bool = False) -> str:
    """With `styles`, bold and colours are ANSI codes."""
    return "\n\n".join("\n".join(_table(table, width, styles)) for table in tables) + "\n"
