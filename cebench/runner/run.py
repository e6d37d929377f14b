"""Computes the runs of a plan that are not stored yet, and stores each as it finishes."""

import warnings
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from cebench.config.plan import Plan
from cebench.runner.backends.batches import Executor, Work
from cebench.runner.cec2006_timing import measure
from cebench.runner.data import with_data
from cebench.runner.environment import environment
from cebench.runner.preflight import vetted
from cebench.runner.staleness import stale_runs
from cebench.runner.tally import Progress, Tally
from cebench.runner.watching import listening
from cebench.store.calls import CALLS, drop_calls
from cebench.store.locking import locked
from cebench.store.reading import parse_run
from cebench.store.records import Experiment, Results, Run
from cebench.store.shards import Shard, shard_runs
from cebench.store.writing import appending, existing_experiment, finished_runs
from cebench.support.errors import InputError
from cebench.support.paths import remember


def pending(plan: Plan, finished: dict[str, set[int]], shard: Shard | None = None) -> Work:
    """The runs still to compute."""
    own = shard_runs(plan.experiment, shard or (1, 1))
    work = [(plan.settings[key], [k for k in runs if k not in finished.get(key, ())]) for key, runs in own.items()]
    return [(replace(setting, planned=len(runs)), runs) for setting, runs in work if runs]


def _drain(work: Work, executor: Executor, keep: Callable[[str], None], progress: Progress) -> int:
    if not work:
        return 0
    tally = Tally(work, progress)
    with listening(tally.stands), closing(executor(work)) as lines:
        for line in lines:
            keep(line)
            tally.finished(line)
    return tally.total


def _keeping_calls(work: Work, folder: Path, fresh: bool) -> Work:
    """The work, with the place for its calls. That is made here, so a Dask worker can tell whether it sees it."""
    calls = folder.resolve() / CALLS
    if fresh:
        drop_calls(folder)
    if any(setting.lineage for setting, _ in work):
        calls.mkdir(exist_ok=True)
    return [(replace(setting, calls=str(calls)) if setting.lineage else setting, runs) for setting, runs in work]


def _continued(plan: Plan, old: Experiment | None, shard: Shard | None) -> Experiment:
    """The experiment to store, with what the folder already says of where its runs came from."""
    new, environments, shards = plan.experiment, [environment(plan.libraries)], [shard] if shard else []
    if old:
        environments = [known for known in old.environments if known not in environments] + environments
        if shard and old.runs_by_key() == new.runs_by_key():
            shards = sorted({*old.shards, shard})
    return new.model_copy(update={"environments": environments, "shards": shards})


def run_into(
    folder: Path, plan: Plan, executor: Executor, progress: Progress, fresh: bool = False, shard: Shard | None = None
) -> int:
    """Bring the folder up to date with the plan. Returns how many runs were computed."""
    old = existing_experiment(folder)
    if old and old.baseline:
        raise InputError(f"{folder} is a baseline. Only `cebench check --update` writes it.")
    if old and old.name != plan.experiment.name and not fresh:
        message = f"{folder} held '{old.name}'. Its runs stay there, and running its config shows them again."
        warnings.warn(message, stacklevel=1)

    def outstanding() -> Work:
        return pending(plan, finished_runs(folder) if old and not fresh else {}, shard)

    plan = with_data(plan, outstanding)
    executor = vetted(plan, outstanding, executor)
    with locked(folder):
        finished = finished_runs(folder)  # read even if fresh, so that a damaged folder is left as it is
        for sentence in stale_runs(plan, old, finished) if old and not fresh else ():
            warnings.warn(sentence, stacklevel=1)
        work = _keeping_calls(pending(plan, {} if fresh else finished, shard), folder, fresh)
        experiment = _continued(plan, None if fresh else old, shard)
        with appending(folder, experiment, fresh) as append:
            remember(folder)
            computed = _drain(work, executor, append, progress)
        if not shard and plan.needs_timing:
            measured = measure(plan, finished_runs(folder), old.measurements if old and not fresh else {})
            with appending(folder, experiment.model_copy(update={"measurements": measured}), fresh=False):
                pass  # opening it stores the experiment
        return computed


def run_in_memory(plan: Plan, executor: Executor, progress: Progress) -> Results:
    """Compute every run afresh, and store nothing."""
    runs: dict[str, dict[int, Run]] = {key: {} for key in plan.settings}

    def keep(line: str) -> None:
        run = parse_run(line)
        run.trace = []
        runs[run.key][run.run] = run

    _drain(pending(with_data(plan, lambda: pending(plan, {})), {}), executor, keep, progress)
    return Results(plan.experiment, runs)
