"""cebench check"""

import shutil
import sys
import textwrap
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from cebench.cli.app import RUNNING, ConfigArgument, JobsOption, SetOption, app
from cebench.cli.output import report_failures, say
from cebench.support.errors import InputError


def _wrapped(line: str) -> str:
    """A terminal would break the line within a number. A log or a pipe gets it whole."""
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else len(line)
    return textwrap.fill(line, width, subsequent_indent=" " * 5, break_long_words=False, break_on_hyphens=False)


@app.command(rich_help_panel=RUNNING)
def check(
    config: ConfigArgument,
    baseline: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The baseline's folder.", show_default="results/baselines/<name>")
    ] = None,
    update: Annotated[bool, typer.Option("--update", help="Write the baseline.")] = False,
    exact: Annotated[bool, typer.Option("--exact", help="Demand the same bits.")] = False,
    sets: SetOption = None,
    jobs: JobsOption = None,
) -> None:
    """Run afresh and compare with the baseline. Exits with 1 on a regression."""
    from cebench.cli.progress import progress_bar
    from cebench.config.plan import make_plan
    from cebench.report.tables.formats.text import printable
    from cebench.report.tables.registry import table_request
    from cebench.runner.backends.local import run_locally
    from cebench.runner.run import run_in_memory
    from cebench.store.baseline import check_writable, write_baseline
    from cebench.store.reading import read_results
    from cebench.support.paths import BASELINES

    plan = make_plan(config, table_request, sets or (), checking=True)
    name = plan.experiment.name
    folder = baseline or BASELINES / name
    if update:
        check_writable(folder)
    elif not folder.exists():
        raise InputError(f"there is no baseline in {folder}. Write one with --update.")
    stored = None if update else read_results(folder)
    with progress_bar(plan.experiment) as progress:
        fresh = run_in_memory(plan, partial(run_locally, jobs=jobs), progress)
    failed = report_failures(fresh)
    if stored is None:
        if failed:
            say("The baseline was not written.")
            raise typer.Exit(1)
        write_baseline(folder, fresh)
        print(f"{name}: wrote {len(fresh.experiment.cells)} cells to {folder}")
        return

    from cebench.analysis.baseline_check import compare_with_baseline

    findings = compare_with_baseline(fresh, stored, exact)
    for remark in findings.remarks:
        say(f"note: {remark}")
    for regression in findings.regressions:
        print(_wrapped(f"FAIL {printable(regression)}"))
    if findings.regressions:
        print(f"{name}: failed against {folder}. If the change is meant, run again with --update.")
        raise typer.Exit(1)
    print(f"{name}: passed; all {findings.cells} cells are {'identical to' if exact else 'as good as'} {folder}")
