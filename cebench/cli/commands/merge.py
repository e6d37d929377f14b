"""cebench merge"""

from pathlib import Path
from typing import Annotated

import typer

from cebench.cli.app import RUNNING, app, expanded
from cebench.cli.output import open_results, report_failures, say


@app.command(rich_help_panel=RUNNING)
def merge(
    results: Annotated[list[Path], typer.Argument(help="The shards' folders.", callback=expanded)],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to join them in.")],
    partial: Annotated[bool, typer.Option("--partial", help="Merge even if shards are missing.")] = False,
) -> None:
    """Join the shards of one experiment."""
    from cebench.store import shards
    from cebench.support.paths import find_results, remember

    if gaps := shards.merge([find_results(folder) for folder in results], out, partial):
        say(f"warning: {gaps}")
    remember(out)
    merged = open_results(out)
    print(f"{out} holds {merged.progress()[0]:,} runs. Print its tables with: cebench table {out}")
    if report_failures(merged):
        raise typer.Exit(1)
