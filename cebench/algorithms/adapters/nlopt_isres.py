"""NLopt's ISRES, the improved stochastic ranking evolution strategy."""

from contextlib import suppress

import numpy as np
from pydantic import Field

from cebench.algorithms.adapters._unit_problem import UnitProblem, needs_extra
from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.evaluator.python import Evaluator
from cebench.support.arrays import Vector
from cebench.support.libraries import installed_version
from cebench.support.number_parsing import Whole


class NloptIsresParameters(Parameters):
    population: Whole | None = Field(None, ge=2, le=1_000_000, description="default: NLopt's 20 (n + 1)")


def search(evaluator: Evaluator, seed: int, p: NloptIsresParameters) -> None:
    import nlopt

    problem = UnitProblem(evaluator, np.random.default_rng(seed), memory=1)
    if not problem.n:
        return
    optimiser = nlopt.opt(nlopt.GN_ISRES, problem.n)
    raised: list[BaseException] = []

    def objective(u: Vector, gradient: Vector) -> float:
        try:
            return problem.objective(u)
        except BaseException as error:  # it would not come through NLopt's C++ whole
            raised.append(error)
            optimiser.force_stop()
            return 0.0

    def constraints(out: Vector, u: Vector, gradient: Vector) -> None:
        out[:] = 0 if raised else problem.constraints(u)  # NLopt has just asked for f at this point

    nlopt.srand(seed % 2**32)
    optimiser.set_lower_bounds(0.0)
    optimiser.set_upper_bounds(1.0)
    optimiser.set_population(p.population or 0)
    optimiser.set_maxeval(min(evaluator.budget, 2**31 - 1))
    optimiser.set_min_objective(objective)
    if problem.m:
        optimiser.add_inequality_mconstraint(constraints, np.zeros(problem.m))
    with suppress(nlopt.ForcedStop, nlopt.RoundoffLimited):
        optimiser.optimize(problem.first)
    optimiser.remove_inequality_constraints()
    optimiser.set_min_objective(lambda u, gradient: 0.0)  # frees `objective`, a cycle that Python cannot see
    if raised:
        raise raised[0]


ALGORITHM = Algorithm(
    name="nlopt-isres",
    title="NLopt's ISRES",
    source="NLopt, GN_ISRES",
    parameters=NloptIsresParameters,
    search=search,
    notes="Each equality is given as a band of two inequalities.",
    refuses=needs_extra("nlopt"),
    version=installed_version("nlopt"),
    libraries=("nlopt",),
)
