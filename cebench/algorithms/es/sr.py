"""SR: a (μ, λ) evolution strategy that selects by stochastic ranking. It follows Runarsson's program sres.m.

>>> import cebench
>>> round(cebench.solve("g04", "sr", budget=100_000, seed=1).f, 1)
-30665.5
"""

from pydantic import Field

from cebench.algorithms.es import _population as es
from cebench.algorithms.es._stochastic_ranking import stochastic_ranking
from cebench.core.algorithm import Algorithm, Packed, compiled_search
from cebench.core.evaluator.compiled import State, running
from cebench.jit.decorators import kernel
from cebench.jit.rng import Rng
from cebench.support.number_parsing import Real


class SrParameters(es.StrategyParameters):
    SIZES, PLUS = (30, 200), False

    Pf: Real = Field(0.45, ge=0, le=1, description="the chance that f decides when a point is infeasible")


@kernel
def _evolve(ev: State, rng: Rng, p: Packed) -> None:
    parents, offspring = es.new_population(ev, p.parents), es.first_population(ev, rng, p.offspring, p.step)
    while running(ev):
        phis = es.violations(ev, offspring, p.delta, True)  # the quadratic loss
        es.take(offspring, stochastic_ranking(rng, offspring.f, phis, p.Pf), parents)
        es.repeat(parents, offspring)
        es.average_steps(rng, offspring.sigma, parents)
        es.mutate_and_evaluate(ev, rng, offspring, p.learning_rate, p.retries)


ALGORITHM = Algorithm(
    name="sr",
    title="SR, the (30, 200) evolution strategy with stochastic ranking",
    source="Runarsson and Yao, Stochastic ranking for constrained evolutionary optimization, 2000",
    parameters=SrParameters,
    search=compiled_search(_evolve),
    notes="It follows Runarsson's program sres.m, which advises μ/λ = 1/7. The paper ran 350,000 evaluations.",
)
