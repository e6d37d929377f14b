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

from cebench.algorithms.auto._basin_hopping import Restarts
from cebench.algorithms.auto._breakpoints import Walls
from cebench.algorithms.auto._coordinates import (
    KIND,
    WARPED,
    Z,
    blank_points,
    make_chart,
    place,
    position,
    recharted,
    standing,
)
from cebench.algorithms.auto._jde import Episode, Style
from cebench.algorithms.auto._ridge_search import follow_edge
from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.evaluator.python import Evaluator
from cebench.jit.rng import new_rng
from cebench.support.arrays import Matrix, Vector
from cebench.support.number_parsing import Real, Whole

# Episodes go round these: a quick one, one for narrow valleys, and a patient one for many optima.
STYLES = [
    Style(per_variable=2, extra=8, rivals=5, least_F=0.4, low_CR=0.6, repair=True),
    Style(per_variable=2, extra=10, rivals=4, least_F=0.5, low_CR=0.0, repair=True),
    Style(per_variable=2, extra=10, rivals=0, least_F=0.3, low_CR=0.7, repair=False),
]


class AutoParameters(Parameters):
    opening: Whole = Field(100, ge=0, le=10**9, description="evolution begins after so many times n + 1 evaluations")
    local_share: Real = Field(0.6, ge=0, le=0.9, description="the share of evaluations for local search after that")
    patience: Whole = Field(30_000, ge=1, le=10**15, description="past so many evaluations that share dwindles")
    hop_share: Real = Field(0.8, ge=0, le=1, description="the part of that share for hops; the rest starts afresh")
    scout_share: Real = Field(0.4, ge=0, le=1, description="when stuck, the chance of a hop in a separate chain")
    wall_share: Real = Field(0.15, ge=0, le=0.5, description="the most for finding where a variable meets a step")
    edge_share: Real = Field(0.2, ge=0, le=1, description="no search along an edge begins while they have had more")
    pool: Whole = Field(6, ge=1, le=1000, description="how many local optima are kept to hop from")
    growth: Real = Field(1.5, ge=1, le=10, description="populations grow so much a round of episodes, three times")
    block: Whole = Field(100, ge=1, le=2000, description="the most variables that one local search moves")
    decades: Real = Field(3.0, gt=0, description="a variable that spans so many is also searched by its logarithm")


def _clearly_below(point: Vector) -> tuple[float, float]:
    """The standing that a point must beat to be more than a refinement of this one."""
    phi, f = standing(point)
    return phi, f - 1e-9 * abs(f) if f < math.inf else f


