"""Runs as flat records: what `cebench export` prints and `cebench.load` returns."""

from collections.abc import Iterator
from typing import Any

from cebench.store.records import Results

_OF_CELL = ("problem", "algorithm", "label", "params")
_OF_RUN = (
    *("run", "seed", "status", "x", "f", "violation", "feasible", "evaluations", "objective_evaluations"),
    *("constraint_evaluations", "evaluations_to_best", "evaluations_to_success", "seconds"),
    *("objective_evaluations_to_best", "details", "error", "g", "h"),
)
FIELDS = ("experiment", *_OF_CELL, *_OF_RUN)


def exported(results: Results) -> Iterator[dict[str, Any]]:
    """A record for each stored run of each cell."""
    for cell in results.experiment.cells:
        shared = {"experiment": results.experiment.name} | {name: getattr(cell, name) for name in _OF_CELL}
        for run in results.of(cell):
            yield shared | {name: getattr(run, name) for name in _OF_RUN}
