"""The application that each command file adds to, and the options that commands share."""

import glob
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from cebench.cli.help import Group
from cebench.support.errors import InputError
from cebench.support.paths import bundled_configs

app = typer.Typer(
    help="Benchmark constrained evolutionary optimisers. Start with: cebench run edea",
    no_args_is_help=True,
    cls=Group,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

RUNNING, READING, LOOKING_UP = "Run", "Read results", "Look up"


class TableFormat(StrEnum):
    text = "text"
    markdown = "markdown"
    latex = "latex"
    latex_table = "latex-table"
    csv = "csv"
    json = "json"


class Correction(StrEnum):
    holm = "holm"
    hochberg = "hochberg"
    bonferroni = "bonferroni"
    fdr = "fdr"
    none = "none"


class NotationName(StrEnum):
    auto = "auto"
    scientific = "scientific"
    fixed = "fixed"


def _configs(incomplete: str) -> list[str]:
    """For shell completion: bundled configs, and YAML files and folders."""
    paths = (path + "/" * Path(path).is_dir() for path in sorted(glob.glob(f"{glob.escape(incomplete)}*")))
    return [*bundled_configs(), *(path for path in paths if path.endswith((".yaml", ".yml", "/")))]


ConfigArgument = Annotated[
    str, typer.Argument(metavar="CONFIG", help="A path, or a bundled config's name.", autocompletion=_configs)
]
JobsOption = Annotated[
    int | None,
    typer.Option("--jobs", "-j", metavar="N", min=1, help="Processes to use.", show_default="the usable cores"),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change the config: runs=5, algorithms.0.F=0.5. Repeatable."),
]
FormatOption = Annotated[
    TableFormat | None, typer.Option("--format", "-f", show_default="by the suffix of --output, else text")
]
OutputOption = Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write to this file.")]


def expanded(paths: list[Path] | None) -> list[Path] | None:
    """The paths with their wildcards expanded, which the shells of Windows leave to the program."""
    matches = ((path, [] if path.exists() else sorted(map(Path, glob.glob(str(path))))) for path in paths or ())
    return paths and [each for path, found in matches for each in found or [path]]


def _level(alpha: float | None) -> float | None:
    if alpha is not None and not 0 < alpha < 1:
        raise InputError(f"--alpha must lie between 0 and 1, not {alpha:g}")
    return alpha


FoldersArgument = Annotated[
    list[Path] | None,
    typer.Argument(
        metavar="RESULTS",
        help="Results folders, or CSV files of runs or printed figures.",
        callback=expanded,
        show_default="the experiment run last",
    ),
]
ProblemOption = Annotated[
    list[str] | None,
    typer.Option("--problem", "-p", metavar="NAME", help="Only this problem, or range (g01..g05). Repeatable."),
]
LabelOption = Annotated[
    list[str] | None, typer.Option("--label", "-l", metavar="LABEL", help="Only this label. Repeatable.")
]
AgainstOption = Annotated[
    str | None, typer.Option(metavar="LABEL", help="Test the others against this label.", show_default="the first")
]
AlphaOption = Annotated[float, typer.Option(help="The significance level.", callback=_level)]
TableAlphaOption = Annotated[
    float | None, typer.Option("--alpha", help="The significance level.", callback=_level, show_default="0.05")
]
CorrectionOption = Annotated[
    Correction | None, typer.Option(metavar="NAME", help="For the number of tests.", show_default="holm")
]
DigitsOption = Annotated[
    int | None, typer.Option(metavar="N", help="Significant digits; with --notation fixed, those after the point.")
]
NotationOption = Annotated[
    NotationName | None, typer.Option(metavar="NAME", show_default="scientific for mean-std, else auto")
]
TextWidthOption = Annotated[
    float | None,
    typer.Option(
        "--width",
        metavar="INCHES",
        min=4.5,
        max=30,
        help="latex-table: the width of the paper's text.",
        show_default="4.8",
    ),
]
