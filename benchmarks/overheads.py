"""What the evaluator adds to an evaluation of a Python problem, and what the runner adds to a run."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import cebench
from benchmarks import measure
from benchmarks.measure import least_seconds
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions

EVALUATIONS, RUNS = 100_000, 20_000


def evaluator() -> None:
    problem = cebench.Problem("flat", [(0, 1)] * 5, lambda x: 1.0, lambda x: [-1.0, -2.0])  # so f is always needed
    x = np.full(5, 0.5)

    def by_hand() -> None:
        evaluate = Evaluator(problem, Conditions(EVALUATIONS))
        for _ in range(EVALUATIONS):
            evaluate(x)

    alone = least_seconds(lambda: [problem.objective(x) and problem.inequalities(x) for _ in range(EVALUATIONS)])
    for name, work in {"εDE": lambda: cebench.solve(problem, "edea", budget=EVALUATIONS), "Python": by_hand}.items():
        print(
            f"evaluator, called from {name}: {1e6 * (least_seconds(work) - alone) / EVALUATIONS:.1f} µs an evaluation"
        )


def runner() -> None:
    """All that a run of 200 evaluations costs, the search included, from its seed to its printed table."""
    with TemporaryDirectory() as folder:
        Path(folder, "short.yaml").write_text("budget: 200\nproblems: [g06]\nalgorithms: [edea]\n")
        for jobs in (1, 2):
            few, many = (
                measure.cebench(folder, "run", "short.yaml", "--fresh", "--jobs", jobs, "--set", f"runs={runs}").seconds
                for runs in (2, 2 + RUNS)
            )
            print(f"runner, --jobs {jobs}: {1e3 * (many - few) / RUNS:.2f} ms a run")


def main() -> None:
    cebench.solve("g06", "edea", budget=200)  # compiles
    evaluator()
    runner()
