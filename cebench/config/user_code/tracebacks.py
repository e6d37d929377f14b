"""Shows users their own lines in an exception's traceback."""

import traceback

from cebench.support.paths import PACKAGE


def describe_failure(error: BaseException) -> str:
    """The exception, after the lines outside cebench that led to it."""
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not frame.filename.startswith(str(PACKAGE))]
    lines = [f"{frame.filename}, line {frame.lineno}, in {frame.name}: {frame.line}" for frame in theirs]
    shown = lines if len(lines) <= 6 else [*lines[:3], "...", *lines[-2:]]
    return "\n".join([*shown, "".join(traceback.format_exception_only(error)).strip()[:2000]])
