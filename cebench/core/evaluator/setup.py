"""What a problem and the conditions settle of the evaluator's state, before any run."""

import math
import sys
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cebench.core.evaluator.compiled import STATE
from cebench.core.problem import Problem
from cebench.core.result import Conditions, even_counts, sampled_counts
from cebench.support.arrays import Matrix, Vector

_LARGEST = sys.float_info.max


class Setup(NamedTuple):
    """Runs may share it, so a run copies what it might change. The state holds the addresses of the last three."""

    states: np.ndarray
    discrete: np.ndarray
    box: Matrix
    levels: Vector
    milestones: Vector


@lru_cache(maxsize=256)
def milestones(budget: int, checkpoints: tuple[int, ...], samples: int = 0) -> Vector:
    """The counts at which the best point is recorded. The trace has those that do not depend on `samples`."""
    within = (count for count in checkpoints if count < budget)
    return np.array(sorted({*sampled_counts(budget), *within, *even_counts(budget, samples)}), float)


def _levels(problem: Problem) -> Vector:
    described: list[float] = [number for j in problem.integers for number in (j, 0)]
    for j, values in problem.values.items():
        described += [j, len(values), *values]
    return np.array(described, float)


def _new_setup(problem: Problem, conditions: Conditions) -> Setup:
    discrete, states = np.zeros(problem.n, bool), np.zeros(1, STATE)
    discrete[[*problem.integers, *problem.values]] = True
    box = np.maximum(np.minimum(problem._box, _LARGEST), -_LARGEST)  # so that no x is ever infinite
    levels, counts = _levels(problem), milestones(conditions.budget, conditions.checkpoints, conditions.samples)

    state = states[0]
    state["n"], state["_sign"], state["_guides"] = problem.n, problem.sign, not problem.built_in
    state["_target"] = -math.inf if problem.optimum is None else problem.sign * problem.optimum + problem.precision
    state["budget"], state["_stop_at_success"] = conditions.budget, conditions.stop_at_success
    state["equality_tolerance"] = conditions.equality_tolerance
    state["inequality_tolerance"] = conditions.inequality_tolerance
    state["_box"], state["_milestones"] = box.ctypes.data, counts.ctypes.data
    state["_levels"], state["_levels_size"] = levels.ctypes.data, len(levels)
    return Setup(states, discrete, box, levels, counts)


_kept_setup = lru_cache(maxsize=16)(_new_setup)


def setup_of(problem: Problem, conditions: Conditions) -> Setup:
    """That of a compiled problem is kept. Keeping another would keep alive whatever the user's functions hold."""
    return (_kept_setup if problem.compile else _new_setup)(problem, conditions)