class _Run:
    """One run. It ends when a part raises BudgetExhausted, and its answer is the best point evaluated.

    Attributes:
        views: The local searches in the plain chart, then in the warped one if any variable spans decades.
        scout: Local searches that are never told of the best point, and so can descend another funnel.
        best: The best point so far, in the plain chart.
    """

    def __init__(self, evaluate: Evaluator, seed: int, p: AutoParameters) -> None:
        self.evaluate, self.p, self.n = evaluate, p, len(evaluate.lower)
        self.rng, self.random = new_rng(seed), Random(seed)
        self.plain, warped = make_chart(evaluate), make_chart(evaluate, p.decades)
        charts = [self.plain, warped] if (warped[:, KIND] == WARPED).any() else [self.plain]
        self.walls = Walls(evaluate, self.random)
        *self.views, self.scout = (
            Restarts(evaluate.state, self.random, chart, p.block, p.pool, self.walls if chart is self.plain else None)
            for chart in (*charts, charts[-1])
        )
        self.best = blank_points(evaluate.state, 1)[0]
        self.improved = 0  # the count of evaluations at the last clear gain
        self.searches = self.local_cost = self.fresh_cost = self.edge_cost = self.wall_cost = 0
        self.slid = math.inf, math.inf  # what the best point must beat before edges are looked for again

    @property
    def rival(self) -> float:
        """The best feasible f so far."""
        phi, f = standing(self.best)
        return f if phi == 0 else math.inf

    def offer(self, point: Vector, chart: Matrix) -> None:
        if standing(point) < standing(self.best):
            if standing(point) < _clearly_below(self.best):
                self.improved = self.evaluate.evaluations
            self.best = recharted(point, chart, self.plain)
            for view in self.views:
                view.keep(recharted(point, chart, view.chart))

    def locally(self, view: Restarts, search: Callable[..., Vector], *arguments: object) -> int:
        """Make one local search, and return its cost."""
        before = self.evaluate.evaluations
        self.offer(search(*arguments), view.chart)
        # A search of one evaluation takes long in Python, so late in a run it counts as more.
        cost = max(self.evaluate.evaluations - before, 2 + before // self.p.patience)
        self.local_cost += cost
        return cost

    def explore(self, until: float, hop_share: float) -> None:
        """Start afresh and hop until local search has cost that much. Then polish a new best point."""
        mark = _clearly_below(self.best)
        while self.local_cost < until:
            view = self.views[self.searches % len(self.views)]
            self.searches += 1
            stuck = self.evaluate.evaluations > 1.5 * self.improved + 500 * self.n
            if stuck and view.whole and self.random.random() < self.p.scout_share:
                self.locally(self.scout, self.scout.wander, 10 + 5 * self.n)
            elif view.optima and (self.fresh_cost > (1 - hop_share) * self.local_cost or not view.whole):
                self.locally(view, view.hop, self.rival)
            else:
                coarse = self.searches > 4 and self.random.random() < 0.3
                self.fresh_cost += self.locally(view, view.start, self.rival, coarse)
        if standing(self.best) < mark:
            self.locally(self.views[0], self.views[0].polish, self.best, math.inf, True)

    def evolve(self, style: Style, growth: float, view: Restarts) -> None:
        """One episode of DE. Its best point is polished now and then, and local search gets its share between."""
        p, size = self.p, int((style.per_variable * min(self.n, 30) + style.extra) * growth)
        repaired = view.smooth if view.whole else view.smooth[:0]
        episode = Episode(self.evaluate.state, self.rng, view.chart, style, size, repaired)
        polished, finished = 0, False
        while not finished:
            used = self.evaluate.evaluations
            episode.advance(used + min(max(used // 10, 100), 4000))
            self.offer(episode.best, view.chart)
            finished = episode.finished(self.rival)
            if finished or episode.generation > 1.5 * polished + 20:
                polished = episode.generation
                self.locally(view, view.polish, episode.best, self.rival, False)
                if finished or polished > 100:
                    self.slide()
            self.find_walls()
            self.explore(self.allowance(p.local_share), p.hop_share)

    def find_walls(self) -> None:
        """Look for walls around the optima. A look that finds none costs five times as much of the share."""
        view, u, found = self.views[0], self.random.random, False
        while view.optima and len(view.smooth) and self.wall_cost < self.allowance(self.p.wall_share):
            before = self.evaluate.evaluations
            point, j = view.optima[int(len(view.optima) * u() ** 3)], int(view.smooth[int(len(view.smooth) * u())])
            new = self.walls.look(self.plain, place(self.plain, point[Z : Z + self.n]), j)
            self.wall_cost += (self.evaluate.evaluations - before) * (1 if new else 5)
            found |= new
        if found:
            self.locally(view, view.polish, self.best, math.inf, False)

    def allowance(self, share: float) -> float:
        """That share of the evaluations so far, which dwindles in a long run."""
        used = self.evaluate.evaluations
        return share * used / math.sqrt(1 + used / self.p.patience)

    def slide(self) -> None:
        """If the best point is new and lies at an edge of f, search along that edge."""
        view, used = self.views[0], self.evaluate.evaluations
        if standing(self.best) < self.slid and view.whole and self.edge_cost <= self.p.edge_share * used:
            self.offer(follow_edge(self.evaluate, view, self.best), self.plain)
            self.slid = _clearly_below(self.best)
            self.edge_cost += self.evaluate.evaluations - used

    def run(self) -> None:
        if self.evaluate.start is not None:
            start = position(self.plain, np.asarray(self.evaluate.start))
            self.locally(self.views[0], self.views[0].search, start, 0.1, math.inf)
        self.explore(self.p.opening * (self.n + 1), 0.2)
        for rounds in count():
            for turn, style in enumerate(STYLES):
                view = self.views[(rounds + turn + 1) % len(self.views)]
                self.evolve(style, self.p.growth ** min(rounds, 3), view)


def search(evaluate: Evaluator, seed: int, parameters: AutoParameters) -> None:
    _Run(evaluate, seed, parameters).run()


ALGORITHM = Algorithm(
    name="auto",
    title="SQP, basin hopping and ε constrained DE in turns; for when you only want the answer",
    source="This project: docs/methods/auto.md",
    parameters=AutoParameters,
    search=search,
    notes="One setting is meant for all problems. Finite differences count as evaluations. "
    "It uses the whole budget, since it cannot know that it has the optimum.",
)
