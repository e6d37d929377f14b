"""Genocop II: Genocop I on a quadratic penalty function, at falling temperatures. The steps are the paper's Figure 1.

>>> import cebench
>>> cebench.solve("genocop-2", "genocop2", seed=1).x.round(2).tolist()
[2.33, 3.18]
"""

import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from cebench.algorithms.genocop import _search
from cebench.algorithms.genocop._search import Genocop, GenocopParameters, contradiction
from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.evaluator.compiled import VIOLATION, F, X
from cebench.core.evaluator.points import largest_violation
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions
from cebench.support.number_parsing import Real, Whole

_COLDEST = 1e-300  # 1 / τ must stay finite


class Temperature(Parameters):
    """τ is `initial`, then `factor` times the last; or the values of `sequence` in turn."""

    initial: Real | None = Field(default=None, ge=_COLDEST)
    factor: Real | None = Field(default=None, gt=0, le=1)
    sequence: tuple[Annotated[Real, Field(ge=_COLDEST)], ...] | None = Field(default=None, min_length=1)

    @model_validator(mode="before")
    @classmethod
    def _one_form(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            raise ValueError("expected {initial: 1, factor: 0.1} or {sequence: [1, 0.1, 0.01]}")
        given = {key: value for key, value in given.items() if value is not None}
        if "sequence" not in given:
            return {"initial": 1.0, "factor": 0.1} | given
        if given.keys() & {"initial", "factor"}:
            raise ValueError("give either a sequence, or an initial value and a factor")
        return given

    def values(self, most: int) -> list[float]:
        if self.sequence:
            return list(self.sequence[:most])
        assert self.initial and self.factor
        return [max(float(f"{self.initial * self.factor**t:.15g}"), _COLDEST) for t in range(most)]


class Genocop2Parameters(GenocopParameters):
    generations: Whole = Field(1000, ge=1, le=10**15, description="T of Genocop I, at each temperature")
    temperature: Temperature = Field(
        Temperature(), description="τ: {initial: 1, factor: 0.1}, or {sequence: [1, 0.1, 0.01]}"
    )
    iterations: Whole | None = Field(
        None, ge=1, le=100_000, description="the most temperatures; default: 20, or all of a sequence"
    )
    delta: Real = Field(0.01, ge=0, description="δ: an inequality becomes active when g > δ")
    release: Literal["slack", "satisfied"] = Field(
        "slack", description="it stops being active when g < -δ, or (the paper's words) when g <= δ"
    )
    penalty: Literal["one-sided", "two-sided"] = Field(
        "one-sided", description="whether an active inequality is squared only when violated, or always"
    )

    def resolve(self, n: int, conditions: Conditions) -> Self:
        return self.with_defaults(iterations=len(self.temperature.sequence or range(20)))


def search(evaluator: Evaluator, seed: int, p: Genocop2Parameters) -> dict[str, Any]:
    assert p.iterations
    genocop = Genocop(evaluator, seed, p)  # splits C into L, Ne and Ni
    roles, point, n = genocop.roles, genocop.point, len(evaluator.lower)
    x, c = point[X : X + n], point[X + n :]
    equality, nonlinear = np.arange(len(c)) >= evaluator.state["inequalities"], roles != _search.LINEAR
    active, iterations = nonlinear & equality, []

    def update(tau: float | None) -> None:
        """A <- A - S + V at the best point."""
        satisfied = (c < -p.delta if p.release == "slack" else c <= p.delta) & ~equality
        active[:] = nonlinear & ((active & ~satisfied) | (c > p.delta))
        squared = np.where(equality | (p.penalty == "two-sided"), _search.TWO_SIDED, _search.ONE_SIDED)
        roles[nonlinear] = np.where(active, squared, _search.IDLE)[nonlinear]
        iterations.append(
            {
                "x": x.tolist(),
                "active": [genocop.names[j] for j in np.flatnonzero(active)],
                "tau": tau,
                "f": float(point[F]),
                "violation": largest_violation(c[~equality], c[equality]),
                "evaluations": evaluator.evaluations,
            }
        )

    going = genocop.search(0, 1, random=int(evaluator.start is None))  # evaluates the starting point
    update(None)
    temperatures = p.temperature.values(p.iterations if nonlinear.any() else 1)
    for t, tau in enumerate(temperatures):
        if not going:
            break
        before = evaluator.evaluations
        allowance = max(math.ceil((evaluator.budget - before) / (len(temperatures) - t)), 2)
        going = genocop.search(p.generations, allowance, tau)  # Genocop I for F(X, τ), from the last best point
        update(tau)
        if point[VIOLATION] == 0 and evaluator.evaluations - before < allowance:
            break  # the termination condition: a search that was not cut short ends feasible
    return {"iterations": iterations}


ALGORITHM = Algorithm(
    name="genocop2",
    title="Genocop II, Genocop I with a quadratic penalty at falling temperatures",
    source="Michalewicz and Attia, Evolutionary optimization of constrained problems",
    parameters=Genocop2Parameters,
    search=search,
    notes="No temperature uses more than an even share of the evaluations left. It stops once a search runs all its "
    "generations and ends feasible. Iterates approach the boundary from outside, so that comes much sooner with an "
    "inequality_tolerance such as 1e-4. No evaluated point breaks a constraint that is declared linear. "
    "The defaults of release and penalty are not the paper's words. They, the selection and the mix of operators were "
    "chosen on the paper's own six problems; of the operators it names only non-uniform mutation and arithmetical "
    "crossover.",
    refuses=contradiction,
)
