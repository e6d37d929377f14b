"""The cells of a table for a paper, each with its LaTeX and its size.

The paper's class is not known here. So widths are estimated for Computer Modern, which is wider than Times.
"""

import re
import textwrap
from dataclasses import dataclass, replace

from cebench.report.tables.formats.latex import escape
from cebench.report.tables.formats.text import printable
from cebench.report.tables.model import Table, TableEntry

_EMS = {
    **dict.fromkeys(".,:;'![]|il", 0.28),
    **dict.fromkeys(" -fjI", 0.35),
    **dict.fromkeys("()rst", 0.4),
    **dict.fromkeys("0123456789/*_aceogz†‡↑", 0.5),
    **dict.fromkeys("bdhknpquvxy", 0.56),
    **dict.fromkeys("EFJLPSZ", 0.69),
    **dict.fromkeys("%m", 0.84),
    **dict.fromkeys("MW—", 1.03),
}
_USUAL, _SPELT_OUT, _MARK, _HEADING = 0.78, 4.6, 1.05, 7.0
"""The ems of any other character, of one that the fonts lack, of a test's mark, and of a heading that is not broken."""
_BOLD = 1.15
_FIGURE = re.compile(r"(v = )?\(?-?\d[-+\d.eE±%()/ ]*")


def ems(text: str) -> float:
    return sum(_EMS.get(letter) or (_SPELT_OUT if "U+" in escape(letter) else _USUAL) for letter in text)


def with_minus(text: str) -> str:
    """With a minus for each hyphen that stands for one.

    >>> with_minus("+/=/-, R- of my-de: -1e-08")
    '+/=/−, R− of my-de: −1e−08'
    """
    return re.sub(r"(?<![^\s(/])-(?![^\s\d,])|(?<=\d[eE])-(?=\d)|(?<=\bR)-(?!\w)", "−", text)


@dataclass(frozen=True)
class SizedCell:
    """`width` is in ems."""

    code: str
    width: float
    lines: int = 1


def _lines(text: str, most: float, stacked: bool = False) -> list[str]:
    """Text that is wider than `most` ems takes several lines. If `stacked`, a deviation stands under its mean."""
    text = printable(text.strip())
    if is_figure := bool(_FIGURE.fullmatch(text)) or text in ("-", "+/=/-", "R-", "R+ / R-"):
        text = with_minus(text)
    if is_figure and stacked:
        return re.split(r" (?=±|\(\d+%)", text)
    lines = [text]
    for characters in range(len(text), 3, -1):
        if max(map(ems, lines := textwrap.wrap(text, characters, break_long_words=not is_figure))) <= most:
            break
    return lines


def _cell(lines: list[str], place: str, side: str, bold: bool = False) -> SizedCell:
    """`place` says which of several lines is level with the row: t or b."""
    codes = [re.sub(r" ?\$\\pm\$ ", lambda sign: sign[0].replace(" ", r"\,"), escape(line)) for line in lines]
    code = r"\\".join(f"\\textbf{{{code}}}" if bold else code for code in codes)
    if len(lines) > 1:
        code = f"\\begin{{tabular}}[{place}]{{@{{}}{side}@{{}}}}{code}\\end{{tabular}}"
    width = max(ems(line) - 0.18 * (line.count(" ±") + line.count("± ")) for line in lines)
    return SizedCell(code, width * (_BOLD if bold else 1), len(lines))


def _marks(entry: TableEntry, marker: str) -> str:
    symbol = f"${entry.symbol}$" if entry.symbol in ("=", "+", "-") else escape(entry.symbol)
    return (symbol and rf"\,{symbol}") + (marker and f"\\textsuperscript{{{escape(marker)}}}")


def column_cells(table: Table, position: int, most: float, stacked: bool) -> list[SizedCell]:
    """The heading and the entries. Marks stand in a box of one width to the right, so that the digits line up."""
    column, footnotes = table.columns[position], table.footnotes()
    entries, side = [row.entries[position] for row in table.rows], "r" if column.numeric else "l"
    markers = [footnotes.get(entry.note, "") for entry in entries]
    needs = (_MARK * bool(entry.symbol) + 0.85 * ems(marker) for entry, marker in zip(entries, markers, strict=True))
    room, cells = max(needs, default=0.0), []

    def with_marks(cell: SizedCell, marks: str) -> SizedCell:
        box = f"\\makebox[{room:.2f}em][l]{{{marks}}}" if column.numeric and room and cell.code else marks
        return replace(cell, code=cell.code + box, width=cell.width + room)

    for entry, marker in zip(entries, markers, strict=True):
        cell = _cell(_lines(entry.text, most, stacked), "t", side, entry.bold)
        if entry.text.startswith(" "):
            cell = replace(cell, code=rf"\quad {cell.code}", width=cell.width + 1)
        cells.append(with_marks(cell, _marks(entry, marker)))
    widest = max([_HEADING, *(cell.width - room for cell in cells)])
    heading = [*_lines(column.name, widest), *(_lines(column.second_line, widest) if column.second_line else ())]
    return [with_marks(_cell(heading, "b", side), ""), *cells]
