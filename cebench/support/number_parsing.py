"""Numbers as people write them, and the field types that read them."""

import numbers
import re
import unicodedata
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

_DIGITS = r"[0-9]+(?:_[0-9]+)*"
UNSIGNED = rf"(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][+-]?[0-9]+)?"
"""A regular expression for a number without its sign."""

_INTEGER = re.compile(rf"[+-]?{_DIGITS}")
_REAL = re.compile(rf"[+-]?{UNSIGNED}")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[ '’][0-9]{3})+(?:\.[0-9]+)?")
_POWER_OF_TEN = re.compile(r"([+-]?)(?:([0-9]+(?:\.[0-9]+)?) ?[*x] ?)?10(?:\^|\*\*)(?:([+-]?[0-9]+)|\(([+-]?[0-9]+)\))")
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SIGNS = {"-": "−–—‐‑‒", "*": "×·⋅∙∗", "/": "÷∕⁄", "<=": "≤⩽≦", ">=": "≥⩾≧", "^": "ˆ"}
_ASCII = str.maketrans({sign: typed for typed, signs in _SIGNS.items() for sign in signs})

THOUSANDS_POINT = re.compile(r"[1-9][0-9]{0,2}(?:\.000)+")
"""200.000 is 200 to some, and 200000 to others."""


def plain(text: str) -> str:
    """Mathematics pasted from a paper, as it would be typed: − is -, × is *, x₁² is x1^(2), and ≤ is <=."""
    if text.isascii():
        return text
    text = _SUPERSCRIPT.sub(r"^(\g<0>)", text.translate(_ASCII))
    return unicodedata.normalize("NFKC", text).translate(_ASCII)


def parse_number(text: str) -> int | float | None:
    """The number that the text spells, such as 010, 2e5, 200_000, 200 000 or −2×10⁵; else None."""
    text = plain(text).strip()
    if _GROUPED.fullmatch(text):
        text = re.sub("[ '’]", "", text)
    elif power := _POWER_OF_TEN.fullmatch(text):
        text = f"{power[1]}{power[2] or 1}e{power[3] or power[4]}"
    if _INTEGER.fullmatch(text) and len(text) < 300:
        return int(text)
    return float(text) if _REAL.fullmatch(text) else None


def comma_advice(text: str) -> str:
    """What to write for a number with a comma in it, as the end of a message; empty for other text."""
    text = plain(text).strip()
    if not re.fullmatch(r"[+-]?[0-9.]*[0-9],[0-9][0-9.,]*([eE][+-]?[0-9]+)?", text):
        return ""
    readings = []
    if text.count(",") == 1 and "." not in text:
        readings.append(f"{text.replace(',', '.')} for a decimal comma")
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?", text):
        readings.append(f"{text.replace(',', '')} if the comma separates thousands")
    return f". Write {', or '.join(readings) or 'it with a decimal point and no comma'}"


def to_number(value: Any) -> Any:
    """A number, from a number or its text. Raises ValueError with the cause."""
    number = parse_number(value) if isinstance(value, str) else value
    if isinstance(number, bool) or not isinstance(number, numbers.Real):
        shown = "an empty value" if value is None else f"{value!r:.80}"
        raise ValueError(f"expected a number, not {shown}{comma_advice(str(value))}")
    return number


def to_whole(value: Any) -> int:
    if isinstance(value, str) and THOUSANDS_POINT.fullmatch(value):
        raise ValueError(f"{value} is ambiguous. Write {value.replace('.', '')} or {value.partition('.')[0]}")
    number = to_number(value)
    if not isinstance(number, int) and not float(number).is_integer():
        raise ValueError(f"expected a whole number, not {value!r}")
    return int(number)


Real = Annotated[float, BeforeValidator(to_number), Field(allow_inf_nan=False)]
Whole = Annotated[int, BeforeValidator(to_whole)]
