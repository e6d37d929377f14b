"""The exceptions that users meet."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Something that the user gave is wrong. The message names the cause; the command exits with 2."""

    problem: str | None = None
    """The name of the problem whose definition is at fault, if one is."""


class StorageError(Exception):
    """Runs cannot be stored, as on a full disk. The command exits with 1."""


class BudgetExhausted(Exception):
    """Raised by `evaluate` once the run is over. The runner catches it."""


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
