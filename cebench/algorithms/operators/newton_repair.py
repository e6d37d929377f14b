"""Chootinan and Chen's gradient-based repair, as Takahama and Sakai (2006) state it in their eqs. (9) and (10)."""

import math

import numpy as np

from cebench.core.algorithm import Packed
from cebench.core.evaluator.compiled import State, box, evaluate_constraints, excess, last_constraints, last_x
from cebench.core.evaluator.python import Evaluator
from cebench.jit.decorators import jit
from cebench.jit.simd import copy, dot
from cebench.support.arrays import Matrix, Vector

_ROUNDING = 1e-15
_SWEEPS = 30  # Jacobi's method converges quadratically, and needs fewer than ten


def movable_variables(evaluator: Evaluator) -> np.ndarray:
    """For each variable, whether it has a derivative: it is neither discrete nor fixed."""
    return ~evaluator.discrete & (evaluator.lower < evaluator.upper)


@jit
def newton_step(ev: State, x: Vector, movable: np.ndarray, difference: float) -> bool:
    """Make x the last point evaluated, less pinv(J) C. C holds its violated g and every h; J is their Jacobian.

    The last point's constraints must be finite. J costs one evaluation for each movable variable: a forward
    difference of `difference` times the larger of |x| and a hundredth of the range, or a backward one at the upper
    bound. A variable whose difference is not finite stays where it is. The new x is not evaluated, and may lie
    outside the box.

    Returns whether x moved. Either way the last point is then another, whose f is of no use.
    """
    (lower, upper), values = box(ev), last_constraints(ev)
    copy(last_x(ev), x)
    chosen, C, m = np.empty(len(values), np.int64), np.empty(len(values)), 0
    for k in range(len(values)):
        if k >= ev.inequalities or excess(ev, k, values[k], 0.0) > 0:
            chosen[m], C[m] = k, values[k]
            m += 1

    J = np.empty((m, ev.n))
    for j in range(ev.n):
        here, width, usable = x[j], upper[j] - lower[j], False
        step = min(difference * max(abs(here), width / 100), width / 2)
        x[j] = here + step if here + step <= upper[j] else here - step
        if m > 0 and movable[j] and x[j] != here:
            usable = evaluate_constraints(ev, x) < math.inf
        for i in range(m):
            J[i, j] = (values[chosen[i]] - C[i]) / (x[j] - here) if usable else 0.0
        x[j] = here
    return subtract_solution(J, C, x)


@jit
def subtract_solution(J: Matrix, C: Vector, x: Vector) -> bool:
    """x -= pinv(J) @ C, for J of shape (m, n), if that is finite. Overwrites J and C; returns whether x moved.

    Plane rotations make the rows of J orthogonal (Hestenes's one-sided Jacobi method). Applied to C too, they leave
    the least-squares problem as it was. Each row is then a singular value times a right singular vector.
    """
    m, n = J.shape
    total = 0.0
    for i in range(m):
        total += dot(J[i], J[i])
    negligible = total * (_ROUNDING * max(m, n)) ** 2
    if not 0 < total < math.inf:
        return False

    for _ in range(_SWEEPS):
        rotated = False
        for i in range(m):
            for k in range(i):
                rotated |= _rotate(J, C, i, k, negligible)
        if not rotated:
            break

    size = 0.0
    for i in range(m):
        square = dot(J[i], J[i])
        C[i] = C[i] / square if square > negligible else 0.0
        size += abs(C[i]) * math.sqrt(square)
    if not 0 < size < math.inf:
        return False
    for i in range(m):
        for j in range(n):
            x[j] -= C[i] * J[i, j]
    return True


@jit
def _rotate(J: Matrix, C: Vector, i: int, k: int, negligible: float) -> bool:
    """Make rows i and k orthogonal. Returns whether they were not."""
    alpha = beta = gamma = 0.0
    for j in range(J.shape[1]):
        alpha += J[i, j] * J[i, j]
        beta += J[k, j] * J[k, j]
        gamma += J[i, j] * J[k, j]
    if min(alpha, beta) <= negligible or abs(gamma) <= 10 * _ROUNDING * math.sqrt(alpha) * math.sqrt(beta):
        return False
    zeta = (beta - alpha) / (2 * gamma)
    tangent = math.copysign(1.0, zeta) / (abs(zeta) + math.sqrt(1 + zeta * zeta))
    cosine = 1 / math.sqrt(1 + tangent * tangent)
    sine = cosine * tangent
    for j in range(J.shape[1]):
        J[i, j], J[k, j] = cosine * J[i, j] - sine * J[k, j], sine * J[i, j] + cosine * J[k, j]
    C[i], C[k] = cosine * C[i] - sine * C[k], sine * C[i] + cosine * C[k]
    return True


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
