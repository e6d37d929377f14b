"""Nelder and Mead's simplex search, under the ε level comparison.

A vertex is a row of n + 2 numbers: x, then its f and its violation φ. What those two mean is the method's choice.
It gives a compiled `score(ev, context, vertex)` that evaluates vertex[:F] and fills them in, and the functions
here are built around it. (Passed as an argument, a compiled function would keep its caller from being cached.)
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from pydantic import Field

from cebench.algorithms.operators.epsilon import epsilon_less
from cebench.core.algorithm import Parameters
from cebench.core.evaluator.compiled import State, box
from cebench.jit.decorators import hot
from cebench.jit.simd import clip, copy
from cebench.support.arrays import Matrix, Vector
from cebench.support.number_parsing import Real

Score: TypeAlias = Callable[[State, Any, Vector], None]

F, PHI = -2, -1
WORK_ROWS = 3


class NelderMeadParameters(Parameters):
    reflection: Real = Field(1.0, gt=0, description="how far the simplex's worst vertex goes past the centroid")
    expansion: Real = Field(2.0, gt=1, description="how much a reflection that beats the best vertex is stretched")
    contraction: Real = Field(0.5, gt=0, lt=1, description="the share of its distance that a contracted vertex keeps")
    shrinkage: Real = Field(0.5, gt=0, lt=1, description="the share of its size that a shrunk simplex keeps")


@hot
def beats(first: Vector, second: Vector, epsilon: float) -> bool:
    return epsilon_less(first[F], first[PHI], second[F], second[PHI], epsilon)


@hot
def settle(points: Matrix, order: np.ndarray, start: int, epsilon: float) -> None:
    """Sort `order`, positions in points, best first. Its entries before `start` are sorted already."""
    for k in range(start, len(order)):
        moving, place = order[k], k
        while place > 0 and beats(points[moving], points[order[place - 1]], epsilon):
            order[place] = order[place - 1]
            place -= 1
        order[place] = moving


@hot
def along(ev: State, origin: Vector, towards: Vector, share: float, out: Vector) -> None:
    """Put the x of out at origin + share (towards - origin), or at the nearest point of the box."""
    lower, upper = box(ev)
    for j in range(ev.n):
        out[j] = origin[j] + share * (towards[j] - origin[j])
    clip(out[:F], lower, upper, out[:F])


@hot
def _centroid(points: Matrix, members: np.ndarray, out: Vector) -> None:
    copy(points[members[0]], out)
    for k in range(1, len(members)):
        member = points[members[k]]
        for j in range(len(out)):
            out[j] += member[j]
    for j in range(len(out)):
        out[j] /= len(members)


def worst_vertex_step(score: Score) -> Callable[..., bool]:
    """Build the step that reflects, expands or contracts the worst vertex."""

    @hot
    def step(
        ev: State,
        context: Any,
        p: Any,
        points: Matrix,
        order: np.ndarray,
        face: np.ndarray,
        epsilon: float,
        work: Matrix,
    ) -> bool:
        """Move the last of `order` through the centroid of `face`. False means that even contracting failed.

        p has the fields reflection, expansion and contraction. work has WORK_ROWS vertices.
        """
        xl, xs, xh = points[order[0]], points[order[-2]], points[order[-1]]
        x0, xr, other = work[0], work[1], work[2]
        _centroid(points, face, x0)
        along(ev, x0, xh, -p.reflection, xr)
        score(ev, context, xr)
        if beats(xr, xl, epsilon):
            along(ev, x0, xr, p.expansion, other)
            score(ev, context, other)
            copy(other if beats(other, xl, epsilon) else xr, xh)
        elif beats(xr, xs, epsilon):
            copy(xr, xh)
        else:
            if beats(xr, xh, epsilon):
                copy(xr, xh)
            along(ev, x0, xh, p.contraction, other)
            score(ev, context, other)
            if not beats(other, xh, epsilon):
                return False
            copy(other, xh)
        return True

    return step


def nelder_mead_step(score: Score) -> Callable[..., None]:
    """Build the classic iteration, which shrinks the whole simplex where the worst vertex cannot be improved."""
    move_worst = worst_vertex_step(score)

    @hot
    def step(ev: State, context: Any, p: Any, points: Matrix, order: np.ndarray, work: Matrix) -> None:
        """`order` lists the simplex, best first, and is kept so. p holds NelderMeadParameters."""
        moved = len(order) - 1
        if not move_worst(ev, context, p, points, order, order[:-1], 0.0, work):
            moved = 1
            for k in range(1, len(order)):
                along(ev, points[order[0]], points[order[k]], p.shrinkage, points[order[k]])
                score(ev, context, points[order[k]])
        settle(points, order, moved, 0.0)

    return step
