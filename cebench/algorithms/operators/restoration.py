"""Bringing a point into the feasible region by repeated Newton steps on its violated constraints."""

import math

import numpy as np

from cebench.algorithms.operators.gradient import newton_step
from cebench.core.algorithm import Packed
from cebench.core.compiling import jit
from cebench.core.evaluator import State, evaluate_constraints, last_x, lower_bounds, upper_bounds
from cebench.core.lanes import copy
from cebench.support.arrays import Vector


@jit
def restore(ev: State, p: Packed, x: Vector, movable: np.ndarray) -> float:
    """Evaluate the constraints at x, and repair it in place. Returns its violation; x is the last point evaluated.

    p has the fields repair_steps, difference and overshoot. Exact steps near a convex constraint from outside and
    never get in, so each is lengthened by the share `overshoot`. A variable that a step takes out of the box stays at
    its bound from then on, or each further step would be spent on it again.
    """
    lower, upper = lower_bounds(ev), upper_bounds(ev)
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
