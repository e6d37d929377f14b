"""Whether runs have beaten a problem's declared optimum. docs/reference/tables.md states the rule."""

import re
from collections.abc import Iterable
from decimal import Decimal

from cebench.analysis.summary import NEAR_ZERO, ROUND_OFF, Summary
from cebench.store.imported import source_of
from cebench.store.records import ProblemInfo, Results
from cebench.support.wording import listed

_COMPETITION = re.compile(r"(g|rc)\d\d")
"""These problems' optima are the best values known, and already allow |h| <= 1e-4."""
_GAIN = 10
"""A violation v within the tolerance is taken to gain at most this times v max(1, |optimum|)."""


def _last_digit(value: float) -> float:
    """A unit of the value's last digit, but at most 1% of it: an optimum of 1 is not 1.4 rounded.

    >>> _last_digit(7049.25), _last_digit(1.0)
    (0.01, 0.01)
    """
    return min(10.0 ** int(Decimal(repr(value)).normalize().as_tuple().exponent), 1.0, abs(value) / 100)


def _allows_for_tolerance(summary: Summary) -> bool:
    cell = summary.cell
    official = cell.equality_tolerance <= 1e-4 and not cell.inequality_tolerance
    return official and bool(_COMPETITION.fullmatch(cell.problem))


def _beating(info: ProblemInfo, summary: Summary) -> tuple[float, bool] | None:
    """The best f that passes the optimum by more than its digits and the tolerances explain, and if it used them."""
    if info.optimum is None:
        return None
    size = abs(info.optimum)
    slack = max(info.precision, _last_digit(info.optimum), ROUND_OFF * size + NEAR_ZERO)
    for f, run in zip(summary.values, summary.ranked, strict=False):
        violation = 0.0 if _allows_for_tolerance(summary) else run.violation or 0.0
        if info.sign * (info.optimum - f) > slack + _GAIN * violation * max(1.0, size):
            return f, violation > 0
    return None


def beaten_optima(results: Results, summaries: Iterable[Summary]) -> dict[str, str]:
    """For each problem whose optimum those runs beat, some sentences that say so."""
    found: dict[str, dict[str, tuple[float, bool]]] = {}
    for summary in summaries:
        info = results.experiment.problems[summary.cell.problem]
        if not source_of(summary.cell) and (beating := _beating(info, summary)):
            found.setdefault(summary.cell.problem, {})[summary.cell.label] = beating
    notes = {}
    for problem, by_label in found.items():
        info = results.experiment.problems[problem]
        best, tolerated = min(by_label.values(), key=lambda beating: info.sign * beating[0])
        what = (
            f"of {problem}, {info.optimum:.10g}, was beaten by {listed(by_label, 3)}: a feasible run has {best:.10g}."
        )
        if _COMPETITION.fullmatch(problem) and not tolerated:
            notes[problem] = f"The best known f {what} Errors and successes still use the published value."
        else:
            causes = "the optimum or the problem is wrong" + ", or a tolerance is too wide" * tolerated
            notes[problem] = f"The declared optimum {what} So {causes}, and its successes and errors mean little."
    return notes
