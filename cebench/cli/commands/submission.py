"""cebench submission"""

from pathlib import Path
from typing import Annotated

import typer

from cebench.cli.app import READING, LabelOption, ProblemOption, app
from cebench.cli.output import open_results, say, write_file
from cebench.support.errors import InputError
from cebench.support.wording import counted


@app.command(rich_help_panel=READING)
def submission(
    results: Annotated[Path, typer.Argument(help="A results folder.")],
    out: Annotated[Path, typer.Option(help="The folder for the files.")] = Path("submission"),
    labels: LabelOption = None,
    problems: ProblemOption = None,
) -> None:
    """Write the files that CEC 2010, 2017 or 2020 asks of an entrant."""
    from cebench.analysis.selection import select
    from cebench.report.submission import submission_of

    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file, but a submission goes into a folder")
    found = submission_of(select(open_results(results), problems or (), labels or ()))
    for warning in found.warnings():
        say(f"warning: {warning}")
    written = 0
    for name, text in found.files():
        write_file(out / name, text.encode())
        written += 1
    say(f"Wrote {counted(written, 'file')} to {out}")
