"""cebench export"""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from cebench.cli.app import READING, app
from cebench.cli.output import open_results


class ExportFormat(StrEnum):
    csv = "csv"
    json = "json"


@app.command(rich_help_panel=READING)
def export(
    results: Annotated[Path, typer.Argument(help="A results folder.")],
    form: Annotated[ExportFormat, typer.Option("--format", "-f")] = ExportFormat.csv,
) -> None:
    """Print one record for each run."""
    from cebench.report.tables.formats.data import write_csv
    from cebench.store.export import FIELDS, exported
    from cebench.store.records import strict_json

    records = exported(open_results(results))
    if form == ExportFormat.csv:
        write_csv(sys.stdout, FIELDS, records)
    else:
        sys.stdout.write("[")
        sys.stdout.writelines(f"{',' * (k > 0)}\n{strict_json(record)}" for k, record in enumerate(records))
        sys.stdout.write("\n]\n")
    sys.stdout.flush()
