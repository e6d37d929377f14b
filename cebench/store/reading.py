"""Opens a results folder. It only parses JSON: nothing in a folder is executed or unpickled."""

import json
import math
from array import array
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from cebench.store.records import FORMAT, Experiment, Results, Run
from cebench.support.errors import InputError

EXPERIMENT, RUNS = "experiment.json", "runs.jsonl"

parse_run = TypeAdapter(Run).validate_json


def _damaged(place: object, error: Exception | str, remedy: str) -> InputError:
    cause = str(error)
    if isinstance(error, ValidationError):
        first = error.errors()[0]
        cause = ": ".join(filter(None, [".".join(map(str, first["loc"])), first["msg"]]))
    return InputError(f"{place} is damaged ({cause}). Nothing was changed. {remedy}")


def read_experiment(folder: Path) -> Experiment:
    path, remedy = folder / EXPERIMENT, "Restore it, or run into another folder with --out."
    if not path.is_file():
        cause = f"it has no {EXPERIMENT}" if folder.exists() else "it does not exist"
        raise InputError(f"{folder} is not a results folder: {cause}. `cebench run CONFIG` makes one.")
    try:
        data = json.loads(path.read_bytes())
        version = data.get("format") if isinstance(data, dict) else None
        if not isinstance(version, int) or version < 1:
            raise ValueError("it has no format version")
        experiment = None if version > FORMAT else Experiment.model_validate(data)
    except (ValueError, RecursionError) as error:
        raise _damaged(path, error, remedy) from None
    if experiment is None:
        raise InputError(
            f"{folder} has results format {version}, newer than this cebench reads ({FORMAT}). "
            "Nothing was changed. Upgrade cebench to open it."
        )
    for cell in experiment.cells:
        if cell.problem not in experiment.problems or cell.algorithm not in experiment.algorithms:
            raise _damaged(path, f"it does not describe {cell.algorithm} on {cell.problem}", remedy)
    return experiment


def read_lines(folder: Path) -> Iterator[tuple[bytes, Run]]:
    """Every line of runs.jsonl with its run, stale ones included. A torn last line is passed over."""
    path = folder / RUNS
    if not path.exists():
        return
    with path.open("rb") as file:
        for number, line in enumerate(file, 1):
            try:
                if line.strip():
                    yield line, parse_run(line)
            except ValidationError as error:
                if line.endswith(b"\n"):
                    remedy = "Delete that line, and `cebench run` computes its run again."
                    raise _damaged(f"{path}, line {number},", error, remedy) from None
                return


def _shrink(checkpoint: dict[str, Any]) -> None:
    """Hold g and h as arrays, with NaN for None. They take a quarter of the memory that lists take."""
    for kind in ("g", "h"):
        with suppress(KeyError, TypeError):
            checkpoint[kind] = array("d", [math.nan if value is None else value for value in checkpoint[kind]])


def read_results(folder: Path, traces: bool = False) -> Results:
    """The runs that the folder's experiment asks for. Of two lines for one run, the later counts."""
    experiment = read_experiment(folder)
    needed = experiment.runs_by_key()
    runs: dict[str, dict[int, Run]] = {key: {} for key in needed}
    for _, run in read_lines(folder):
        if 1 <= run.run <= needed.get(run.key, 0):
            if not traces:
                run.trace = []
            for checkpoint in run.checkpoints:
                _shrink(checkpoint)
            runs[run.key][run.run] = run
    return Results(experiment, runs)
