"""The field of a competition: an experiment's labels and the published entrants, with the same statistics."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from cebench.analysis.competitions.checkpoints import CheckpointResult, order_statistics, ordered_at
from cebench.analysis.published import PrintedValue, PublishedTable
from cebench.analysis.selection import labels_of
from cebench.analysis.summary import Summary, mean_and_std, summarise
from cebench.store.records import Results

COMPUTED, PRINTED = "computed", "printed"

Statistics: TypeAlias = dict[str, float]
"""best, median, worst, mean and std of f; the same of v, as best_v and so on; and feasible_rate, from 0 to 1."""


def statistics_of(runs: Sequence[CheckpointResult], failed: int) -> Statistics:
    """`runs` are in order. Means take in infeasible runs too. A failed run counts only against the feasible rate."""
    if not runs:
        return {}
    found = {"feasible_rate": sum(run.v == 0 for run in runs) / (len(runs) + failed)}
    for name, run in order_statistics(runs).items():
        found |= {name: run.value, f"{name}_v": run.v}
    for suffix, values in (("", [run.value for run in runs]), ("_v", [run.v for run in runs])):
        for name, value in zip(("mean", "std"), mean_and_std(values), strict=True):
            if value is not None:
                found[name + suffix] = math.inf if math.isnan(value) else value
    return found


@dataclass(frozen=True)
class Competitor:
    """A label or an entrant.

    Attributes:
        source: Where its figures come from: COMPUTED, PRINTED, or other words such as "from logs".
        statistics: By problem, at the full budget.
        cited: An entrant's figures as its file has them, by problem and statistic.
        f_rounding: How far the source's rounding may have moved an f.
        v_rounding: The same for v, as a share of it.
    """

    name: str
    source: str
    statistics: dict[str, Statistics]
    cited: Mapping[tuple[str, str], PrintedValue] | None = None
    f_rounding: float = 0.0
    v_rounding: float = 0.0

    def has(self, problems: Sequence[str], names: Sequence[str]) -> bool:
        return all(name in self.statistics.get(problem, ()) for problem in problems for name in names)


def summaries_by_label(results: Results, problems: Sequence[str] | None = None) -> dict[str, list[Summary]]:
    """For the labels that have any of these problems; by default, for all."""
    found: dict[str, list[Summary]] = {label: [] for label in labels_of(results)}
    for cell in results.experiment.cells:
        if problems is None or cell.problem in problems:
            found[cell.label].append(summarise(results, cell))
    return {label: summaries for label, summaries in found.items() if summaries}


def newcomers(results: Results, problems: Sequence[str]) -> list[Competitor]:
    """The labels that have any of these problems."""

    def finals(summaries: list[Summary]) -> dict[str, Statistics]:
        return {s.cell.problem: statistics_of(ordered_at(s, s.cell.budget), s.failed) for s in summaries}

    return [Competitor(label, COMPUTED, finals(own)) for label, own in summaries_by_label(results, problems).items()]


def entrants(table: PublishedTable, problems: Sequence[str]) -> list[Competitor]:
    """Those with figures on any of these problems. A generated instance has another name, so it has none."""
    found, wanted = [], set(problems)
    for name, method in table.methods.items():
        cited = {(f.problem, f.statistic): f for f in table.find(algorithm=name) if f.problem in wanted}
        statistics: dict[str, Statistics] = {}
        for (problem, statistic), figure in cited.items():
            statistics.setdefault(problem, {})[statistic] = figure.value
        if cited:
            rounding = method.get("f_rounding", 0.0), method.get("v_rounding", 0.0)
            found.append(Competitor(name, method["figures"], statistics, cited, *rounding))
    return found
