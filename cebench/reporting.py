"""Results from Python: `table`, `compare` and `plot`. Each takes what its command takes."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from cebench.support.errors import InputError, suggestion

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from cebench.store.records import Results

Source: TypeAlias = str | Path | Sequence[str | Path]
Names: TypeAlias = str | Sequence[str]

_PARTS = ("tests", "marks", "ranking")


def _listed(items: Any) -> list[Any]:
    return list(items) if isinstance(items, list | tuple) else [items]


def _opened(results: Sequence[Source], traces: bool = False) -> dict[str, "Results"]:
    from cebench.analysis.sources import open_sources

    names = [name for item in results for name in _listed(item)]
    for name in names:
        if not isinstance(name, str | PathLike):
            advice = " Save it with to_csv first." * hasattr(name, "to_csv")
            raise InputError(
                f"expected the path of a results folder or a CSV file, not a {type(name).__name__}.{advice}"
            )
    return open_sources(names, traces)


def _names(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def table(
    *results: Source,
    layout: str | None = None,
    against: str | None = None,
    alpha: float | None = None,
    correction: str | None = None,
    problems: Names = (),
    labels: Names = (),
) -> "pd.DataFrame":
    """What `cebench table` prints, with every figure in full. Several tables are told apart by the column "table".

    The frame's `attrs` have the "notes", and the "totals": the rows that stand under the problems.

    Args:
        results: Results folders, and CSV files of runs or printed figures; by default the experiment run last.
        layout: As for --layout; by default the config's tables.
        against: The label that the others are tested against.
        alpha: The significance level; by default 0.05.
        correction: "holm", "hochberg", "bonferroni", "fdr" or "none".
        problems: Only these problems or ranges.
        labels: Only these labels.
    """
    from cebench.report.tables.formats.frames import frame
    from cebench.report.tables.of_sources import tables_of

    options = {"against": against, "alpha": alpha, "correction": correction}
    return frame(tables_of(_opened(results), layout, _names(problems), _names(labels), **options))


def compare(
    *results: Source,
    part: str = "tests",
    against: str | None = None,
    alpha: float = 0.05,
    correction: str = "holm",
    problems: Names = (),
    labels: Names = (),
) -> "pd.DataFrame":
    """One of the tables of `cebench compare`: the `part` "tests", "marks" or "ranking". See `table` for the rest."""
    from cebench.report.tables.formats.frames import frame
    from cebench.report.tables.of_sources import comparison_of

    if part not in _PARTS:
        raise InputError(f"unknown part '{part}'. {suggestion(part, _PARTS)}")
    options = {"against": against, "alpha": alpha, "correction": correction}
    return frame([comparison_of(_opened(results), _names(problems), _names(labels), **options)[_PARTS.index(part)]])


def plot(
    *results: Source,
    kind: str | None = None,
    problems: Names = (),
    labels: Names = (),
    width: float | None = None,
    measure: str = "error",
    x_scale: str = "log",
    colours: Mapping[str, str] | Names = (),
    parameters: Names = (),
    alpha: float = 0.05,
    config: str | Path | None = None,
    whole: bool = False,
    grid: int | None = None,
) -> "Figure":
    """The figure of `cebench plot`, to adjust and to save with `savefig`. Its caption is `figure.get_label()`.

    `colours` is a colour for each label that it names, a list of colours, or the name of a palette. The other arguments
    are the command's options.
    """
    from cebench.config.named_problems import problem_finder
    from cebench.report.plots.canvas import Choices
    from cebench.report.plots.of_sources import figure_of

    chosen = [f"{label}={colour}" for label, colour in colours.items()] if isinstance(colours, Mapping) else colours
    finder = problem_finder(str(config) if config and kind == "landscape" else None)
    choices = Choices({}, alpha, measure, _names(parameters), finder, whole, grid, x_scale, _names(chosen))
    figure, caption = figure_of(_opened(results, traces=True), kind, choices, (_names(problems), _names(labels)), width)
    figure.set_label(caption)
    return figure
