"""A method's loop, compiled for one problem and one setting. It gives the same bits as the general loop, sooner."""

from dataclasses import replace
from functools import lru_cache

from cebench.core.algorithm import Algorithm, Parameters, pack
from cebench.core.cfuncs.built_in import c_functions
from cebench.core.cfuncs.user_python import address, c_function
from cebench.core.evaluator.python import Evaluator
from cebench.core.problem import Problem
from cebench.core.result import Conditions
from cebench.jit.disk_cache import DiskCache
from cebench.jit.rng import new_rng
from cebench.jit.specialising import Specialised

WORTHWHILE = 50_000_000
"""The evaluations that repay the compiling, which takes about a second and saves some 20 ns of each."""

_FIXED = ("n", "inequalities", "equalities", "equality_tolerance", "inequality_tolerance", "_sign", "_levels_size")


@lru_cache(maxsize=64)
def specialised(
    algorithm: Algorithm, problem: Problem, parameters: Parameters, conditions: Conditions, evaluations: int
) -> Algorithm:
    """The method for this setting alone, if that is on disk or repays its compiling. Otherwise the method as it is."""
    loop = getattr(algorithm.search, "__wrapped__", None)  # of `compiled_search`
    if loop is None or not problem.compile:
        return algorithm
    objective, constraints = c_functions(problem)
    if not isinstance(objective._cache, DiskCache):  # a user's own functions, whose source is not tracked
        return algorithm
    state, packed = Evaluator(problem, conditions).state, pack(parameters)
    fixed = {name: state[name] for name in _FIXED}
    fixed |= {"_objective": objective, "_constraints": constraints, "_box": problem._box}
    given = {name: packed[name] for name in packed.dtype.names}
    function = Specialised(loop, [state.dtype, new_rng(0).dtype, packed.dtype], [fixed, {}, given])
    if evaluations < WORTHWHILE and not function.on_disk:
        return algorithm
    function.load()

    def search(evaluator: Evaluator, seed: int, parameters: Parameters) -> None:
        # The loop works on a copy of the state, so only the poll can tell it that the run has been stopped.
        poll = c_function(evaluator.raise_failure, evaluator.fail)
        evaluator.state["_poll"] = address(poll)
        if not function(evaluator.state, new_rng(seed), packed):
            raise MemoryError("the method could not allocate its population")

    return replace(algorithm, search=search)
