"""Lists and counts for sentences."""

from collections.abc import Iterable


def listed(names: Iterable[str], most: int = 6) -> str:
    """Names for a sentence; a long list is cut short with a count."""
    names = list(names)
    if len(names) > most + 1:
        return f"{', '.join(names[:most])} and {len(names) - most} more"
    return ", ".join(names)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
