"""The median and quartiles of the error against evaluations, with the violation beneath."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import offset_copy

from cebench.analysis.convergence import Array, Goal, course, goal_of, quantiles
from cebench.analysis.summary import Summary
from cebench.core.result import sampled_counts
from cebench.report.plots.canvas import Choices, Drawing, Panel, legible
from cebench.report.plots.measures import VIOLATION, Measure, labels_in, outcome, traced_cells, unknown_optima
from cebench.report.plots.style import FAINT, LogScale, Look, inches
from cebench.report.tables.entries import problem_name
from cebench.store.records import Results

_MOST_BANDS = 6


def _curves(axes: Axes, curves: list[tuple[Look, Array, Array]], shown: Measure, ticks: int) -> None:
    """Each curve has its look, its evaluations, and its three quartiles at each, best first."""
    bands = len(curves) <= _MOST_BANDS
    scale = shown.scale(shown.sign * (quartiles if bands else quartiles[1]) for *_, quartiles in curves)
    limits = scale.mark(axes.yaxis, ticks)
    for look, counts, quartiles in curves:
        x, (low, median, high) = np.log10(counts), scale(shown.sign * quartiles)
        if bands:
            high = np.nan_to_num(high, nan=limits[shown.sign > 0])
            axes.fill_between(x, low, high, where=~np.isnan(median), color=look.colour, alpha=0.2, linewidth=0)
        drawn = np.flatnonzero(~np.isnan(median))
        marked = [*drawn[look.place * 3 % 11 :: 11], *drawn[-1:]]
        axes.plot(x, median, **look.line, **look.point, markevery=marked, markersize=3.2, linewidth=1.1)
    axes.set_ylim(limits)


def _panel(cells: Mapping[str, Summary], goal: Goal, looks: Mapping[str, Look], frame: Axes) -> None:
    errors, violations = [], []
    for label, summary in cells.items():
        counts = np.array(sampled_counts(max(1, *(run.evaluations or 0 for run in summary.ranked))), float)
        error, violation = map(quantiles, course(summary.ranked, goal, counts))
        errors.append((looks[label], counts, error))
        violations.append((looks[label], counts, violation))
    feasible = any(np.isfinite(quartiles[1]).any() for *_, quartiles in errors)
    violated = any(np.any(np.isfinite(quartiles[1]) & (quartiles[1] > 0)) for *_, quartiles in violations)
    if not feasible and not violated:
        frame.set_axis_off()
        frame.text(0.5, 0.5, "most runs found no\npoint with finite values", ha="center", va="center", color=FAINT)
        return
    upper = lower = frame
    if feasible and violated:
        frame.set_axis_off()
        upper, lower = frame.inset_axes((0, 0.38, 1, 0.62)), frame.inset_axes((0, 0, 1, 0.31))
    if feasible:
        shown = outcome(goal, {})
        _curves(upper, errors, shown, 4 if violated else 6)
        upper.set_ylabel(shown.name)
    if violated:
        _curves(lower, violations, Measure(VIOLATION, {}), 2 if feasible else 6)
        lower.set_ylabel("violation" if feasible else "violation (infeasible)")
    last = max(counts[-1] for _, counts, _ in errors)
    ticks = [text.get_text() for axes in (upper, lower) for text in axes.get_yticklabels()]
    margin = max(31, 72 * inches(ticks) + 5)  # one for both names, so that they line up
    for axes in {upper, lower}:
        scale = LogScale(0, max(1, int(np.log10(last))))
        scale.mark(axes.xaxis, 6 if scale.high > 1 else 2)
        axes.set_xlim(-0.1, max(1, np.log10(last)) * 1.03)
        axes.tick_params(labelbottom=axes is lower)
        axes.yaxis.set_label_coords(0, 0.5, offset_copy(axes.transAxes, frame.figure.figure, -margin, 0, "points"))
    lower.set_xlabel("evaluations")


def convergence(results: Results, choices: Choices) -> Drawing:
    cells = traced_cells(results)
    legible(labels := labels_in(cells))
    goals = {problem: goal_of(results, problem) for problem in cells}
    panels = [
        Panel(problem_name(results, problem), partial(_panel, cells[problem], goal, choices.looks))
        for problem, goal in goals.items()
    ]
    crowded = any(len(by_label) > _MOST_BANDS for by_label in cells.values())
    caption = [
        "The error and mean violation of the best point so far: the median over the runs, and a band between the "
        f"quartiles{f' where there are at most {_MOST_BANDS} labels' * crowded}. An error starts once most runs are "
        "feasible. A violation is left out where its median is always 0.",
        *unknown_optima(goals),
    ]
    legend = [(label, choices.looks[label].handle()) for label in labels]
    return Drawing(panels, caption, list(legend), (2.3, 2.3) if crowded else (1.7, 1.85))
