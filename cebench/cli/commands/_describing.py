"""What `list` and `show` share."""

import shutil
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cebench.core.algorithm import Algorithm
    from cebench.core.problem import Problem
    from cebench.problems.datasets import Dataset


def print_pairs(heading: str, pairs: Iterable[tuple[str, str]]) -> None:
    from cebench.report.tables.formats.text import printable

    shown = [(printable(name), printable(" ".join(text.split()))) for name, text in pairs]
    indent, width = max((len(name) for name, _ in shown), default=0) + 4, shutil.get_terminal_size().columns
    print(printable(heading))
    for name, text in shown:
        start = f"  {name}".ljust(indent)
        wrapped = textwrap.fill(
            text,
            max(width, indent + 30),
            initial_indent=start,
            subsequent_indent=" " * indent,
            break_on_hyphens=False,
            break_long_words=False,
        )
        print(wrapped or start.rstrip())


def size_of(problem: "Problem") -> str:
    counts = f", {problem.counts[0]} g, {problem.counts[1]} h" if problem.counts else ""
    return f"{problem.n} variables{counts}"


def state_of(dataset: "Dataset", files: Iterable[str] | None = None) -> str:
    if dataset.installed(files):
        return "installed"
    return f"{'damaged' if dataset.path.exists() else 'not installed'}; `cebench data {dataset.suite}` downloads it"


def title_of(algorithm: "Algorithm") -> str:
    return algorithm.title + " (a reconstruction)" * algorithm.reconstruction
