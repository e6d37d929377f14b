"""The exceptions that users meet."""

import difflib
import sys
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """Something that the user gave is wrong. The message names the cause; the command exits with 2."""

    problem: str | None = None
    """The name of the problem whose definition is at fault, if one is."""


class StorageError(Exception):
    """Runs cannot be stored, as on a full disk. The command exits with 1."""


class BudgetExhausted(Exception):
    """Raised by `evaluate` once the run is over. The runner catches it."""


def warn(message: str) -> None:
    """Warn in the name of the nearest caller outside cebench, so that Python shows users their own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and (
        str(frame.f_globals.get("__name__")).startswith("cebench") or frame.f_code.co_name == "__init__"
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def suggestion(word: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of the known words, or else lists them."""
    by_lower = {name.lower(): name for name in known}
    typed = str(word).lower()
    close = difflib.get_close_matches(typed, by_lower, n=5)
    if close:
        swapped = [name for name in close if sorted(name) == sorted(typed)]  # edae is edea, though edeg is as near
        return f"Did you mean '{by_lower[(swapped or close)[0]]}'?"
    names = list(by_lower.values())
    shown = ", ".join(names if len(names) <= 100 else [*names[:10], "...", names[-1]])
    return f"Choose from: {shown}." if names else "There are none to choose from."
