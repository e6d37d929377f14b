"""εDE beside pygmo on g01-g13: one core, the same population and budget, and both CPU time and success."""

import math
import time
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from typing import NamedTuple
from unittest.mock import patch

import numba
import numpy as np
import pygmo

from cebench.config.plan import make_plan
from cebench.core.evaluator.compiled import State, X
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import SUCCESS, Conditions
from cebench.jit.pointers import call, view
from cebench.jit.simd import copy
from cebench.problems.registry import find_problem
from cebench.report.tables.registry import table_request
from cebench.runner.backends.local import run_locally
from cebench.runner.run import run_into
from cebench.store.reading import read_results
from cebench.support.arrays import Matrix

PROBLEMS = [f"g{number:02}" for number in range(1, 14)]
BUDGET, POPULATION, RUNS, TURNS = 200_000, 40, 10, 5


class Measured(NamedTuple):
    seconds: float
    """CPU time a run."""
    success: float
    objectives: float = 0.0
    """How often a run computes f."""


def through_the_runner(name: str, entry: str, runs: int, specialise: bool = False) -> Measured:
    """With the trace, and each record written to disk. The warm-up compiles, with `specialise` for this problem."""
    with TemporaryDirectory() as folder:
        config = Path(folder, "bench.yaml")
        config.write_text(f"runs: {runs}\nbudget: {BUDGET}\nproblems: [{name}]\nalgorithms: [{entry}]\n")
        run = partial(run_into, executor=partial(run_locally, jobs=1), progress=lambda status: None)
        with patch("cebench.core.specialised.WORTHWHILE", 0 if specialise else math.inf):
            run(
                Path(folder, "warm-up"),
                make_plan(config, table_request, ["runs=1"] + ["budget=100"] * (not specialise)),
            )
        plan, start = make_plan(config, table_request), time.process_time()
        run(Path(folder, "timed"), plan)
        seconds = time.process_time() - start
        results = read_results(Path(folder, "timed"))
    stored = results.of(results.experiment.cells[0])
    solved = sum(run.evaluations_to_success is not None for run in stored)
    return Measured(seconds / runs, solved / runs, sum(run.objective_evaluations or 0 for run in stored) / runs)


def pygmo_de(name: str, seeds: range) -> Measured:
    """All in C++: rand/1/exp on pygmo's own copy of the problem, under Kuri's penalty."""
    problem, ours = pygmo.problem(pygmo.cec2006(int(name[1:]))), find_problem(name)
    problem.c_tol = [1e-4] * problem.get_nec() + [0] * problem.get_nic()
    start, answers = time.process_time(), []
    for seed in seeds:
        de = pygmo.de(BUDGET // POPULATION - 1, F=0.7, CR=0.9, variant=2, ftol=0, xtol=0, seed=seed)
        population = pygmo.population(pygmo.unconstrain(problem, "kuri"), POPULATION, seed=seed)
        answers.append(pygmo.algorithm(de).evolve(population).champion_x)
    seconds, target = time.process_time() - start, ours.sign * ours.optimum + SUCCESS
    solved = sum(problem.feasibility_x(x) and problem.fitness(x)[0] <= target for x in answers)
    return Measured(seconds / len(seeds), solved / len(seeds))


def in_turns(name: str) -> list[Measured]:
    """εDE and pygmo, each a mean over short turns, so that a slow spell of the machine falls on both."""
    turns = [
        (through_the_runner(name, "edea", 3 * RUNS, specialise=True), pygmo_de(name, range(turn, RUNS, TURNS)))
        for turn in range(TURNS)
    ]
    return [Measured(*means) for means in np.mean(turns, axis=0)]


@numba.njit(_nrt=False)
def _call_problem(ev: State, points: Matrix, objectives: int) -> None:
    x = ev._points + 8 * X
    for k in range(ev.budget):
        copy(points[k % 64], view(x, ev.n))
        call(ev._constraints, x, x + 8 * ev.n)
        if k < objectives:
            call(ev._objective, x, ev._points)


def floor(name: str, objectives: float) -> float:
    """The CPU time of as many calls of the problem as a run of εDE makes, and nothing else."""
    problem = find_problem(name)
    evaluator = Evaluator(problem, Conditions(BUDGET))
    points = np.random.default_rng(0).uniform(problem.lower, problem.upper, (64, problem.n))
    _call_problem(evaluator.state, points, 0)
    start = time.process_time()
    for _ in range(RUNS):
        _call_problem(evaluator.state, points, int(objectives))
    return (time.process_time() - start) / RUNS


def compare(others: dict[str, str]) -> None:
    """`others` gives the config entries of further columns, which are slow and so make one run a problem."""
    names = ["εDE", "pygmo", *others]
    print("ms a run (success)" + "".join(f"{name:>16}" for name in names) + "   floor")
    rows, floors = [], []
    for name in PROBLEMS:
        row = in_turns(name)
        rows.append(row + [through_the_runner(name, entry, 1) for entry in others.values()])
        floors.append(floor(name, row[0].objectives))
        shown = "".join(f"{1e3 * each.seconds:9.1f} ({each.success:4.0%})" for each in rows[-1])
        print(f"{name:<18}{shown}{1e3 * floors[-1]:8.1f}", flush=True)
    times = [geometric_mean(row[k].seconds for row in rows) for k in range(len(names))]
    rates = [sum(row[k].success for row in rows) / len(rows) for k in range(len(names))]
    shown = "".join(f"{seconds / times[0]:9.1f} ({rate:4.0%})" for seconds, rate in zip(times, rates, strict=True))
    print(f"{'times εDE':<18}{shown}{geometric_mean(floors) / times[0]:8.2f}")


def main() -> None:
    compare({})
