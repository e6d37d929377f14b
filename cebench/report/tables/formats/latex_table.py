"""Tables to \\input in a paper: floats with a caption and a label, each small enough for a page.

The paper's class is not known here. So sizes are estimated for Computer Modern, which is wider than Times, and the
page is the smallest of IEEEtran's, elsarticle's and LNCS's. All lengths are in points.
"""

import math
import re
import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from cebench.report.tables.formats.latex import escape
from cebench.report.tables.formats.text import printable
from cebench.report.tables.model import Row, Table, TableEntry

TEXT_WIDTH, TEXT_HEIGHT, COLUMN_WIDTH, INCH = 345.0, 540.0, 220.0, 72.27
_GAP, _NOTE_SIZE, _MOST_WAITING = 7.0, 7, 36
_EM = {8: 8.5, 7: 8.0}
"""For each size of type, the width of an em: small sizes are drawn wider."""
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
_BOLD, _MARK = 1.15, 1.05
_FIGURE = re.compile(r"(v = )?\(?-?\d[-+\d.eE±%()/ ]*")


def _signs(text: str) -> str:
    """With a minus for each hyphen that stands for one."""
    return re.sub(r"(?<![^\s(/])-(?![^\s\d,])|(?<=\d[eE])-(?=\d)|(?<=\bR)-(?!\w)", "−", text)


def _ems(text: str) -> float:
    return sum(_EMS.get(letter) or (4.6 if "U+" in escape(letter) else 0.78) for letter in text)


def _prose(text: str) -> str:
    """A caption or a note. A very long word may be broken."""
    words = (textwrap.wrap(word, 24, break_on_hyphens=False) for word in _signs(printable(text)).split(" "))
    return " ".join(r"\allowbreak{}".join(map(escape, pieces)) for pieces in words)


@dataclass(frozen=True)
class _Cell:
    """`width` is in ems, without the marks."""

    code: str
    width: float
    lines: int = 1


def _cell(text: str, most: float, align: str, bold: bool = False, second_line: str = "") -> _Cell:
    """Words that are wider than `most` ems take several lines. A figure breaks only at a space."""
    text, stretch = printable(text.strip()), _BOLD if bold else 1.0
    is_figure = bool(_FIGURE.fullmatch(text))
    text = _signs(text) if is_figure or text in ("-", "+/=/-", "R-", "R+ / R-") else text
    lines = [text]
    for characters in range(len(text), 3, -1):
        lines = textwrap.wrap(text, characters, break_long_words=not is_figure)
        if stretch * max(map(_ems, lines)) <= most:
            break
    lines += [second_line] * bool(second_line)
    codes = [escape(line).replace(r" $\pm$ ", r"\,$\pm$\,") for line in lines]
    codes = [f"\\textbf{{{code}}}" for code in codes] if bold else codes
    width = stretch * max(_ems(line) - 0.36 * line.count(" ± ") for line in lines)
    if len(codes) == 1:
        return _Cell(codes[0], width)
    stacked = r"\\".join(codes)
    return _Cell(f"\\begin{{tabular}}[{align[0]}]{{@{{}}{align[1]}@{{}}}}{stacked}\\end{{tabular}}", width, len(codes))


