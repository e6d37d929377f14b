"""Tables to \\input in a paper: floats with a caption and a label, each small enough for a page.

The page is the smallest of IEEEtran's, elsarticle's and LNCS's. All lengths are in points.
"""

import math
import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from cebench.report.tables.formats.latex import escape
from cebench.report.tables.formats.latex_cells import SizedCell, column_cells, ems, with_minus
from cebench.report.tables.formats.text import printable
from cebench.report.tables.model import Table

TEXT_WIDTH, TEXT_HEIGHT, COLUMN_WIDTH, INCH = 345.0, 540.0, 220.0, 72.27
_GAP, _RULES, _NOTE_SIZE, _NOTE_WIDTH = 7, 28, 7, 300
_EM = {8: 8.5, 7: 8.0}
"""For each size of type, the width of an em: small sizes are drawn wider."""
_MOST_WAITING = 36
"""LaTeX holds only so many floats that wait for a page."""


def _prose(text: str) -> str:
    """A caption or a note. A very long word may be broken."""
    words = (textwrap.wrap(word, 24, break_on_hyphens=False) for word in with_minus(printable(text)).split(" "))
    return " ".join(r"\allowbreak{}".join(map(escape, pieces)) for pieces in words)


@dataclass
class _Float:
    """The columns and the rows of each of its tabulars, and the notes that follow its footnotes."""

    pieces: list[tuple[list[int], range]]
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Setting:
    """How a table is set: its size of type, its cells by column, and the width of the paper's text."""

    table: Table
    size: int
    cells: list[list[SizedCell]]
    text_width: float

    @classmethod
    def of(cls, table: Table, text_width: float) -> "_Setting":
        """In 8 points, with each entry on one line, unless 7 points or two lines keep more columns together."""
        most, settings = min(24.0, text_width / (table.keys + 1) / _EM[8] - 6), []
        for stacked in (False, True):
            cells = [column_cells(table, position, most, stacked) for position in range(len(table.columns))]
            settings += [cls(table, size, cells, text_width) for size in _EM]
        best = min(settings, key=lambda setting: len(setting.blocks))
        narrow = (one for one in settings[:2] if len(one.blocks) == len(best.blocks) and not one.spans)
        return next(narrow, best)

    @cached_property
    def widths(self) -> list[int]:
        return [math.ceil(_EM[self.size] * max(cell.width for cell in column)) for column in self.cells]

    @cached_property
    def blocks(self) -> list[list[int]]:
        return self.table.blocks(self.widths, int(self.text_width), _GAP)

    @cached_property
    def spans(self) -> bool:
        """Whether it needs both columns. Its parts all take one kind of float, since only those keep their order."""
        widest = max(sum(self.widths[k] + _GAP for k in block) - _GAP for block in self.blocks)
        return widest > max(COLUMN_WIDTH, self.text_width / 2 - 12)

    @cached_property
    def footnotes(self) -> dict[str, str]:
        return {note: f"{marker} {note}" for note, marker in self.table.footnotes().items()}

    def notes(self, part: _Float) -> list[str]:
        used = {self.table.rows[row].entries[k].note for block, rows in part.pieces for row in rows for k in block}
        return [line for note, line in self.footnotes.items() if note in used] + part.notes

    def lines(self, block: Sequence[int], row: int) -> int:
        """Row -1 is the heading."""
        return max(self.cells[k][row + 1].lines for k in block)

    def fits(self, part: _Float, share: float = 1.0) -> bool:
        """Whether a float, with its caption and its notes, takes at most that share of a page."""
        measure = _NOTE_WIDTH if self.spans else COLUMN_WIDTH
        height = 25 + 14.0 * math.ceil(11 * (ems(self.table.title) + 30) / measure)
        for block, rows in part.pieces:
            lines = [self.lines(block, row) for row in (-1, *rows)]
            height += _RULES + sum((self.size + 1.5) * count + 2 * (count > 1) for count in lines)
            height += 6 * sum(self.table.rows[row].total for row in rows)
        note_lines = sum(math.ceil(1.1 * _EM[_NOTE_SIZE] * ems(note) / measure) for note in self.notes(part))
        return height + (_NOTE_SIZE + 1) * note_lines <= share * TEXT_HEIGHT

    def tabular(self, block: Sequence[int], rows: range) -> list[str]:
        def line(row: int) -> str:
            return " & ".join(self.cells[k][row + 1].code for k in block) + r" \\"

        sides = "".join("r" if self.table.columns[k].numeric else "l" for k in block)
        lines = [f"\\sbox0{{\\begin{{tabular}}{{@{{}}{sides}@{{}}}}", r"\toprule", line(-1)]
        for row in rows:
            is_ruled = row == rows.start or self.table.rows[row].total
            lines += [r"\midrule"] if is_ruled else [r"\addlinespace[2pt]"] * (self.lines(block, row - 1) > 1)
            lines.append(line(row))
        return [*lines, r"\bottomrule", r"\end{tabular}}\usebox0\par\smallskip"]


