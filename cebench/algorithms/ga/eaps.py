"""EA-PS: NSGA-II on (violation, f), with Hooke-Jeeves searches whose penalty is the slope of its front.

The loop of the paper's Figure 1 is _penalty_loop.py, and its Algorithm 1 is _hooke_jeeves.py.

>>> import cebench
>>> round(cebench.solve("p1", "eaps", seed=1).f, 2)
0.63
"""

from contextlib import suppress
from functools import lru_cache
from typing import Any

from pydantic import Field, TypeAdapter, ValidationError, model_validator

from cebench.algorithms.ga._hooke_jeeves import PatternSearchParameters, hooke_jeeves
from cebench.algorithms.ga._penalty_loop import HybridParameters, hybrid_search
from cebench.core.algorithm import Algorithm, Packed, pack
from cebench.core.evaluator.python import Evaluator
from cebench.support.arrays import Vector

_LITERAL = {
    "penalty_growth": 1.0,
    "front_limit": None,
    "feasible_stop": False,
    "worst_of": "front",
    "creep": 0.0,
    "evaluate_pattern": False,
}


class EapsParameters(PatternSearchParameters, HybridParameters):
    literal: bool = Field(False, description="follow the paper's words: changes the defaults of " + ", ".join(_LITERAL))

    @model_validator(mode="before")
    @classmethod
    def _literal_defaults(cls, given: Any) -> Any:
        with suppress(ValidationError):  # the field itself reports a bad value
            if isinstance(given, dict) and TypeAdapter(bool).validate_python(given.get("literal", False)):
                return _LITERAL | given
        return given


@lru_cache(maxsize=256)
def _packed(p: EapsParameters) -> Packed:
    return pack(PatternSearchParameters(**p.model_dump(include=set(PatternSearchParameters.model_fields))))


def search(evaluator: Evaluator, seed: int, p: EapsParameters) -> dict[str, Any]:
    def pattern_search(x: Vector, weights: Vector, until: int) -> None:
        hooke_jeeves(evaluator.state, x, weights, _packed(p), until)  # minimises P of eq. (2)

    return hybrid_search(evaluator, seed, p, pattern_search)


ALGORITHM = Algorithm(
    name="eaps",
    title="EA-PS, NSGA-II with a fitted penalty and pattern search",
    source="Datta, Costa, Deb and Gaspar-Cunha, An evolutionary algorithm based pattern search approach for "
    "constrained optimization (KanGAL report 2013006)",
    parameters=EapsParameters,
    search=search,
    notes="It stops by its own rule, often far below the budget. Six defaults are not the paper's, whose words "
    "often leave the local results infeasible; literal: true undoes them all. They were chosen on the paper's own six "
    "problems, among about 400 settings.",
)
