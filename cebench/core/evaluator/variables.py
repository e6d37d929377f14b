"""What compiled code may know of a problem's variables, besides their box."""

import numpy as np

from cebench.core.evaluator.compiled import State, box
from cebench.jit.decorators import jit
from cebench.jit.pointers import view


@jit
def continuous(ev: State) -> np.ndarray:
    """For each variable, whether it has a derivative: it is neither discrete nor fixed."""
    (lower, upper), levels, found, at = box(ev), view(ev._levels, ev._levels_size), np.empty(ev.n, np.bool_), 0
    for j in range(ev.n):
        found[j] = lower[j] < upper[j]
    while at < len(levels):  # as `snap` reads them
        found[int(levels[at])] = False
        at += 2 + int(levels[at + 1])
    return found
