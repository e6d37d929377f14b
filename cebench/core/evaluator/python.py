"""The evaluator as Python sees it: it owns the memory that the compiled evaluator works in."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cebench.core.cfuncs.built_in import c_functions
from cebench.core.cfuncs.user_compiled import raise_cause
from cebench.core.cfuncs.user_python import PythonFunctions, address, c_function, name_the_way_round
from cebench.core.cfuncs.user_vectorized import VectorizedFunctions
from cebench.core.evaluator import compiled
from cebench.core.evaluator.compiled import (
    ANSWER,
    BEST,
    COUNT,
    LAST,
    MILESTONES,
    OBJECTIVE_COUNT,
    RANK,
    VIOLATION,
    F,
    X,
)
from cebench.core.evaluator.points import Point, Points, largest_violation
from cebench.core.evaluator.population import evaluate_rows, idle, place
from cebench.core.evaluator.setup import milestones, setup_of
from cebench.core.problem import Problem
from cebench.core.region import region
from cebench.core.result import Conditions, Result, even_counts
from cebench.jit.decorators import kernel
from cebench.support.arrays import Matrix, Vector
from cebench.support.errors import BudgetExhausted

_POLL = c_function(lambda: None, lambda error: None)  # does nothing, but Python handles its signals on the way
_MOST_TRIES = 1000


class FirstPoint(Exception):
    """A compiled search met a problem whose constraints had yet to be counted, and has to start again."""


@kernel
def _evaluate(states: np.ndarray, x: Vector) -> tuple[float, float]:
    """(f, excess); excess is negative if the run is over."""
    if not compiled.running(states[0]):
        return math.inf, -1.0
    values = compiled.evaluate(states[0], x)
    compiled.last_point(states[0])  # which completes the row for Python
    return values


class Evaluator:
    """The problem as one run's algorithm sees it. Call it with x; compiled code takes its `state`.

    Attributes:
        lower: The lower bounds, shape (n,). Only a method without `needs_bounds` meets an infinite one.
        upper: The upper bounds.
        discrete: For each variable, whether it is rounded.
        linear_inequalities: As in Problem, and so are linear_equalities, start and values.
        details: Stored with the run. A problem's function adds to it if it has a method start_run(details).
        state: For the functions of `compiled.py`.
    """

    def __init__(self, problem: Problem, conditions: Conditions) -> None:
        self.lower, self.upper = problem.lower, problem.upper
        self._setup = setup = setup_of(problem, conditions)
        self.discrete, self._milestones = setup.discrete.copy(), setup.milestones
        self.linear_inequalities, self.linear_equalities = problem.linear_inequalities, problem.linear_equalities
        self.start, self.values = problem.start, problem.values
        self.details: dict[str, Any] = {}
        if hasattr(problem.functions, "start_run"):
            problem.functions.start_run(self.details)  # type: ignore[union-attr]
        self._problem, self._conditions = problem, conditions
        self._error: BaseException | None = None
        calling = VectorizedFunctions if problem.vectorized else PythonFunctions
        self._python = None if problem.compile else calling(problem, self.details)
        self.budget = conditions.budget
        self.equality_tolerance = conditions.equality_tolerance
        self.inequality_tolerance = conditions.inequality_tolerance
        self._input = np.empty(problem.n)
        self._states = np.frombuffer(bytearray(setup.states.tobytes()), compiled.STATE)  # copy() goes field by field
        self.state = state = self._states[0]
        if self._python:
            self._functions = [c_function(call, self.fail) for call in (self._objective, self._constraints)]
        else:
            self._functions = [function.ctypes for function in c_functions(problem)]
        self._functions.append(_POLL)
        state["_objective"], state["_constraints"], state["_poll"] = map(address, self._functions)
        self._start(problem.counts or (0, 0))

    def _start(self, counts: tuple[int, int]) -> None:
        state, n = self.state, len(self.lower)
        state["inequalities"], state["equalities"] = counts
        state["evaluations"] = state["_next_pause"] = 0
        state["_limit"], state["_best_rank"] = self._conditions.budget, math.inf
        self._points = np.zeros((MILESTONES + len(self._milestones), X + n + sum(counts)))
        self._points[:MILESTONES, VIOLATION] = math.inf
        state["_points"] = self._points.ctypes.data
        self._parts = slice(X, X + n), slice(X + n, X + n + counts[0]), slice(X + n + counts[0], None)
        self._last = self._points[LAST]
        self._x, self._g, self._h = (self._last[part] for part in self._parts)

    def _constraints(self) -> None:
        assert self._python
        if self._python.counts is None:
            self._python.first(self._x)
            raise FirstPoint
        self._python.constraints(self._x, self._g, self._h)

    def _objective(self) -> None:
        assert self._python
        try:
            self._last[F] = self._python.objective(self._x)
        except (ArithmeticError, ValueError) as error:
            if self._last[VIOLATION] > 0:
                advice = 'To let the search pass over such points, give the Problem on_failure="infeasible"'
                name_the_way_round(error, f"This point breaks a constraint. {advice}")
            raise

    @property
    def evaluations(self) -> int:
        return int(self.state["evaluations"])

    @property
    def running(self) -> bool:
        """Whether another point may be evaluated."""
        return bool(self.state["evaluations"] < self.state["_limit"])

    @property
    def counted(self) -> bool:
        """Whether it is known how many constraints there are. A problem in Python shows that at its first point."""
        return not self._python or self._python.counts is not None

    def __call__(self, x: ArrayLike) -> Point:
        """Evaluate f, g and h at x. Raises BudgetExhausted once the run is over."""
        if getattr(x, "shape", None) != self._input.shape and np.shape(x) != self._input.shape:
            raise self._misshapen(x)
        self._input[:] = x
        f, excess = _evaluate(self._states, self._input)
        if self._error is not None and self.must_restart():
            return self(x)
        if excess < 0:
            raise BudgetExhausted
        return Point(self._last.copy(), self._parts, math.inf if excess and self._lacks_f() else f, excess)

    def _lacks_f(self) -> bool:
        return not math.isfinite(self._last.item(F))

    def _misshapen(self, x: ArrayLike) -> ValueError:
        n = len(self._input)
        return ValueError(f"evaluate takes one point of shape ({n},), or a population (N, {n}), not {np.shape(x)}")

    def population(self, given: ArrayLike) -> Points:
        """Evaluate each row in turn, as far as the run goes. So there may be fewer points than rows."""
        xs = np.array(given, float, order="C")
        if xs.shape[1:] != self._input.shape:
            raise self._misshapen(xs)
        if self._python:  # which must not be called for a row past the budget
            xs = xs[: max(self.state["_limit"] - self.state["evaluations"], 0)]
        if len(xs) and not self.counted:
            first, rest = self(xs[0]), self.population(xs[1:])
            return Points(np.vstack([first._row, rest._rows]), self._parts, np.append(first.f, rest.f))
        rows, f = np.empty((len(xs), len(self._last))), np.empty(len(xs))
        if len(xs) and isinstance(self._python, VectorizedFunctions):
            done = self._evaluate_at_once(self._python, xs, rows, f)
        else:
            done = evaluate_rows(self._states, xs, rows[:0], rows, f)
        self.raise_failure()
        f[~np.isfinite(rows[:, F])] = math.inf
        return Points(rows[:done], self._parts, f[:done])

    def _evaluate_at_once(self, functions: VectorizedFunctions, xs: Matrix, rows: Matrix, f: Vector) -> int:
        state = self.state
        place(self._states, xs)
        try:
            known = functions.at_once(xs)
        except BaseException as error:
            self.fail(error)
            return 0
        if known is None:  # a point has failed, and only single calls can tell which
            return evaluate_rows(self._states, xs, rows[:0], rows, f)
        own = state["_objective"], state["_constraints"]
        state["_objective"] = state["_constraints"] = idle().address
        try:
            return evaluate_rows(self._states, xs, known, rows, f)
        finally:
            state["_objective"], state["_constraints"] = own

    def excess_of(self, g: Vector, h: Vector) -> float:
        """The `excess` of a Point, for finite values that no single evaluation gave."""
        return np.r_[g - self.inequality_tolerance, np.abs(h) - self.equality_tolerance].clip(0).sum()

    def nominate(self, point: Point) -> None:
        """Make an evaluated point the answer. Without one, the answer is the best point evaluated."""
        self._points[ANSWER] = point._row

    def nominate_mean(self, calls: Points) -> None:
        """Make the answer a point of a noisy problem, with the means of several calls there, and warn of it."""
        rows, answer = calls._rows, self._points[ANSWER]
        answer[:] = rows[-1]
        for column in (F, *range(self._parts[1].start, len(answer))):
            answer[column] = rows[0, column] + math.fsum(rows[:, column] - rows[0, column]) / len(rows)
        answer[VIOLATION] = self.excess_of(*(answer[part] for part in self._parts[1:]))
        error = math.sqrt(math.fsum((rows[:, F] - answer[F]) ** 2) / (len(rows) * max(len(rows) - 1, 1)))
        self.details["noise"] = {"calls": len(rows), "standard_error": error}
        self._problem.warn(
            "it gave different values at the same point, so it is noisy, and its best draw is too good to be true. The "
            "answer's f, g and h are means of fresh calls at its x. The trace and the success still show single draws"
        )

    def fail(self, error: BaseException) -> None:
        """Stop the run. `raise_failure` then raises the error."""
        self._error = self._error or error
        self.state["_limit"] = self.state["_next_pause"] = 0

    def raise_if_stopped(self) -> None:
        """Raise the error that was given to `fail`, if there is one."""
        if self._error is not None:
            raise self._error

    def raise_failure(self) -> None:
        self.raise_if_stopped()
        if self.state["_limit"] == 0 and not self._stopped_at_success():  # so a compiled function failed
            raise_cause(self._problem, self._x)

    def _stopped_at_success(self) -> bool:
        return self._conditions.stop_at_success and bool(self.state["_success"])

    def must_restart(self) -> bool:
        """Whether the search only found out how many constraints there are. Raises any other failure."""
        if not isinstance(self._error, FirstPoint):
            self.raise_failure()
            return False
        assert self._python
        self._error = None
        tried = self._tried_until_counted(self._python)
        assert self._python.counts
        self._start(self._python.counts)
        for x in tried:
            _evaluate(self._states, x)
        self.raise_failure()
        return True

    def _tried_until_counted(self, functions: PythonFunctions) -> list[Vector]:
        """If the first point has failed, call at random ones until the constraints show. Each has yet to be counted."""
        tried: list[Vector] = []
        rng = None if functions.counts else np.random.default_rng(self._x.view(np.uint64))
        while rng and functions.counts is None:
            if len(tried) + 1 >= min(self.budget, _MOST_TRIES):
                functions.give_up()
            xs = rng.uniform(*region(self.lower, self.upper, self.start), (1, len(self.lower)))
            place(self._states, xs)
            functions.first(xs[0])
            tried.append(xs[0])
            self.raise_if_stopped()
        return tried

    def result(self, details: dict[str, Any]) -> Result:
        """The answer, with the values that the problem gave it. Nothing is evaluated again."""
        state, points = self.state, self._points
        if not points[BEST, COUNT]:
            raise RuntimeError("the algorithm ended without evaluating a point")
        succeeded = self._stopped_at_success()
        answer = points[BEST if succeeded or points[ANSWER, VIOLATION] == math.inf else ANSWER]
        x, g, h = (answer[part].copy() for part in self._parts)
        history = points[MILESTONES:]
        history[state["_recorded"] :] = points[BEST]
        traced, samples = history, None
        if self._conditions.samples:
            traced = history[np.searchsorted(self._milestones, milestones(self.budget, self._conditions.checkpoints))]
            samples = self._samples(history)
        return Result(
            x=x,
            f=float(answer[F]),
            g=g,
            h=h,
            violation=largest_violation(g, h),
            feasible=bool(answer[VIOLATION] == 0),
            evaluations=self.evaluations,
            objective_evaluations=int(state["objective_evaluations"]),
            constraint_evaluations=self.evaluations if len(g) + len(h) else 0,
            evaluations_to_best=int(answer[COUNT]),
            objective_evaluations_to_best=int(answer[OBJECTIVE_COUNT]),
            evaluations_to_success=int(state["_success"]) or None,
            trace=self._trace(traced, len(g) + len(h)),
            checkpoints=[
                self._checkpoint(count, history[np.searchsorted(self._milestones, count)])
                for count in self._conditions.checkpoints
                if count <= self.budget
            ],
            details=self.details | details,
            samples=samples,
        )

    @staticmethod
    def _trace(history: np.ndarray, constraints: int) -> list[list[float]]:
        rows, parts = history[:, : COUNT + 1].tolist(), max(constraints, 1)
        return list({count: [int(count), f, rank / parts] for f, _, rank, count in rows if count}.values())

    def _checkpoint(self, count: int, row: Vector) -> dict[str, Any]:
        _, at_g, at_h = self._parts
        if not row[COUNT]:  # so far, only constraints have been computed
            row = np.full_like(row, math.nan)
        return {"evaluations": count, "f": float(row[F]), "g": row[at_g].tolist(), "h": row[at_h].tolist()}

    def _samples(self, history: Matrix) -> Matrix:
        steps = np.searchsorted(self._milestones, even_counts(self.budget, self._conditions.samples))
        f, violation_sum, count = (history[steps, column] for column in (F, RANK, COUNT))
        f = np.where(np.isfinite(f), f, math.inf)
        return np.where((count > 0) & (violation_sum < math.inf), [f, violation_sum], math.inf)
