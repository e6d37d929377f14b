"""The Jacobian by finite differences, and Newton steps onto the constraints."""

import math

import numpy as np

from cebench.algorithms.auto._coordinates import HIGH, LOW
from cebench.algorithms.auto._points import F, Subspace, Z, limits, probe, violation
from cebench.core.evaluator.compiled import State, stands_in
from cebench.jit.decorators import jit
from cebench.jit.simd import add_multiple, copy, inner
from cebench.support.arrays import Matrix, Vector

FORWARD, CENTRAL = 5e-9, 3e-7  # somewhat below the square root and the cube root of the rounding error
_OVERSHOOT = 0.02  # the share of its violation by which a step aims inside a constraint


@jit
def differentiate(ev: State, space: Subspace, point: Vector, difference: float, jacobian: Matrix, best: Vector) -> None:
    """Fill jacobian, shape (m + 1, len(free)), with a row for each constraint and a last for f.

    A difference of FORWARD takes one point and a line, and a longer one two points and a parabola. They lie on both
    sides, unless one side is outside the box or undefined.
    """
    transform, _, free, scale = space
    m, ends, offsets = len(jacobian) - 1, np.empty((2, len(point))), np.empty(2)
    for k in range(len(free)):
        j, found = free[k], 0
        step = difference * math.sqrt(scale[k]) * math.sqrt(abs(point[Z + j]) + scale[k])
        step = step if difference < 1e-4 and step < scale[k] / 4 else difference * scale[k]
        for attempt in range(3):
            if found == (1 if difference == FORWARD else 2) or (attempt == 2 and not found):
                break
            end = ends[found]
            copy(point, end)
            end[Z + j] += step if attempt == 0 else -step if attempt == 1 else offsets[0] * scale[k] / 2
            offsets[found] = (end[Z + j] - point[Z + j]) / scale[k]
            if transform[j, LOW] <= end[Z + j] <= transform[j, HIGH]:
                probe(ev, space, end, best)
                found += end[F] < math.inf and (stands_in(ev, point[F]) or not stands_in(ev, end[F]))
        for i in range(m + 1):
            at = Z + ev.n + i if i < m else F
            slope = (ends[0, at] - point[at]) / offsets[0] if found else 0.0
            if found == 2:
                other = (ends[1, at] - point[at]) / offsets[1]
                slope += (other - slope) * (offsets[0] / (offsets[0] - offsets[1]))
            jacobian[i, k] = slope if abs(slope) < 1e150 else 0.0


@jit
def project(
    ev: State, space: Subspace, point: Vector, jacobian: Matrix, held: Vector, moved: Vector, best: Vector
) -> float:
    """Evaluate as `moved` the nearest point that meets the linearised constraints, and update the jacobian (Broyden).

    A constraint or bound with a multiplier in `held` is kept at that limit. Returns the share of the distance from
    the constraints that is left: infinity if there is no step to take, or it ends at an undefined point.
    """
    transform, _, free, scale = space
    m, n, first = len(jacobian) - 1, len(free), Z + ev.n
    basis, along, step, loose = np.empty((n + 1, n)), np.empty(n + 1), np.empty(n), np.empty(n)
    for k in range(n):
        step[k], loose[k] = 0.0, held[m + k] == 0
    for _ in range(4):  # a variable that passes a bound stays there, and the others make up for it
        rank = 0
        for i in range(m - 1, -1, -1):  # Gram-Schmidt, equalities first; a dependent row is passed over
            value, (low, high) = point[first + i], limits(ev, i)
            if i < ev.inequalities and value <= high and held[i] == 0:
                continue
            upper = value > high or (value >= low and held[i] > 0)
            want = noise = whole = 0.0
            for k in range(n):
                basis[rank, k] = jacobian[i, k] * loose[k]
                whole += jacobian[i, k] * jacobian[i, k]
                want -= jacobian[i, k] * step[k] * (1 - loose[k])
                noise += abs(jacobian[i, k] * point[Z + free[k]] / scale[k])
            if upper or value < low or held[i] < 0:
                inside = _OVERSHOOT * violation(ev, i, value) + 4e-16 * noise
                inside = inside if inside < (high - low) / 2 else (high - low) / 2
                want += (high - inside if upper else low + inside) - value
            for r in range(rank):
                shared = inner(basis[r], basis[rank])
                add_multiple(basis[rank], basis[r], -shared)
                want -= shared * along[r]
            square = inner(basis[rank], basis[rank])
            if square > 1e-18 * whole and rank < n:
                for k in range(n):
                    basis[rank, k] /= math.sqrt(square)
                along[rank] = want / math.sqrt(square)
                rank += 1
        within = True
        for k in range(n):
            if loose[k]:
                j, step[k] = free[k], 0.0
                for r in range(rank):
                    step[k] += along[r] * basis[r, k]
                z = point[Z + j] + step[k] * scale[k]
                if not transform[j, LOW] <= z <= transform[j, HIGH]:
                    step[k] = (transform[j, LOW if z < transform[j, LOW] else HIGH] - point[Z + j]) / scale[k]
                    loose[k], within = 0.0, False
        if within:
            break

    copy(point, moved)
    square = 0.0
    for k in range(n):
        moved[Z + free[k]] += step[k] * scale[k]
        step[k] = (moved[Z + free[k]] - point[Z + free[k]]) / scale[k]
        square += step[k] * step[k]
    if not square > 0:
        return math.inf
    probe(ev, space, moved, best)
    if moved[F] == math.inf:
        return math.inf
    before = after = 0.0
    for i in range(m):
        surprise, whole = moved[first + i] - point[first + i], 0.0
        for k in range(n):
            surprise -= jacobian[i, k] * step[k]
            whole += jacobian[i, k] * jacobian[i, k]
        if whole > 0:
            before += violation(ev, i, point[first + i]) / math.sqrt(whole)
            after += violation(ev, i, moved[first + i]) / math.sqrt(whole)
        if square > 1e-20:  # a shorter step shows only rounding errors
            for k in range(n):
                jacobian[i, k] += surprise * step[k] / square
    return after / before if before > 0 else math.inf
