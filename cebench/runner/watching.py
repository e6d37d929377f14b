"""Tells how the run under way stands. A thread looks at the evaluator now and then, so no loop is slowed."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from cebench.core.best_so_far import Best, best_so_far, evaluations_so_far, found_at
from cebench.core.evaluator.python import Evaluator
from cebench.runner.journal import Journal

_SECONDS = 0.2


class Standing(NamedTuple):
    """A run that has not finished. `replayed` counts the calls that were answered from their records."""

    key: str
    run: int
    evaluations: int
    replayed: int
    best: Best | None


listeners: list[Callable[[Standing], None]] = []
"""Each hears of every run of this process and of its workers, from any thread."""


def announce(standing: Standing) -> None:
    for listener in listeners.copy():
        listener(standing)


@contextmanager
def listening(listener: Callable[[Standing], None]) -> Iterator[None]:
    listeners.append(listener)
    try:
        yield
    finally:
        listeners.remove(listener)


@contextmanager
def repeating(action: Callable[[], None], seconds: float = _SECONDS) -> Iterator[None]:
    """Have another thread do something at intervals."""
    ended = threading.Event()

    def repeat() -> None:
        while not ended.wait(seconds):
            action()

    threading.Thread(target=repeat, daemon=True).start()
    try:
        yield
    finally:
        ended.set()


class Watcher:
    """Follows the runs of one setting, one after another."""

    def __init__(self, key: str) -> None:
        self._key, self._lock, self._told = key, threading.Lock(), 0
        self._current: tuple[int, Evaluator, Journal | None] | None = None

    def follow(self, run: int, evaluator: Evaluator, journal: Journal | None) -> None:
        self._current, self._told = (run, evaluator, journal), 0
        if journal:  # so the best point is known even if the next call takes the process down
            journal.before_call = lambda: self.report() if found_at(evaluator) != self._told else None

    def stop(self, error: BaseException) -> None:
        """Stop the run under way, if there is one."""
        if current := self._current:
            current[1].fail(error)

    def leave(self) -> None:
        """No report on the run follows this."""
        with self._lock:
            self._current = None

    def standing(self) -> Standing | None:
        if not (current := self._current):
            return None
        run, evaluator, journal = current
        best = best_so_far(evaluator)
        return Standing(self._key, run, evaluations_so_far(evaluator), journal.replayed if journal else 0, best)

    def report(self) -> None:
        with self._lock:
            if standing := self.standing():
                self._told = standing.best.evaluations_to_best if standing.best else 0
                announce(standing)
