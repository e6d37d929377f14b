"""Reads points, as typed on the command line or saved from an editor or a spreadsheet."""

import csv
import re
from functools import lru_cache
from pathlib import Path

import numpy as np

from cebench.core.problem import Problem
from cebench.support.arrays import Vector
from cebench.support.errors import InputError, suggestion
from cebench.support.number_parsing import comma_advice, parse_number, plain
from cebench.support.text_files import read_text

MOST_BYTES = 100_000_000

_COMMENT = re.compile(r"#(?!N/A|DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!|#+[,;\t]).*")  # but not a spreadsheet's error
_WORD = re.compile(r"""["“]([^"“”]*)["”]|((?:\^\([+-]?\d+\)|[^\s,;|"“”'()\[\]])+)""")


def _words(line: str) -> list[str]:
    line = re.sub(r" ?\* ?(?=10\^)", "*", plain(line))  # 2 × 10⁵ is one number
    return [word for quoted, bare in _WORD.findall(line) if (word := quoted.strip() or bare)]


def _check_form(line: str, count: int, n: int, place: str) -> None:
    """Refuse what has two readings. A decimal comma shows where something else stands between the numbers."""
    parts = re.split(r"(?<!,)\s+(?!,)|;|,\s+", plain(line).strip(" \t,;()[]"))
    if (len(parts) > 1 and (count != n or "." not in line)) or (n == 1 and count == 2):
        for part in parts:
            if part.count(",") == 1 and (advice := comma_advice(part)):
                raise InputError(f"{place}'{part}' is ambiguous{advice}")
    if n > 1 and (bracketed := re.search(r"(?<![\^\w])\(([\d.]+)\)", line)):
        raise InputError(f"{place}'{bracketed[0]}' is ambiguous. Write {bracketed[1]} or -{bracketed[1]}")


def _numbers(words: list[str], problem: Problem, place: str) -> Vector:
    """A named choice stands as its word, or as its position."""
    numbers, n = [parse_number(word) for word in words], problem.n
    for j, choices in problem.choices.items() if len(words) == n else ():
        if words[j] in (typed := [plain(choice) for choice in choices]):
            numbers[j] = typed.index(words[j])
        elif numbers[j] not in range(len(choices)):
            name = problem.variable(j)
            raise InputError(f"{place}{name} has no choice '{words[j]:.60}'. {suggestion(words[j], choices)}")
    if None in numbers and (len(words) == n or not problem.choices):
        word = words[numbers.index(None)]
        raise InputError(f"{place}'{word:.60}' is not a number{comma_advice(word)}")
    if len(numbers) != n:
        raise InputError(f"{place}the problem has {n} variable{'s' * (n > 1)}, but the point has {len(numbers)}")
    return np.array(numbers, float)


def parse_point(line: str, problem: Problem, place: str = "") -> Vector:
    """n numbers, with spaces, commas or semicolons between them. `place` starts each error message."""
    words = _words(line)
    _check_form(line, len(words), problem.n, place)
    return _numbers(words, problem, place)


def _cells(line: str, delimiter: str) -> list[str]:
    """With a delimiter, a cell may be empty or have spaces in it."""
    if not delimiter:
        return _words(line)
    return [plain(cell).strip(" '“”") for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def _row(line: str, problem: Problem, place: str, header: list[str], delimiter: str) -> Vector:
    """The cells that a header names as the variables."""
    cells = _cells(line, delimiter)
    if not delimiter:
        _check_form(line, len(cells), len(header), place)
    if len(cells) != len(header):
        raise InputError(f"{place}the header names {len(header)} columns, but the line has {len(cells)}")
    return _numbers([cells[header.index(name)] for name in _names(problem)], problem, place)


@lru_cache(maxsize=1)
def _names(problem: Problem) -> list[str]:
    return [plain(problem.variable(j)) for j in range(problem.n)]


def _header(words: list[str], problem: Problem) -> list[str]:
    """The names of the columns, if each variable stands once among them; else empty."""
    exact, by_lower = set(_names(problem)), {name.lower(): name for name in _names(problem)}
    header = [word if word in exact else by_lower.get(word.lower(), word) for word in words]
    return header if sorted(name for name in header if name in exact) == sorted(exact) else []


def _is_heading(words: list[str], problem: Problem) -> bool:
    """Whether a line above the first point is a title or a header, and not a point with a slip in it."""
    numeric = [bool(re.match(r"[+-]?(\.?\d|(nan|inf|infinity)$)", word, re.IGNORECASE)) for word in words]
    chosen, n = {plain(choice) for choices in problem.choices.values() for choice in choices}, problem.n
    numeric = [number or word in chosen for number, word in zip(numeric, words, strict=True)]
    return not any(numeric) or (len(words) not in (n, n + 1) and not numeric[0] and sum(numeric) < len(words) - 1)


def _with_decimal_points(lines: list[str]) -> list[str]:
    """Where semicolons or tabs separate the cells, and no number has a decimal point, a comma is a decimal comma.

    Tabs go with either kind of comma, so there one number must show that it cannot separate thousands.
    """
    rows = [line for line in lines if re.search(r"(^|[;\t])[\s\"]*[+−-]?\d", line) and re.search("[;\t]", line.strip())]
    cells = [plain(cell).strip(' "') for row in rows for cell in re.split("[;\t]", row)]
    commas = [cell for cell in cells if re.fullmatch(r"[+-]?\d+,\d+([eE][+-]?\d+)?", cell)]
    others = [cell for cell in cells if re.fullmatch(r"[-+\d.,\seE]*\d[.,]\s*[-+\d][-+\d.,\seE]*", cell)]
    sure = all(";" in row for row in rows) or any(not re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", cell) for cell in commas)
    if not (commas and sure) or len(others) > len(commas):
        return lines
    table = set(rows)
    return [re.sub(r"(?<=\d),(?=\d)", ".", line) if line in table else line for line in lines]


def read_points(path: Path, problem: Problem) -> dict[str, Vector]:
    """The points of a file, each under its place. Comments, empty rows and lines of words above are passed over."""
    points: dict[str, Vector] = {}
    header: list[str] = []
    delimiter = ""
    lines = [_COMMENT.sub("", line) for line in read_text(path, MOST_BYTES).split("\n")]
    for number, line in enumerate(_with_decimal_points(lines), 1):
        words, place = _words(line), f"{path}, line {number}: "
        is_row = bool(delimiter) and len(_cells(line, delimiter)) == len(header) and any(map(str.isdigit, line))
        if words and not points and not is_row and _is_heading(words, problem):
            for mark in (",", ";", "\t", ""):
                if mark in line and (named := _header(_cells(line, mark), problem)):
                    header, delimiter = named, mark
                    break
        elif words:
            points[place] = (
                _row(line, problem, place, header, delimiter) if header else parse_point(line, problem, place)
            )
    if not points:
        raise InputError(f"{path} holds no point. Give a point a line, with spaces or commas between its numbers.")
    return points
