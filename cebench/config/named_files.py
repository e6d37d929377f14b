"""The files that a `command` or `files` names. A change to one makes runs stale."""

import hashlib
import os
import re
import shlex
import shutil
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from cebench.config.schema import as_list
from cebench.config.user_code.importer import UserFile
from cebench.config.yaml_document import ErrorAt
from cebench.support.programs import needs_python

_SCRIPTS = {".py", ".sh", ".bash", ".r", ".jl", ".m", ".jar", ".js", ".pl", ".rb", ".lua", ".awk", ".ps1", ".bat"}


def _words(value: Any) -> Any:
    """A command line as its words. On Windows a backslash is part of a path, and no escape."""
    if not isinstance(value, str):
        return value
    words = shlex.shlex(value, posix=True)
    words.whitespace_split, words.commenters, words.escape = True, "", "\\" * (os.name == "posix")
    return list(words)


def as_text(value: Any) -> Any:
    return "" if value is None else str(value) if type(value) in (int, float) else value


def _word(value: Any) -> Any:
    if isinstance(value, dict) and len(value) == 1:
        raise ValueError(f'put a word with braces in quotes, as "{{{next(iter(value))}}}"')
    return as_text(value)


Command = Annotated[list[Annotated[str, BeforeValidator(_word)]], BeforeValidator(_words), Field(min_length=1)]
Files = Annotated[list[str], BeforeValidator(as_list)]


def command_files(command: Sequence[str], folder: Path, error_at: ErrorAt) -> list[Path]:
    """The program, if it is the user's own, and the scripts among its arguments. They must exist."""
    first, *arguments = command
    local = bool(os.path.dirname(first)) or needs_python(first, str(folder))
    if "\0" in "".join(command):
        raise error_at(("command",), "a command cannot hold a zero character")
    if not (shutil.which(folder / first if local else first) or needs_python(first, str(folder))):
        cause = f"there is no program '{first}' {f'in {folder}' if local else 'on the PATH'}"
        if os.path.isfile(folder / first):
            cause = f"{first} is not executable. Use chmod +x, or name its interpreter" if local else cause
            cause += "" if local else f". For the file of that name, write ./{first}"
        raise error_at(("command",), cause)
    # Any other argument may name a file that the program writes, which must not make its runs stale.
    scripts = [word for word in arguments if Path(word).suffix.lower() in _SCRIPTS or shutil.which(folder / word)]
    for word in scripts[:1]:
        if not os.path.isfile(folder / word) and not re.search(r"^-|[\s=]", word):
            raise error_at(("command",), f"there is no file '{word}' in {folder}")
    return [folder / word for word in [*[first] * local, *scripts] if os.path.isfile(folder / word)]


def listed_files(files: Sequence[str | PathLike[str]], folder: Path, error_at: ErrorAt) -> list[Path]:
    """What the key `files` names. Raises InputError if one is missing."""
    for word in files:
        if not os.path.isfile(folder / word):
            kind = "is a folder. Name each of its files" if os.path.isdir(folder / word) else ""
            raise error_at(
                ("files",), f"'{word}' {kind}" if kind else f"there is no file '{word}' in {folder.resolve()}"
            )
    return [folder / word for word in files]


def file_digest(path: Path) -> str:
    if path.suffix == ".py":
        return UserFile.read(path).digest
    if not os.access(path, os.R_OK):  # a program may be executable only
        return str(path.stat().st_size)
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
