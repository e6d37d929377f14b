"""cebench export"""

import sys
from collections.abc import Iterator
from contextlib import nullcontext
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from cebench.cli.app import READING, OutputOption, app
from cebench.cli.output import say
from cebench.support.errors import InputError
from cebench.support.paths import find_results


class ExportFormat(StrEnum):
    csv = "csv"
    json = "json"


def _calls(results: Path) -> tuple[list[str], Iterator[dict[str, Any]]]:
    from cebench.store.calls_table import CallsTable
    from cebench.store.reading import read_experiment

    folder = find_results(results)
    if not (table := CallsTable(folder, read_experiment(folder))):
        raise InputError(
            f"{folder} holds no calls of its runs. They are kept for a program, and for a problem in Python that has "
            "keep_calls=True."
        )
    return table.fields, iter(table)


@app.command(rich_help_panel=READING)
def export(
    results: Annotated[Path, typer.Argument(help="A results folder.")],
    form: Annotated[
        ExportFormat | None, typer.Option("--format", "-f", show_default="by the suffix of --output, else csv")
    ] = None,
    output: OutputOption = None,
    calls: Annotated[bool, typer.Option("--calls", help="Print a record for each kept call of a problem.")] = False,
) -> None:
    """Print one record for each run."""
    from cebench.analysis.sources import open_runs
    from cebench.report.tables.formats.data import write_csv
    from cebench.store.imported_runs import records_of
    from cebench.store.records import strict_json

    fields, records = _calls(results) if calls else records_of(open_runs(results, say))
    as_json = form == ExportFormat.json if form else output is not None and output.suffix.lower() == ".json"
    if output:
        output.parent.mkdir(parents=True, exist_ok=True)
    encoding = "utf-8" if as_json else "utf-8-sig"  # Excel needs the mark
    with (
        output.open("w", encoding=encoding, errors="replace", newline="") if output else nullcontext(sys.stdout) as file
    ):
        if as_json:
            file.write("[")
            file.writelines(f"{',' * (k > 0)}\n{strict_json(record)}" for k, record in enumerate(records))
            file.write("\n]\n")
        else:
            write_csv(file, fields, records)
        file.flush()
