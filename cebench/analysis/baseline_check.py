"""Compares fresh runs with a baseline, cell by cell. docs/guides/check.md states the rule."""

import math
from dataclasses import dataclass, field

from scipy import stats

from cebench.analysis.rank_sum import rank_sum_p
from cebench.analysis.significance import holm
from cebench.analysis.summary import Summary, merit, summarise, tied_levels
from cebench.store.baseline import x_digest
from cebench.store.records import Results

ALPHA = 0.001
"""The most that the chance of any false alarm may be, over all cells."""


@dataclass
class Findings:
    cells: int
    regressions: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def _p_worse(new: Summary, old: Summary) -> float:
    """The one-sided rank-sum test, with differences at round-off level as ties."""
    levels = tied_levels(new.ranked + old.ranked, new.sign)
    return rank_sum_p(levels[: len(new.ranked)], levels[len(new.ranked) :], two_sided=False)


def _p_less_feasible(new: Summary, old: Summary) -> float:
    table = [[len(side.values), side.infeasible] for side in (new, old)]
    return float(stats.fisher_exact(table, alternative="less").pvalue) if new.infeasible else 1.0


def _far_worse(new: Summary, old: Summary) -> bool:
    """Whether every new run is worse than every old one, by over three times the old ones' range."""
    levels = tied_levels(new.ranked + old.ranked, new.sign)
    if min(levels[: len(new.ranked)]) <= max(levels[len(new.ranked) :]):
        return False
    best, (first, last) = merit(new.ranked[0], new.sign), (merit(old.ranked[k], old.sign) for k in (0, -1))
    return first[0] == last[0] and (best[0] > last[0] or best[1] - last[1] > 3 * (last[1] - first[1]))


def _difference(new: Summary, old: Summary) -> str:
    """The first difference in any bit; empty if there is none."""
    ours, theirs = ({run.run: run for run in side.ranked} for side in (new, old))
    if ours.keys() != theirs.keys():
        return f"{len(ours)} runs, but the baseline has {len(theirs)}"
    for number, run in sorted(ours.items()):
        for name in ("f", "violation", "feasible", "evaluations", "objective_evaluations"):
            if (now := getattr(run, name)) != (was := getattr(theirs[number], name)):
                return f"run {number} differs: {name} is {now}, was {was}"
        if x_digest(run) != x_digest(theirs[number]):
            return f"run {number} differs in x"
    return ""


def _change(new: Summary, old: Summary) -> str:
    def shown(side: Summary, statistic: str) -> str:
        value = side.get(statistic)
        return "none" if value is None else f"{value:.12g}"

    statistics = ("median", "mean") if new.values else ("violation",)
    return "; ".join(f"{name} {shown(new, name)}, was {shown(old, name)}" for name in statistics)


def _changed_conditions(fresh: Results, baseline: Results) -> list[str]:
    """A looser tolerance or a larger budget can only help a cell to pass, so the user must hear of it."""
    before = {(cell.problem, cell.label): cell for cell in baseline.experiment.cells}
    changed: dict[str, None] = {}
    for cell in fresh.experiment.cells:
        for name in ("budget", "equality_tolerance", "inequality_tolerance"):
            now, was = getattr(cell, name), getattr(before.get((cell.problem, cell.label), cell), name)
            if now != was:
                changed[f"{name} is {now}, but the baseline's is {was}"] = None
    return list(changed)


def compare_with_baseline(fresh: Results, baseline: Results, exact: bool) -> Findings:
    ours = {(cell.problem, cell.label): summarise(fresh, cell) for cell in fresh.experiment.cells}
    findings = Findings(len(baseline.experiment.cells))
    tests: list[tuple[float, str]] = []
    too_small = 0
    findings.remarks += _changed_conditions(fresh, baseline)
    for cell in baseline.experiment.cells:
        name = f"{cell.problem}, {cell.label}"
        new, old = ours.pop((cell.problem, cell.label), None), summarise(baseline, cell)
        if new is None:
            findings.regressions.append(f"{name}: missing; the baseline has this cell, but the config does not")
        elif new.failed:
            findings.regressions.append(f"{name}: {new.failed} of {new.cell.runs} runs failed")
        elif old.missing or old.failed:
            findings.regressions.append(f"{name}: the baseline lacks {old.missing + old.failed} of its runs")
        elif exact:
            if difference := _difference(new, old):
                findings.regressions.append(f"{name}: {difference}")
        else:
            feasible = [f"{len(side.values)} of {len(side.ranked)}" for side in (new, old)]
            fewer = f"{name}: lower feasibility, {feasible[0]} runs, was {feasible[1]}"
            worse = f"{name}: worse values, {_change(new, old)}" if new.values or not old.values else fewer
            tests += [(_p_less_feasible(new, old), fewer), (_p_worse(new, old), worse)]
            if math.comb(len(new.ranked) + len(old.ranked), len(old.ranked)) < 2 * findings.cells / ALPHA:
                too_small += 1
                if _far_worse(new, old):
                    findings.regressions.append(worse)

    significant = {text: p for p, (_, text) in zip(holm([p for p, _ in tests]), tests, strict=True) if p < ALPHA}
    findings.regressions += [f"{text} (p = {p:.1g})" for text, p in significant.items()]
    if too_small:
        findings.remarks.append(
            f"{too_small} cells have too few runs for the test. A gross change fails them, and so can chance, more "
            f"often than {ALPHA:.1%}. Use 15 or more."
        )
    for (problem, label), new in ours.items():
        if new.failed:
            findings.regressions.append(f"{problem}, {label}: {new.failed} of {new.cell.runs} runs failed")
        findings.remarks.append(f"{problem}, {label}: not in the baseline, so not checked")
    return findings
