"""Tables in LaTeX: a document that pdflatex compiles, whose `table` environments need only booktabs."""

import re
import unicodedata
from collections.abc import Sequence

from cebench.report.tables.formats.text import printable
from cebench.report.tables.model import Table, TableEntry

_MOST_CHARACTERS, _MOST_ROWS = 108, 44
_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=15mm]{geometry}
\usepackage{booktabs}
\makeatletter\setlength{\@fptop}{0pt}\setlength{\@fpsep}{2em}\makeatother
"""
_SYMBOLS = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*`'"},
    **{"\\": r"\textbackslash{}", "^": r"\^{}", '"': r"\texttt{\char34}", "ß": r"\ss{}", "ø": r"\o{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "~": r"$\sim$", "–": "--", "—": "---"},
    **{"↑": r"$\uparrow$", "≤": r"$\le$", "≥": r"$\ge$", "×": r"$\times$", "−": "$-$", "±": r"$\pm$"},
    **{"†": r"\dag{}", "‡": r"\ddag{}"},
    **{"ε": r"$\varepsilon$", "²": "$^2$", "³": "$^3$", "µ": r"$\mu$", "λ": r"$\lambda$", "Λ": r"$\Lambda$"},
}
_GREEK = "αβγδζηθικμνξπρστυφχψωΓΔΘΞΠΣΥΦΨΩ"
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)


def _character(character: str) -> str:
    if character in _SYMBOLS or character.isascii():
        return _SYMBOLS.get(character, character)
    if character in _GREEK:
        name = unicodedata.name(character).split()[-1]
        return f"$\\{name.capitalize() if character.isupper() else name.lower()}$"
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return f"{{[U+{ord(character):04X}]}}"  # pdflatex's standard fonts do not have it


def escape(text: str) -> str:
    return "".join(map(_character, printable(text).replace("--", "-\0-"))).replace("\0", "{}")


def _entry(entry: TableEntry, marker: str) -> str:
    text = re.sub(r"^(\(?)-(?=\d)", r"\1$-$", escape(entry.text.strip()))
    text = f"\\textbf{{{text}}}" if entry.bold else text
    if marks := entry.symbol.replace("-", "−") + marker:
        text += f"\\rlap{{\\textsuperscript{{{escape(marks)}}}}}"
    return "\\quad " + text if entry.text.startswith(" ") else text


def _room(table: Table, position: int, markers: dict[str, str]) -> int:
    """Marks hang to the right of the digits. The gap between columns holds two characters; this many more need room."""
    entries = (row.entries[position] for row in table.rows)
    return max([2, *(len(entry.symbol + markers.get(entry.note, "")) for entry in entries)]) - 2


def environments(table: Table) -> str:
    """A table as one `table` environment, or several if it is too wide or too long for a page."""
    markers = table.footnotes()
    rooms = [_room(table, k, markers) for k in range(len(table.columns))]
    widths = [
        rooms[k] + max(len(column.name), len(column.second_line), *(len(row.entries[k].text) for row in table.rows))
        for k, column in enumerate(table.columns)
    ]
    alignments = [
        ("r" if column.numeric else "l") + f"@{{\\hspace{{{1.4 + 0.4 * room:.1f}em}}}}" * bool(room)
        for column, room in zip(table.columns, rooms, strict=True)
    ]
    parts: list[list[str]] = []
    blocks = table.blocks(widths, _MOST_CHARACTERS, 3)
    plain = not any(entry.symbol or entry.note for entry in table.entries())  # no mark needs the gap between columns
    tight = plain and len(blocks) > 1 and sum(widths) + len(widths) <= _MOST_CHARACTERS + 5
    for block in [list(range(len(widths)))] if tight else blocks:
        columns = [table.columns[k] for k in block]
        head = [[escape(column.name) for column in columns], [escape(column.second_line) for column in columns]]
        for start in range(0, max(len(table.rows), 1), _MOST_ROWS):
            body = [
                "\\midrule\n" * row.total
                + " & ".join(_entry(row.entries[k], markers.get(row.entries[k].note, "")) for k in block)
                for row in table.rows[start : start + _MOST_ROWS]
            ]
            title = escape(table.title) + " (continued)" * bool(parts)
            parts.append(
                [
                    r"\begin{table}[htbp]",
                    r"\centering\footnotesize" + r"\setlength{\tabcolsep}{3pt}" * tight,
                    f"\\textbf{{{title}}}\\par\\smallskip",
                    f"\\sbox0{{\\begin{{tabular}}{{{''.join(alignments[k] for k in block)}}}",
                    r"\toprule",
                    *(" & ".join(row) + r" \\" for row in head if any(row)),
                    r"\midrule",
                    *(row + r" \\" for row in body),
                    r"\bottomrule",
                    r"\end{tabular}}\usebox0",
                ]
            )
    notes = [f"{escape(line)}\\par" for line in table.closing_lines()]
    if len(notes) <= 12:
        width = r"\ifdim\wd0>0.7\linewidth\wd0\else0.7\linewidth\fi"  # the table's, unless it is narrow
        parts[-1] += [f"\\par\\smallskip\\parbox{{{width}}}{{\\raggedright", *notes, "}"] * bool(notes)
    else:  # floats keep their order, so these follow the table
        pages = (notes[start : start + _MOST_ROWS] for start in range(0, len(notes), _MOST_ROWS))
        parts += [[r"\begin{table}[htbp]", r"\footnotesize\raggedright", *page] for page in pages]
    return "\n".join("\n".join([*part, r"\end{table}"]) for part in parts)


def render(tables: Sequence[Table]) -> str:
    body = "\n\n".join(environments(table) for table in tables)
    # LaTeX holds only so many floats that wait for a page.
    pieces = body.split("\\begin{table}")
    body = "\\begin{table}".join(piece + "\\clearpage\n" * (k % 8 == 7) for k, piece in enumerate(pieces))
    return f"{_PREAMBLE}\\begin{{document}}\n\n{body}\n\n\\end{{document}}\n"
