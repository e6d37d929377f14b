"""cebench solve"""

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cebench.cli.app import RUNNING, app
from cebench.cli.commands._stopped import kept_calls, resuming, stopped_designs
from cebench.cli.output import print_tables, say
from cebench.support.wording import counted

if TYPE_CHECKING:
    from cebench.report.tables.design import Design


class DesignFormat(StrEnum):
    text = "text"
    json = "json"


def _as_data(design: "Design", status: str) -> dict[str, Any]:
    cell, run = design.cell, design.run
    data = {"problem": cell.problem, "algorithm": cell.algorithm, "seed": cell.seed, "budget": cell.budget}
    data |= {"status": status, "feasible": design.feasible, "variables": dict(design.variables)}
    data |= {"constraints": [constraint._asdict() for constraint in design.constraints]}
    fields = ("f", "x", "g", "h", "violation", "evaluations", "evaluations_to_best", "details")
    return data | {name: getattr(run, name) for name in fields} | {"error": run.error or None}


def _print(design: "Design", status: str, form: DesignFormat) -> None:
    from cebench.store.records import strict_json

    cell, run = design.cell, design.run
    if form == DesignFormat.json:
        print(strict_json(_as_data(design, status)))
    elif run.x:
        tables = design.tables(cell.problem if status == "ok" else f"{cell.problem}, best point so far")
        found = f"{cell.algorithm} found it at evaluation {run.evaluations_to_best:,} of {run.evaluations:,}."
        tables[0].notes.insert(0, found)
        print_tables(tables)
    if failed := run.details.get("failed_evaluations"):
        say(f"warning: {counted(failed, 'call')} failed. The first: {run.details.get('first_failure')}")


@app.command(rich_help_panel=RUNNING)
def solve(
    problem: Annotated[str, typer.Argument(help="A name, or a file: tank.yaml, beam.py:problem.")],
    algorithm: Annotated[
        str, typer.Option("--algorithm", "-a", metavar="NAME", help="A method, or mine.py:search.")
    ] = "auto",
    budget: Annotated[str, typer.Option(metavar="N", help="The most evaluations: 500, 2e5, 100*n.")] = "200000",
    seed: Annotated[str, typer.Option(metavar="N", help="The same seed gives the same answer.")] = "1",
    form: Annotated[DesignFormat, typer.Option("--format", "-f")] = DesignFormat.text,
    time_limit: Annotated[str | None, typer.Option(metavar="SECONDS", help="Stop the run after this long.")] = None,
    equality_tolerance: Annotated[str, typer.Option(metavar="T", help="The largest feasible |h|.")] = "1e-4",
    inequality_tolerance: Annotated[str, typer.Option(metavar="T", help="The largest feasible g.")] = "0",
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Store the run here.", show_default="results/<problem>-solve, if it keeps its calls"
        ),
    ] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Drop the stored runs and calls first.")] = False,
) -> None:
    """Make one run on a problem, and print the design that it finds."""
    from cebench.cli.progress import progress_bar
    from cebench.config.single_plan import single_plan
    from cebench.report.tables.design import design_of
    from cebench.report.tables.registry import table_request
    from cebench.runner.backends.local import run_locally
    from cebench.runner.run import run_in_memory, run_into
    from cebench.store.reading import read_results
    from cebench.support.paths import RESULTS

    tolerances = {"equality_tolerance": equality_tolerance, "inequality_tolerance": inequality_tolerance}
    keys = {"budget": budget, "seed": seed, "time_limit": time_limit} | tolerances
    plan = single_plan(problem, algorithm, keys, table_request)
    (cell,), executor = plan.experiment.cells, partial(run_locally, jobs=1)
    folder = out or (RESULTS / plan.experiment.name if plan.settings[cell.key].lineage else None)

    def outlook() -> str:
        if folder and (calls := kept_calls(plan, folder)):
            return f"{folder} holds {counted(calls, 'call')}, and {resuming(fresh, display.status)} goes on from there."
        return "No calls were kept, so the same command starts again."

    try:
        with progress_bar(plan.experiment, cell.problem) as display:
            if folder:
                computed, results = run_into(folder, plan, executor, display, fresh), read_results(folder)
            else:
                computed, results = 1, run_in_memory(plan, executor, display)
    except KeyboardInterrupt:
        for design in stopped_designs(plan, display.status):
            _print(design, "interrupted", form)
        say(f"Interrupted. {outlook()}")
        raise typer.Exit(130) from None
    (run,) = results.of(cell)
    _print(design_of(results, cell, run), run.status, form)
    if run.status == "failed":
        say("failed: " + (run.error or "").replace("\n", "\n  ") + f"\n{outlook()}")
        raise typer.Exit(1)
    if not run.feasible:
        say("warning: no feasible design was found. Check the constraints, or raise --budget.")
    if folder:
        say(f"The run is in {folder}." if computed else f"The run was already in {folder}. --fresh makes it again.")
