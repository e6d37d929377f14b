"""cebench submission"""

from itertools import chain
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
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the files.")] = Path("submission"),
    labels: LabelOption = None,
    problems: ProblemOption = None,
) -> None:
    """Write the files that CEC 2010, 2017 or 2020 asks of an entrant, or COCO's logs."""
    from cebench.analysis.selection import keep, select
    from cebench.report.coco_logs import coco_files, is_coco
    from cebench.report.submission import submission_of

    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file, but a submission goes into a folder")
    chosen = select(open_results(results), problems or (), labels or ())
    files, others = coco_files(chosen), keep(chosen, (cell for cell in chosen.experiment.cells if not is_coco(cell)))
    if others.experiment.cells:
        found = submission_of(others)
        files = chain(files, found.files())
        for warning in found.warnings():
            say(f"warning: {warning}")
    written = 0
    for name, text in files:
        write_file(out / name, text.encode())
        written += 1
    say(f"Wrote {counted(written, 'file')} to {out}")
