"""A problem's values at a given point, outside any run."""

from typing import Any

import numpy as np

from cebench.core.cfuncs.built_in import c_functions
from cebench.core.cfuncs.user_compiled import raise_cause
from cebench.core.cfuncs.user_python import PythonFunctions
from cebench.core.evaluator.points import largest_violation
from cebench.core.problem import Problem
from cebench.support.arrays import Vector


def values_at(problem: Problem, x: Vector, details: dict[str, Any] | None = None) -> tuple[float, Vector, Vector]:
    """f in the problem's own sense, g and h, from the same code as in a run. x is neither clipped nor rounded.

    A failure that only makes the point infeasible is noted in `details`.
    """
    x = np.array(x, float)
    if not problem.compile:
        if hasattr(problem.functions, "start_run") and details is not None:
            problem.functions.start_run(details)  # type: ignore[union-attr]
        functions = PythonFunctions(problem, details)
        g, h = functions.first(x)
        return functions.objective(x), g, h
    assert problem.counts
    f, values = np.empty(1), np.empty(sum(problem.counts))
    for function, out in zip(c_functions(problem), (f, values), strict=True):
        if function.ctypes(*map(np.ctypeslib.as_ctypes, (x, out if len(out) else np.empty(1)))):
            raise_cause(problem, x)
    return float(f[0]), values[: problem.counts[0]], values[problem.counts[0] :]


def misplaced(problem: Problem, x: Vector) -> list[str]:
    """Why x is not a point of the problem's box, a reason for each variable at fault."""
    reasons = []
    for j, (value, low, high) in enumerate(zip(x, problem.lower, problem.upper, strict=True)):
        if not np.isfinite(value):
            reasons.append(f"{problem.variable(j)} = {value} is not finite")
        elif not low <= value <= high:
            reasons.append(f"{problem.variable(j)} = {value:.10g} is outside its bounds [{low:g}, {high:g}]")
        elif j in problem.integers and value != round(value):
            reasons.append(f"{problem.variable(j)} = {value:.10g} is not a whole number")
        elif j in problem.values and value not in problem.values[j]:
            reasons.append(f"{problem.variable(j)} = {value:.10g} is not one of its listed values")
    return reasons


def assess(
    problem: Problem,
    x: Vector,
    equality_tolerance: float,
    inequality_tolerance: float,
    details: dict[str, Any] | None = None,
) -> dict[str, Any]:
    """f, g, h, violation and feasible."""
    f, g, h = values_at(problem, x, details)
    violation = largest_violation(g, h)
    within = (g <= inequality_tolerance).all() and (np.abs(h) <= equality_tolerance).all()
    feasible = bool(within and np.isfinite([f, violation]).all() and not misplaced(problem, x))
    return {"f": f, "g": g.tolist(), "h": h.tolist(), "violation": violation, "feasible": feasible}
