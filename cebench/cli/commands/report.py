"""cebench report"""

from pathlib import Path
from typing import Annotated

import typer

from cebench.cli.app import READING, AgainstOption, AlphaOption, FoldersArgument, app
from cebench.cli.commands._results import open_folders, problem_finder, warn
from cebench.cli.output import say, write_file
from cebench.support.errors import InputError


@app.command(rich_help_panel=READING)
def report(
    results: FoldersArgument = None,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The page.")] = Path("report.html"),
    against: AgainstOption = None,
    alpha: AlphaOption = 0.05,
) -> None:
    """Write one HTML page with findings, tables and figures."""
    if output.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"the report is an HTML page, so {output} should end in .html")

    from cebench.analysis.selection import join
    from cebench.report.html.assembly import page
    from cebench.report.plots.canvas import Choices
    from cebench.report.plots.kinds import looks_of

    folders = open_folders(results, traces=True)
    joined, warnings = join(folders)
    warn(joined, warnings)
    choices = Choices(looks_of(joined), alpha, problem=problem_finder(None))
    write_file(output, page(folders, joined, warnings, against, choices).encode(errors="replace"))
    say(f"Wrote {output} ({output.stat().st_size / 1e6:.1f} MB).")
