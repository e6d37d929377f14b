"""auto: SQP, a trend search, linear models and ε constrained DE take turns, for someone who only wants the answer.

Unless the problem is noisy, no choice depends on the budget, so a longer run repeats a shorter one and then goes on.

>>> import cebench
>>> round(cebench.solve("g07", "auto", budget=500, seed=1).f, 4)
24.3062
"""

import math
from contextlib import suppress

import numpy as np
from pydantic import Field

from cebench.algorithms.auto import _parts as parts
from cebench.algorithms.auto._basin_hopping import Settings
from cebench.algorithms.auto._coordinates import FROM, INTEGER, KIND, TO, to_z
from cebench.algorithms.auto._jacobian import FORWARD
from cebench.algorithms.auto._noise import adapt_to_noise, settle
from cebench.algorithms.auto._points import PHI, points_at
from cebench.algorithms.auto._run import Run
from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.evaluator.python import Evaluator
from cebench.core.region import region
from cebench.support.arrays import Vector
from cebench.support.errors import BudgetExhausted
from cebench.support.number_parsing import Real, Whole

_MOST_FITTED = 100  # variables; the trend's least squares grow with their square for each point
_MOST_MODELLED = 2000  # variables; a linear model holds a point for each


class AutoParameters(Parameters):
    """The shares are relative to each other, and need not add up to 1."""

    opening: Whole = Field(100, ge=0, le=10**9, description="evolution begins after so many times n + 1 evaluations")
    local_share: Real = Field(0.6, ge=0, le=0.9, description="the share for hops and restarts; DE has 1 minus this")
    patience: Whole = Field(30_000, ge=1, le=10**15, description="past so many evaluations all shares but DE's dwindle")
    hop_share: Real = Field(0.8, ge=0, le=1, description="the part of local_share for hops; the rest starts afresh")
    scout_share: Real = Field(0.4, ge=0, le=1, description="when stuck, the chance of a hop in a separate chain")
    restore_share: Real = Field(
        0.5, ge=0, le=1, description="until a point is feasible, the chance that SQP first ignores f"
    )
    polish_share: Real = Field(0.3, ge=0, le=10, description="the share for refining the best point")
    trend_share: Real = Field(1.5, ge=0, le=10, description="the share for following the trend of a rugged problem")
    linear_share: Real = Field(1.0, ge=0, le=10, description="the share for linear models, given discrete variables")
    wall_share: Real = Field(0.15, ge=0, le=0.5, description="the share for finding the breakpoints of variables")
    edge_share: Real = Field(0.2, ge=0, le=1, description="the share for searches along a ridge")
    pool: Whole = Field(6, ge=1, le=1000, description="how many local optima are kept to hop from")
    growth: Real = Field(1.5, ge=1, le=10, description="populations grow so much a round of episodes, three times")
    block: Whole = Field(200, ge=1, le=2000, description="with more variables, SQP moves half so many at a time")
    decades: Real = Field(3.0, gt=0, description="a variable that spans so many is also searched by its logarithm")


def _first_search(run: Run) -> Vector:
    """Returns the scale of each variable. A wide box says nothing of their sizes, but a start does."""
    searcher, scale = run.searchers[0], run.plain[:, TO] - run.plain[:, FROM]
    if run.evaluator.start is None:
        z, reach = searcher.random_z(), 0.5
    else:
        z, reach, endless = to_z(run.plain, np.asarray(run.evaluator.start)), 0.1, np.full(run.n, math.inf)
        low, high = region(-endless, endless, z)
        scale = np.minimum(scale, high - low)
    run.offer(searcher.search(z, reach, None, scale), run.plain)  # it must not struggle on against unmeasured noise
    return scale


def _looks_linear(run: Run) -> bool:
    """Whether the values halfway between the best point and a random one are the means of theirs."""
    searcher, best, near = run.searchers[0], run.blank(), run.best
    z = searcher.random_z()
    far, middle = points_at(run.ev, searcher.space(), np.array([z, run.z(near) / 2 + z / 2]), best)
    run.offer(best, run.plain)
    with np.errstate(all="ignore"):
        return bool(np.delete(abs(near + far - 2 * middle) <= 1e-9 * (abs(near) + abs(far)), PHI).all())


def _take_turns(
    run: Run, p: AutoParameters, shares: dict[parts.Part, float], until: float, steady: object = None
) -> None:
    """The part that is furthest behind its share goes next. In a long run, all shares dwindle but the `steady` one.

    That keeps a run's own arithmetic small beside that of DE, so they dwindle sooner where the matrices are large.
    """
    size = min(run.n, p.block)
    patience = p.patience / (1 + (size * (size + int(run.ev["inequalities"] + run.ev["equalities"])) / 1500) ** 2)
    spent = {part: 0.0 for part, share in shares.items() if share}
    while (before := run.used) < until:
        part = min(spent, key=spent.__getitem__)
        next(part)
        cost = max(run.used - before or before // 50, 2 + before // p.patience)  # even an idle turn takes time
        spent[part] += cost * (1 if part is steady else math.sqrt(1 + before / patience)) / shares[part]


def _search(run: Run, p: AutoParameters) -> None:
    searcher, scale = run.searchers[0], _first_search(run)
    restarts, hops, evolution = parts.restarts(run), parts.hops(run, p.scout_share), parts.evolution(run, p.growth)
    whole, hop_share = searcher.whole, p.hop_share if searcher.whole else 1.0
    while not run.defined:
        next(restarts if run.used < 1000 * run.n else evolution)
    adapt_to_noise(run, scale)
    run.offer(searcher.search(run.z(run.best), 0.1, math.inf, scale), run.plain)

    discrete = (run.plain[:, KIND] >= INTEGER).any()
    modelled = run.n <= _MOST_MODELLED and (discrete or (not whole and _looks_linear(run)))
    linear = {parts.linear_steps(run): p.linear_share * modelled}
    _take_turns(run, p, linear | {restarts: 0.8 * whole, hops: 0.2}, p.opening * (run.n + 1))

    exact = len(searcher.smooth) > 0 and searcher.difference == FORWARD
    shares = linear | {
        parts.polishing(run): p.polish_share,
        parts.trends(run): p.trend_share * (0 < len(searcher.movable) <= _MOST_FITTED),
        evolution: 1 - p.local_share,
        restarts: p.local_share * (1 - hop_share),
        hops: p.local_share * hop_share,
        parts.breakpoints(run): p.wall_share / 2 * exact,
        parts.ridges(run): p.edge_share * (exact and whole),
    }
    _take_turns(run, p, shares, math.inf, steady=evolution)


def search(evaluator: Evaluator, seed: int, parameters: AutoParameters) -> None:
    run = Run(
        evaluator, seed, parameters.decades, Settings(parameters.block, parameters.pool, parameters.restore_share)
    )
    with suppress(BudgetExhausted):
        _search(run, parameters)
    if run.noisy and evaluator.running:
        settle(run)


ALGORITHM = Algorithm(
    name="auto",
    title="SQP, a trend search, linear models and DE in turns; for when you only want the answer",
    source="This project: docs/methods/auto.md",
    parameters=AutoParameters,
    search=search,
    notes="One setting is meant for all problems. Finite differences count as evaluations. "
    "It uses the whole budget, unless it runs out of new points, since it cannot know that it has the optimum. "
    "Its settings were chosen on CEC 2006, CEC 2020, generated instances of CEC 2017, COCO's instances 1 to 5, the "
    "designs and its own hard problems, so expect less on others.",
    needs_bounds=False,
)
