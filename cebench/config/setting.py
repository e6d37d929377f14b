"""A setting as it travels to a worker."""

from dataclasses import dataclass
from typing import Any

from cebench.core.result import Conditions
from cebench.core.single_run import run_seed
from cebench.store.records import Run


@dataclass(frozen=True)
class Setting:
    """All that a worker needs to compute runs of one setting. The two `load`s are pickled functions."""

    key: str
    load_problem: bytes
    load_algorithm: bytes
    params: dict[str, Any]
    conditions: Conditions
    problem: str
    seed: int
    time_limit: float | None
    built_in: bool
    cost: float  # of a run, roughly, in units that all settings share
    planned: int = 0  # how many of its runs are to be computed

    def failure(self, run: int, error: str) -> str:
        """The record of a failed run."""
        return Run(self.key, run, "failed", run_seed(self.seed, self.problem, run), error=error).line()
