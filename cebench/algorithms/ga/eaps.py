"""EA-PS: NSGA-II on (violation, f), with Hooke-Jeeves searches whose penalty is the slope of its front.

The loop of the paper's Figure 1 is _penalty_loop.py, and its Algorithm 1 is _hooke_jeeves.py.

>>> import cebench
>>> round(cebench.solve("p1", "eaps", seed=1).f, 2)
0.63
"""

from typing import Any

from pydantic import Field

from cebench.algorithms.ga._hooke_jeeves import hooke_jeeves
from cebench.algorithms.ga._penalty_loop import HybridParameters, hybrid_search
from cebench.core.algorithm import Algorithm
from cebench.core.evaluator.python import Evaluator
from cebench.support.arrays import Vector
from cebench.support.number_parsing import Real


class EapsParameters(HybridParameters):
    rho: Real = Field(0.5, gt=0, le=1000, description="ρ: the first step is ρ x, eq. (3)")
    alpha: Real = Field(2.0, ge=1.001, description="α divides the step after a failed exploratory move")
    epsilon: Real = Field(1e-4, gt=0, description="ε: a pattern search ends once its step is shorter")


def search(evaluator: Evaluator, seed: int, p: EapsParameters) -> dict[str, Any]:
    def pattern_search(x: Vector, weights: Vector, until: int) -> None:
        hooke_jeeves(evaluator.state, x, weights, p.rho, p.alpha, p.epsilon, until)  # minimises P of eq. (2)

    return hybrid_search(evaluator, seed, p, pattern_search)


ALGORITHM = Algorithm(
    name="eaps",
    title="EA-PS, NSGA-II with a fitted penalty and pattern search",
    source="Datta, Costa, Deb and Gaspar-Cunha, An evolutionary algorithm based pattern search approach for "
    "constrained optimization (KanGAL report 2013006)",
    parameters=EapsParameters,
    search=search,
    notes="It stops by its own rule, often far below the budget. front_limit, penalty_growth and the demand that "
    "the last result be feasible are not in the paper, but without them few runs end feasible.",
)
