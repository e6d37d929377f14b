"""Lets a replayed call leave `random` and `numpy.random` as the call itself did, so that later noise is the same."""

import base64
import random
from typing import Any, NamedTuple

import numpy as np

from cebench.support.source_digest import digest


class Twister(NamedTuple):
    """A generator's state. Its 624 words change only once all have been used, so few calls need to store them."""

    words: bytes
    position: int
    normal: float | None  # the second of a pair of normal numbers


def twisters() -> list[Twister]:
    """The states of `random` and of `numpy.random`."""
    _, state, normal = random.getstate()
    theirs: Any = np.random.get_state()
    return [
        Twister(np.fromiter(state, "<u4", 624).tobytes(), state[-1], normal),
        Twister(theirs[1].astype("<u4").tobytes(), int(theirs[2]), float(theirs[4]) if theirs[3] else None),
    ]


def _digest(states: list[Twister]) -> str:
    return digest(*((state.words.hex(), *state[1:]) for state in states))


def draws_since(before: list[Twister]) -> dict[str, Any] | None:
    """What `repeat_draws` needs, as plain data; None if nothing has been drawn."""
    if (now := twisters()) == before:
        return None
    words = [b"" if new.words == old.words else new.words for new, old in zip(now, before, strict=True)]
    after = [[base64.b64encode(own).decode(), *state[1:]] for own, state in zip(words, now, strict=True)]
    return {"before": _digest(before), "after": after}


def repeat_draws(draws: dict[str, Any]) -> bool:
    """Move the generators on. Returns False if they are not where the call found them, since its noise would differ."""
    if draws.get("before") != _digest(now := twisters()):
        return False
    python, numpy = (
        Twister(base64.b64decode(words) or state.words, *rest)
        for (words, *rest), state in zip(draws["after"], now, strict=True)
    )
    random.setstate((3, (*np.frombuffer(python.words, "<u4").tolist(), python.position), python.normal))
    normal = (0, 0.0) if numpy.normal is None else (1, numpy.normal)
    np.random.set_state(("MT19937", np.frombuffer(numpy.words, "<u4"), numpy.position, *normal))
    return True
