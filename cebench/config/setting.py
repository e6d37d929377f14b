"""A setting as it travels to a worker."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cebench.core.result import Conditions
from cebench.store.calls import calls_file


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
    is_design: bool = False  # whether its answers are shown by name, with their active constraints
    lineage: str = ""  # if its problem keeps its calls: what the settings that may reuse them share
    calls: str = ""  # the folder for those calls, if the runs are stored

    def calls_file(self, run: int) -> Path | None:
        return calls_file(Path(self.calls), self.lineage, self.key, run) if self.calls and self.lineage else None
