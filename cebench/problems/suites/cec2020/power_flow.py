"""RC34 to RC43: power flows in rectangular coordinates. Buses count from 0, and `_grid.py` describes the record."""

import math
from typing import Any

import numpy as np

from cebench.core.problem import Values
from cebench.problems.suites.cec2020._common import moved, real_world
from cebench.problems.suites.cec2020._grid import (
    current_mismatches,
    demand,
    find_currents,
    find_currents_at,
    power_mismatch,
    read_complex,
    squared,
    total,
    with_admittances,
    with_lines,
)
from cebench.problems.suites.cec2020.data import DATA
from cebench.problems.with_data import WithData
from cebench.support.arrays import Vector

_TURN = complex(-0.5, math.sqrt(3) / 2)  # by 120 degrees
_PHASES = np.array([1, _TURN.conjugate(), _TURN])
_FEEDER_SITES = (33, 34, 35, 36, 37)  # the generators' buses in the grid of 38

# In RC34 to RC39, x holds V and then S of every bus but the sources, and then the powers of five generators.


def _flow(x: Vector, grid: Any, sources: int) -> None:
    if moved(x, grid.x):
        for k in range(sources):
            grid.V[k] = _PHASES[k]
        read_complex(x, 0, grid.V, sources)
        read_complex(x, 2 * (len(grid.V) - sources), grid.S, sources)
        find_currents(grid)


