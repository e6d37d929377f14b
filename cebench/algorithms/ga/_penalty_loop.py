"""The frame of Deb and Datta's hybrids: NSGA-II on (violation, f), whose front gives a local search its penalty."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, Literal, Self, TypeAlias

import numpy as np
from pydantic import Field

from cebench.algorithms.ga._nsga2 import Scaling, evolve
from cebench.core.algorithm import Packed, Parameters, pack
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions
from cebench.jit.rng import new_rng
from cebench.support.arrays import Vector
from cebench.support.number_parsing import Real, Whole

SCALING = "weight the constraints to like size: never, in the first population, or in every generation"
SLOPE_FACTOR = "the penalty is this times the steepness of the fit"

LocalSearch: TypeAlias = Callable[[Vector, Vector, int], None]
"""search(member, weights, until) moves the member to a minimiser of f + its weighted violation."""

_LARGEST_PENALTY = 1e100
_NO_LIMIT = 1e300  # finite, since it is multiplied by a number of constraints that may be 0


class HybridParameters(Parameters):
    population: Whole | None = Field(None, ge=4, le=1_000_000, description="default: 16 n")
    crossover_rate: Real = Field(0.9, ge=0, le=1, description="the probability of SBX")
    crossover_index: Real = Field(10.0, ge=0, description="SBX's distribution index")
    mutation_rate: Real | None = Field(None, ge=0, le=1, description="for each variable; default: 1 / n")
    mutation_index: Real = Field(100.0, ge=0, description="polynomial mutation's distribution index")
    period: Whole = Field(5, ge=1, le=10**9, description="generations between two local searches")
    tolerance: Real = Field(1e-4, ge=0, description="two local results agree if their f differ by less")
    agreements: Whole = Field(1, ge=1, description="stop after so many in a row")
    feasible_stop: bool = Field(True, description="whether an agreement counts only if it ends feasible")
    reinsert: bool = Field(True, description="whether a local result replaces the worst member")
    worst_of: Literal["population", "front"] = Field(
        "population", description="that is the population's last, or (the paper) the front's most violating"
    )
    scaling: Scaling = Field("none", description=SCALING)
    front_limit: Real | None = Field(
        0.2, gt=0, description="the front ends at this violation for each constraint; null: no limit"
    )
    slope_factor: Real = Field(1.0, gt=0, description=SLOPE_FACTOR)
    penalty_growth: Real = Field(2.0, ge=1, description="multiplies the penalty after each infeasible local result")
    fallback_penalty: Real | None = Field(
        None, gt=0, description="where the fit fails, use the last fit or else this; default: skip that search"
    )
    local_budget: Whole | None = Field(
        None, ge=1, description="a local search ends after this many evaluations; default: no limit"
    )

    def resolve(self, n: int, conditions: Conditions) -> Self:
        return self.with_defaults(population=16 * n, mutation_rate=1 / n)


@lru_cache(maxsize=256)
def _packed(parameters: HybridParameters) -> Packed:
    """NSGA-II's parameters, in one type of record for every method, so that it is compiled once."""
    names = {"crossover_rate", "crossover_index", "mutation_rate", "mutation_index", "period", "scaling"}
    return pack(
        HybridParameters(**parameters.model_dump(include=names), front_limit=parameters.front_limit or _NO_LIMIT)
    )


def fitted_penalty(theta: Vector, f: Vector) -> float | None:
    """Minus the slope at θ = 0 of the least-squares cubic f(θ) through the distinct points of a front.

    None if there are fewer than four, or the cubic does not fall there.
    """
    theta, first = np.unique(theta, return_index=True)
    if len(theta) < 4:
        return None
    cubic = np.linalg.lstsq(np.vander(theta / theta[-1], 4), f[first] - f[first[0]])[0]
    penalty = float(-cubic[2] / theta[-1])
    return penalty if 0 < penalty < math.inf else None


@np.errstate(all="ignore")
def hybrid_search(evaluator: Evaluator, seed: int, p: HybridParameters, local: LocalSearch) -> dict[str, Any]:
    """Figure 1 of the EA-PS paper. Returns the details of the run."""
    assert p.population
    ev, rng, n = evaluator.state, new_rng(seed), len(evaluator.lower)
    weights = np.ones(ev["inequalities"] + ev["equalities"])
    members = np.empty((p.population, n + 1 + len(weights)))
    penalty, factor, previous = None, p.slope_factor, math.inf
    agreed = searches = local_evaluations = 0

    while agreed < p.agreements and (size := evolve(ev, rng, _packed(p), members, weights)):
        front = members[:size]
        theta = front[:, n + 1 :] @ weights
        fit = fitted_penalty(theta, front[:, n])
        penalty = fit or penalty
        r = fit or (p.fallback_penalty and (penalty or p.fallback_penalty))
        if not r:
            continue

        result, before = front[theta.argmin()].copy(), evaluator.evaluations
        until = min(before + (p.local_budget or evaluator.budget), evaluator.budget)
        local(result, min(r * factor, _LARGEST_PENALTY) * weights, until)
        searches, local_evaluations = searches + 1, local_evaluations + evaluator.evaluations - before
        if p.reinsert:
            members[theta.argmax() if p.worst_of == "front" else -1] = result

        feasible = not result[n + 1 :].any()
        agrees = abs(result[n] - previous) < p.tolerance and (feasible or not p.feasible_stop)
        agreed = agreed + 1 if agrees else 0
        previous, factor = result[n], factor if feasible else factor * p.penalty_growth

    return {
        "ea_evaluations": evaluator.evaluations - local_evaluations,
        "local_evaluations": local_evaluations,
        "local_searches": searches,
        "penalty": penalty,
        "converged": agreed == p.agreements,
    }
