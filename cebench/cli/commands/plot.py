"""cebench plot"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from cebench.cli.app import READING, AlphaOption, FoldersArgument, LabelOption, ProblemOption, app
from cebench.cli.commands._results import open_folders, problem_finder, warn
from cebench.cli.output import say, write_file
from cebench.support.errors import InputError


class PlotKind(StrEnum):
    convergence = "convergence"
    ecdf = "ecdf"
    box = "box"
    profile = "profile"
    critical_difference = "critical-difference"
    sweep = "sweep"
    landscape = "landscape"


class Measure(StrEnum):
    error = "error"
    evaluations = "evaluations"


@app.command(rich_help_panel=READING)
def plot(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="A .png, .svg or .pdf file.")],
    results: FoldersArgument = None,
    kind: Annotated[
        PlotKind, typer.Option("--kind", "-k", metavar="KIND", help=f"{', '.join(PlotKind)}.")
    ] = PlotKind.convergence,
    problems: ProblemOption = None,
    labels: LabelOption = None,
    width: Annotated[
        float | None,
        typer.Option(
            metavar="INCHES", min=2, max=30, help="Type keeps its size.", show_default="3.5, or 7.2 for many panels"
        ),
    ] = None,
    measure: Annotated[
        Measure, typer.Option(metavar="WHAT", help="box, sweep: error, or evaluations (to success).")
    ] = Measure.error,
    parameters: Annotated[
        list[str] | None,
        typer.Option("--parameter", metavar="KEY", help="sweep: the key on the axis; twice for a heat map."),
    ] = None,
    alpha: AlphaOption = 0.05,
    config: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="landscape: your problem's config or FILE.py:NAME, whose code runs."),
    ] = None,
    whole: Annotated[bool, typer.Option("--whole", help="landscape: show the whole box.")] = False,
    grid: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=5, max=1000, help="landscape: the points a side.", show_default="81; 15 for a program"
        ),
    ] = None,
) -> None:
    """Draw one plot. Its caption goes to standard error."""
    form = output.suffix.lower().removeprefix(".")
    if form not in ("png", "svg", "pdf"):
        raise InputError(f"cannot tell the format of {output}. Its name must end in .png, .svg or .pdf.")

    from cebench.analysis.selection import join, select
    from cebench.analysis.summary import summaries_of
    from cebench.report.plots.canvas import Choices, compose, missing_characters, render, styled
    from cebench.report.plots.kinds import KINDS, looks_of
    from cebench.report.tables.entries import general_notes

    joined, warnings = join(open_folders(results, traces=True))
    chosen = select(joined, problems or (), labels or ())
    warn(chosen, warnings)
    finder = problem_finder(config if kind == PlotKind.landscape else None)
    choices = Choices(looks_of(joined), alpha, measure, parameters or (), finder, whole, grid)
    with styled():
        drawing = KINDS[kind](chosen, choices)
        figure = compose(drawing, width)
        write_file(output, render(figure, form))
        if form != "svg" and (missing := missing_characters(figure)):
            say(f"warning: the figure's font lacks {missing}. An .svg leaves them to the viewer's fonts.")
    notes = general_notes(chosen, list(summaries_of(chosen).values()), brackets=False)
    say(f"{output}: {' '.join(drawing.caption + notes)}")
