"""The single penalty hybrid: NSGA-II on (violation, f), with gradient searches whose penalty is its front's slope.

_penalty_loop.py has the loop, which EA-PS took from this method, and _sl1qp.py the local search.

>>> import cebench
>>> round(cebench.solve("p1", "single-penalty", seed=1).f, 6)
0.627379
"""

from typing import Any

from pydantic import Field

from cebench.algorithms.ga._penalty_loop import SCALING, SLOPE_FACTOR, HybridParameters, Scaling, hybrid_search
from cebench.algorithms.ga._sl1qp import minimise_penalty
from cebench.algorithms.operators.newton_repair import movable_variables
from cebench.core.algorithm import Algorithm
from cebench.core.evaluator.python import Evaluator
from cebench.support.arrays import Vector
from cebench.support.number_parsing import Real


class SinglePenaltyParameters(HybridParameters):
    scaling: Scaling = Field("initial", description=SCALING)
    slope_factor: Real = Field(2.0, gt=0, description=SLOPE_FACTOR)
    precision: Real = Field(1e-9, gt=0, description="a local search ends at a step that promises this share of P")


def search(evaluator: Evaluator, seed: int, p: SinglePenaltyParameters) -> dict[str, Any]:
    movable = movable_variables(evaluator)

    def gradient_search(x: Vector, weights: Vector, until: int) -> None:
        minimise_penalty(evaluator.state, x, weights, movable, p.precision, until)

    return hybrid_search(evaluator, seed, p, gradient_search)


ALGORITHM = Algorithm(
    name="single-penalty",
    title="NSGA-II with a fitted penalty and a gradient search",
    source="Deb and Datta (2010), A fast and accurate solution of constrained optimization problems using a hybrid "
    "bi-objective and penalty function approach, as described in KanGAL report 2013006",
    parameters=SinglePenaltyParameters,
    search=search,
    notes="The local search and the scaling are ours: the authors are recalled to have used MATLAB's fmincon, and "
    "to have scaled each constraint by hand. Finite differences count as evaluations. The loop has the departures "
    "of eaps, which were chosen on the problems of the EA-PS paper.",
    reconstruction=True,
)
