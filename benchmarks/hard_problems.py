"""How often auto solves hard problems of up to 6 variables within 50,000 evaluations.

python -m benchmarks.hard_problems [--set NAME] [--runs N] [--seed S] [--algorithm NAME]
"""

import argparse
from collections.abc import Iterable
from statistics import median

from benchmarks.hard import first, second, third
from cebench import Problem
from cebench.algorithms.registry import find_algorithm
from cebench.core.result import Conditions
from cebench.core.single_run import run_once, run_seed
from cebench.problems.registry import expand

CONDITIONS = Conditions(50_000, stop_at_success=True)
SETS = {
    "first": [(case.kind, case.problem) for case in first.CASES],
    "second": [(case.kind, case.problem) for case in second.CASES],
    "third": [(case.kind, case.problem) for case in third.CASES],
    "designs": [("design", problem) for problem in expand("designs")],
}


def successes(problem: Problem, algorithm: str, runs: int, seed: int) -> list[int]:
    """The evaluations that each successful run took."""
    method = find_algorithm(algorithm)
    parameters = method.parameters().resolve(problem.n, CONDITIONS)
    seeds = (run_seed(seed, problem.name, run) for run in range(1, runs + 1))
    counts = (run_once(problem, method, parameters, CONDITIONS, each).evaluations_to_success for each in seeds)
    return [count for count in counts if count]


def main(names: Iterable[str] = tuple(SETS), algorithm: str = "auto", runs: int = 25, seed: int = 1) -> None:
    for name in names:
        print(f"\n{name:<36} n  solved  median evaluations")
        solved = []
        for kind, problem in SETS[name]:
            counts = successes(problem, algorithm, runs, seed)
            solved.append(len(counts))
            cost = f"{median(counts):,.0f}" if counts else "-"
            print(f"{kind:<15}{problem.name:<21}{problem.n:>2}{f'{len(counts)}/{runs}':>8}{cost:>20}", flush=True)
        reliable = sum(10 * count >= 9 * runs for count in solved)
        print(f"{sum(solved)} of {runs * len(solved)} runs; 9 in 10 or more on {reliable} of {len(solved)} problems")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--set", action="append", choices=SETS, help="repeatable; default: all")
    parser.add_argument("--algorithm", default="auto")
    parser.add_argument("--runs", type=int, default=25)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    main(given.set or SETS, given.algorithm, given.runs, given.seed)
