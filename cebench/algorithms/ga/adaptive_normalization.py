"""The single penalty hybrid with adaptive normalisation: each constraint's scale follows the population.

Every generation, a constraint's weight is set anew from its largest violation among parents and children (`rescale`
in operators/violation.py). The front, the fitted penalty and the local search all use those weights.

>>> import cebench
>>> round(cebench.solve("p1", "adaptive-normalization", seed=1).f, 6)
0.627379
"""

from typing import Any

from pydantic import Field

from cebench.algorithms.ga import single_penalty
from cebench.algorithms.ga._penalty_loop import SCALING, Scaling
from cebench.core.algorithm import Algorithm
from cebench.core.evaluator.python import Evaluator


class AdaptiveParameters(single_penalty.SinglePenaltyParameters):
    scaling: Scaling = Field("adaptive", description=SCALING)


def search(evaluator: Evaluator, seed: int, p: AdaptiveParameters) -> dict[str, Any]:
    return single_penalty.search(evaluator, seed, p)


ALGORITHM = Algorithm(
    name="adaptive-normalization",
    title="single-penalty with constraint scales that follow the population",
    source="Datta and Deb (2012), An adaptive normalization based constrained handling methodology with hybrid "
    "bi-objective and penalty function approach, as cited in KanGAL report 2013006",
    parameters=AdaptiveParameters,
    search=search,
    notes="Only its results could be checked against a source. The rule for the scales is a recollection, and all "
    "else is single-penalty's.",
    reconstruction=True,
)
