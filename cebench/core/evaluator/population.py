"""The compiled loops behind `evaluate(X)`. Each row passes through the evaluator as a single point does."""

from functools import cache
from typing import Any

import numpy as np

from cebench.core.evaluator.compiled import (
    F,
    State,
    box,
    evaluate_constraints,
    evaluate_objective,
    last_constraints,
    last_point,
    running,
    snap,
)
from cebench.jit.decorators import compiled_digest, hot, kept_cfunc, kernel
from cebench.jit.simd import clip, copy
from cebench.support.arrays import Matrix, Vector


@kernel
def place(states: np.ndarray, xs: Matrix) -> None:
    """Move each row to where it would be evaluated."""
    lower, upper = box(states[0])
    for i in range(len(xs)):
        clip(xs[i], lower, upper, xs[i])
        snap(states[0], xs[i])


@hot
def _in_turn(ev: State, xs: Matrix, known: Matrix, rows: Matrix, f: Vector) -> int:
    for i in range(len(xs)):
        if not running(ev):
            return i
        if len(known):
            last_point(ev)[F] = known[i, 0]
            copy(known[i, 1:], last_constraints(ev))
        evaluate_constraints(ev, xs[i])
        f[i] = evaluate_objective(ev)
        copy(last_point(ev), rows[i])
    return len(xs)


@kernel
def evaluate_rows(states: np.ndarray, xs: Matrix, known: Matrix, rows: Matrix, f: Vector) -> int:
    """Evaluate until the run is over, fill in `rows` and `f`, and give the number of points evaluated.

    `known` is empty, or has f, each g and each h of each point. The evaluator's two functions must then be `idle`.
    """
    return _in_turn(states[0], xs, known, rows, f)


def _nothing(x: Any, out: Any) -> int:
    return 0


@cache
def idle() -> Any:
    """A C function in the form of a problem's, which leaves the values that it finds."""
    return kept_cfunc(_nothing, "int32(voidptr, voidptr)", compiled_digest(__name__))
