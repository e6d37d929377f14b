"""Genocop I: a genetic algorithm whose every point satisfies the linear constraints.

_polytope.py eliminates the equalities, _variation.py has the seven operators, and _search.py the generations.

>>> import cebench
>>> round(cebench.solve("g01", "genocop1", budget=20_000, seed=1).f, 6)
-15.0
"""

from typing import Literal, Self

from pydantic import Field

from cebench.algorithms.genocop._search import LINEAR, Genocop, GenocopParameters, contradiction
from cebench.core.algorithm import Algorithm
from cebench.core.evaluator.python import Evaluator
from cebench.core.problem import Problem
from cebench.core.result import Conditions
from cebench.support.errors import InputError
from cebench.support.number_parsing import Whole

_ADVICE = "It takes linear constraints only; genocop2 takes any"


class Genocop1Parameters(GenocopParameters):
    generations: Whole | None = Field(None, ge=0, le=10**15, description="T; default: as many as the budget allows")
    initial: Literal["random", "copies"] = Field(
        "random", description="the first population: random points, or copies of the problem's start"
    )

    def resolve(self, n: int, conditions: Conditions) -> Self:
        return self.with_defaults(generations=conditions.budget)


def _undeclared(names: list[str]) -> str:
    return f"{', '.join(names)} {'is' if len(names) == 1 else 'are'} not declared linear. {_ADVICE}"


def refuses(problem: Problem) -> str | None:
    """A problem in plain Python cannot say how many constraints it has, so `search` has to look again."""
    g, h = problem.linear_inequalities, problem.linear_equalities
    if problem.counts:
        kinds = zip("gh", problem.counts, (g, h), strict=True)
        if names := [f"{kind}{j + 1}" for kind, count, rows in kinds for j in range(count) if j not in rows]:
            return _undeclared(names)
    elif not (g or h):
        return f"none of its constraints is declared linear. {_ADVICE}"
    elif (problem.inequalities and not g) or (problem.equalities and not h):
        return f"none of its {'equalities' if g else 'inequalities'} is declared linear. {_ADVICE}"
    return contradiction(problem)


def search(evaluator: Evaluator, seed: int, p: Genocop1Parameters) -> None:
    assert p.generations is not None
    genocop = Genocop(evaluator, seed, p)
    if names := [name for name, role in zip(genocop.names, genocop.roles, strict=True) if role != LINEAR]:
        raise InputError(f"genocop1 cannot take this problem: {_undeclared(names)}")
    random = p.population if p.initial == "random" else int(evaluator.start is None)
    genocop.search(p.generations, evaluator.budget, random=random)


ALGORITHM = Algorithm(
    name="genocop1",
    title="Genocop I, a genetic algorithm for linear constraints",
    source="Michalewicz and Janikow (1991), Handling constraints in genetic algorithms, with the settings of "
    "Michalewicz and Attia, Evolutionary optimization of constrained problems",
    parameters=Genocop1Parameters,
    search=search,
    notes="Every constraint must be declared linear. No evaluated point breaks one. A child that equals a member "
    "is discarded unevaluated.",
    refuses=refuses,
)
