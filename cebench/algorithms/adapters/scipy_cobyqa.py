"""SciPy's COBYQA, which needs no derivatives, restarted from random points until the budget ends."""

import warnings
from contextlib import suppress

import numpy as np
from pydantic import Field

from cebench.algorithms.adapters._unit_problem import UnitProblem
from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.evaluator.python import Evaluator
from cebench.support.libraries import installed_version
from cebench.support.number_parsing import Real, Whole


class CobyqaParameters(Parameters):
    radius: Real = Field(0.25, ge=1e-3, le=0.5, description="the first trust region, as a share of each range")
    final_radius: Real = Field(1e-10, gt=0, le=1e-3, description="a descent ends with a trust region this small")
    iterations: Whole | None = Field(None, ge=1, le=10**9, description="the most from one start; default: 1000 n")
    band: Real = Field(0.999, ge=0, le=1, description="|h| is held within this share of equality_tolerance")
    margin: Real = Field(1e-9, ge=0, description="each g is held this far inside, as COBYQA ends a little outside")


def search(evaluator: Evaluator, seed: int, p: CobyqaParameters) -> None:
    from scipy.optimize import NonlinearConstraint, minimize

    rng = np.random.default_rng(seed)
    problem = UnitProblem(evaluator, rng, memory=10 * len(evaluator.lower) + 10, band=p.band)
    upper = np.full(problem.m, -p.margin)
    upper[int(evaluator.state["inequalities"]) :] = 0  # a band has its own margin
    options = {
        "initial_tr_radius": p.radius,
        "final_tr_radius": p.final_radius,
        "maxiter": p.iterations or 1000 * problem.n,
    }
    start = problem.first
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="scipy|numpy")
        while problem.n:
            with suppress(np.linalg.LinAlgError):
                minimize(
                    problem.objective,
                    start,
                    method="COBYQA",
                    bounds=problem.bounds,
                    constraints=[NonlinearConstraint(problem.constraints, -np.inf, upper)] * (problem.m > 0),
                    options=options,
                )
            start = rng.random(problem.n)


ALGORITHM = Algorithm(
    name="scipy-cobyqa",
    title="SciPy's COBYQA, restarted from random points",
    source="scipy.optimize.minimize with method COBYQA",
    parameters=CobyqaParameters,
    search=search,
    notes="Variables are scaled to the unit box, and each equality is a band just inside the tolerance. Its models "
    "take some milliseconds a point, so it suits costly problems and small budgets.",
    version=installed_version("scipy"),
    needs_bounds=False,
)
