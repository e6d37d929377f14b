"""cebench table"""

from pathlib import Path
from typing import Annotated

import typer

from cebench.cli.app import READING, FoldersArgument, FormatOption, OutputOption, app
from cebench.cli.output import open_results, print_tables, say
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
    form: FormatOption = None,
    output: OutputOption = None,
) -> None:
    """Print the tables of stored runs."""
    from cebench.report.tables.registry import build_tables, table_request

    requests = [table_request(layout)] if layout else []
    folders = results or _default_folders()
    opened = [open_results(folder) for folder in folders]
    alike = len({each.experiment.name for each in opened}) < len(opened)
    tables = []
    for folder, each in zip(folders, opened, strict=True):
        for built in build_tables(each, requests):
            built.title += f" ({folder})" * alike
            tables.append(built)
    print_tables(tables, form, output)
