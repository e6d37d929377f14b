"""auto: SQP, basin hopping and ε constrained DE take turns, for someone who only wants the answer.

Nothing here depends on the budget, so a longer run repeats a shorter one and then goes on.

>>> import cebench
>>> round(cebench.solve("g07", "auto", budget=500, seed=1).f, 4)
24.3062
"""

import math
from collections.abc import Callable
from itertools import count
from random import Random

import numpy as np
from pydantic import Field

from cebench.algorithms.auto import _coordinates as coordinates
from cebench.algorithms.auto._basin_hopping import BasinHopping
from cebench.algorithms.auto._breakpoints import Breakpoints
from cebench.algorithms.auto._coordinates import Z, sort_key, transformed
from cebench.algorithms.auto._jde import Episode, Style
from cebench.algorithms.auto._ridge_search import follow_ridge
from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.evaluator.python import Evaluator
from cebench.jit.rng import new_rng
from cebench.support.arrays import Matrix, Vector
from cebench.support.number_parsing import Real, Whole

# Episodes go round these: a quick one, one for narrow valleys, and a patient one for many optima.
STYLES = [
    Style(per_variable=2, extra=8, tournament=5, least_F=0.4, low_CR=0.6, repair=True),
    Style(per_variable=2, extra=10, tournament=4, least_F=0.5, low_CR=0.0, repair=True),
    Style(per_variable=2, extra=10, tournament=0, least_F=0.3, low_CR=0.7, repair=False),
]


class AutoParameters(Parameters):
    opening: Whole = Field(100, ge=0, le=10**9, description="evolution begins after so many times n + 1 evaluations")
    local_share: Real = Field(0.6, ge=0, le=0.9, description="the share of evaluations for local search after that")
    patience: Whole = Field(30_000, ge=1, le=10**15, description="past so many evaluations that share dwindles")
    hop_share: Real = Field(0.8, ge=0, le=1, description="the part of that share for hops; the rest starts afresh")
    scout_share: Real = Field(0.4, ge=0, le=1, description="when stuck, the chance of a hop in a separate chain")
    wall_share: Real = Field(0.15, ge=0, le=0.5, description="the most for finding the breakpoints of variables")
    edge_share: Real = Field(0.2, ge=0, le=1, description="no search along a ridge begins while they have had more")
    pool: Whole = Field(6, ge=1, le=1000, description="how many local optima are kept to hop from")
    growth: Real = Field(1.5, ge=1, le=10, description="populations grow so much a round of episodes, three times")
    block: Whole = Field(100, ge=1, le=2000, description="the most variables that one local search moves")
    decades: Real = Field(3.0, gt=0, description="a variable that spans so many is also searched by its logarithm")


def _clearly_below(point: Vector) -> tuple[float, float]:
    """The sort key that a point must beat to be more than a refinement of this one."""
    phi, f = sort_key(point)
    return phi, f - 1e-9 * abs(f) if f < math.inf else f


