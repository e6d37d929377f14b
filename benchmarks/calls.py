"""What it costs to keep a program's calls, and to resume from them."""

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
    """Adds up the wall time that a function takes."""

    def __init__(self, function: Any) -> None:
        self.function, self.seconds = function, 0.0

    def __call__(self, *arguments: Any) -> Any:
        start = time.perf_counter()
        values = self.function(*arguments)
        self.seconds += time.perf_counter() - start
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
        for x in np.random.default_rng(1).random((CALLS, VARIABLES)):
            kept(x)
    each = (kept.seconds - alone.seconds) / CALLS
    print(f"writing a call: {1e6 * each:.0f} µs, which is {each / 0.01:.2%} of 10 ms")
    print(f"the call itself, which sleeps for 10 ms: {1e3 * alone.seconds / CALLS:.1f} ms")


def resuming(folder: Path) -> None:
    """The whole command, from its start to its printed design."""
    (folder / "flat.py").write_text(PYTHON)
    for budget in (1, KEPT):
        words = ["solve", "flat.py:problem", "--algorithm", "edea", "--budget", budget, "--out", budget]
        measure.cebench(folder, *words)
        (folder / str(budget) / "runs.jsonl").unlink()
        cost = measure.cebench(folder, *words)
        (path,) = calls_files(folder / str(budget)).values()
        assert count_calls(path) == budget
        size = path.stat().st_size / 1e6
        print(
            f"resuming from {budget:,} calls ({size:.0f} MB): {cost.seconds:.1f} s, {cost.megabytes:.0f} MB of memory"
        )


def main() -> None:
    with TemporaryDirectory() as folder:
        writing(Path(folder))
        resuming(Path(folder))