def _row_splits(table: Table) -> Iterator[list[range]]:
    """The rows in ever more even ranges. At first, rows that belong under another start none."""
    rows, end = table.rows, len(table.rows) - table.totals
    heads = [k for k in range(end) if rows[k].entries[0].text[:1].strip()]
    for starts in (heads or [0], range(max(1, len(rows)))):
        for count in range(1, len(starts) + 1):
            cuts = [0, *(starts[len(starts) * part // count] for part in range(1, count)), len(rows)]
            yield [range(start, stop) for start, stop in pairwise(cuts)]


def _parts(setting: _Setting) -> list[_Float]:
    """Tabulars share a float where they fit. Notes that would crowd the last one get floats of their own."""
    notes = [line for line in setting.table.closing_lines() if line not in setting.footnotes.values()]
    further = [] if setting.fits(_Float([], notes), 0.7) else [_Float([])]
    while further and notes:
        if further[-1].notes and not setting.fits(_Float([], [*further[-1].notes, notes[0]])):
            further.append(_Float([]))
        further[-1].notes.append(notes.pop(0))
    for ranges in _row_splits(setting.table):
        singles = [_Float([(block, rows)]) for block in setting.blocks for rows in ranges]
        singles[-1].notes = notes
        if all(map(setting.fits, singles)):
            break
    parts = singles[:1]
    for part in singles[1:]:
        both = _Float(parts[-1].pieces + part.pieces, part.notes)
        parts[-1:] = [both] if setting.fits(both) else [parts[-1], part]
    return parts + further


def _floats(table: Table, label: str, text_width: float) -> Iterator[str]:
    setting = _Setting.of(table, text_width)
    parts, name = _parts(setting), "table*" if setting.spans else "table"
    for number, part in enumerate(parts, 1):
        place = f" (part {number} of {len(parts)}{'; the notes follow the last' * (number < len(parts))})"
        lines = [
            f"\\begin{{{name}}}[{'!tp' if setting.spans else '!htbp'}]",
            f"\\caption{{{_prose(table.title)}{place * (len(parts) > 1)}}}",
            f"\\label{{{label}{f':{number}' * (number > 1)}}}",
            f"\\centering\\linespread{{1}}\\fontsize{{{setting.size}}}{{{setting.size + 1.5}}}\\selectfont",
            f"\\setlength{{\\tabcolsep}}{{{_GAP / 2}pt}}\\renewcommand{{\\arraystretch}}{{1}}",
            *(line for piece in part.pieces for line in setting.tabular(*piece)),
        ]
        if notes := setting.notes(part):
            as_table = f"\\ifdim\\wd0>{_NOTE_WIDTH}pt\\wd0\\else{_NOTE_WIDTH}pt\\fi"
            measure = as_table if setting.spans and part.pieces else r"\linewidth"
            lines.append(
                f"\\parbox{{{measure}}}{{\\raggedright\\fontsize{{{_NOTE_SIZE}}}{{{_NOTE_SIZE + 1}}}\\selectfont"
            )
            lines += [*(f"{_prose(note)}\\par" for note in notes), "}"]
        yield "\n".join([*lines, f"\\end{{{name}}}\n"])


def _slug(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return "-".join(re.findall("[a-z0-9]+", letters))[:60] or "results"


def render(tables: Sequence[Table], inches: float | None = None, name: str = "") -> str:
    """`inches` is the width of the paper's text. The labels are tab:NAME, tab:NAME-2 and so on, or else the titles."""
    floats, slugs = list[str](), list[str]()
    for table in tables:
        slugs.append(slug := _slug(name or table.title))
        label = f"tab:{slug}" + f"-{slugs.count(slug)}" * (slugs.count(slug) > 1)
        floats += _floats(table, label, inches * INCH if inches else TEXT_WIDTH)
    return "\n".join("\\clearpage\n" * (k > 0 and k % _MOST_WAITING == 0) + text for k, text in enumerate(floats))
