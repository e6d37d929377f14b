"""SR: a (μ, λ) evolution strategy that selects by stochastic ranking. It follows Runarsson's program sres.m.

>>> import cebench
>>> round(cebench.solve("g04", "sr", budget=100_000, seed=1).f, 1)
-30665.5
"""

from pydantic import Field

from cebench.algorithms.es._population import (
    StrategyParameters,
    average_steps,
    first_population,
    mutate_and_evaluate,
    new_population,
    repeat,
    take,
    violations,
)
from cebench.algorithms.es._stochastic_ranking import stochastic_ranking
from cebench.core.algorithm import Algorithm, Packed, pack
from cebench.core.evaluator.compiled import State, running
from cebench.core.evaluator.python import Evaluator
from cebench.jit.decorators import kernel
from cebench.jit.rng import Rng, new_rng
from cebench.support.number_parsing import Real


class SrParameters(StrategyParameters):
    SIZES, PLUS = (30, 200), False

    Pf: Real = Field(0.45, ge=0, le=1, description="the chance that f decides when a point is infeasible")


@kernel
def _evolve(ev: State, rng: Rng, p: Packed) -> None:
    parents, offspring = new_population(ev, p.parents), first_population(ev, rng, p.offspring, p.step)
    while running(ev):
        phis = violations(ev, offspring, p.delta, True)  # the quadratic loss
        take(offspring, stochastic_ranking(rng, offspring.f, phis, p.Pf), parents)
        repeat(parents, offspring)
        average_steps(rng, offspring.sigma, parents)
        mutate_and_evaluate(ev, rng, offspring, p.learning_rate, p.retries)


def search(evaluate: Evaluator, seed: int, parameters: SrParameters) -> None:
    _evolve(evaluate.state, new_rng(seed), pack(parameters))


ALGORITHM = Algorithm(
    name="sr",
    title="SR, the (30, 200) evolution strategy with stochastic ranking",
    source="Runarsson and Yao, Stochastic ranking for constrained evolutionary optimization, 2000",
    parameters=SrParameters,
    search=search,
    notes="It follows Runarsson's program sres.m, which advises μ/λ = 1/7. The paper ran 350,000 evaluations.",
)
