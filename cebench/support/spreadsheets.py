"""Reads a CSV file with named columns, however a spreadsheet, a script or a person saved it."""

import csv
import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path

from cebench.support.errors import InputError
from cebench.support.number_parsing import THOUSANDS_POINT, UNSIGNED, plain
from cebench.support.text_files import read_text
from cebench.support.wording import listed

MOST_BYTES, MOST_TITLE_LINES = 1_000_000_000, 50
BLANKS = ("", "-", "--", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none")
"""What people write where they have no figure."""

_NUMBER = re.compile(rf"[+-]?{UNSIGNED}")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
"""In such a number the mark may be a decimal one, or may separate thousands."""
_FLAGS = dict.fromkeys(("true", "yes", "y", "t", "1", "wahr", "vrai", "verdadero"), True)
_FLAGS |= dict.fromkeys(("false", "no", "n", "f", "0", "falsch", "faux", "falso"), False)


def _tidied(text: str) -> str:
    """A number without the spaces and signs of print: −1 234,5 × 10² is -1234,5e2."""
    text = re.sub(r" ?[*x] ?10\^\(?([+-]?\d+)\)?$", r"e\1", plain(text))
    text = re.sub(r"(?<=\d) ?([eE]) ?([+-]?) ?(?=\d)", r"\1\2", re.sub(r"(?<=\d)[dD](?=[+-])", "E", text))
    return re.sub(r"(?<=^[+-]) |(?<=\d)[ '’](?=\d{3}(?!\d))", "", text)


def _decimal_mark(number: str) -> str:
    """The decimal mark that a number shows its file to use; empty if it does not show that."""
    marks = re.findall("[.,]", number)
    if not marks or _EITHER.fullmatch(number):
        return ""
    return marks[-1] if marks.count(marks[-1]) == 1 else ",."[marks[-1] == ","]


@dataclass
class Sheet:
    """The lines under a header.

    Attributes:
        columns: Those of the wanted columns that it has.
        others: The headings of its other columns.
        numeric: The columns whose figures may tell a decimal comma from a decimal point.
    """

    path: Path
    header: int
    delimiter: str
    columns: list[str]
    others: list[str]
    numeric: Sequence[str]
    lines: list["Line"] = field(default_factory=list)

    @cached_property
    def _marks(self) -> set[str]:
        cells = (line[column] for line in self.lines for column in self.numeric)
        numbers = (number for cell in cells for number in re.findall(r"[\d.,]*\d(?:[eE][+-]?\d+)?", cell))
        return {*map(_decimal_mark, numbers)} - {""}

    def with_point(self, text: str) -> str:
        """The number with a decimal point and its own digits. Raises ValueError with the cause."""
        if _NUMBER.fullmatch(text) and not _EITHER.fullmatch(text):
            return text
        number = _tidied(text)
        mark = self._mark_in(number) if _EITHER.fullmatch(number) else _decimal_mark(number) or "."
        thousands = ",."[mark == ","]
        if re.match(rf"[+-]?\d{{1,3}}(\{thousands}\d{{3}})+(\{mark}|$)", number):
            number = number.replace(thousands, "")
        if thousands in number or not _NUMBER.fullmatch(number := number.replace(",", ".")):
            raise ValueError("is not a number")
        return number

    def _mark_in(self, number: str) -> str:
        """The decimal mark for a number such as 5,126, from the file's other numbers and its delimiter."""
        if "." in number and "," not in self._marks:
            return "."
        if "," in number and self._marks == {"."} and self.delimiter == ",":
            return "."
        if "," in number and (self._marks == {","} or (not self._marks and self.delimiter == ";")):
            return ","
        whole, decimals = re.split("[.,]", number)
        mark = "," if "." in number else "."
        raise ValueError(f"is ambiguous. Write {whole}{mark}{decimals}0 or {whole}{decimals}, whichever is meant")


@dataclass
class Line:
    """A row of a sheet. A column that the sheet lacks reads as empty."""

    sheet: Sheet
    number: int
    cells: dict[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def error(self, message: str) -> InputError:
        return InputError(f"{self.sheet.path}, line {self.number}: {message}")

    def is_blank(self, column: str) -> bool:
        return plain(self[column]).lower() in BLANKS

    def text(self, column: str) -> str:
        if not self[column]:
            raise self.error(f"the column '{column}' is empty")
        return self[column]

    def figure(self, column: str, text: str | None = None) -> str:
        """The cell, or that part of it, as a finite number with a decimal point and its own digits."""
        text = self.text(column) if text is None else text
        try:
            if not math.isfinite(float(number := self.sheet.with_point(text))):
                raise ValueError("is too large")
        except ValueError as error:
            raise self.error(f"'{text:.60}' in the column '{column}' {error}") from None
        return number.removeprefix("+")

    def count(self, column: str) -> int | None:
        """A whole number that is not negative; None for a blank."""
        if self.is_blank(column):
            return None
        if self[column].isascii() and self[column].isdigit() and len(self[column]) < 30:
            return int(self[column])
        if THOUSANDS_POINT.fullmatch(self[column].replace(",", ".")) and self.sheet.delimiter != ",":
            raise self.error(f"'{self[column]}' in the column '{column}' is ambiguous. Write it with digits alone")
        if (number := float(self.figure(column))) < 0 or not number.is_integer():
            raise self.error(f"'{self[column]}' in the column '{column}' is not a count")
        return int(number)

    def flag(self, column: str) -> bool | None:
        if self[column] and self[column].lower() not in _FLAGS:
            raise self.error(f"'{self[column]:.60}' in the column '{column}' is neither true nor false")
        return _FLAGS.get(self[column].lower())


def _trimmed(cell: str) -> str:
    """Without spaces, and without what keeps a spreadsheet from taking text for something else: '-1 and ="-1"."""
    cell = cell.strip()
    if "'" in cell:
        cell = re.sub(r"""(?<=[;\t\n])'(?=[ "]*[-=+@])""", "", cell)
    if cell[:1] not in "'=“‘":
        return cell
    quoted = re.fullmatch(r"""="(.*)"|'(.*)'|“(.*)”|‘(.*)’|'([\s"]*[-=+@\d].*)""", cell, re.DOTALL)
    return next(part for part in quoted.groups() if part is not None).strip() if quoted else cell


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row, with the number of its first line."""
    csv.field_size_limit(MOST_BYTES)
    reader, number = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 1
    for row in reader:
        yield number, list(map(_trimmed, row))
        number = reader.line_num + 1


def _heading(text: str) -> str:
    return re.sub(r"[\s_.:?#-]", "", plain(text).lower().replace("+/-", "±").replace("+-", "±"))


def _header(path: Path, text: str, known: Mapping[str, str], key: str) -> tuple[int, str]:
    """The line and the delimiter of the first row that names the column `key` and another."""
    top = text.split("\n", MOST_TITLE_LINES)[:MOST_TITLE_LINES]
    for number, line in enumerate(top, 1):
        for delimiter in ",;\t|":
            names = {known.get(_heading(cell)) for _, row in _rows(line, delimiter) for cell in row} - {None}
            if key in names and len(names) > 1:
                return number, delimiter
    first = next((line.strip() for line in top if line.strip()), "")
    start = f"It starts with: {first:.80}" if first else "It is empty."
    raise InputError(
        f"{path} has no header that names the column '{key}' and the others, with commas, semicolons or tabs "
        f"between them. {start}"
    )


def read_sheet(path: Path, wanted: Mapping[str, Sequence[str]], numeric: Sequence[str]) -> Sheet:
    """`wanted` gives each column its other names. Its first column must be there.

    Titles above the header, empty rows, comments and repeated headers are passed over.
    """
    text = read_text(path, MOST_BYTES)
    known = {_heading(name): column for column, names in wanted.items() for name in (column, *names)}
    start, delimiter = _header(path, text, known, next(iter(wanted)))
    rows = _rows("\n" * (start - 1) + text.split("\n", start - 1)[-1], delimiter)
    _, headings = next(islice(rows, start - 1, None))
    names = [known.get(_heading(heading), "") for heading in headings]
    others = [heading for heading, name in zip(headings, names, strict=True) if heading and not name]
    sheet = Sheet(path, start, delimiter, list(filter(None, names)), others, numeric)
    for name in sheet.columns:
        if len(twins := [heading for heading, same in zip(headings, names, strict=True) if same == name]) > 1:
            raise Line(sheet, start, {}).error(f"the columns {listed(twins)} all mean '{name}'. Keep one")
    width = max(position for position, heading in enumerate(headings, 1) if heading)
    for number, row in rows:
        is_comment = bool(row) and row[0].startswith("#") and (row[0].startswith("# ") or len(row) < width)
        if not any(row) or row == headings or is_comment:
            continue
        line = Line(sheet, number, {name: cell for name, cell in zip(names, row, strict=False) if name})
        if any(row[width:]):
            advice = " A decimal comma needs semicolons between the cells." * (delimiter == ",")
            raise line.error(f"it has more cells than the header's {width}.{advice}")
        if len(row) < width and any("\n" in cell for cell in row):
            raise line.error("a quotation mark is opened and not closed")
        sheet.lines.append(line)
    if not sheet.lines:
        raise InputError(f"{path} has no rows under its header")
    return sheet
