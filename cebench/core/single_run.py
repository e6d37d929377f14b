"""One run: a pure function of the problem, the algorithm, its parameters, the conditions and the seed."""

from contextlib import nullcontext

from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.evaluator.python import Evaluator
from cebench.core.global_seeds import seeded_globals
from cebench.core.interrupts import interruptible
from cebench.core.problem import Problem
from cebench.core.result import Conditions, Result
from cebench.core.scales import warn_of_round_off
from cebench.support.errors import BudgetExhausted
from cebench.support.revisions import Part
from cebench.support.source_digest import digest, module_digest


def evaluator_part() -> Part:
    """What every run passes through."""
    return Part("evaluator", module_digest(__name__))


def run_seed(seed: int, problem: str, run: int) -> int:
    """The seed of one run. It has 48 bits, so spreadsheets and JSON readers keep every digit."""
    return int(digest(seed, problem, run)[:12], 16)


def run_once(
    problem: Problem, algorithm: Algorithm, parameters: Parameters, conditions: Conditions, seed: int
) -> Result:
    """Run with resolved parameters. An exception from the problem or the algorithm passes on."""
    return run_with(Evaluator(problem, conditions), algorithm, parameters, seed)


def run_with(evaluator: Evaluator, algorithm: Algorithm, parameters: Parameters, seed: int) -> Result:
    """The same with a new evaluator of the caller's, who can thus see how the run stands."""
    with interruptible(evaluator.fail):
        return run_guarded(evaluator, algorithm, parameters, seed)


def run_guarded(evaluator: Evaluator, algorithm: Algorithm, parameters: Parameters, seed: int) -> Result:
    """The same for a caller who is already `interruptible`, and hands each interrupt to the evaluator's `fail`."""
    problem, conditions = evaluator._problem, evaluator._conditions
    all_ours = problem.compile and algorithm.built_in
    with nullcontext() if all_ours else seeded_globals(seed):  # which takes 0.1 ms
        while True:
            try:
                details = algorithm.search(evaluator, seed, parameters)
            except BudgetExhausted:
                details = None
            except Exception:
                evaluator.raise_failure()  # the problem's own exception, which a library may have wrapped
                raise
            if not evaluator.must_restart():
                if evaluator._python:
                    evaluator._python.scales.warn(conditions)
                result = evaluator.result(details or {})
                if not (result.feasible or problem.built_in):
                    warn_of_round_off(problem, conditions, result)
                return result
