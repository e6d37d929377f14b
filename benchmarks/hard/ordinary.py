"""Models of the kinds that users bring: linear and integer ones, textbook ones in a wide box, and rounded outputs.

A language model wrote them. The data comes from a seed, so `cases(2)` gives other instances than `cases(1)`. HiGHS or
enumeration gives each optimum from the data. The HS problems, with their starts and optima, are those of Hock and
Schittkowski (1981), written down from general knowledge.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, brentq, milp

from cebench import Problem
from cebench.problems.registry import find_problem


class Case(NamedTuple):
    kind: str
    problem: Problem
    budget: int


def _linear(name: str, c: Any, upper: Any, integers: Any, A: Any, b: Any, equal: int = 0) -> Problem:
    """The least c x with A x <= b and x from 0 to upper. The last rows of A may be `equal` to b."""
    c, A, b, k = np.ravel(c) * 1.0, np.array(A, float), np.array(b, float), len(b) - equal
    whole, upper = np.isin(range(len(c)), integers), np.broadcast_to(upper, len(c))
    slack = np.repeat([0, 1e-4], [k, equal])
    rows = LinearConstraint(A, np.r_[[-math.inf] * k, b[k:]] - slack, b + slack)
    optimum = milp(c, constraints=rows, integrality=whole, bounds=Bounds(0, upper), options={"mip_rel_gap": 0}).fun

    def functions(x: np.ndarray) -> Any:
        values = (A * x).sum(axis=1) - b
        return (c * x).sum(), values[:k], values[k:]

    bounds = [(0, high) for high in upper.tolist()]
    return Problem(name, bounds, functions=functions, integers=list(integers), optimum=optimum)


def _sums(rows: int, columns: int) -> tuple[np.ndarray, np.ndarray]:
    """The matrices that sum each row, and each column, of a table of variables."""
    return np.kron(np.eye(rows), np.ones(columns)), np.kron(np.ones(rows), np.eye(columns))


def _linear_models(draw: Callable[..., Any]) -> Iterator[Problem]:
    out, into = _sums(3, 4)
    flows = draw(2, 30, (3, 4)) * 5
    b = np.r_[flows.sum(axis=1), -flows.sum(axis=0)]
    yield _linear("balanced-transport", draw(4, 20, 12), 500, [], np.r_[out, -into], b)
    yield _linear("balanced-in-halves", draw(4, 20, 12), 500, [], np.r_[out, -into], b / 2)
    yield _linear("assignment", draw(1, 50, 64), 1, range(64), np.vstack(_sums(8, 8)), [1] * 16, equal=16)
    weights = draw(5, 60, (3, 30))
    yield _linear("knapsack", -weights.sum(axis=0) - draw(0, 40, 30), 1, range(30), weights, weights.sum(axis=1) // 2)
    yield _linear("whole-quantities", -draw(20, 90, 8), 400, range(8), draw(1, 20, (5, 8)), draw(2000, 4000, 5))
    covers = (draw(0, 5, (20, 25)) == 0) | np.eye(20, 25, dtype=bool)
    yield _linear("set-cover", draw(3, 20, 25), 1, range(25), -1 * covers, [-1] * 20)

    out, into = _sums(4, 6)
    A = np.block([[-np.diag(draw(120, 200, 4)), out], [np.zeros((6, 4)), -into]])
    c, b = np.r_[draw(200, 600, 4), draw(1, 12, 24)], np.r_[[0] * 4, -draw(20, 60, 6)]
    yield _linear("facilities", c, [1] * 4 + [200] * 24, range(4), A, b)

    eye = np.eye(8)
    A = np.block([[-400 * eye, eye, 0 * eye], [0 * eye, eye, np.eye(8, k=-1) - eye]])
    c, b = np.r_[draw(100, 300, 8), draw(2, 5, 8), [1] * 8], np.r_[[0] * 8, draw(20, 90, 8)]
    yield _linear("lot-sizing", c, [1] * 8 + [400] * 16, range(8), A, b, equal=8)


def _nonlinear_models(draw: Callable[..., Any]) -> Iterator[Problem]:
    fixed, linear, square, most = draw(100, 400, 8), draw(10, 25, 8), draw(5, 40, 8) / 1000, draw(80, 200, 8)
    least, demand = most // 4, most.sum() // 2

    def dispatch(on: np.ndarray) -> float:
        """At the optimum, all units that are not at a limit have one marginal cost."""
        if not on @ least <= demand <= on @ most:
            return math.inf
        power = lambda price: on * np.clip((price - linear) / (2 * square), least, most)  # noqa: E731
        p = power(brentq(lambda price: power(price).sum() - demand, 0, 100, xtol=1e-14))
        return on @ fixed + linear @ p + square @ p**2

    def committed(x: np.ndarray) -> Any:
        on, p = x[:8], x[8:]
        return on @ fixed + linear @ p + square @ p**2, [demand - p.sum(), *(on * least - p), *(p - on * most)], ()

    def switched(x: np.ndarray) -> Any:
        on, p = x[:8], x[8:]
        return on @ (fixed + linear * p + square * p**2), [demand - on @ p], ()

    keys = {"integers": range(8), "optimum": min(map(dispatch, np.array([*itertools.product((0, 1), repeat=8)])))}
    yield Problem("unit-commitment", [(0, 1)] * 8 + [(0, high) for high in most], functions=committed, **keys)
    yield Problem("switched-units", [(0, 1)] * 8 + [*zip(least, most, strict=True)], functions=switched, **keys)

    load, staff = draw(50, 2000, 12), np.ones(12)
    for _ in range(200 - 12):  # a sum of convex terms, so each next person goes where the gain is largest
        staff[np.argmax(load / staff - load / (staff + 1))] += 1
    keys = {"integers": range(12), "optimum": (load / staff).sum()}
    yield Problem("staffing", [(1, 100)] * 12, lambda x: (load / x).sum(), lambda x: [x.sum() - 200], **keys)


def _beam(draw: Callable[..., Any]) -> Problem:
    """The cheapest section that is strong enough is as deep as it may be: four times its width."""
    strength, price = draw(100, 900, 3), draw(10, 40, 3)

    def functions(x: np.ndarray) -> Any:
        k, b, h = int(x[0]), x[1], x[2]
        return price[k] * b * h / 1000, [6e6 / (b * h * h) - strength[k], h - 4 * b], ()

    optimum = (price * 4 * (6e6 / 16 / strength) ** (2 / 3) / 1000).min()
    values = {0: ["steel", "aluminium", "titanium"]}
    return Problem("three-materials", [(0, 2), (2, 50), (5, 200)], functions=functions, values=values, optimum=optimum)


_R2 = math.sqrt(2)
_HS: dict[str, tuple[Callable[..., Any], list[float], float]] = {
    "hs6": (lambda a, b: ((1 - a) ** 2, (), [10 * (b - a * a)]), [-1.2, 1], 0),
    "hs7": (lambda a, b: (math.log(1 + a * a) - b, (), [(1 + a * a) ** 2 + b * b - 4]), [2, 2], -math.sqrt(3)),
    "hs10": (lambda a, b: (a - b, [3 * a * a - 2 * a * b + b * b - 1], ()), [-10, 10], -1),
    "hs27": (lambda a, b, c: (0.01 * (a - 1) ** 2 + (b - a * a) ** 2, (), [a + c * c + 1]), [2, 2, 2], 0.04),
    "hs29": (lambda a, b, c: (-a * b * c, [a * a + 2 * b * b + 4 * c * c - 48], ()), [1, 1, 1], -16 * _R2),
    "hs39": (lambda a, b, c, d: (-a, (), [b - a**3 - c * c, a * a - b - d * d]), [2] * 4, -1),
    "hs40": (lambda a, b, c, d: (-a * b * c * d, (), [a**3 + b * b - 1, a * a * d - c, d * d - b]), [0.8] * 4, -0.25),
    "hs77": (
        lambda a, b, c, d, e: (
            (a - 1) ** 2 + (a - b) ** 2 + (c - 1) ** 2 + (d - 1) ** 4 + (e - 1) ** 6,
            (),
            [a * a * d + math.sin(d - e) - 2 * _R2, b + c**4 * d * d - 8 - _R2],
        ),
        [2] * 5,
        0.24150513,
    ),
}


def _wide(name: str, width: float) -> Problem:
    function, start, optimum = _HS[name]
    bounds, functions = [(-width, width)] * len(start), lambda x: function(*x.tolist())
    return Problem(f"{name}-{width:.0e}", bounds, functions=functions, start=start, optimum=optimum)


def _rounded(name: str, digits: int) -> Problem:
    """A built-in problem whose f and constraints are printed to so many digits. Success is within 100 of the last."""
    exact = find_problem(name)

    def functions(x: np.ndarray) -> Any:
        parts = [exact.objective(x)], *(part(x) if part else () for part in (exact.inequalities, exact.equalities))
        (f,), g, h = ([float(f"{value:.{digits}g}") for value in part] for part in parts)
        return f, g, h

    precision = max(abs(exact.optimum) * 10.0 ** (2 - digits), 1e-4)
    plain = Problem(f"{name}-{digits}-digits", exact.bounds, functions=functions, sense=exact.sense)
    return replace(plain, optimum=exact.optimum, precision=precision)


def cases(seed: int = 1) -> list[Case]:
    draw = np.random.default_rng(seed).integers
    rounded = itertools.product(("g04", "g05", "g07", "g09", "g10", "welded-beam"), (6, 9))
    return [
        *(Case("linear", problem, 5000) for problem in _linear_models(draw)),
        *(Case("mixed-integer", problem, 5000) for problem in _nonlinear_models(draw)),
        Case("mixed-integer", _beam(draw), 300),
        *(Case("wide box", _wide(name, width), 200) for name in _HS for width in (1e6, 1e20)),
        *(Case("rounded", _rounded(name, digits), 2000) for name, digits in rounded),
    ]
