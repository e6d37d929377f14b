"""cebench data"""

from pathlib import Path
from typing import Annotated

import typer

from cebench.cli.app import RUNNING, app
from cebench.cli.commands._describing import print_pairs, state_of
from cebench.support.errors import InputError, suggestion


@app.command(rich_help_panel=RUNNING)
def data(
    suite: Annotated[str | None, typer.Argument(help="The suite whose data to install.", show_default=False)] = None,
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="PATH", help="Take it from the organisers' archive, or a folder of its files."),
    ] = None,
) -> None:
    """Say which suites' data is installed, or download a suite's."""
    from cebench.problems.registry import UnknownProblem, datasets, expand, needs_of
    from cebench.support.paths import data_folder

    known = datasets()
    if suite is None:
        if source:
            raise InputError(f"name the suite before --from. Choose from: {', '.join(known)}.")
        print_pairs(f"data in {data_folder()}", ((name, state_of(dataset)) for name, dataset in known.items()))
        return
    try:
        chosen = {needs.dataset: None for needs in map(needs_of, expand(suite)) if needs}
    except UnknownProblem:
        raise InputError(f"unknown suite '{suite}'. {suggestion(suite, known)}") from None
    if not chosen:
        print(f"{suite} needs no data.")
    for dataset in chosen:
        if source:
            dataset.install(source.expanduser())
        else:
            dataset.read(dataset.files)
        print(f"The data of {dataset.suite} is installed in {dataset.path}")
