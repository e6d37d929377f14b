"""The loop that is compiled for one problem gives the bits of the general one."""

import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from cebench.algorithms.registry import algorithm_names, find_algorithm
from cebench.core import specialised as specialising
from cebench.core.best_so_far import evaluations_so_far, found_at
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions
from cebench.core.single_run import run_once, run_with
from cebench.core.specialised import WORTHWHILE, specialised
from cebench.problems.registry import find_problem
from tests.conftest import answers, command, write

ONE_LOOP = [name for name in algorithm_names() if hasattr(find_algorithm(name).search, "__wrapped__")]


def both(method, problem, conditions, **given):
    algorithm, problem = find_algorithm(method), find_problem(problem)
    parameters = algorithm.parameters(**given).resolve(problem.n, conditions)
    own = specialised(algorithm, problem, parameters, conditions, WORTHWHILE)
    assert own is not algorithm
    return [lambda seed, one=one: run_once(problem, one, parameters, conditions, seed) for one in (algorithm, own)]


def assert_same_bits(general, own):
    for seed in range(3):
        assert str(vars(general(seed)) | {"x": general(seed).x.tolist()}) == str(
            vars(own(seed)) | {"x": own(seed).x.tolist()}
        )


def test_edea_keeps_its_bits_with_discrete_variables_checkpoints_and_other_choices():
    conditions = Conditions(9000, 1e-3, 1e-6, (50, 5000))
    assert_same_bits(*both("edea", "speed-reducer", conditions, crossover="bin", bounds="midpoint", control="always"))


@pytest.mark.slow
@pytest.mark.parametrize("problem", ["g01", "cec2017-c05-d50-i1"])
def test_a_trial_is_repaired_alike_in_registers_and_in_memory(problem):
    assert_same_bits(*both("edea", problem, Conditions(9000), bounds="resample"))


@pytest.mark.slow
@pytest.mark.parametrize("problem", ["g05", "g08", "cec2017-c05-d10-i1"])
@pytest.mark.parametrize("method", ONE_LOOP)
def test_every_such_method_keeps_its_bits(method, problem):
    assert_same_bits(*both(method, problem, Conditions(20_000)))


def test_ctrl_c_stops_it():
    _, own = both("edea", "g08", Conditions(10**10))
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        own(1)


def test_another_thread_sees_it_advance_while_no_point_is_better():
    algorithm, problem, conditions = find_algorithm("edea"), find_problem("g08"), Conditions(10**10)
    parameters, evaluator = algorithm.parameters().resolve(problem.n, conditions), Evaluator(problem, conditions)
    own = specialised(algorithm, problem, parameters, conditions, WORTHWHILE)
    with ThreadPoolExecutor() as pool:
        pool.submit(run_with, evaluator, own, parameters, 1)
        for _ in range(2000):
            if ahead := evaluations_so_far(evaluator) > found_at(evaluator) + 10**6:
                break
            time.sleep(0.005)
        evaluator.fail(KeyboardInterrupt())
    assert ahead


def test_the_runner_compiles_it_only_for_enough_work_and_then_finds_it_on_disk(monkeypatch):
    def loaded(runs):
        specialising._specialised.cache_clear()
        loads.clear()
        assert command("run", "study.yaml", "--set", f"runs={runs}", "--out", f"runs{runs}").status == 0
        return len(loads)

    write("budget: 400\nproblems: [g11]\nalgorithms: [edea]")
    command("run", "study.yaml", "--set", "runs=1")  # so that only the specialised loop meets the empty cache
    loads, load = [], specialising.Specialised.load
    monkeypatch.setattr(specialising.Specialised, "load", lambda self: loads.append(self) or load(self))
    monkeypatch.setattr(specialising, "WORTHWHILE", 2000)
    monkeypatch.setenv("CEBENCH_CACHE", "cache")
    assert [loaded(4), loaded(5), loaded(3)] == [0, 1, 1]
    assert answers("runs5")[:4] == answers("runs4")


def test_the_general_loop_serves_if_the_other_cannot_be_compiled(monkeypatch):
    def refused(self):
        raise RuntimeError("LLVM says no")

    monkeypatch.setattr(specialising.Specialised, "load", refused)
    algorithm, problem, conditions = find_algorithm("edea"), find_problem("g06"), Conditions(123)
    parameters = algorithm.parameters().resolve(problem.n, conditions)
    with pytest.warns(UserWarning, match="edea uses its general loop.*LLVM says no"):
        assert specialised(algorithm, problem, parameters, conditions, WORTHWHILE) is algorithm
