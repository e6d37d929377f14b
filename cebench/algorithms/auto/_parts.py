"""The parts that take turns in a run. Each is a generator that yields after a turn, in which it may have been idle."""

import math
from collections.abc import Iterator
from itertools import count, cycle
from typing import TypeAlias

from cebench.algorithms.auto._coordinates import moved_over, to_x
from cebench.algorithms.auto._jde import STYLES, Episode
from cebench.algorithms.auto._linear_model import LinearModel
from cebench.algorithms.auto._points import PHI, F, feasible_f, sort_key
from cebench.algorithms.auto._ridge_search import follow_ridge
from cebench.algorithms.auto._run import Run, clearly_below
from cebench.algorithms.auto._trend import POOR, follow_trend

Part: TypeAlias = Iterator[None]

_ZOOMS = (1.0, 1e-2, 1e-5)


def restarts(run: Run) -> Part:
    for searcher in cycle(run.searchers):
        run.offer(searcher.start(run.incumbent), searcher.transform)
        yield


def hops(run: Run, scout_share: float) -> Part:
    """Once the run is stuck, or while it has no feasible point, some hops go to the scout."""
    for searcher in cycle(run.searchers):
        stuck = run.used > 1.5 * run.improved + 500 * run.n or run.best[PHI] > 0
        if stuck and searcher.whole and run.uniform() < scout_share:
            run.offer(run.scout.wander(10 + 5 * run.n), run.scout.transform)
        else:
            run.offer((searcher.hop if searcher.optima else searcher.start)(run.incumbent), searcher.transform)
        yield


def polishing(run: Run) -> Part:
    """Search on from the best point, on one scale after another, until a whole round of them gains nothing."""
    mark, failures = (math.inf, math.inf), 0
    for zoom in cycle(_ZOOMS):
        while failures >= len(_ZOOMS) and not sort_key(run.best) < mark:
            yield
        run.offer(run.searchers[0].polish(run.best, math.inf, zoom * (1 + run.uniform()) / 2), run.plain)
        failures = 0 if sort_key(run.best) < mark else failures + 1
        mark = clearly_below(run.best, 1e-13)
        yield


def trends(run: Run) -> Part:
    """SQP starts from each round's centre. After a descent that gains nothing, it waits until the count has trebled."""
    for searcher in cycle(run.searchers):
        transform, best, began, gained = searcher.transform, run.blank(), run.used, False
        for z, explained in follow_trend(run.ev, run.rng, searcher.space(searcher.movable), best):
            if explained > POOR:
                run.centres = [*run.centres[-23:], to_x(run.plain, moved_over(z, transform, run.plain))]
            run.offer(best, transform)
            run.offer(searcher.search(z, 0.01, run.incumbent), transform)
            gained |= run.improved > began
            yield
            began = run.used
        run.offer(best, transform)
        due = run.used * (1 if gained else 3)
        yield
        while run.used < due:
            yield


def evolution(run: Run, growth: float) -> Part:
    """Episodes of DE, whose populations grow in the first rounds. Now and then SQP polishes their best point."""
    for episodes, style in enumerate(cycle(STYLES)):
        rounds, turn = divmod(episodes, len(STYLES))
        searcher = run.searchers[(rounds + turn + 1) % len(run.searchers)]
        size = int((style.per_variable * min(run.n, 30) + style.extra) * growth ** min(rounds, 3))
        space = searcher.space(searcher.smooth if searcher.whole else searcher.smooth[:0])
        episode, polished, finished = Episode(run.ev, run.rng, space, style, size, searcher.difference), 0, False
        while not finished:
            episode.advance(run.used + min(max(run.used // 10, 100), 4000))
            run.offer(episode.best, searcher.transform)
            finished = episode.finished(run.incumbent)
            if finished or episode.generation > 1.5 * polished + 20:
                polished = episode.generation
                run.offer(searcher.polish(episode.best, run.incumbent), searcher.transform)
            yield


def breakpoints(run: Run) -> Part:
    """Look for breakpoints around the optima, until a look finds none."""
    searcher, u = run.searchers[0], run.uniform
    while True:
        found = 0
        while searcher.optima and found < 20:
            point = searcher.optima[int(len(searcher.optima) * u() ** 3)]
            j = int(searcher.smooth[int(len(searcher.smooth) * u())])
            if not run.breakpoints.look(run.plain, to_x(run.plain, run.z(point)), j):
                break
            found += 1
        if found:
            run.offer(searcher.polish(run.best, math.inf), run.plain)
        yield


def ridges(run: Run) -> Part:
    """Follow any ridge through a new best point. That takes thousands of evaluations, so it does not begin early."""
    mark = math.inf, math.inf
    while True:
        if run.used > 1000 * run.n and sort_key(run.best) < mark:
            run.offer(follow_ridge(run.evaluator, run.searchers[0], run.best), run.plain)
            mark = clearly_below(run.best)
        yield


def linear_steps(run: Run) -> Part:
    """Go to the optimum of a linear model and search from there, with a shorter reach after each failure.

    It starts from the best point if that is new, and otherwise from a random one. HiGHS takes far longer than an
    evaluation may, so the more programs it has solved, the longer the part then waits.
    """
    searcher, last = run.searchers[0], None
    for turn in count():
        point = searcher.start(run.incumbent) if run.best is last else run.best
        run.offer(point, run.plain)
        reach, programs, failures, model = 1.0, 0, 0, None
        while point[F] < math.inf and programs < 30 and failures < 6:
            if model is None:
                best = run.blank()
                model = LinearModel(run.ev, searcher.space(), searcher.rounded(run.z(point)), best)
                run.offer(best, run.plain)
            programs += 1
            if (z := model.optimum(reach, reach if turn % 2 else 1.0)) is None:
                break
            found = searcher.search(z, 0.1, feasible_f(point))
            run.offer(found, run.plain)
            if sort_key(found) < clearly_below(point):
                point, model, failures, reach = found, None, 0, min(reach, 0.5)
            else:
                reach, failures = reach / 3, failures + 1
        due, last = run.used * (2 + programs / 4), run.best
        yield
        while run.used < due:
            yield
