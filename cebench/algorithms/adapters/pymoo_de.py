"""pymoo's differential evolution, under its feasibility rule."""

from typing import Any, Literal

import numpy as np
from pydantic import Field

from cebench.algorithms.adapters._unit_problem import UnitProblem, needs_extra
from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.evaluator.python import Evaluator
from cebench.support.arrays import Matrix
from cebench.support.libraries import installed_version
from cebench.support.number_parsing import Real, Whole


class PymooDeParameters(Parameters):
    population: Whole = Field(100, ge=5, le=1_000_000, description="pymoo's pop_size")
    F: Real = Field(0.5, gt=0, le=2, description="scaling factor")
    CR: Real = Field(0.2, ge=0, le=1, description="crossover rate")
    variant: Literal["DE/best/1/bin", "DE/best/1/exp", "DE/rand/1/bin", "DE/rand/1/exp"] = Field(
        "DE/best/1/bin", description="pymoo's variant"
    )


def search(evaluator: Evaluator, seed: int, p: PymooDeParameters) -> None:
    from pymoo.algorithms.soo.nonconvex.de import DE
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    problem = UnitProblem(evaluator, np.random.default_rng(seed), memory=1)
    if not problem.n:
        return

    class Wrapped(Problem):
        def _evaluate(self, points: Matrix, out: dict[str, Any], *rest: Any, **named: Any) -> None:
            fs, constraints = zip(*map(problem.at, points), strict=True)
            out["F"] = np.array(fs)
            if problem.m:
                out["G"] = np.array(constraints)

    minimize(
        Wrapped(n_var=problem.n, n_obj=1, n_ieq_constr=problem.m, xl=0.0, xu=1.0),
        DE(pop_size=p.population, variant=p.variant, F=p.F, CR=p.CR),
        ("n_eval", evaluator.budget),
        seed=(seed + 1) % 2**32,  # another stream than that of the first point
    )


ALGORITHM = Algorithm(
    name="pymoo-de",
    title="pymoo's DE",
    source="pymoo.algorithms.soo.nonconvex.de.DE",
    parameters=PymooDeParameters,
    search=search,
    notes="The defaults are pymoo's. Each equality is given as a band of two inequalities.",
    refuses=needs_extra("pymoo"),
    version=installed_version("pymoo"),
    libraries=("pymoo",),
)
