"""RC51 to RC57: the cheapest ration for cattle. x holds the amounts of the feeds, which are the data's columns."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cebench.core.problem import Problem, Values
from cebench.problems.suites.cec2020._common import real_world
from cebench.problems.suites.cec2020.data import DATA
from cebench.problems.with_data import WithData
from cebench.support.arrays import Matrix, Vector

_COST, _DRY_MATTER, _MOISTURE, _NUTRIENTS, _PROTEIN, _CALCIUM, _PHOSPHORUS = range(7)  # the rows of the beef data


def _content(x: Vector, ration: Any, row: int) -> float:
    total = 0.0
    for i in range(len(x)):
        total += ration.feeds[row, i] * x[i]
    return total


def _amount(x: Vector, start: int, end: int) -> float:
    total = 0.0
    for i in range(start, end):
        total += x[i]
    return total


def cost(x: Vector, ration: Any) -> float:
    return _content(x, ration, _COST)


def beef_g(x: Vector, ration: Any) -> Values:
    """Each of seven quantities must lie within a band."""
    whole_ration = _amount(x, 0, 59)
    quantities = (
        _content(x, ration, _PROTEIN),
        _content(x, ration, _NUTRIENTS),
        _content(x, ration, _CALCIUM),
        _content(x, ration, _PHOSPHORUS),
        _amount(x, 0, 17) / whole_ration,
        _content(x, ration, _MOISTURE) / whole_ration,
        _amount(x, 33, 59),
    )
    g = np.empty(14)
    for j, quantity in enumerate(quantities):
        g[2 * j], g[2 * j + 1] = ration.bands[j, 0] - quantity, quantity - ration.bands[j, 1]
    return g


def beef_h(x: Vector, ration: Any) -> Values:
    return (_content(x, ration, _DRY_MATTER) - ration.dry_matter,)


def dairy_h(x: Vector, ration: Any) -> Values:
    h = np.empty(6)
    for j in range(6):
        h[j] = _content(x, ration, 1 + j) - ration.needs[j]
    return h


def _beef(case: int, dry_matter: float, bands: Sequence[tuple[float, float]], best: float | None, note: str) -> Problem:
    def prepare(feeds: Matrix) -> dict[str, Any]:
        return {"feeds": feeds, "bands": bands, "dry_matter": dry_matter}

    data = DATA.needs(feeds="FunctionRM_feed.txt")
    return real_world(
        f"rc{50 + case}",
        [(0, 10)] * 59,
        functions=WithData(cost, beef_g, beef_h, counts=(14, 1), data=data, prepare=prepare),
        optimum=best,
        notes=f"Ration for beef cattle, case {case}. {note}".strip(),
    )


def _dairy(case: int, needs: Sequence[float], best: float, note: str = "") -> Problem:
    def prepare(feeds: Matrix) -> dict[str, Any]:
        """The cost, then what the six equalities measure. The last is the sum of the data's rows 2 to 11."""
        return {"feeds": [*feeds[[_COST, 11, 1, 2, 12, 13]], feeds[1:11].sum(axis=0)], "needs": needs}

    data = DATA.needs(feeds="FunctionRM_dairy.txt")
    return real_world(
        f"rc{54 + case}",
        [(0, 10)] * 64,
        functions=WithData(cost, None, dairy_h, counts=(0, 6), data=data, prepare=prepare),
        optimum=best,
        notes=f"Ration for dairy cattle, case {case}. {note}".strip(),
    )


_LOWER = "The optimum, found by linear programming, is below the organisers'"

PROBLEMS = [
    _beef(
        1,
        6.9,
        [(1.09, 2.17), (4.87, 5.2), (0.043, 0.086), (0.023, 0.046), (0.295, 0.36), (0.3, 0.4712), (9.2, 11.5)],
        None,
        "Linear programming shows that no point is feasible, although the organisers list the value 4550.8511497.",
    ),
    _beef(
        2,
        9.8,
        [(1.28, 2.56), (7.3, 7.81), (0.005, 0.094), (0.031, 0.062), (0.2, 0.24), (0.3, 0.4), (9.8, 16.4)],
        3348.9821493,
        "",
    ),
    _beef(
        3,
        8.7,
        [(1.17, 2.34), (6.94, 7.43), (0.038, 0.076), (0.034, 0.068), (0.085, 0.111), (0.25, 0.4), (11.6, 14.5)],
        4997.6069259,
        f"{_LOWER} 4997.606929.",
    ),
    _beef(
        4,
        5.6,
        [(0.56, 1.12), (3.23, 3.46), (0.018, 0.036), (0.0116, 0.04), (0.25, 0.9), (0.3, 0.4384), (7.47, 9.34)],
        4240.5438931,
        f"{_LOWER} 4240.5482538.",
    ),
    _dairy(1, [25.67, 0.0218, 0.062, 0.034, 0.021, 0.999], 6696.4145128),
    _dairy(2, [65.24, 0.066, 0.159, 0.103, 0.052, 2.644], 14746.501557, f"{_LOWER} 14746.58."),
    _dairy(3, [30.05, 0.0259, 0.077, 0.096, 0.025, 1.214], 3213.2917019),
]
