"""The median and quartiles of the error against evaluations, with the violation beneath."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from cebench.analysis.convergence import Array, Goal, course, finished_cells, goal_of, quantiles
from cebench.analysis.foreign import sources_of
from cebench.analysis.summary import Summary
from cebench.core.result import sampled_counts
from cebench.report.plots.canvas import Choices, Drawing, Panel, legible
from cebench.report.plots.measures import VIOLATION, Measure, labels_in, left_out, outcome, traced_cells, unknown_optima
from cebench.report.plots.style import FAINT, Look, mark_counts
from cebench.report.tables.entries import problem_name
from cebench.store.imported import source_of
from cebench.store.records import Results

_MOST_BANDS = 6
_END_POINTS = (
    "A hollow marker is the final median of a label without traces, or else its printed mean. It stands at the right "
    "end if the label's evaluations are not known."
)


class _Curve(NamedTuple):
    """`quartiles` has the three at each count, best first. A label without a trace has only its last."""

    look: Look
    counts: Array
    quartiles: Array


def _markers(curve: _Curve, median: Array, linear: bool) -> list[int]:
    """A few of the points that are drawn, and not the same ones for every label."""
    drawn = np.flatnonzero(~np.isnan(median))
    if linear:
        return [*drawn[curve.counts[drawn] > curve.counts[-1] / 10][curve.look.place % 3 :: 3], *drawn[-1:]]
    return [*drawn[curve.look.place * 3 % 11 :: 11], *drawn[-1:]]


def _curves(axes: Axes, curves: list[_Curve], shown: Measure, ticks: int, linear: bool) -> None:
    bands = sum(len(curve.counts) > 1 for curve in curves) <= _MOST_BANDS
    scale = shown.scale(shown.sign * (curve.quartiles if bands else curve.quartiles[1]) for curve in curves)
    limits = scale.mark(axes.yaxis, ticks)
    for curve in curves:
        look, x, (low, median, high) = curve.look, curve.counts, scale(shown.sign * curve.quartiles)
        if bands:
            high = np.nan_to_num(high, nan=limits[shown.sign > 0])
            axes.fill_between(x, low, high, where=~np.isnan(median), color=look.colour, alpha=0.2, linewidth=0)
        marked = _markers(curve, median, linear)
        point = look.point | {"markersize": 3.2} if len(x) > 1 else look.hollow | {"markersize": 5, "zorder": 3}
        axes.plot(x, median, **look.line, **point, markevery=marked, linewidth=1.1)
    axes.set_ylim(limits)


def _end_point(summary: Summary, goal: Goal, look: Look, last: float) -> _Curve:
    """The median answer of a label without a trace, or its printed mean, at its budget if that is known."""
    f = summary.get("median" if summary.standing("median") else "mean")
    error = goal.error(f, not (summary.ranked and summary.is_infeasible("median")))
    count = summary.cell.budget or summary.get("evaluations") or last
    return _Curve(look, np.array([count], float), np.full((3, 1), error))


def _panel(cells: Mapping[str, Summary], goal: Goal, choices: Choices, upper: Axes) -> None:
    errors, violations, linear = [], [], choices.x_scale == "linear"
    for label, summary in cells.items():
        if not source_of(summary.cell):
            counts = np.array(sampled_counts(max(1, *(run.evaluations or 0 for run in summary.ranked))), float)
            error, violation = map(quantiles, course(summary.ranked, goal, counts))
            errors.append(_Curve(choices.looks[label], counts, error))
            violations.append(_Curve(choices.looks[label], counts, violation))
    last = max(curve.counts[-1] for curve in errors)
    errors += [_end_point(one, goal, choices.looks[label], last) for label, one in cells.items() if source_of(one.cell)]
    feasible = any(np.isfinite(curve.quartiles[1]).any() for curve in errors)
    violated = any(np.any(np.isfinite(curve.quartiles[1]) & (curve.quartiles[1] > 0)) for curve in violations)
    if not feasible and not violated:
        upper.set_axis_off()
        upper.text(0.5, 0.5, "most runs found no\npoint with finite values", ha="center", va="center", color=FAINT)
        return
    lower, spec = upper, upper.get_subplotspec()
    assert spec
    parts = spec.subgridspec(2, 1, height_ratios=(3, 2), hspace=0) if feasible and violated else spec.subgridspec(1, 1)
    upper.set_subplotspec(parts[0])
    if feasible and violated:
        lower = upper.figure.add_subplot(parts[1], sharex=upper)
        upper.tick_params(labelbottom=False)
    if feasible:
        shown = outcome(goal, {})
        _curves(upper, errors, shown, 5 if violated else 6, linear)
        upper.set_ylabel(shown.name)
    if violated:
        _curves(lower, violations, Measure(VIOLATION, {}), 4 if feasible else 6, linear)
        lower.set_ylabel("violation" if feasible else "violation (infeasible)")
    lower.set_xlim(mark_counts(lower.xaxis, max(curve.counts[-1] for curve in errors), choices.x_scale, 6))
    lower.set_xlabel("evaluations")
    upper.figure.align_ylabels([upper, lower])


def convergence(results: Results, choices: Choices) -> Drawing:
    cells, everything = traced_cells(results), finished_cells(results, printed=True)
    for problem, by_label in cells.items():
        others = {label: one for label, one in everything[problem].items() if source_of(one.cell)}
        by_label |= {label: one for label, one in others.items() if one.standing("median") or one.standing("mean")}
    legible(labels := labels_in(cells))
    panels = [
        Panel(
            problem_name(results, problem),
            partial(_panel, by_label, goal_of(results, problem, choices.measure), choices),
        )
        for problem, by_label in cells.items()
    ]
    foreign = [label for label, source in sources_of(results).items() if source and label in labels]
    crowded = any(len(by_label.keys() - foreign) > _MOST_BANDS for by_label in cells.values())
    what = "value of f" if choices.measure == "f" else "error"
    caption = [
        f"The {what} and the mean violation of the best point so far: the median over the runs, and a band between the "
        f"quartiles{f' where there are at most {_MOST_BANDS} labels' * crowded}. The {what} starts once most runs are "
        "feasible. A violation is left out where its median is always 0.",
        *[_END_POINTS] * bool(foreign),
        *unknown_optima(results, cells, choices.measure),
        *left_out(results, cells, "a median or a mean on these problems"),
    ]
    legend = [
        (label, Line2D([], [], linestyle="", **look.hollow) if label in foreign else look.handle())
        for label, look in ((label, choices.looks[label]) for label in labels)
    ]
    return Drawing(panels, caption, list(legend), (2.3, 2.4) if crowded else (1.7, 2.1))