def _column(table: Table, position: int, most: float) -> list[_Cell]:
    """The heading and the entries. Marks stand in a box of one width to the right, so that the digits line up."""
    column, markers = table.columns[position], table.footnotes()
    entries, side = [row.entries[position] for row in table.rows], "r" if column.numeric else "l"

    def room(entry: TableEntry) -> float:
        return _MARK * bool(entry.symbol) + 0.85 * _ems(markers.get(entry.note, ""))

    cells, widest_marks = [], max(map(room, entries), default=0.0)
    for entry in entries:
        cell, indent = _cell(entry.text, most, f"t{side}", entry.bold), entry.text.startswith(" ")
        marks = {"=": "$=$", "+": "$+$", "-": "$-$"}.get(entry.symbol) or escape(entry.symbol)
        marks = (
            r"\," * bool(marks)
            + marks
            + f"\\textsuperscript{{{escape(markers.get(entry.note, ''))}}}" * bool(entry.note)
        )
        if column.numeric and widest_marks:
            marks = f"\\makebox[{widest_marks:.2f}em][l]{{{marks}}}"
        cells.append(_Cell(r"\quad " * indent + cell.code + marks, cell.width + indent, cell.lines))
    body = max((cell.width for cell in cells), default=0.0)
    head = _cell(column.name, max(body, 7.0), f"b{side}", second_line=column.second_line)
    head = _Cell(
        head.code + f"\\hspace*{{{widest_marks:.2f}em}}" * bool(column.numeric and widest_marks), head.width, head.lines
    )
    return [_Cell(cell.code, cell.width + widest_marks, cell.lines) for cell in (head, *cells)]


@dataclass(frozen=True)
class _Setting:
    """How a table is set: its size of type, its cells by column, and the columns of each block."""

    table: Table
    size: int
    cells: list[list[_Cell]]
    blocks: list[list[int]]
    text_width: float

    @classmethod
    def of(cls, table: Table, text_width: float) -> "_Setting":
        """In 8 points, or in 7 if that saves a block of columns or the second column of the page."""
        most = min(26.0, (text_width - _GAP * table.keys) / (table.keys + 1) / _EM[8] - 3)
        cells, settings = [_column(table, k, most) for k in range(len(table.columns))], []
        for size, em in _EM.items():
            widths = [math.ceil(em * max(cell.width for cell in column)) for column in cells]
            settings.append(cls(table, size, cells, table.blocks(widths, int(text_width), int(_GAP)), text_width))
        return min(settings, key=lambda setting: (len(setting.blocks), setting.spans))

    def width(self, block: Sequence[int]) -> float:
        return sum(_EM[self.size] * max(cell.width for cell in self.cells[k]) + _GAP for k in block) - _GAP

    @property
    def spans(self) -> bool:
        """Whether it needs both columns. Its parts all take one kind of float, since only those keep their order."""
        return max(map(self.width, self.blocks)) > max(COLUMN_WIDTH, self.text_width / 2 - 12)

    def height(self, block: Sequence[int], rows: range, notes: Sequence[str]) -> float:
        """Of a float, with its caption and its notes."""
        measure = max(self.width(block), 0.8 * TEXT_WIDTH) if self.spans else COLUMN_WIDTH
        lines = sum(max(self.cells[k][row].lines for k in block) for row in (0, *(row + 1 for row in rows)))
        note_lines = sum(math.ceil(1.1 * _EM[_NOTE_SIZE] * _ems(note) / measure) for note in notes)
        caption_lines = math.ceil(11 * (_ems(self.table.title) + 30) / measure)
        return 50 + 14 * caption_lines + (self.size + 1.5) * lines + (_NOTE_SIZE + 1) * note_lines

    def footnotes(self, block: Sequence[int], rows: range) -> list[str]:
        used = {self.table.rows[row].entries[k].note for row in rows for k in block}
        return [f"{marker} {note}" for note, marker in self.table.footnotes().items() if note in used]

    def tabular(self, block: Sequence[int], rows: range) -> list[str]:
        def line(row: int) -> str:
            return " & ".join(self.cells[k][row].code for k in block) + r" \\"

        sides = "".join("r" if self.table.columns[k].numeric else "l" for k in block)
        body = [text for row in rows for text in [r"\midrule"] * self.table.rows[row].total + [line(row + 1)]]
        return [f"\\begin{{tabular}}{{@{{}}{sides}@{{}}}}", r"\toprule", line(0), r"\midrule", *body, r"\bottomrule"]


