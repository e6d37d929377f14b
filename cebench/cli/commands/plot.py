"""cebench plot"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from cebench.cli.app import READING, AlphaOption, FoldersArgument, LabelOption, ProblemOption, app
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
    f = "f"
    evaluations = "evaluations"


class XScale(StrEnum):
    log = "log"
    linear = "linear"


@app.command(rich_help_panel=READING)
def plot(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="A .png, .svg or .pdf file.")],
    results: FoldersArgument = None,
    kind: Annotated[
        PlotKind | None,
        typer.Option(
            "--kind",
            "-k",
            metavar="KIND",
            help=f"{', '.join(PlotKind)}.",
            show_default="convergence; box for CSV files alone",
        ),
    ] = None,
    problems: ProblemOption = None,
    labels: LabelOption = None,
    width: Annotated[
        float | None,
        typer.Option(
            metavar="INCHES", min=2, max=30, help="Type keeps its size.", show_default="3.5, or 7.2 for many panels"
        ),
    ] = None,
    measure: Annotated[
        Measure,
        typer.Option(metavar="WHAT", help="error, or f itself; for box and sweep also evaluations (to success)."),
    ] = Measure.error,
    x_scale: Annotated[XScale, typer.Option(metavar="SCALE", help="convergence, ecdf: log or linear.")] = XScale.log,
    colours: Annotated[
        list[str] | None,
        typer.Option(
            "--colour",
            "--color",
            metavar="CHOICE",
            help="LABEL=COLOUR, colours with commas, or a palette such as Dark2. Repeatable.",
        ),
    ] = None,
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

    from cebench.analysis.sources import open_sources
    from cebench.config.named_problems import problem_finder
    from cebench.report.plots.canvas import Choices, missing_characters, render, styled
    from cebench.report.plots.of_sources import figure_of

    sources = open_sources(results or (), traces=True, tell=say)
    finder = problem_finder(config if kind == PlotKind.landscape else None)
    choices = Choices({}, alpha, measure, parameters or (), finder, whole, grid, x_scale, colours or ())
    figure, caption = figure_of(sources, kind, choices, (problems or (), labels or ()), width)
    with styled():
        write_file(output, render(figure, form))
        if form != "svg" and (missing := missing_characters(figure)):
            say(f"warning: the figure's font lacks {missing}. An .svg leaves them to the viewer's fonts.")
    say(f"{output}: {caption}")
