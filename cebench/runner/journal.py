"""Writes each call of a user's problem as it ends, and answers a call that was made before from its record.

A run is resumed by starting it again: it has the same seed, so it asks for the same points. The k-th call at a point
gets the k-th value recorded there, so a noisy problem gives as many distinct values as in an unbroken run.
"""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, get_args

import numpy as np

from cebench.core.evaluator.python import Evaluator
from cebench.core.global_seeds import global_states, set_global_states
from cebench.core.problem import Problem
from cebench.core.result import Conditions
from cebench.problems.external_program import Program
from cebench.runner.draws import draws_since, repeat_draws, twisters
from cebench.store.calls import Call, CallWriter, Role, read_calls, relatives
from cebench.support.arrays import Vector
from cebench.support.errors import StorageError

_GIVES = {"functions": "fgh", "inequalities": "g", "equalities": "h", "objective": "f"}  # in the order of calling


def intercepted(problem: Problem, call: Callable[[Any, Any, Vector], Any]) -> Problem:
    """The problem, with call(role, function, x) in place of each of its functions."""
    roles = {role: getattr(problem, role) for role in get_args(Role)}
    changes: dict[str, Any] = {role: partial(call, role, f) for role, f in roles.items() if f is not None}
    if counts := getattr(problem.functions, "counts", None):
        changes["functions"].counts = counts
    return replace(problem, **changes)


def _recorded(path: Path) -> dict[tuple[str, bytes], list[tuple[Call, bool]]]:
    """For each function and point, the calls there in order, and whether each is in the run's own file."""
    known: dict[tuple[str, bytes], list[tuple[Call, bool]]] = {}
    for file in [path, *relatives(path)]:
        seen: dict[tuple[str, bytes], int] = {}
        for call in read_calls(file):
            place = call.of or "functions", np.array(call.x).tobytes()
            seen[place] = count = seen.get(place, 0) + 1
            if count > len(calls := known.setdefault(place, [])):  # a relative's earlier ones may be copies of ours
                calls.append((call, file is path))
    return known


class Journal:
    """One run's calls. Make the run with its `evaluator`, and close it afterwards.

    Attributes:
        replayed: How many calls were answered from a record, and `seconds` is what they took at the time.
        before_call: Is called before the problem really is.
    """

    def __init__(self, path: Path, problem: Problem, conditions: Conditions) -> None:
        self.replayed, self.seconds = 0, 0.0
        self.before_call: Callable[[], None] = lambda: None
        self._path, self._problem, self._writer = path, problem, CallWriter(path)
        self._program = problem.functions if isinstance(problem.functions, Program) else None
        self._first_role = next(role for role in _GIVES if getattr(problem, role))
        self._replayed_here: list[tuple[Any, Any]] = []  # each function, with the generators' states before it
        try:
            self._known = _recorded(path)
        except OSError as error:
            raise StorageError(f"cannot read the calls in {path.parent}: {error.strerror}") from None
        self.problem = intercepted(problem, self._answer)
        self.evaluator = Evaluator(self.problem, conditions)

    def close(self) -> None:
        self._writer.close()

    def _answer(self, role: Role, function: Any, x: Vector) -> Any:
        waiting = self._known.get((role, x.tobytes()))
        call, is_written = waiting.pop(0) if waiting else (None, False)
        if role == self._first_role:
            self._replayed_here.clear()
        states = global_states() if call and call.draws else None
        if call and (not call.draws or repeat_draws(call.draws)):
            self.replayed += 1
            self.seconds += call.seconds
            self._replayed_here.append((function, states))
            if not is_written:
                self._write(call)
            return self._given(call)
        self.before_call()
        self._catch_up(x)
        return self._program_call(self._program, x) if self._program else self._python_call(role, function, x)

    def _catch_up(self, x: Vector) -> None:
        """Make the replayed calls at this point after all, since an objective may use what the constraints computed."""
        while self._replayed_here:
            function, states = self._replayed_here.pop(0)
            if states:
                set_global_states(states)
            function(x.copy())

    def _given(self, call: Call) -> Any:
        """Do what the call did."""
        if call.raised:
            module, name = call.raised
            look_alike = type(name.rpartition(".")[2], (Exception,), {"__module__": module, "__qualname__": name})
            raise look_alike(call.failure)
        if call.failures:
            details = self.evaluator.details
            details["failed_evaluations"] = details.get("failed_evaluations", 0) + call.failures
            details.setdefault("first_failure", call.failure)
        return getattr(call, _GIVES[call.of]) if call.of else (call.f, call.g, call.h)

    def _program_call(self, program: Program, x: Vector) -> Any:
        details: dict[str, Any] = {}
        program.start_run(details)
        start, (f, g, h) = time.perf_counter(), program(x)
        call = Call(x.tolist(), None, f, [*g], [*h], round(time.perf_counter() - start, 6))
        if details:
            call.failures, call.failure = details["failed_evaluations"], _encodable(details["first_failure"])
        self._write(call)
        return self._given(call)

    def _python_call(self, role: Role, function: Any, x: Vector) -> Any:
        call, states = Call(x.tolist(), None if role == "functions" else role), twisters()
        start = time.perf_counter()

        def finish() -> None:
            call.seconds, call.draws = round(time.perf_counter() - start, 6), draws_since(states)
            self._write(call)

        try:
            returned = function(x)
        except Exception as error:
            if self._problem.on_failure == "infeasible":  # any other is tried again by the next run
                call.raised, call.failure = (type(error).__module__, type(error).__qualname__), _encodable(str(error))
                finish()
            raise
        try:
            for kind, value in zip(_GIVES[role], returned if role == "functions" else [returned], strict=True):
                setattr(call, kind, self._plain(kind, value, len(call.x) if self._problem.vectorized else 1))
        except (TypeError, ValueError):
            return returned  # the evaluator refuses it, and the next run calls again
        finish()
        return returned

    def _plain(self, kind: str, value: Any, points: int) -> Any:
        """f, g or h as lists that mean the same to the evaluator. Raises ValueError if it is not fit to be used."""
        listed = value if isinstance(value, list | tuple) else [] if value is None else [value]
        items = [np.asarray(item) for item in listed]
        if kind == "f" and all(item.dtype.kind in "bO" for item in items) and not self._problem.vectorized:
            items = [np.asarray(float(number)) for item in items for number in item.flat]
        size = sum(item.size for item in items)
        widths = {"f": 1, "g": self.evaluator.state["inequalities"], "h": self.evaluator.state["equalities"]}
        expected = points * widths[kind] if kind == "f" or self.evaluator.counted else size
        if size != expected or any(item.size and item.dtype.kind not in "fiu" for item in items):
            raise ValueError
        if self._problem.vectorized and kind != "f":
            return [item.astype(float).tolist() for item in items]
        flat = [float(number) for item in items for number in item.ravel().tolist()]
        return flat[0] if kind == "f" and not self._problem.vectorized else flat

    def _write(self, call: Call) -> None:
        """A function that is stopped may catch that and return something, which is no result of the problem."""
        if not isinstance(self.evaluator._error, KeyboardInterrupt | StorageError):
            try:
                self._writer.add(call)
            except OSError as error:  # handed over, since one that is raised here could pass for the problem's own
                outcome = "The calls written so far are kept, and the same command resumes."
                self.evaluator.fail(StorageError(f"cannot write to {self._path}: {error.strerror}. {outcome}"))


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()
