"""SciPy's differential evolution, with its own handling of constraints (Lampinen's)."""

import warnings
from typing import Literal

import numpy as np
from pydantic import Field

from cebench.algorithms.adapters._unit_problem import UnitProblem
from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.evaluator.python import Evaluator
from cebench.support.libraries import installed_version
from cebench.support.number_parsing import Real, Whole


class ScipyDeParameters(Parameters):
    population: Whole | None = Field(None, ge=5, le=1_000_000, description="default: SciPy's 15 a variable")
    F: Real | None = Field(None, gt=0, lt=2, description="SciPy's mutation; default: drawn from 0.5 to 1")
    CR: Real = Field(0.7, ge=0, le=1, description="SciPy's recombination")
    strategy: Literal["best1bin", "best1exp", "rand1bin", "rand1exp", "currenttobest1bin", "randtobest1bin"] = Field(
        "best1bin", description="SciPy's strategy"
    )


def search(evaluator: Evaluator, seed: int, p: ScipyDeParameters) -> None:
    from scipy.optimize import NonlinearConstraint, differential_evolution
    from scipy.stats.qmc import LatinHypercube

    rng, size = np.random.default_rng(seed), p.population or 15 * len(evaluator.lower)
    # While no member is feasible, SciPy asks for the whole population again in each generation.
    problem = UnitProblem(evaluator, rng, memory=3 * size)
    if not problem.n:
        return
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="scipy")
        differential_evolution(
            problem.objective,
            [(0, 1)] * problem.n,
            constraints=[NonlinearConstraint(problem.constraints, -np.inf, 0)] * (problem.m > 0),
            init=LatinHypercube(problem.n, rng=rng).random(size),
            x0=problem.first,
            strategy=p.strategy,
            mutation=p.F or (0.5, 1),
            recombination=p.CR,
            maxiter=evaluator.budget // size + 1,
            tol=0,
            polish=False,
            rng=rng,
        )


ALGORITHM = Algorithm(
    name="scipy-de",
    title="SciPy's differential_evolution",
    source="scipy.optimize.differential_evolution",
    parameters=ScipyDeParameters,
    search=search,
    notes="SciPy's defaults, but without the final polish and with tol = 0, so it stops only at the budget or when "
    "the whole population has one value of f.",
    version=installed_version("scipy"),
)
