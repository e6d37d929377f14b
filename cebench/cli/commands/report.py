"""cebench report"""

from pathlib import Path
from typing import Annotated

import typer

from cebench.cli.app import READING, AgainstOption, AlphaOption, CorrectionOption, FoldersArgument, app
from cebench.cli.output import say, write_file
from cebench.support.errors import InputError


@app.command(rich_help_panel=READING)
def report(
    results: FoldersArgument = None,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The page.")] = Path("report.html"),
    against: AgainstOption = None,
    alpha: AlphaOption = 0.05,
    correction: CorrectionOption = None,
) -> None:
    """Write one HTML page with findings, tables and figures."""
    if output.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"the report is an HTML page, so {output} should end in .html")

    from cebench.analysis.sources import open_sources
    from cebench.config.named_problems import problem_finder
    from cebench.report.html.assembly import page
    from cebench.report.tables.registry import table_request

    sources = open_sources(results or (), traces=True, tell=say)
    request = table_request(against=against, alpha=alpha, correction=correction)
    write_file(output, page(sources, request, problem_finder(None)).encode(errors="replace"))
    say(f"Wrote {output} ({output.stat().st_size / 1e6:.1f} MB).")
