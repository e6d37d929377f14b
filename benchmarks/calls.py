"""What it costs to keep a program's calls, and to resume from them."""

import os
import time
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks import measure
from cebench.config.lookup import Finder
from cebench.core.result import Conditions
from cebench.problems.external_program import Program
from cebench.runner.journal import Journal
from cebench.runner.watching import Watcher
from cebench.store.calls import calls_files, count_calls

CALLS, KEPT, VARIABLES = 500, 100_000, 10
PYTHON = f"""
import cebench
problem = cebench.Problem("flat", [(0, 1)] * {VARIABLES}, functions=lambda x: (x @ x, x[:3] - 1, []), keep_calls=True)
"""


class _Timed:
    """Adds up the CPU time that a function takes in this thread."""

    def __init__(self, function: Any) -> None:
        self.function, self.seconds = function, 0.0

    def __call__(self, *arguments: Any) -> Any:
        start = time.thread_time()
        values = self.function(*arguments)
        self.seconds += time.thread_time() - start
        return values


def writing(folder: Path) -> None:
    """The time of the journal's calls less that of the program's within them, since two runs differ by over 1%."""
    variables = {f"x{j}": [0, 1] for j in range(VARIABLES)}
    command = ["sh", "-c", "read x rest; sleep 0.01; echo $x -$x -$x -$x"]
    problem = Finder().problem({"name": "slow", "variables": variables, "command": command, "inequalities": 3})
    assert isinstance(problem.functions, Program)
    with closing(Journal(folder / "calls" / "run-1.jsonl", problem, Conditions(CALLS))) as journal:
        journal._program = alone = _Timed(problem.functions)
        alone.start_run = problem.functions.start_run
        Watcher("").follow(1, journal.evaluator, journal)
        kept = _Timed(journal.problem.functions)
        start = time.perf_counter()
        for x in np.random.default_rng(1).random((CALLS, VARIABLES)):
            kept(x)
    each, whole = (kept.seconds - alone.seconds) / CALLS, (time.perf_counter() - start) / CALLS
    print(f"a call that sleeps for 10 ms takes {1e3 * whole:.1f} ms, with the start of its process")
    print(f"writing it takes {1e6 * each:.0f} µs of CPU: {each / whole:.2%} of that, and {each / 0.01:.2%} of 10 ms")


def resuming(folder: Path) -> None:
    """The whole command, from its start to its printed design."""
    (folder / "flat.py").write_text(PYTHON)
    for budget in (1, KEPT):
        words = ["solve", "flat.py:problem", "--algorithm", "edea", "--budget", budget, "--out", budget]
        measure.cebench(folder, *words)
        (folder / str(budget) / "runs.jsonl").unlink()
        before = sum(os.times()[2:4])
        cost, seconds = measure.cebench(folder, *words), sum(os.times()[2:4]) - before
        (path,) = calls_files(folder / str(budget)).values()
        assert count_calls(path) == budget
        costs = f"{seconds:.1f} s of CPU time, {cost.megabytes:.0f} MB of memory"
        print(f"resuming from {budget:,} calls ({path.stat().st_size / 1e6:.0f} MB): {costs}")


def main() -> None:
    with TemporaryDirectory() as folder:
        writing(Path(folder))
        resuming(Path(folder))