def _even_ranges(rows: Sequence[Row], count: int) -> list[range]:
    """The rows in that many ranges. Totals, and rows that belong under another, start none."""
    totals = next((k for k, row in enumerate(rows) if row.total), len(rows))
    starts = [k for k in range(totals) if not rows[k].entries[0].text.startswith(" ")] or [0]
    cuts = sorted({0, *(starts[len(starts) * part // count] for part in range(1, count))})
    return [range(start, end) for start, end in zip(cuts, [*cuts[1:], len(rows)], strict=True)]


def _parts(setting: _Setting) -> list[tuple[list[int], range, list[str]]]:
    """The columns, rows and notes of each float. Notes that would crowd the last one get floats of their own."""
    table, everything = setting.table, range(len(setting.table.rows))
    footnotes = setting.footnotes(range(len(table.columns)), everything)
    notes, further = [line for line in table.closing_lines() if line not in footnotes], list[list[str]]()
    if setting.height(setting.blocks[-1], range(0), notes) > 0.7 * TEXT_HEIGHT:
        for note in notes:
            if not further or setting.height(setting.blocks[-1], range(0), [*further[-1], note]) > TEXT_HEIGHT:
                further.append([])
            further[-1].append(note)
        notes = []
    for count in range(1, len(table.rows) + 2):
        ranges = _even_ranges(table.rows, count)
        parts = [(block, rows, setting.footnotes(block, rows)) for block in setting.blocks for rows in ranges]
        parts[-1][2].extend(notes)
        if all(setting.height(*part) <= TEXT_HEIGHT for part in parts):
            break
    return parts + [([], range(0), page) for page in further]


def _floats(table: Table, label: str, text_width: float) -> list[str]:
    setting = _Setting.of(table, text_width)
    parts, name, floats = _parts(setting), "table*" if setting.spans else "table", []
    for number, (block, rows, notes) in enumerate(parts, 1):
        place = f" (part {number} of {len(parts)}{'; the notes follow the last' * (number < len(parts))})"
        lines = [
            f"\\begin{{{name}}}[{'!tp' if setting.spans else '!htbp'}]",
            f"\\caption{{{_prose(table.title)}{place * (len(parts) > 1)}}}",
            f"\\label{{{label}{f':{number}' * (number > 1)}}}",
            f"\\centering\\linespread{{1}}\\fontsize{{{setting.size}}}{{{setting.size + 1.5}}}\\selectfont",
            f"\\setlength{{\\tabcolsep}}{{{_GAP / 2}pt}}\\renewcommand{{\\arraystretch}}{{1}}",
        ]
        measure = r"\linewidth"
        if block:
            first, *others = setting.tabular(block, rows)
            lines += [f"\\sbox0{{{first}", *others, r"\end{tabular}}\usebox0\par"]
            least = f"{0.8 * TEXT_WIDTH:g}pt"
            measure = f"\\ifdim\\wd0>{least}\\wd0\\else{least}\\fi" if setting.spans else r"\linewidth"
        if notes:
            type_size = f"\\fontsize{{{_NOTE_SIZE}}}{{{_NOTE_SIZE + 1}}}\\selectfont"
            lines += [f"\\smallskip\\parbox{{{measure}}}{{\\raggedright{type_size}"]
            lines += [*(f"{_prose(note)}\\par" for note in notes), "}"]
        floats.append("\n".join([*lines, f"\\end{{{name}}}"]))
    return floats


def _slug(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return "-".join(re.findall("[a-z0-9]+", letters))[:60] or "results"


def render(tables: Sequence[Table], inches: float | None = None, name: str = "") -> str:
    """`inches` is the width of the paper's text. The labels are tab:NAME, tab:NAME-2 and so on, or else the titles."""
    floats, labels = [], list[str]()
    for table in tables:
        labels.append(slug := _slug(name or table.title))
        label = f"tab:{slug}" + f"-{labels.count(slug)}" * (labels.count(slug) > 1)
        floats += _floats(table, label, inches * INCH if inches else TEXT_WIDTH)
    # LaTeX holds only so many floats that wait for a page.
    return "\n".join(
        "\\clearpage\n" * (k > 0 and k % _MOST_WAITING == 0) + f"{text}\n" for k, text in enumerate(floats)
    )
