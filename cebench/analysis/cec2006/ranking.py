"""Ranks labels among the entrants of CEC 2006, by the organisers' rules where stored figures allow it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from statistics import fmean, geometric_mean

from cebench.analysis.cec2006.protocol import Score, score
from cebench.analysis.competitions.ranks import shared_ranks
from cebench.analysis.published import PublishedTable
from cebench.analysis.summary import summaries_of
from cebench.store.records import Results

ENTRANTS = "cec2006-entrants"
WINNER = "εDE"
UNRANKED = "g20"  # it has no known feasible point


@dataclass(frozen=True)
class Competitor:
    """A label with its computed scores by problem, or an entrant with its printed ones and its final rank."""

    name: str
    scores: dict[str, Score]
    final_rank: int | None = None

    @property
    def source(self) -> str:
        return "computed" if self.final_rank is None else "printed"


def entrants(table: PublishedTable) -> list[Competitor]:
    """Where a paper prints no figure, the rate is 0 and there is no success performance."""
    printed = {(cited.algorithm, cited.problem, cited.statistic): cited.value for cited in table.printed_values}
    problems = [problem for problem in dict.fromkeys(cited.problem for cited in table.printed_values) if problem]
    absent = dict(zip((field.name for field in fields(Score)), (0.0, 0.0, math.inf), strict=True))

    def scores(name: str) -> dict[str, Score]:
        return {p: Score(**{k: printed.get((name, p, k), v) for k, v in absent.items()}) for p in problems}

    return [Competitor(name, scores(name), int(printed[name, "", "final_rank"])) for name in table.methods]


def newcomers(results: Results, problems: Sequence[str]) -> list[Competitor]:
    """The labels that have runs on any of these problems."""
    by_label: dict[str, dict[str, Score]] = {}
    for (problem, label), summary in summaries_of(results).items():
        if problem in problems and (found := score(summary)):
            by_label.setdefault(label, {})[problem] = found
    return [Competitor(label, scores) for label, scores in by_label.items()]


@dataclass(frozen=True)
class Place:
    """A competitor's result over the problems.

    Attributes:
        cost: The geometric mean of its success performance over the winner's, on the `solved` problems on which both
            have one.
        ranks: By feasible rate, success rate and success performance.
        rank: By the sum of those.
    """

    competitor: Competitor
    feasible_rate: float
    success_rate: float
    cost: float | None
    solved: int
    ranks: tuple[int, int, int]
    rank: int


def _ranks(values: Sequence[float]) -> list[int]:
    return shared_ranks([round(value, 9) for value in values])


def places(field: Sequence[Competitor], problems: Sequence[str], winner: Competitor) -> list[Place]:
    """Best first. Rates rank by their means; success performance by the sum of its ranks on each problem."""
    feasible = [fmean(one.scores[p].feasible_rate for p in problems) for one in field]
    success = [fmean(one.scores[p].success_rate for p in problems) for one in field]
    by_problem = [_ranks([one.scores[p].success_performance for one in field]) for p in problems]
    speed = _ranks([sum(own) for own in zip(*by_problem, strict=True)])
    ranks = list(zip(_ranks([-rate for rate in feasible]), _ranks([-rate for rate in success]), speed, strict=True))
    found = []
    for k, rank in enumerate(_ranks([sum(three) for three in ranks])):
        pairs = [(field[k].scores[p].success_performance, winner.scores[p].success_performance) for p in problems]
        ratios = [ours / theirs for ours, theirs in pairs if max(ours, theirs) < math.inf]
        cost = geometric_mean(ratios) if ratios else None
        found.append(Place(field[k], feasible[k], success[k], cost, len(ratios), ranks[k], rank))
    return sorted(found, key=lambda place: (place.rank, -place.success_rate))