class _Run:
    """One run. It ends when a part raises BudgetExhausted, and its answer is the best point evaluated.

    Attributes:
        searchers: The local searches in the plain transform, then in the warped one if any variable spans decades.
        scout: Local searches that are never told of the best point, and so can descend another funnel.
        best: The best point so far, in the plain transform.
    """

    def __init__(self, evaluator: Evaluator, seed: int, p: AutoParameters) -> None:
        self.evaluator, self.p, self.n = evaluator, p, len(evaluator.lower)
        self.rng, self.random = new_rng(seed), Random(seed)
        self.plain, warped = coordinates.make_transform(evaluator), coordinates.make_transform(evaluator, p.decades)
        transforms = [self.plain, warped] if (warped[:, coordinates.KIND] == coordinates.WARPED).any() else [self.plain]
        self.breakpoints = Breakpoints(evaluator, self.random)
        *self.searchers, self.scout = (
            BasinHopping(
                evaluator.state,
                self.random,
                transform,
                p.block,
                p.pool,
                self.breakpoints if transform is self.plain else None,
            )
            for transform in (*transforms, transforms[-1])
        )
        self.best = coordinates.blank_points(evaluator.state, 1)[0]
        self.unbounded = bool(np.isinf(evaluator.upper - evaluator.lower).any())
        self.improved = 0  # the count of evaluations at the last clear gain
        self.searches = self.local_cost = self.fresh_cost = self.ridge_cost = self.breakpoint_cost = 0
        self.ridge_mark = math.inf, math.inf  # what the best point must beat before ridges are looked for again

    @property
    def incumbent(self) -> float:
        """The best feasible f so far."""
        phi, f = sort_key(self.best)
        return f if phi == 0 else math.inf

    def offer(self, point: Vector, transform: Matrix) -> None:
        if sort_key(point) < sort_key(self.best):
            if sort_key(point) < _clearly_below(self.best):
                self.improved = self.evaluator.evaluations
            self.best = transformed(point, transform, self.plain)
            if self.unbounded:
                coordinates.follow(self.plain, self.evaluator, self.best[Z : Z + self.n])
                for searcher in (*self.searchers, self.scout):
                    searcher.measure()
            for searcher in self.searchers:
                searcher.keep(transformed(point, transform, searcher.transform))

    def locally(self, searcher: BasinHopping, search: Callable[..., Vector], *arguments: object) -> int:
        """Make one local search, and return its cost."""
        before = self.evaluator.evaluations
        self.offer(search(*arguments), searcher.transform)
        # A search of one evaluation takes long in Python, so late in a run it counts as more.
        cost = max(self.evaluator.evaluations - before, 2 + before // self.p.patience)
        self.local_cost += cost
        return cost

    def explore(self, until: float, hop_share: float) -> None:
        """Start afresh and hop until local search has cost that much. Then polish a new best point."""
        mark = _clearly_below(self.best)
        while self.local_cost < until:
            searcher = self.searchers[self.searches % len(self.searchers)]
            self.searches += 1
            stuck = self.evaluator.evaluations > 1.5 * self.improved + 500 * self.n
            if stuck and searcher.whole and self.random.random() < self.p.scout_share:
                self.locally(self.scout, self.scout.wander, 10 + 5 * self.n)
            elif searcher.optima and (self.fresh_cost > (1 - hop_share) * self.local_cost or not searcher.whole):
                self.locally(searcher, searcher.hop, self.incumbent)
            else:
                coarse = self.searches > 4 and self.random.random() < 0.3
                self.fresh_cost += self.locally(searcher, searcher.start, self.incumbent, coarse)
        if sort_key(self.best) < mark:
            self.locally(self.searchers[0], self.searchers[0].polish, self.best, math.inf, True)

    def evolve(self, style: Style, growth: float, searcher: BasinHopping) -> None:
        """One episode of DE. Its best point is polished now and then, and local search gets its share between."""
        p, size = self.p, int((style.per_variable * min(self.n, 30) + style.extra) * growth)
        repaired = searcher.smooth if searcher.whole else searcher.smooth[:0]
        episode = Episode(self.evaluator.state, self.rng, searcher.transform, style, size, repaired)
        polished, finished = 0, False
        while not finished:
            used = self.evaluator.evaluations
            episode.advance(used + min(max(used // 10, 100), 4000))
            self.offer(episode.best, searcher.transform)
            finished = episode.finished(self.incumbent)
            if finished or episode.generation > 1.5 * polished + 20:
                polished = episode.generation
                self.locally(searcher, searcher.polish, episode.best, self.incumbent, False)
                if finished or polished > 100:
                    self.search_ridge()
            self.find_breakpoints()
            self.explore(self.allowance(p.local_share), p.hop_share)

    def find_breakpoints(self) -> None:
        """Look for breakpoints around the optima. A look that finds none costs five times as much of the share."""
        searcher, u, found = self.searchers[0], self.random.random, False
        while searcher.optima and len(searcher.smooth) and self.breakpoint_cost < self.allowance(self.p.wall_share):
            before = self.evaluator.evaluations
            point, j = (
                searcher.optima[int(len(searcher.optima) * u() ** 3)],
                int(searcher.smooth[int(len(searcher.smooth) * u())]),
            )
            new = self.breakpoints.look(self.plain, coordinates.to_x(self.plain, point[Z : Z + self.n]), j)
            self.breakpoint_cost += (self.evaluator.evaluations - before) * (1 if new else 5)
            found |= new
        if found:
            self.locally(searcher, searcher.polish, self.best, math.inf, False)

    def allowance(self, share: float) -> float:
        """That share of the evaluations so far, which dwindles in a long run."""
        used = self.evaluator.evaluations
        return share * used / math.sqrt(1 + used / self.p.patience)

    def search_ridge(self) -> None:
        """If the best point is new and lies at a ridge of f, search along that ridge."""
        searcher, used = self.searchers[0], self.evaluator.evaluations
        if sort_key(self.best) < self.ridge_mark and searcher.whole and self.ridge_cost <= self.p.edge_share * used:
            self.offer(follow_ridge(self.evaluator, searcher, self.best), self.plain)
            self.ridge_mark = _clearly_below(self.best)
            self.ridge_cost += self.evaluator.evaluations - used

    def run(self) -> None:
        if self.evaluator.start is not None:
            start = coordinates.to_z(self.plain, np.asarray(self.evaluator.start))
            self.locally(self.searchers[0], self.searchers[0].search, start, 0.1, math.inf)
        self.explore(self.p.opening * (self.n + 1), 0.2)
        for rounds in count():
            for turn, style in enumerate(STYLES):
                searcher = self.searchers[(rounds + turn + 1) % len(self.searchers)]
                self.evolve(style, self.p.growth ** min(rounds, 3), searcher)


def search(evaluator: Evaluator, seed: int, parameters: AutoParameters) -> None:
    _Run(evaluator, seed, parameters).run()


ALGORITHM = Algorithm(
    name="auto",
    title="SQP, basin hopping and ε constrained DE in turns; for when you only want the answer",
    source="This project: docs/methods/auto.md",
    parameters=AutoParameters,
    search=search,
    notes="One setting is meant for all problems. Finite differences count as evaluations. "
    "It uses the whole budget, since it cannot know that it has the optimum. "
    "Its settings were chosen on CEC 2006, the designs and its own hard problems, so expect less on others.",
    needs_bounds=False,
)
