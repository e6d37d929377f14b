"""Splits an experiment into shards, and joins their folders again."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

from cebench.store.calls import copy_calls
from cebench.store.locking import locked
from cebench.store.reading import read_experiment, read_lines
from cebench.store.records import Experiment
from cebench.store.writing import appending, existing_experiment, finished_runs
from cebench.support.errors import InputError

Shard: TypeAlias = tuple[int, int]
"""(I, N): the I-th of N, from 1."""

MOST_SHARDS = 1_000_000


def parse_shard(text: str) -> Shard:
    match = re.fullmatch(r"\s*([0-9]{1,7})\s*/\s*([0-9]{1,7})\s*", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]) <= MOST_SHARDS:
        raise InputError(f"--shard {text}: expected I/N with I from 1 to N, such as 1/4")
    return int(match[1]), int(match[2])


def shard_runs(experiment: Experiment, shard: Shard) -> dict[str, range]:
    """For each key, the shard's runs. Shards take turns over all runs, in the order of the keys."""
    needed, (index, count) = experiment.runs_by_key(), shard
    own, before = {}, 0
    for key in sorted(needed):
        own[key] = range(1 + (index - 1 - before) % count, needed[key] + 1, count)
        before += needed[key]
    return {key: own[key] for key in needed}


def _difference(first: Experiment, second: Experiment) -> str:
    """Why two folders are not of one experiment; empty if they are."""
    if first.name != second.name:
        return f"one is named '{first.name}' and the other '{second.name}'"
    ours, theirs = ({(cell.problem, cell.label): cell for cell in side.cells} for side in (first, second))
    for problem, label in sorted(ours.keys() ^ theirs.keys()):
        return f"only one has the cell {problem}, {label}"
    for (problem, label), cell in ours.items():
        a, b = (vars(side) | side.params for side in (cell, theirs[problem, label]))
        if differing := [name for name in a if name not in ("params", "key") and a[name] != b.get(name)]:
            name = differing[0]
            return f"{name} is {a[name]} in one and {b.get(name)} in the other ({problem}, {label})"
        if a["key"] != b["key"]:
            return f"they ran different code or checkpoints, or only one kept samples ({problem}, {label})"
    return ""


def _gaps(experiment: Experiment, stored: set[tuple[str, int]]) -> str:
    """Names the shards that are missing or unfinished; empty if no run is."""
    needed = experiment.runs_by_key()
    everything = ((key, run) for key in sorted(needed) for run in range(1, needed[key] + 1))
    absent = [position for position, run in enumerate(everything) if run not in stored]
    if not absent:
        return ""
    parts = [f"{len(absent):,} of {sum(needed.values()):,} runs are not there"]
    for count in sorted({count for _, count in experiment.shards}):
        short = sorted({position % count + 1 for position in absent})
        for kind, given in (("missing", False), ("unfinished", True)):
            if names := [f"{index}/{count}" for index in short if ((index, count) in experiment.shards) == given]:
                parts.append(f"{kind} shards: {', '.join(names)}")
    return "; ".join(parts)


def merge(folders: Sequence[Path], out: Path, partial: bool) -> str:
    """Add the folders' runs to `out`. Gives what is still missing, if `partial` allows that."""
    heads = {folder: read_experiment(folder) for folder in folders}
    if existing := existing_experiment(out):
        heads[out] = existing
    first = heads[folders[0]]
    for folder, head in heads.items():
        if head.baseline:
            raise InputError(f"{folder} is a baseline, which cannot be merged")
        if difference := _difference(first, head):
            remedy = ". Merge into a new folder." * (folder not in folders)
            raise InputError(f"{folders[0]} and {folder} hold different experiments: {difference}{remedy}")
    environments = {tuple(found.items()): found for head in heads.values() for found in head.environments}
    merged = first.model_copy(
        update={
            "shards": sorted({shard for head in heads.values() for shard in head.shards}),
            "environments": list(environments.values()),
        }
    )
    gaps = _gaps(merged, {(run.key, run.run) for folder in heads for _, run in read_lines(folder)})
    if gaps and not partial:
        raise InputError(f"{gaps}. Run them, or merge what there is with --partial.")

    needed = merged.runs_by_key()
    with locked(out):
        finished = finished_runs(out)
        with appending(out, merged, fresh=False) as append:
            for folder in (folder for folder in folders if not folder.samefile(out)):
                copy_calls(folder, out)
                for line, run in read_lines(folder):
                    if run.run <= needed.get(run.key, 0) and run.run not in finished.setdefault(run.key, set()):
                        append(line.decode().strip())
                        if run.status == "ok":
                            finished[run.key].add(run.run)
    return gaps
