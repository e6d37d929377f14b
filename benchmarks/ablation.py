"""What each part of auto is worth: how many runs it solves with that part switched off, on its development problems.

python -m benchmarks ablation
"""

import multiprocessing
import warnings
from typing import NamedTuple

from benchmarks.hard import ordinary
from benchmarks.hard_problems import CONDITIONS, SETS
from cebench import Problem, solve
from cebench.algorithms.registry import find_algorithm
from cebench.core.result import Conditions
from cebench.core.single_run import run_once, run_seed
from cebench.problems.registry import expand

VARIANTS: dict[str, dict[str, float]] = {
    "nothing": {},
    "trend search": {"trend_share": 0},
    "linear models": {"linear_share": 0},
    "polishing": {"polish_share": 0},
    "restoration": {"restore_share": 0},
    "hops": {"hop_share": 0},
    "scout": {"scout_share": 0},
    "breakpoints": {"wall_share": 0},
    "ridge search": {"edge_share": 0},
    "logarithms": {"decades": 400},
    "most of DE": {"local_share": 0.9, "patience": 10**9},
}


class Task(NamedTuple):
    suite: str
    problem: Problem
    conditions: Conditions
    runs: int


def _tasks() -> list[Task]:
    hard = [problem for name in ("first", "second", "third") for _, problem in SETS[name]]
    models = [case for seed in (1, 2) for case in ordinary.cases(seed)]
    return [
        *(Task("CEC 2017", problem, Conditions(300_000), 1) for problem in expand("cec2017-d30-i1")),
        *(Task("COCO", p, Conditions(10_000, stop_at_success=True), 1) for p in expand("coco-d10-i1..coco-d10-i2")),
        *(Task("hard", problem, CONDITIONS, 3) for problem in hard),
        *(Task("ordinary", case.problem, Conditions(case.budget, stop_at_success=True), 1) for case in models),
    ]


_TASKS: list[Task] = []  # the workers inherit it, since a problem may hold functions that cannot be pickled


def _solved(position: int) -> list[int]:
    """For each variant, the runs that succeed. With no known optimum, those within 1e-8 of the best of any variant."""
    _, problem, conditions, runs = _TASKS[position]
    method, seeds = find_algorithm("auto"), [run_seed(1, problem.name, run + 1) for run in range(runs)]
    results = [
        [run_once(problem, method, method.parameters(**changes), conditions, seed) for seed in seeds]
        for changes in VARIANTS.values()
    ]
    if problem.optimum is not None:
        return [sum(bool(result.evaluations_to_success) for result in own) for own in results]
    keys = [[(0, r.f) if r.feasible else (1, r.violation) for r in own] for own in results]
    kind, best = min(map(min, keys))
    return [sum(key <= (kind, best + 1e-8 * max(abs(best), 1)) for key in own) for own in keys]


def main() -> None:
    warnings.simplefilter("ignore")
    _TASKS[:] = _tasks()
    solve("g06", budget=30_000)  # compiles for all the workers
    with multiprocessing.get_context("fork").Pool() as pool:
        counts = pool.map(_solved, range(len(_TASKS)), 1)
    suites = {task.suite: [k for k, other in enumerate(_TASKS) if other.suite == task.suite] for task in _TASKS}
    print(f"{'without':<16}" + "".join(f"{name:>10}" for name in suites) + "  loses 2 runs or more of")
    print(f"{'(runs in all)':<16}" + "".join(f"{sum(_TASKS[k].runs for k in own):>10}" for own in suites.values()))
    for v, name in enumerate(VARIANTS):
        lost = [task.problem.name for task, row in zip(_TASKS, counts, strict=True) if row[v] <= row[0] - 2]
        totals = "".join(f"{sum(counts[k][v] for k in own):>10}" for own in suites.values())
        print(f"{name:<16}{totals}  {', '.join(lost)}")
