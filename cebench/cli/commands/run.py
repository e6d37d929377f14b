"""cebench run"""

import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cebench.cli.app import RUNNING, ConfigArgument, JobsOption, SetOption, app
from cebench.cli.commands._stopped import kept_calls, resuming, stopped_designs
from cebench.cli.output import print_tables, report_failures, say
from cebench.support.wording import counted, listed

if TYPE_CHECKING:
    from cebench.config.plan import Plan
    from cebench.runner.backends.batches import Executor, Work
    from cebench.runner.tally import Status


def _print_plan(plan: "Plan", work: "Work", folder: Path) -> None:
    from cebench.report.tables.model import Column, Row, Table, TableEntry

    left = {setting.key: len(runs) for setting, runs in work}
    total, to_do = sum(plan.experiment.runs_by_key().values()), sum(left.values())
    rows = [
        Row(
            [
                TableEntry(str(item))
                for item in (cell.problem, cell.label, cell.budget, cell.runs, left.pop(cell.key, 0))
            ]
        )
        for cell in plan.experiment.cells
    ]
    columns = [Column("problem", numeric=False), Column("label", numeric=False)]
    columns += map(Column, ("budget", "runs", "to compute"))
    evaluations = sum(setting.conditions.budget * len(runs) for setting, runs in work)
    note = f"Would compute {to_do:,} of {total:,} runs into {folder}, with at most {evaluations:,} evaluations in all."
    print_tables([Table(plan.experiment.name, columns, rows, [note], keys=2)])


def _report_interruption(plan: "Plan", status: "Status", folder: Path, fresh: bool) -> None:
    designs, calls = stopped_designs(plan, status), kept_calls(plan, folder)
    for design in designs[:10]:
        say(f"stopped: {design.cell.problem}, {design.cell.label}, run {design.run.run}\n  {design.line()}")
    kept = f", with {counted(calls, 'call')} of the unfinished ones" * bool(calls)
    say(f"Interrupted. The finished runs are in {folder}{kept}; {resuming(fresh, status)} resumes.")
    if again := [plan.settings[one.key] for one in status.running if not plan.settings[one.key].lineage]:
        hint = " A problem in Python keeps its calls if it has keep_calls=True."
        is_python = any(setting.is_design and not setting.built_in for setting in again)
        names = listed(dict.fromkeys(setting.problem for setting in again))
        say(f"A stopped run of {names} starts again.{hint * is_python}")


def _executor(stack: ExitStack, scheduler: str | None, jobs: int | None, libraries: list[str]) -> "Executor":
    if scheduler is None:
        from cebench.runner.backends.local import run_locally

        return partial(run_locally, jobs=jobs)
    from cebench.runner.backends.dask import connected, run_on_cluster

    return partial(run_on_cluster, client=stack.enter_context(connected(scheduler, libraries)), libraries=libraries)


@app.command(rich_help_panel=RUNNING)
def run(
    config: ConfigArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The results folder.", show_default="results/<name>")
    ] = None,
    jobs: JobsOption = None,
    sets: SetOption = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Drop the stored runs and calls first.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Check the config and show what would run.")] = False,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster of this scheduler.")
    ] = None,
    shard: Annotated[
        str | None, typer.Option(metavar="I/N", help="Compute only the I-th of N shares, for `cebench merge`.")
    ] = None,
) -> None:
    """Compute the runs that are not stored yet, then print the tables."""
    from cebench.cli.progress import progress_bar
    from cebench.config.plan import make_plan
    from cebench.report.tables.closing import closing_line
    from cebench.report.tables.registry import build_tables, table_request
    from cebench.runner.run import pending, run_into
    from cebench.runner.staleness import stale_runs
    from cebench.store.reading import read_results
    from cebench.store.shards import parse_shard
    from cebench.store.writing import existing_experiment, finished_runs
    from cebench.support.paths import RESULTS

    start = time.perf_counter()
    share = parse_shard(shard) if shard is not None else None
    plan = make_plan(config, table_request, sets or ())
    name = plan.experiment.name
    folder = out or RESULTS / (f"{name}-shard-{share[0]}-of-{share[1]}" if share else name)
    if dry_run:
        old = existing_experiment(folder)
        finished = finished_runs(folder) if old and not fresh else {}
        for sentence in stale_runs(plan, old, finished) if old else ():
            say(f"warning: {sentence}")
        _print_plan(plan, pending(plan, finished, share), folder)
        return
    try:
        with progress_bar(plan.experiment) as display, ExitStack() as stack:
            executor = _executor(stack, scheduler, jobs, plan.libraries)
            computed = run_into(folder, plan, executor, display, fresh, share)
    except KeyboardInterrupt:
        _report_interruption(plan, display.status, folder, fresh)
        raise typer.Exit(130) from None
    results = read_results(folder)
    stored = results.progress()[0] - computed
    say(f"{computed:,} runs computed in {time.perf_counter() - start:.1f} s, {stored:,} already stored: {folder}")
    if not share or results.progress()[0] == results.progress()[1]:
        print_tables(tables := build_tables(results))
        failed = report_failures(results)
        say(closing_line(tables, results, folder))
    else:
        failed = report_failures(results)
    if failed:
        raise typer.Exit(1)