def _balances(x: Vector, grid: Any, sources: int, sites: tuple[int, ...], loads: np.ndarray) -> Vector:
    """The mismatches of current, then the real and the imaginary parts of S + load - generation."""
    count = len(grid.V) - sources
    h = np.empty(4 * count)
    current_mismatches(grid, sources, h)
    for i in range(count):
        balance = grid.S[sources + i] + loads[sources + i]
        h[2 * count + i], h[3 * count + i] = balance.real, balance.imag
    for j in range(len(x) - 4 * count):  # the five active powers, then the reactive ones if there are any
        h[(2 + j // 5) * count + sites[j % 5] - sources] -= x[4 * count + j]
    return h


def rc34_f(x: Vector, grid: Any) -> float:
    """The currents of the zero and the negative sequence at the source."""
    _flow(x, grid, 3)
    a, b, c = grid.I[0], grid.I[1], grid.I[2]
    return abs(a + b + c) + abs(a + _PHASES[1] * b + _PHASES[2] * c)


def rc34_h(x: Vector, grid: Any) -> Values:
    _flow(x, grid, 3)
    return _balances(x, grid, 3, (8, 15, 20, 23, 29), grid.load)


def _loss(x: Vector, grid: Any) -> complex:
    """All the power that is injected, with that of the slack bus."""
    _flow(x, grid, 1)
    return grid.I[0].conjugate() + total(grid.S)


def active_loss(x: Vector, grid: Any) -> float:
    return _loss(x, grid).real


def rc36_f(x: Vector, grid: Any) -> float:
    loss = _loss(x, grid)
    return (loss.real + loss.imag) / 2


def sizing_h(x: Vector, grid: Any) -> Values:
    _flow(x, grid, 1)
    loads = np.empty(38, np.complex128)
    for k in range(38):
        loads[k] = demand(grid, k)
    return _balances(x, grid, 1, _FEEDER_SITES, loads)


_FUEL = np.array([(2, 0.02), (1.75, 0.0175), (1, 0.0625), (3.25, 0.00834), (3, 0.025), (3, 0.0025)])
"""The slack bus and the five generators pay a p + b p^2 for the active power p."""


def rc38_f(x: Vector, grid: Any) -> float:
    _flow(x, grid, 1)
    fuel = 0.0
    for i in range(6):
        p = x[115 + i] if i else grid.I[0].real
        fuel += _FUEL[i, 0] * p + _FUEL[i, 1] * p**2
    return fuel


def rc39_f(x: Vector, grid: Any) -> float:
    fuel = rc38_f(x, grid)
    generated = grid.I[0].real + x[116] + x[117] + x[118] + x[119] + x[120]
    return fuel + 0.75 * (generated - total(grid.load).real)


def dispatch_h(x: Vector, grid: Any) -> Values:
    _flow(x, grid, 1)
    return _balances(x, grid, 1, (1, 12, 21, 22, 26), grid.load)


# In RC40 to RC43, x begins with V of every bus but the first, and S follows from V.


def _connected(x: Vector, grid: Any) -> None:
    if moved(x, grid.x):
        grid.V[0] = 1.0
        read_complex(x, 0, grid.V, 1)
        find_currents(grid)
        for k in range(38):
            grid.S[k] = -demand(grid, k)
        for k in _FEEDER_SITES:
            grid.S[k] += 0.2 + 0.18j


def rc41_f(x: Vector, grid: Any) -> float:
    _connected(x, grid)
    return power_mismatch(grid, 1)


def rc41_h(x: Vector, grid: Any) -> Values:
    _connected(x, grid)
    h = np.empty(74)
    current_mismatches(grid, 1, h)
    return h


_DROOPS = 1 / np.array([0.005102, 0.001502, 0.004506, 0.002253, 0.002253, 0.05, 0.03, 0.05, 0.01, 0.1])
"""RC40's gains of the five generators, for active and then for reactive power. In RC42 and RC43 they end x."""


def _islanded(x: Vector, grid: Any) -> None:
    """A generator gives more active power as the frequency falls, and more reactive power as its voltage falls."""
    if moved(x, grid.x):
        frequency, grid.V[0] = x[74], x[75] + 1e-5
        read_complex(x, 0, grid.V, 1)
        find_currents_at(grid, frequency)
        for k in range(38):
            grid.S[k] = -demand(grid, k)
        for i, k in enumerate(_FEEDER_SITES):
            active, reactive = (x[76 + i], x[81 + i]) if len(x) > 76 else (_DROOPS[i], _DROOPS[5 + i])
            grid.S[k] += complex(active * (1 - frequency), reactive * (1 - math.sqrt(squared(grid.V[k]))))


def rc40_f(x: Vector, grid: Any) -> float:
    _islanded(x, grid)
    return power_mismatch(grid, 0)


def rc42_f(x: Vector, grid: Any) -> float:
    _islanded(x, grid)
    return total(grid.S).real


def rc43_f(x: Vector, grid: Any) -> float:
    _islanded(x, grid)
    loss = total(grid.S)
    return (loss.real + loss.imag) / 2


def islanded_h(x: Vector, grid: Any) -> Values:
    _islanded(x, grid)
    h = np.empty(76)
    current_mismatches(grid, 0, h)
    return h


def _with_generation(G: np.ndarray, B: np.ndarray, P: Vector, Q: Vector) -> dict[str, Any]:
    """RC34's files hold the loads with a minus sign."""
    return with_admittances(G, B, -P, -Q)


def _on_grid(name: str, f: Any, h: Any, equalities: int) -> WithData:
    data = DATA.needs(**{part: f"Function{name}_{part}.txt" for part in "GBPQ"})
    prepare = _with_generation if name == "PS1" else with_admittances
    return WithData(f, None, h, counts=(0, equalities), data=data, prepare=prepare)


def _on_island(f: Any) -> WithData:
    data = DATA.needs(lines="FunctionPS14_linedata.txt", P="FunctionPS2_P.txt", Q="FunctionPS2_Q.txt")
    return WithData(f, None, islanded_h, counts=(0, 76), data=data, prepare=with_lines)


_DISPATCH = [(-1, 1)] * 116 + [(0, 1)] * 10
_ISLAND = [(-1, 1)] * 74 + [(0, 2)] * 2
_ZERO = "The h are not finite where a voltage is 0, as at the centre of the box."
_POLAR = "The code has rectangular voltages, where the organisers' report has polar ones."
_LOW = "Nothing bounds the voltages from below. The optimum, found by `auto`, has them near 0.47, and is far below"

PROBLEMS = [
    real_world(
        "rc34",
        [(-1, 1)] * 118,
        functions=_on_grid("PS1", rc34_f, rc34_h, 108),
        optimum=0.0,
        notes="Sizing single-phase generators to balance the phases. f adds two moduli, where the organisers' report "
        f"adds their squares. {_ZERO}",
    ),
    real_world(
        "rc35",
        [(-1, 1)] * 153,
        functions=_on_grid("PS2", active_loss, sizing_h, 148),
        optimum=0.079963854,
        notes=f"Sizing generators for the least active loss. {_ZERO}",
    ),
    real_world(
        "rc36",
        [(-1, 1)] * 158,
        functions=_on_grid("PS2", rc36_f, sizing_h, 148),
        optimum=0.047733529,
        notes=f"Sizing generators and capacitors for the least mean of the active and the reactive loss. {_ZERO}",
    ),
    real_world(
        "rc37",
        _DISPATCH,
        functions=_on_grid("PS11", active_loss, dispatch_h, 116),
        optimum=0.018593563,
        notes=f"Optimal power flow for the least active loss. {_POLAR} {_ZERO}",
    ),
    real_world(
        "rc38",
        _DISPATCH,
        functions=_on_grid("PS11", rc38_f, dispatch_h, 116),
        optimum=2.7139366,
        notes=f"Optimal power flow for the least cost of fuel. {_POLAR} {_ZERO}",
    ),
    real_world(
        "rc39",
        _DISPATCH,
        functions=_on_grid("PS11", rc39_f, dispatch_h, 116),
        optimum=2.7515909,
        notes=f"Optimal power flow for the least cost of fuel and of the active loss. {_POLAR} {_ZERO}",
    ),
    real_world(
        "rc40",
        _ISLAND,
        functions=_on_island(rc40_f),
        optimum=0.0,
        notes=f"Power flow in an islanded microgrid. {_ZERO}",
    ),
    real_world(
        "rc41",
        [(-1, 1)] * 74,
        functions=_on_grid("PS2", rc41_f, rc41_h, 74),
        optimum=0.0,
        notes=f"Power flow in a microgrid that is connected to the main grid. {_ZERO}",
    ),
    real_world(
        "rc42",
        _ISLAND + [(0, 500)] * 10,
        functions=_on_island(rc42_f),
        optimum=0.0514546826,
        notes=f"Droop settings of an islanded microgrid for the least active loss. {_LOW} the organisers' "
        f"0.077027102. {_ZERO}",
    ),
    real_world(
        "rc43",
        _ISLAND + [(0, 500)] * 10,
        functions=_on_island(rc43_f),
        optimum=0.0471730477,
        notes="Droop settings of an islanded microgrid for the least mean of the active and the reactive loss. The "
        f"organisers' report has the reactive loss alone. {_LOW} the organisers' 0.07983597. `auto` has "
        f"also reached 0.024844787, which errors and successes do not use. {_ZERO}",
    ),
]
