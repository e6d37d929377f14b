"""pycma's CMA-ES on its augmented Lagrangian, restarted with a growing population until the budget ends."""

import math
import warnings
from unittest.mock import patch

import numpy as np
from pydantic import Field

from cebench.algorithms.adapters._unit_problem import UNDEFINED, UnitProblem, needs_extra
from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.evaluator.python import Evaluator
from cebench.support.arrays import Vector
from cebench.support.libraries import installed_version
from cebench.support.number_parsing import Real, Whole


class PycmaParameters(Parameters):
    sigma: Real = Field(0.25, gt=0, le=1, description="the first step size, as a share of each range")
    population: Whole | None = Field(None, ge=3, le=1_000_000, description="default: pycma's 4 + 3 ln n")
    growth: Real = Field(2, ge=1, le=100, description="each restart multiplies the population by this")


def search(evaluator: Evaluator, seed: int, p: PycmaParameters) -> None:
    rng = np.random.default_rng(seed)
    problem = UnitProblem(evaluator, rng, memory=1)
    n = max(problem.n, 2)  # pycma cannot search a line, so it gets a second variable that does nothing

    def descend(start: Vector, population: int) -> None:
        import cma

        options = {"bounds": [0, 1], "popsize": population, "tolstagnation": 0, "verbose": -9, "verb_log": 0}
        options |= {
            "seed": math.nan,
            "randn": lambda *shape: rng.standard_normal(shape),
        }
        options |= {"signals_filename": "", "verb_filenameprefix": ""}  # it reads no file, and makes no folder
        strategy = cma.CMAEvolutionStrategy(start, p.sigma, options)
        lagrangian = cma.ConstrainedFitnessAL(problem.objective, problem.constraints, n, logging=0, archives=False)
        with patch("cma.constraints_handler._Logger", cma.logger.LoggerDummy):  # or it makes a folder for logs
            lagrangian.al  # noqa: B018

        def fitness(u: Vector) -> float:
            f = problem.objective(u)
            if problem.m and f == UNDEFINED:  # behind every defined point, and in the order of their violations
                return f - f / 2 / (1 + problem.constraints(u).clip(0).sum())
            return lagrangian(u) if problem.m else f

        while not strategy.stop():
            points = strategy.ask()
            strategy.tell(points, [fitness(u[: problem.n]) for u in points])
            if problem.m:
                lagrangian.update(strategy)

    start, population = np.resize(problem.first, n), float(p.population or 4 + int(3 * math.log(n)))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="cma|numpy")
        while problem.n:
            descend(start, int(population))
            start, population = rng.random(n), population * p.growth


ALGORITHM = Algorithm(
    name="pycma",
    title="pycma's CMA-ES with an augmented Lagrangian, and restarts",
    source="pycma, CMAEvolutionStrategy on ConstrainedFitnessAL",
    parameters=PycmaParameters,
    search=search,
    notes="Variables are scaled to the unit box, and each equality is a band of two inequalities. Each restart begins "
    "at a random point, with new multipliers. A point without values ranks last, and does not move the multipliers.",
    refuses=needs_extra("cma"),
    version=installed_version("cma"),
    libraries=("cma",),
)
