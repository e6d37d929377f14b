"""cebench table"""

from pathlib import Path
from typing import Annotated

import typer

from cebench.cli.app import (
    READING,
    AgainstOption,
    CorrectionOption,
    DigitsOption,
    FoldersArgument,
    FormatOption,
    LabelOption,
    NotationOption,
    OutputOption,
    ProblemOption,
    TableAlphaOption,
    TextWidthOption,
    app,
)
from cebench.cli.output import print_tables, say
from cebench.support.errors import InputError
from cebench.support.wording import listed

_PAPERS = ("edea", "eaps", "genocop2")


def _default_folders() -> list[Path]:
    from cebench.support.paths import BASELINES, last_run

    if folder := last_run():
        return [folder]
    baselines = sorted(path.parent.name for path in BASELINES.glob("*/experiment.json"))
    if not baselines:
        raise InputError("no experiment has run in this folder. Try: cebench run edea")
    shown = [name for name in _PAPERS if name in baselines] or baselines
    say(f"No experiment has run here yet. These are the stored baselines of {listed(shown)}.")
    if others := [name for name in baselines if name not in shown]:
        say(f"{BASELINES} has {len(others)} more, such as: cebench table {(BASELINES / others[0]).as_posix()}")
    return [BASELINES / name for name in shown]


@app.command(rich_help_panel=READING)
def table(
    results: FoldersArgument = None,
    layout: Annotated[
        str | None, typer.Option(help="A layout or a published table; `cebench list tables` names them.")
    ] = None,
    against: AgainstOption = None,
    alpha: TableAlphaOption = None,
    correction: CorrectionOption = None,
    digits: DigitsOption = None,
    notation: NotationOption = None,
    problems: ProblemOption = None,
    labels: LabelOption = None,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="The title, or a paper's caption.")] = None,
    form: FormatOption = None,
    width: TextWidthOption = None,
    output: OutputOption = None,
) -> None:
    """Print the tables of stored runs."""
    from cebench.analysis.sources import open_sources
    from cebench.report.tables.of_sources import tables_of

    sources = open_sources(results or _default_folders(), tell=say)
    options = {"against": against, "alpha": alpha, "correction": correction, "digits": digits, "notation": notation}
    tables = tables_of(sources, layout, problems or (), labels or (), title=title, **options)
    print_tables(tables, form, output, width)
