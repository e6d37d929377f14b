"""cebench pack"""

from pathlib import Path
from typing import Annotated

import typer

from cebench.cli.app import READING, app, expanded
from cebench.cli.output import say
from cebench.support.errors import InputError
from cebench.support.wording import listed


@app.command(rich_help_panel=READING)
def pack(
    results: Annotated[Path, typer.Argument(help="A results folder.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE.zip", help="The archive.", show_default="<name>.zip")
    ] = None,
    include: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="A further file, such as imported runs. Repeatable.", callback=expanded),
    ] = None,
) -> None:
    """Write an archive from which a reviewer repeats the study."""
    from cebench.report.tables.registry import table_request
    from cebench.runner.pack import archive
    from cebench.support.paths import find_results

    folder = find_results(results)
    output = output or Path(f"{folder.resolve().name}.zip")
    if output.suffix.lower() != ".zip" or output.is_dir():
        raise InputError(f"--output {output}: the archive is a file whose name ends in .zip")
    names = archive.pack(folder, output, include or [], table_request)
    say(f"Wrote {output}, with {listed(names)}. Its README.md says how to repeat the study.")
