"""RC45 to RC50: pulse-width modulation of inverters. x holds the switching angles, in degrees."""

import math
from typing import Any

import numpy as np

from cebench.core.problem import Problem, Values
from cebench.problems.suites.cec2020._common import real_world, with_record
from cebench.support.arrays import Vector

_ORDERS = [6 * m + side for m in range(1, 17) for side in (-1, 1)]
_WEIGHTS = np.array([0 if order == 89 else order**-4 for order in _ORDERS])
_WEIGHTS /= math.fsum(_WEIGHTS)


def distortion(x: Vector, inverter: Any) -> float:
    """The harmonic of order k has the amplitude sum(sign * cos(k θ)), and the weight 1 / k^4.

    The orders are 6m - 1 and 6m + 1, and cos((k + 6) θ) = 2 cos(6θ) cos(kθ) - cos((k - 6) θ).
    """
    amplitudes = np.zeros(len(_WEIGHTS))
    for i in range(len(x)):
        sign, cos1 = inverter.signs[i], math.cos(math.radians(x[i]))
        cos2 = 2 * cos1**2 - 1
        cos3 = cos1 * (2 * cos2 - 1)
        cos5, cos6 = 2 * cos2 * cos3 - cos1, 2 * cos3**2 - 1
        below, above = sign * cos1, sign * cos1  # the orders -1 and 1
        last_below, last_above = sign * (2 * cos6 * cos1 - cos5), sign * cos5  # -7 and -5
        for j in range(0, len(_WEIGHTS), 2):
            last_below, below = below, 2 * cos6 * below - last_below
            last_above, above = above, 2 * cos6 * above - last_above
            amplitudes[j] += below
            amplitudes[j + 1] += above
    total = 0.0
    for j in range(len(_WEIGHTS)):
        total += _WEIGHTS[j] * amplitudes[j] ** 2
    return math.sqrt(total) / inverter.steps


def rising(x: Vector, inverter: Any) -> Values:
    g = np.empty(len(x) - 1)
    for i in range(len(g)):
        g[i] = x[i] - x[i + 1] + 1e-6
    return g


def fundamental(x: Vector, inverter: Any) -> Values:
    amplitude = 0.0
    for i in range(len(x)):
        amplitude += inverter.signs[i] * math.cos(math.radians(x[i]))
    return (amplitude - inverter.steps * inverter.modulation,)


def _inverter(name: str, levels: int, modulation: float, pattern: str, optimum: float, note: str = "") -> Problem:
    """The pattern says whether the voltage steps up or down at each angle."""
    signs = [1.0 if sign == "+" else -1.0 for sign in pattern.replace(" ", "")]
    inverter = {"signs": signs, "steps": (levels - 1) / 2, "modulation": modulation}
    return real_world(
        name,
        [(0, 90)] * len(signs),
        functions=with_record(distortion, rising, fundamental, counts=(len(signs) - 1, 1), **inverter),
        optimum=optimum,
        notes=f"Pulse-width modulation of an inverter with {levels} levels. The angles are in degrees. A slip of the "
        f"code is kept: the distortion leaves out the harmonic 89. {note}".strip(),
    )


_BEATEN = "The optimum, found by `colshade`, is below the organisers' 0.012783068."

PROBLEMS = [
    _inverter("rc45", 3, 0.32, "+-+-+ -+-+- +-+-+ -+-+- +-+-+", 0.03073936),
    _inverter("rc46", 5, 0.32, "+-++- +-+-- +-++- +-+-- +-++-", 0.020240335),
    _inverter("rc47", 7, 0.36, "+-+++ ---++ --+++ ---++ --+++", 0.011254808485, _BEATEN),
    _inverter("rc48", 9, 0.32, "++++- +---+ --+++ +-+-- -+--+ +++-+", 0.016787535766),
    _inverter("rc49", 11, 0.3333, "+-+++ ---++ ++--+ ---++ ++-++ --+--", 0.00931187418),
    _inverter("rc50", 13, 0.32, "+++-+ -+-++ ++--- -+-+- ++++- --+-+", 0.01505147),
]
