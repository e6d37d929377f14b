"""What `run` and `solve` say of the runs that were stopped."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cebench.config.plan import Plan
    from cebench.report.tables.design import Design
    from cebench.runner.tally import Status


def stopped_designs(plan: "Plan", status: "Status") -> list["Design"]:
    """The best point so far of each run that was under way."""
    from cebench.report.tables.design import Design
    from cebench.runner.compute import failure
    from cebench.store.reading import parse_run

    cells = {cell.key: cell for cell in reversed(plan.experiment.cells)}
    runs = (parse_run(failure(plan.settings[one.key], one.run, "", one)) for one in status.running if one.best)
    return [Design(plan.experiment.problems[cells[run.key].problem], cells[run.key], run) for run in runs]


def kept_calls(plan: "Plan", folder: Path) -> int:
    """How many calls the folder holds of the plan's runs that have not finished."""
    from cebench.store.calls import calls_files, count_calls
    from cebench.store.writing import finished_runs

    needed, files = plan.experiment.runs_by_key(), calls_files(folder)
    finished = finished_runs(folder) if files else {}
    unfinished = (
        path for (key, run), path in files.items() if run <= needed.get(key, 0) and run not in finished.get(key, ())
    )
    return sum(map(count_calls, unfinished))


def resuming(fresh: bool, status: "Status") -> str:
    """The command that goes on. Once the runs have begun, --fresh has done its work and would drop the new ones."""
    return "the same command without --fresh" if fresh and status.total else "the same command"
