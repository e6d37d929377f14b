"""Writes a baseline: a results folder that is fit to commit, without timings, traces or the machine."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from cebench.store.reading import EXPERIMENT, RUNS
from cebench.store.records import Results, Run, strict_json
from cebench.store.writing import existing_experiment, replace_file
from cebench.support.errors import InputError
from cebench.support.source_digest import digest

_LEFT_OUT: dict[str, Any] = dict.fromkeys(("seed", "seconds", "x", "g", "h")) | {"trace": [], "active": []}


def x_digest(run: Run) -> str:
    """What a baseline keeps of an answer: enough to tell whether its bits have changed."""
    return run.x_digest or digest(run.x)[:8]


def check_writable(folder: Path) -> None:
    existing = existing_experiment(folder)
    if existing and not existing.baseline:
        raise InputError(f"{folder} holds an experiment's runs, which a baseline would replace. Use another.")


def write_baseline(folder: Path, results: Results) -> None:
    """Keys become a cell's problem and label, so that a change of code alone changes no line."""
    check_writable(folder)
    experiment = results.experiment
    names = {cell.key: f"{cell.problem} {cell.label}" for cell in reversed(experiment.cells)}
    local: dict[str, Any] = {"problems": {"__all__": {"code", "naming"}}, "algorithms": {"__all__": {"version"}}}
    local |= dict.fromkeys(("config", "config_path", "sets", "environments", "digests", "shards", "measurements"), True)
    head = experiment.model_dump(exclude=local)
    for cell in head["cells"]:
        cell["key"] = names[cell["key"]]

    def entry(name: str, value: object) -> str:
        """An item a line, so that a diff shows which changed."""
        if isinstance(value, dict):
            items, ends = [f"{strict_json(k)}: {strict_json(v)}" for k, v in value.items()], "{}"
        elif isinstance(value, list):
            items, ends = [strict_json(item) for item in value], "[]"
        else:
            return f' "{name}": {strict_json(value)}'
        return f' "{name}": {ends[0]}\n  ' + ",\n  ".join(items) + f"\n {ends[1]}"

    folder.mkdir(parents=True, exist_ok=True)
    entries = [entry(*item) for item in (head | {"baseline": True}).items()]
    replace_file(folder / EXPERIMENT, ["{\n", ",\n".join(entries), "\n}\n"])
    runs = (
        replace(run, key=names[key], x_digest=x_digest(run), **_LEFT_OUT)
        for key in sorted(names, key=names.__getitem__)
        for _, run in sorted(results.runs[key].items())
    )
    replace_file(folder / RUNS, (f"{run.line()}\n" for run in runs))
