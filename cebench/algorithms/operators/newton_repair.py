"""Chootinan and Chen's gradient-based repair, as Takahama and Sakai (2006) state it in their eqs. (9) and (10)."""

import math

import numpy as np

from cebench.algorithms.operators.pseudo_inverse import subtract_solution
from cebench.core.algorithm import Packed
from cebench.core.evaluator.compiled import State, box, evaluate_constraints, excess, last_constraints, last_x
from cebench.core.evaluator.python import Evaluator
from cebench.jit.decorators import jit
from cebench.jit.simd import copy
from cebench.support.arrays import Matrix, Vector


def movable_variables(evaluator: Evaluator) -> np.ndarray:
    """For each variable, whether it has a derivative: it is neither discrete nor fixed."""
    return ~evaluator.discrete & (evaluator.lower < evaluator.upper)


def absolute_steps(evaluator: Evaluator, difference: float) -> Vector:
    """The `steps` of `jacobian` for a method whose finite difference is the same for every variable."""
    return np.minimum(difference, (evaluator.upper - evaluator.lower) / 2) * movable_variables(evaluator)


@jit
def jacobian(ev: State, x: Vector, chosen: np.ndarray, steps: Vector) -> Matrix:
    """The slopes of the chosen constraints at x, which is the last point evaluated: a row for each constraint.

    A variable costs one evaluation: a forward difference, or a backward one at the upper bound. Its slopes are 0 if
    its step does not change it, which costs nothing, or if the difference is not finite.
    """
    upper, values, m = box(ev)[1], last_constraints(ev), len(chosen)
    J, at_x = np.empty((m, ev.n)), np.empty(m)
    for i in range(m):
        at_x[i] = values[chosen[i]]
    for j in range(ev.n):
        here = x[j]
        x[j] = here + steps[j] if here + steps[j] <= upper[j] else here - steps[j]
        usable = m > 0 and x[j] != here and evaluate_constraints(ev, x) < math.inf
        for i in range(m):
            J[i, j] = (values[chosen[i]] - at_x[i]) / (x[j] - here) if usable else 0.0
        x[j] = here
    return J


@jit
def newton_step(ev: State, x: Vector, movable: np.ndarray, difference: float) -> bool:
    """Make x the last point evaluated, less pinv(J) C. C holds its violated g and every h; J is their Jacobian.

    The last point's constraints must be finite. A movable variable's step in J is `difference` times the larger of
    |x| and a hundredth of its range. The new x is not evaluated, and may lie outside the box.

    Returns whether x moved. Either way the last point is then another, whose f is of no use.
    """
    (lower, upper), values = box(ev), last_constraints(ev)
    copy(last_x(ev), x)
    chosen, C, m = np.empty(len(values), np.int64), np.empty(len(values)), 0
    for k in range(len(values)):
        if k >= ev.inequalities or excess(ev, k, values[k], 0.0) > 0:
            chosen[m], C[m] = k, values[k]
            m += 1

    steps = np.empty(ev.n)
    for j in range(ev.n):
        width = upper[j] - lower[j]
        steps[j] = min(difference * max(abs(x[j]), width / 100), width / 2) if movable[j] else 0.0
    return subtract_solution(jacobian(ev, x, chosen[:m], steps), C[:m], x)


@jit
def restore(ev: State, p: Packed, x: Vector, movable: np.ndarray) -> float:
    """Evaluate the constraints at x, and repair it in place. Returns its violation; x is the last point evaluated.

    p has the fields repair_steps, difference and overshoot. Exact steps near a convex constraint from outside and
    never get in, so each is lengthened by the share `overshoot`. A variable that a step takes out of the box stays at
    its bound from then on, or each further step would be spent on it again.
    """
    lower, upper = box(ev)
    before, free = np.empty(ev.n), np.empty(ev.n, np.bool_)
    for j in range(ev.n):
        free[j] = movable[j]
    steps = p.repair_steps
    while True:
        violation = evaluate_constraints(ev, x)
        if steps <= 0 or not 0 < violation < math.inf or ev.evaluations + ev.n + 1 > ev.budget:
            return violation
        copy(last_x(ev), before)
        steps = steps - 1 if newton_step(ev, x, free, p.difference) else 0
        for j in range(ev.n):
            x[j] += p.overshoot * (x[j] - before[j])
            free[j] &= lower[j] <= x[j] <= upper[j]
