"""Reads a text file however an editor or a spreadsheet saved it."""

import codecs
import locale
import re
import unicodedata
import warnings
from contextlib import suppress
from pathlib import Path

from cebench.support.errors import InputError

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",  # before UTF-16's, with which it starts
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_WITH_GREEK = ("cp1253", "cp932", "gbk", "cp949", "cp950")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\u00ad]|\x1a\\s*$")
_STRAY = re.compile("[\udc80-\udcff]")
_FENCE = re.compile(r"(?m)^```\w* *$")  # around text copied from a README
_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")


def read_text(path: Path, most_bytes: int) -> str:
    """The file's text, with plain spaces and \\n for each end of line."""
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > most_bytes:
        raise InputError(f"{path} is larger than the limit of {most_bytes / 1e6:g} MB")
    text = _decoded(data, path)
    if "\0" in text:
        raise InputError(f"{path} is not a text file")
    text = _SPACES.sub(" ", _INVISIBLE.sub("", re.sub("\r\r?\n|\r", "\n", text)))
    return unicodedata.normalize("NFC", _FENCE.sub("", text))


def _stated_encoding(data: bytes) -> str | None:
    """From a byte-order mark, or from the zero bytes of UTF-16 and UTF-32."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    zeros = tuple(byte == 0 for byte in data[:4])
    wide = {(0, 1, 1, 1): "utf-32-le", (1, 1, 1, 0): "utf-32-be", (0, 1, 0, 1): "utf-16-le", (1, 0, 1, 0): "utf-16-be"}
    return wide.get(zeros)  # type: ignore[arg-type]


def _decoded(data: bytes, path: Path) -> str:
    encoding = _stated_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{path} starts as {encoding.upper()}, but byte {error.start:,} is not") from None
    encoding, text = _code_page(data)
    for number, line in enumerate(text.splitlines(), 1):
        if not line.partition("#")[0].isascii() and "\0" not in text:
            message = f"{path} is not UTF-8, so it was read as {encoding}. Line {number} is: {line.strip():.60}"
            warnings.warn(f"{message}\nIf that is wrong, save the file as UTF-8.", stacklevel=1)
            break
    return text


def _code_page(data: bytes) -> tuple[str, str]:
    """A code page, and the text in it. A file does not say which it uses, unless it spells the key δ or εDE."""
    mixed = data.decode("utf-8", "surrogateescape")
    if 2 * len(_STRAY.findall(mixed)) < sum(not letter.isascii() for letter in mixed):
        mended = _STRAY.sub(lambda byte: bytes([ord(byte[0]) & 255]).decode("cp1252", "replace"), mixed)
        return "UTF-8 mixed with cp1252", mended
    for encoding in _WITH_GREEK:
        with suppress(UnicodeError):
            if re.search(r"(?<!\w)(δ *:|εDE)", text := data.decode(encoding)):
                return encoding, text
    for encoding in (locale.getencoding().lower(), "cp1252"):
        with suppress(UnicodeError, LookupError):
            return encoding, data.decode(encoding)
    return "latin-1", data.decode("latin-1")
