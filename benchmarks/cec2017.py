"""CEC 2017's vector code beside plain scalar loops, in CPU time on one core. It uses a generated instance."""

import time
from collections.abc import Callable
from functools import partial
from statistics import geometric_mean

import numba
import numpy as np

from benchmarks import cec2017_loops
from benchmarks.pygmo_de import BUDGET, through_the_runner
from cebench.core.cfuncs.built_in import c_functions
from cebench.core.point_values import values_at
from cebench.core.problem import Problem
from cebench.jit.pointers import call
from cebench.problems.registry import find_problem
from cebench.support.arrays import Matrix

POINTS = 256  # a power of two
EVALUATIONS = 4096
REPEATS = 5


def least_time(work: Callable[[], object]) -> float:
    """The CPU time of one of the EVALUATIONS that `work` makes."""
    seconds = []
    for _ in range(REPEATS):
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    return min(seconds) / EVALUATIONS


def uniform_points(problem: Problem) -> Matrix:
    return np.random.default_rng(0).uniform(problem.lower, problem.upper, (POINTS, problem.n))


@numba.njit(_nrt=False)
def _evaluate_all(objective: int, constraints: int, points: int, n: int, out: int) -> None:
    for k in range(EVALUATIONS):
        call(constraints, points + 8 * n * (k % POINTS), out + 8)
        call(objective, points + 8 * n * (k % POINTS), out)


def vector_time(problem: Problem) -> float:
    """The constraints and then f, at uniform points."""
    points, out, addresses = uniform_points(problem), np.empty(8), [each.address for each in c_functions(problem)]
    return least_time(partial(_evaluate_all, *addresses, points.ctypes.data, problem.n, out.ctypes.data))


def loops_time(number: int, problem: Problem) -> float:
    """The same for the plain loops, which must give the same values."""
    points, work, n = uniform_points(problem), np.zeros((3, problem.n)), problem.n
    o, *matrices = problem.functions.data.arrays().values()
    arguments = number, points, EVALUATIONS, o, np.array(matrices).reshape(-1, n, n), work
    seconds = least_time(partial(cec2017_loops.evaluate_all, *arguments))
    expected = np.hstack(values_at(problem, points[-1]))
    np.testing.assert_allclose(work[0, : len(expected)], expected, rtol=1e-8, atol=1e-8)
    return seconds


def main() -> None:
    sizes = (10, 30, 50, 100)
    print("ns an evaluation (times as fast as the loops)\n   " + "".join(f"{f'n = {n}':>16}" for n in sizes))
    ours, loops = {}, {}
    for number in range(1, 29):
        for n in sizes:
            problem = find_problem(f"cec2017-c{number:02}-d{n}-i1")
            ours[number, n], loops[number, n] = vector_time(problem), loops_time(number, problem)
        shown = (f"{1e9 * ours[number, n]:9.0f} ({loops[number, n] / ours[number, n]:4.1f})" for n in sizes)
        print(f"C{number:02}{''.join(shown)}", flush=True)
    for n in sizes:
        mean = geometric_mean(loops[number, n] / ours[number, n] for number in range(1, 29))
        run = BUDGET * loops[5, n] / through_the_runner(f"cec2017-c05-d{n}-i1", "edea", 3).seconds
        print(f"n = {n}: evaluations {mean:.1f} times as fast (geometric mean); a whole εDE run on C05 {run:.1f} times")
