"""A method's loop, compiled for one problem and one setting. It gives the same bits as the general loop, sooner."""

import inspect
import warnings
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numba.extending import is_jitted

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

_FIXED = (
    "n",
    "inequalities",
    "equalities",
    "equality_tolerance",
    "inequality_tolerance",
    "_sign",
    "_levels_size",
    "_guides",
)


def specialised(
    algorithm: Algorithm, problem: Problem, parameters: Parameters, conditions: Conditions, evaluations: int
) -> Algorithm:
    """The method for this setting alone, if that is on disk or repays its compiling. Otherwise the method as it is."""
    if not (problem.compile and hasattr(algorithm.search, "__wrapped__")):  # as a `compiled_search` has
        return algorithm
    return _specialised(algorithm, problem, parameters, conditions, evaluations >= WORTHWHILE)


@lru_cache(maxsize=64)
def _specialised(
    algorithm: Algorithm, problem: Problem, parameters: Parameters, conditions: Conditions, worthwhile: bool
) -> Algorithm:
    state, packed = Evaluator(problem, conditions).state, pack(parameters)
    fixed = {name: state[name] for name in _FIXED} | {"_box": np.array([problem.lower, problem.upper])}
    objective, constraints = c_functions(problem)
    if isinstance(getattr(objective, "_cache", None), DiskCache):  # the others read data, or their source is unknown
        fixed |= {"_objective": objective, "_constraints": constraints}
    given = {name: packed[name] for name in packed.dtype.names}
    function = Specialised(
        inspect.unwrap(algorithm.search, stop=is_jitted),
        [state.dtype, new_rng(0).dtype, packed.dtype],
        [fixed, {}, given],
    )
    if not worthwhile and not function.on_disk:
        return algorithm
    try:
        function.load()
    except Exception as error:  # it leans on numba's insides, which any new version may change
        cause = f"{type(error).__name__}: {error!s:.200}"
        warnings.warn(f"{algorithm.name} uses its general loop, with the same results, after {cause}", stacklevel=1)
        return algorithm

    def search(evaluator: Evaluator, seed: int, parameters: Parameters) -> None:
        # The loop works on a copy of the state, so only the poll can tell it that the run has been stopped.
        poll = c_function(evaluator.raise_if_stopped, evaluator.fail)
        evaluator.state["_poll"] = address(poll)
        if not function(evaluator.state, new_rng(seed), packed):
            raise MemoryError("the method could not allocate its population")

    return replace(algorithm, search=search)
