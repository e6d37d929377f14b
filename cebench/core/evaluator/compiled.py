"""The one door to a problem, for compiled code.

It counts evaluations, stops at the budget, keeps points inside the bounds, rounds discrete variables, ranks
NaN last, keeps the best point so far and records the trace. No algorithm does any of this itself.

In a user's problem, f is often undefined only because a constraint is broken. Such a point keeps its violation, so
that the constraint still guides the search.

Once the run is over, every evaluation returns infinity and computes nothing. A search loop therefore needs
to ask `running` only once a generation.
"""

import math
from typing import Any, TypeAlias

import numpy as np

from cebench.jit.branches import rarely
from cebench.jit.decorators import hot, inline, jit
from cebench.jit.pointers import call, view
from cebench.jit.simd import clip, copy
from cebench.support.arrays import Vector

State: TypeAlias = Any
"""A numpy record of type STATE, taken by reference. An algorithm reads only the fields without underscore."""

STATE = np.dtype(
    [
        ("n", np.int64),
        ("inequalities", np.int64),  # how many there are
        ("equalities", np.int64),
        ("equality_tolerance", np.float64),
        ("inequality_tolerance", np.float64),
        ("budget", np.int64),
        ("evaluations", np.int64),
        ("objective_evaluations", np.int64),
        ("_limit", np.int64),  # the budget, or 0 once the run is stopped
        ("_next_pause", np.int64),  # the count at which _pause has work to do
        ("_open", np.int64),  # whether the last point still lacks its f
        ("_sign", np.float64),
        ("_best_rank", np.float64),  # what a point has to beat: see _challenge_best
        ("_best_f", np.float64),
        ("_target", np.float64),
        ("_success", np.int64),
        ("_stop_at_success", np.int64),
        ("_objective", np.int64),  # addresses of C functions
        ("_constraints", np.int64),
        ("_poll", np.int64),
        ("_box", np.int64),  # address of the lower bounds, then the upper
        ("_points", np.int64),  # address of the rows LAST, BEST, ANSWER, then one a milestone
        ("_milestones", np.int64),  # address of the counts at which the best point is recorded
        ("_recorded", np.int64),
        ("_levels", np.int64),  # address of the discrete variables' description: see snap
        ("_levels_size", np.int64),
        ("_guides", np.int64),  # whether a broken constraint still ranks a point whose f is not finite
    ],
    align=True,
)

# A point is a row of doubles: these five, then x, then each g and each h.
F, VIOLATION, RANK, COUNT, OBJECTIVE_COUNT, X = range(6)
LAST, BEST, ANSWER, MILESTONES = range(4)

_POLL_EVERY = 4096
_STAND_IN = 1e100


@inline
def running(ev: State) -> bool:
    """Whether another point may be evaluated."""
    return ev.evaluations < ev._limit


@inline
def box(ev: State) -> tuple[Vector, Vector]:
    """The lower and the upper bounds."""
    return view(ev._box, ev.n), view(ev._box + 8 * ev.n, ev.n)


@inline
def last_x(ev: State) -> Vector:
    """The last point as it was evaluated: within the bounds, and rounded. The next evaluation overwrites it."""
    return view(ev._points + 8 * X, ev.n)


@inline
def last_constraints(ev: State) -> Vector:
    """Each g, then each h, of the last point. The next evaluation overwrites them."""
    return view(ev._points + 8 * (X + ev.n), ev.inequalities + ev.equalities)


@inline
def _row(ev: State, index: int) -> Vector:
    width = X + ev.n + ev.inequalities + ev.equalities
    return view(ev._points + 8 * width * index, width)


@inline
def last_point(ev: State) -> Vector:
    """All that is known of the last point, for `nominate`. Copy it to nominate it later.

    Its counts are written only here, since few points are ever asked for.
    """
    point = _row(ev, LAST)
    point[COUNT], point[OBJECTIVE_COUNT] = ev.evaluations, ev.objective_evaluations
    return point


@hot
def nominate(ev: State, point: Vector) -> None:
    """Make an evaluated point the algorithm's answer. Without one, the answer is the best point evaluated."""
    copy(point, _row(ev, ANSWER))


@inline
def excess(ev: State, j: int, value: float, delta: float) -> float:
    """How far constraint j passes its tolerance if it has this value. An equality's tolerance is delta."""
    return max(value - ev.inequality_tolerance if j < ev.inequalities else abs(value) - delta, 0.0)


@inline
def stands_in(ev: State, f: float) -> bool:
    """Whether a value from `evaluate_objective` only stands in for an undefined f, and so has no slope."""
    return ev._guides != 0 and _STAND_IN <= f < math.inf


