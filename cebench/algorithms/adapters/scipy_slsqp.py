"""SciPy's SLSQP, restarted from random points until the budget ends."""

import warnings

import numpy as np
from pydantic import Field

from cebench.algorithms.adapters._unit_problem import UNDEFINED, UnitProblem
from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.evaluator.python import Evaluator
from cebench.support.arrays import Matrix, Vector
from cebench.support.libraries import installed_version
from cebench.support.number_parsing import Real, Whole


class SlsqpParameters(Parameters):
    iterations: Whole = Field(200, ge=1, le=10**9, description="the most iterations from one start")
    ftol: Real = Field(1e-12, gt=0, description="SciPy's precision goal")
    step: Real = Field(1.5e-8, gt=0, lt=0.5, description="the forward difference, as a share of each range")
    band: Real = Field(0.999, ge=0, le=1, description="|h| is held within this share of equality_tolerance")
    margin: Real = Field(1e-9, ge=0, description="each g is held this far inside, as SLSQP ends a little outside")


class _Defined(Exception):
    """Carries the first point of an approach at which f is defined."""


def search(evaluator: Evaluator, seed: int, p: SlsqpParameters) -> None:
    from scipy.optimize import minimize

    rng = np.random.default_rng(seed)
    problem = UnitProblem(evaluator, rng, memory=len(evaluator.lower) + 2, band=p.band)

    def slopes(u: Vector) -> tuple[Vector, Matrix]:
        """Of f and of the constraints. The second call at one point finds its evaluations remembered."""
        f, c = problem.at(u)
        steps = np.where(u + p.step <= problem.bounds[:, 1], p.step, -p.step)
        fs, cs = zip(*map(problem.at, u + np.diag(steps)), strict=True)
        return (np.array(fs) - f) / steps, (np.array(cs) - c).T / steps

    # A band that the margin would close is given as the equality that it is. Its rows come after those of g.
    equalities = int(evaluator.state["equalities"]) * (p.band * evaluator.equality_tolerance <= 2 * p.margin)
    g, h = slice(problem.m - 2 * equalities), slice(problem.m - 2 * equalities, problem.m - equalities)
    middle = p.band * evaluator.equality_tolerance
    inside = {"type": "ineq", "fun": lambda u: -problem.constraints(u)[g] - p.margin, "jac": lambda u: -slopes(u)[1][g]}
    onto = {"type": "eq", "fun": lambda u: problem.constraints(u)[h] + middle, "jac": lambda u: slopes(u)[1][h]}

    def approach(start: Vector) -> Vector:
        """Lower the broken constraints until f is defined. Beside the number that stands for f, SLSQP loses them."""
        broken = problem.constraints(start) > 0

        def total(u: Vector) -> float:
            if problem.objective(u) != UNDEFINED:
                raise _Defined(u.copy())
            return problem.constraints(u)[broken].sum()

        try:
            return minimize(
                total, start, jac=lambda u: slopes(u)[1][broken].sum(axis=0), method="SLSQP", bounds=problem.bounds
            ).x
        except _Defined as found:
            return found.args[0]

    def descend(start: Vector) -> None:
        steepness = float(np.linalg.norm(slopes(start)[0]))
        scale = steepness if 0 < steepness < np.inf else 1.0  # SLSQP's first step is as long as the gradient
        minimize(
            lambda u: problem.objective(u) / scale,
            start,
            jac=lambda u: slopes(u)[0] / scale,
            method="SLSQP",
            bounds=problem.bounds,
            constraints=[inside] * (g.stop > 0) + [onto] * (equalities > 0),
            options={"maxiter": p.iterations, "ftol": p.ftol},
        )

    start = problem.first
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="scipy")
        while problem.n:
            descend(approach(start) if problem.lacks_only_f(start) else start)
            start = rng.random(problem.n)


ALGORITHM = Algorithm(
    name="scipy-slsqp",
    title="SciPy's SLSQP, restarted from random points",
    source="scipy.optimize.minimize with method SLSQP",
    parameters=SlsqpParameters,
    search=search,
    notes="Variables are scaled to the unit box, and f by the length of its gradient at each start. Each equality is "
    "a band just inside the tolerance, unless that is too narrow for the margin. Finite differences are charged.",
    version=installed_version("scipy"),
    needs_bounds=False,
)
