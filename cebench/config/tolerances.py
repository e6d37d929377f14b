"""Warns, before any run, of a tolerance that is a large share of a constraint in a user's compiled problem."""

from contextlib import suppress

import numpy as np

from cebench.core.point_values import values_at
from cebench.core.problem import Problem
from cebench.core.region import region
from cebench.core.result import Conditions
from cebench.core.scales import Scales, swallowed
from cebench.problems.formulas.codegen import Formulas
from cebench.problems.formulas.exactness import terms

_LARGE_SHARE = 0.01


def _points(problem: Problem, count: int) -> np.ndarray:
    points = np.random.default_rng(0).uniform(*region(problem.lower, problem.upper, problem.start), (count, problem.n))
    points[:, list(problem.integers)] = points[:, list(problem.integers)].round()
    for j, values in problem.values.items():
        points[:, j] = np.random.default_rng(j).choice(values, count)
    return points


def _warn_of_formulas(problem: Problem, formulas: Formulas, conditions: Conditions) -> None:
    """A constraint's size is that of its constant, or else that of its largest term within the box."""
    kinds = [("h", "equality_tolerance", formulas.h), ("g", "inequality_tolerance", formulas.g)]
    kinds = [kind for kind in kinds if kind[2] and getattr(conditions, kind[1])]
    samples = [formulas.step_values(x) for x in _points(problem, 10 * bool(kinds))]
    for letter, key, constraints in kinds:
        for j, step in enumerate(constraints):
            parts, tolerance = terms(formulas.steps, step), getattr(conditions, key)
            constants = [k for k in parts if formulas.steps[k].operation == "number" and formulas.steps[k].value]
            size = max(abs(values[k]) for values in samples for k in constants or parts)
            if 0 < _LARGE_SHARE * size < tolerance:
                name = problem.constraint(j + len(formulas.g) * (letter == "h"))
                share = f"{tolerance / size:,.0%} of the {'constant' if constants else 'largest term'} of {name}"
                problem.warn(swallowed(key, tolerance, share))


def warn_of_tolerances(problem: Problem, conditions: Conditions) -> None:
    """Compiled functions have no side effects, so they can be sampled. Others are watched as they run."""
    if isinstance(problem.functions, Formulas):
        _warn_of_formulas(problem, problem.functions, conditions)
    elif problem.compile:
        scales = Scales(problem)
        for x in _points(problem, 300):
            with suppress(Exception):  # a run will report it
                scales.note(*values_at(problem, x)[1:])
        scales.warn(conditions)