@hot
def evaluate_constraints(ev: State, x: Vector) -> float:
    """Count a new point and compute its constraints.

    Returns the sum of the amounts by which g and |h| pass their tolerances: 0 if x is feasible, and infinity
    if a value is not finite.
    """
    if rarely(ev.evaluations >= ev._next_pause) and not _pause(ev):
        return math.inf
    lower, upper = box(ev)
    clip(x, lower, upper, last_x(ev))
    if ev._levels_size:
        snap(ev, last_x(ev))
    ev.evaluations += 1
    if call(ev._constraints, ev._points + 8 * X, ev._points + 8 * (X + ev.n)):
        return _stop(ev)
    ev._open = 1

    values, violation, poison = last_constraints(ev), 0.0, 0.0
    for j in range(ev.inequalities):  # a loop for each kind, so that `excess` compiles to no branch
        violation += excess(ev, j, values[j], 0.0)
        poison += 0 * values[j]  # NaN unless the value is finite
    for j in range(ev.inequalities, len(values)):
        violation += excess(ev, j, values[j], ev.equality_tolerance)
        poison += 0 * values[j]
    if rarely(math.isnan(poison)):
        violation = math.inf
    _row(ev, LAST)[VIOLATION] = violation
    return violation


@hot
def evaluate_objective(ev: State) -> float:
    """f, to be minimised, at the point just given to `evaluate_constraints`. Call it at most once a point.

    It is infinity if f or a constraint is not finite. Treat the violation of such a point as infinite too.
    Where the violation guides, a huge number that grows with it stands in for f. The point itself keeps its true f.
    """
    if not ev._open:
        return math.inf
    ev._open = 0
    ev.objective_evaluations += 1
    if call(ev._objective, ev._points + 8 * X, ev._points + 8 * F):
        return _stop(ev)
    point = _row(ev, LAST)
    f, violation = ev._sign * point[F], point[VIOLATION]
    # A point's rank is never below its violation, so most points lose to the best without being ranked.
    may_win = (violation < ev._best_rank) | ((violation == ev._best_rank) & (f < ev._best_f))
    if rarely(may_win | (not abs(f) + violation < math.inf)):
        if not (math.isfinite(f) and violation < math.inf):
            if ev._guides and 0 < violation < math.inf:
                f = _STAND_IN * (1 + min(violation, 1e30))
            else:
                f = point[VIOLATION] = math.inf
        _challenge_best(ev, f)
    return f


@jit
def evaluate(ev: State, x: Vector) -> tuple[float, float]:
    """(f, violation) at x. Both are infinity where `evaluate_objective` gives that."""
    violation = evaluate_constraints(ev, x)
    f = evaluate_objective(ev)
    return f, violation if f < math.inf else math.inf


@jit
def _challenge_best(ev: State, f: float) -> None:
    """The order of CEC 2006: feasible points by f, before infeasible ones by their mean violation."""
    point, best, values = last_point(ev), _row(ev, BEST), last_constraints(ev)
    rank = point[VIOLATION]
    if 0 < rank < math.inf:
        rank = 0.0
        for j in range(len(values)):
            rank += abs(values[j]) if excess(ev, j, values[j], ev.equality_tolerance) > 0 else 0.0
    point[RANK] = rank
    if best[COUNT] == 0 or rank < ev._best_rank or (rank == ev._best_rank < math.inf and f < ev._best_f):
        copy(point, best)
        ev._best_rank, ev._best_f = rank, f if math.isfinite(point[F]) else _STAND_IN
        if rank == 0 and f <= ev._target and not ev._success:
            ev._success = ev.evaluations
            if ev._stop_at_success:
                _stop(ev)


@jit
def _stop(ev: State) -> float:
    ev._limit = ev._next_pause = ev._open = 0
    return math.inf


@jit
def _pause(ev: State) -> bool:
    """The rare work between two evaluations. Returns whether the run goes on."""
    ev._open, _row(ev, LAST)[COUNT] = 0, ev.evaluations  # which shows another thread how far the run is
    if ev.evaluations % _POLL_EVERY == 0 and running(ev) and call(ev._poll, 0, 0):  # lets Python handle Ctrl-C
        _stop(ev)
    if not running(ev):
        return False
    milestones = view(ev._milestones, ev._recorded + 2)  # the last is the budget, which is never reached here
    if ev.evaluations == milestones[ev._recorded]:
        copy(_row(ev, BEST), _row(ev, MILESTONES + ev._recorded))
        ev._recorded += 1
    ev._next_pause = min(int(milestones[ev._recorded]), (ev.evaluations // _POLL_EVERY + 1) * _POLL_EVERY)
    return True


@jit
def snap(ev: State, x: Vector) -> None:
    """Move each discrete variable of x to its nearest allowed value, as an evaluation does.

    The description holds, for each: its position, the number of listed values (0 for an integer), the values.
    """
    levels, (lower, upper), at = view(ev._levels, ev._levels_size), box(ev), 0
    while at < len(levels):
        j, count = int(levels[at]), int(levels[at + 1])
        if count == 0:
            whole = np.floor(x[j] + 0.5)
            x[j] = min(max(whole, np.ceil(lower[j])), np.floor(upper[j])) + 0.0
        else:
            nearest = levels[at + 2]
            for k in range(at + 3, at + 2 + count):
                if abs(levels[k] - x[j]) < abs(nearest - x[j]):
                    nearest = levels[k]
            x[j] = nearest
        at += 2 + count
