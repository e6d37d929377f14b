"""RC24: a robot's gripper, whose force should vary little over the actuator's travel z."""

import math

import numpy as np

from cebench.core.problem import Values
from cebench.problems.suites.cec2020._common import real_world
from cebench.support.arrays import Vector

_TRAVEL = 99.9999
_UNDEFINED = 1e4  # what the code gives where the linkage cannot close
_GOLDEN = (3 - math.sqrt(5)) / 2


def _closes(x: Vector, z: float) -> bool:
    """Whether the links a and b form a triangle with the line from the pivot to the actuator."""
    a, b, e, length = x[0], x[1], x[3], x[5]
    return abs(a - b) <= np.sqrt((length - z) ** 2 + e**2) <= a + b


def _force(x: Vector, z: float) -> float:
    """50 b sin(α + β) / (c cos(α + φ)), with the angles of `_opening`. The laws of sines and cosines remove them."""
    a, b, c, e, length = x[0], x[1], x[2], x[3], x[5]
    r_squared = (length - z) ** 2 + e**2
    cosine = a**2 + r_squared - b**2  # of α, times 2 a r
    sine = np.sqrt(max(4 * a**2 * r_squared - cosine**2, 0.0))
    return 50 * r_squared * sine / (c * (cosine * (length - z) - sine * e))


def _least_force(x: Vector, sign: float) -> float:
    """The local minimum of sign * force that Brent's search finds, with the tolerances of MATLAB's fminbnd.

    As in Brent (1973), chapter 5: z is the best point so far, w the second best, v the w before, and u the new one.
    """
    low, high = 0.0, _TRAVEL
    z = w = v = _GOLDEN * _TRAVEL
    fz = fw = fv = sign * _force(x, z)
    step = earlier_step = 0.0
    for _ in range(500):
        middle, tolerance = (low + high) / 2, 2.0**-26 * z + 1e-4 / 3
        if abs(z - middle) <= 2 * tolerance - (high - low) / 2:
            break
        r, q = (z - w) * (fz - fv), (z - v) * (fz - fw)
        p, q = (z - v) * q - (z - w) * r, 2 * (q - r)
        p, q = -p if q > 0 else p, abs(q)  # the parabola through z, w and v has its vertex at z + p / q
        if abs(earlier_step) > tolerance and abs(p) < abs(q * earlier_step / 2) and q * (low - z) < p < q * (high - z):
            earlier_step, step = step, p / q
            if min(z + step - low, high - (z + step)) < 2 * tolerance:
                step = tolerance if z <= middle else -tolerance
        else:
            earlier_step = (high if z < middle else low) - z
            step = _GOLDEN * earlier_step
        u = z + (max(step, tolerance) if step >= 0 else min(step, -tolerance))
        fu = sign * _force(x, u)
        if fu <= fz:
            low, high = (low, z) if u < z else (z, high)
            v, fv, w, fw, z, fz = w, fw, z, fz, u, fu
        else:
            low, high = (u, high) if u < z else (low, u)
            if fu <= fw or w == z:
                v, fv, w, fw = w, fw, u, fu
            elif fu <= fv or v in (z, w):
                v, fv = u, fu
    return fz


def rc24_f(x: Vector) -> float:
    if not (_closes(x, 0.0) and _closes(x, _TRAVEL)):
        return _UNDEFINED
    return -_least_force(x, -1.0) - _least_force(x, 1.0)


def _opening(x: Vector, z: float) -> float:
    """The distance between the jaws, or NaN. The triangle has the angles α at a and β at b, and is tilted by φ."""
    a, b, c, e, offset, length, delta = x
    r = np.sqrt((length - z) ** 2 + e**2)
    beta, phi = np.arccos((b**2 + r**2 - a**2) / (2 * b * r)), np.arctan(e / (length - z))
    return 2 * (e + offset + c * np.sin(beta - phi + delta))


def _defined(value: float) -> float:
    return _UNDEFINED if math.isnan(value) else value


def rc24_g(x: Vector) -> Values:
    a, b, e, length = x[0], x[1], x[3], x[5]
    narrowest, widest = _opening(x, _TRAVEL), _opening(x, 0.0)
    return (
        _defined(narrowest - 50),
        _defined(-narrowest),
        _defined(100 - widest),
        _defined(widest - 150),
        length**2 + e**2 - (a + b) ** 2,
        b**2 - (a - e) ** 2 - (length - _TRAVEL) ** 2,
        _TRAVEL - length,
    )


PROBLEMS = [
    real_world(
        "rc24",
        [(10, 150), (10, 150), (100, 200), (0, 50), (10, 150), (100, 300), (1, 3.14)],
        rc24_f,
        rc24_g,
        optimum=2.5437856,
        notes="Robot gripper. f is the spread of the gripping force between the extremes that two local searches "
        "find, as in the code. Where the linkage cannot close, the point is infeasible and f is 1e4; the code's f "
        "there depends on its platform. The optimum is the entrants' best, since none reached the organisers' "
        "2.5287918415.",
    )
]
