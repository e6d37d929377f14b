"""Shares that rise over all problems together: targets reached, and the performance profile."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation, blended_transform_factory

from cebench.analysis import convergence
from cebench.analysis.convergence import TARGETS, Array
from cebench.analysis.selection import common_block, keep
from cebench.report.plots.canvas import Choices, Drawing, Panel, legible
from cebench.report.plots.measures import Cells, left_out, measurable, traced_cells, with_counts
from cebench.report.plots.style import LogScale, Look, inches, line_height, logarithmic, mark_counts, wrapped
from cebench.store.records import Results
from cebench.support.errors import InputError
from cebench.support.wording import counted, listed


@dataclass(frozen=True)
class Steps:
    """`shares[k]` is reached at `places[k]`, a logarithm. `end` is where the label's runs stopped."""

    places: Array
    shares: Array
    end: float | None = None

    @classmethod
    def of(cls, costs: Array, weights: Array, end: float | None = None) -> "Steps":
        reached = np.isfinite(costs)
        values, which = np.unique(costs[reached], return_inverse=True)
        return cls(np.log10(values), np.cumsum(np.bincount(which, weights[reached])), end)

    def at(self, places: Array | float) -> Array:
        return np.append(0.0, self.shares)[np.searchsorted(self.places, places, "right")]


def _panel(curves: Mapping[str, Steps], looks: Mapping[str, Look], finish: Callable[[Axes], Array], axes: Axes) -> None:
    """Names stand at the right in the order in which the curves end, as in COCO's figures."""
    x = np.log10(places := finish(axes))
    order = sorted(curves, key=lambda label: (-round(float(curves[label].at(x[-1])), 9), -curves[label].at(x).sum()))
    pitch = min(1 / len(order), 0.085 * line_height(map(wrapped, order)) / line_height([]))
    heights = [float(curves[label].at(x[-1])) for label in order]
    for k in range(len(order)):  # each name as near its curve as the others allow
        heights[k] = min(heights[k], heights[k - 1] - pitch if k else 1.0)
    for k in reversed(range(len(order))):
        heights[k] = max(heights[k], heights[k + 1] + pitch if k + 1 < len(order) else 0.0)
    inches_right = axes.figure.dpi_scale_trans + ScaledTranslation(1, 0, axes.transAxes)  # type: ignore[arg-type]
    beside: dict[str, Any] = {"transform": blended_transform_factory(inches_right, axes.transData), "clip_on": False}
    for position, (label, height) in enumerate(zip(order, heights, strict=True)):
        look, steps, layer = looks[label], curves[label], 3 - position / len(order)
        y, marked = steps.at(x), slice(len(x) * (1 + look.place * 3 % 10) // 40, None, len(x) // 4)
        axes.plot(places, y, drawstyle="steps-post", zorder=layer, **look.line)
        axes.plot(places[marked][y[marked] > 0], y[marked][y[marked] > 0], linestyle="", markersize=3.4, **look.point)
        if steps.end is not None:
            axes.plot(10**steps.end, steps.at(steps.end), "x", color=look.colour, markersize=7, markeredgewidth=1.2)
        leader = [0, 0.13, 0.23], [y[-1], height, height]
        axes.plot(*leader, linewidth=0.8, markevery=[2], **look.line, **look.point, **beside)
        axes.text(0.3, height, wrapped(label), va="center_baseline", **beside)
    axes.set(
        xlim=(places[0] * (axes.get_xscale() == "log"), places[-1]), ylim=(-0.02, 1.02), yticks=np.linspace(0, 1, 6)
    )


def _drawing(
    title: str, curves: Mapping[str, Steps], choices: Choices, finish: Callable[[Axes], Array], caption: list[str]
) -> Drawing:
    legible(list(curves))
    names = list(map(wrapped, curves))
    size = 2.0, max(2.5, 0.6 + len(names) * line_height(names))
    panel = Panel(title, partial(_panel, curves, choices.looks, finish))
    return Drawing([panel], list(filter(None, caption)), size=size, gutter=inches(names) * 0.8)


def _shared(cells: Cells) -> tuple[Cells, str]:
    block = common_block((problem, label) for problem, by_label in cells.items() for label in by_label)
    return {problem: {label: cells[problem][label] for label in block.labels} for problem in block.problems}, block.note


def _with_optimum(results: Results) -> tuple[Results, str]:
    """The problems that have a known optimum, and a sentence on the others."""
    problems = convergence.finished_cells(results, printed=True)
    unknown = [name for name in problems if not results.has_optimum(name)]
    if len(unknown) == len(problems):
        raise InputError("no problem has a known optimum, so there are no targets. --kind convergence shows f itself.")
    known = keep(results, (cell for cell in results.experiment.cells if cell.problem not in unknown))
    return known, f"Left out, for want of a known optimum: {listed(unknown)}." * bool(unknown)


def target_steps(results: Results, cells: Cells) -> dict[str, Steps]:
    """Each problem weighs the same, however many runs it has."""
    parts: dict[str, list[tuple[Array, Array, Array]]] = {}
    for problem, by_label in cells.items():
        goal, n = convergence.goal_of(results, problem), len(results.experiment.problems[problem].lower)
        for label, summary in by_label.items():
            costs = convergence.evaluations_to_targets(summary.ranked, goal) / n
            spent = np.array([run.evaluations or 1 for run in summary.ranked]) / n
            weights = np.full(costs.size, 1 / (costs.size * len(cells)))
            parts.setdefault(label, []).append((costs.ravel(), weights, spent[np.isinf(costs[:, -1])]))
    curves = {}
    for label, found in parts.items():
        costs, weights, spent = map(np.concatenate, zip(*found, strict=True))
        curves[label] = Steps.of(costs, weights, float(np.log10(np.median(spent))) if len(spent) else None)
    return curves


def ecdf(results: Results, choices: Choices) -> Drawing:
    known, unknown = _with_optimum(results)
    cells, unshared = _shared(traced := traced_cells(known))
    curves = target_steps(results, cells)
    if not any(len(steps.places) for steps in curves.values()):
        raise InputError("no run found a feasible point within 100 of the optimum, so no target is reached")
    last = max(1.0, *(max([*steps.places[-1:], steps.end or 0]) for steps in curves.values()))

    def finish(axes: Axes) -> Array:
        _, end = mark_counts(axes.xaxis, 10**last, choices.x_scale, 7)
        axes.set(xlabel="evaluations / variables", ylabel="share of targets reached")
        return np.linspace(1, end, 400) if choices.x_scale == "linear" else np.geomspace(1, end, 400)

    caption = [
        f"The share of runs and targets reached by a feasible point. The {len(TARGETS)} targets are errors from 100 to "
        "1e-8. A cross marks the median evaluations of the runs that missed one.",
        unknown,
        unshared,
        *left_out(known, traced, "traces"),
    ]
    title = counted(len(cells), "problem") if len(cells) > 1 else next(iter(cells))
    return _drawing(title, curves, choices, finish, caption)


def profile(results: Results, choices: Choices) -> Drawing:
    measurable(results, "evaluations")
    known, unknown = _with_optimum(results)
    cells, unshared = _shared(counted_cells := convergence.finished_cells(with_counts(known)))
    labels = list(next(iter(cells.values())))
    if len(labels) < 2:
        raise InputError("a performance profile needs two labels with runs on the same problems. Try --kind ecdf.")
    ratios = convergence.performance_ratios(
        [list(map(convergence.success_performance, by_label.values())) for by_label in cells.values()]
    )
    if np.isinf(ratios).all():
        raise InputError("no run succeeded on the problems that the labels share")
    weights = np.full(len(cells), 1 / len(cells))
    curves = {label: Steps.of(column, weights) for label, column in zip(labels, ratios.T, strict=True)}
    last = max(np.log10(2), np.log10(ratios[np.isfinite(ratios)].max())) * 1.08

    def finish(axes: Axes) -> Array:
        if last > 2:
            LogScale(0, int(last)).mark(axes.xaxis, 7)
        else:
            ticks = [1, 2, 5, 10, 20, 50, 100] if last > 0.8 else [1, 1.5, 2, 3, 4, 6]
            logarithmic(axes.xaxis, {tick: f"{tick:g}" for tick in ticks})
        axes.set(xlabel="cost / least cost", ylabel="share of problems")
        return np.logspace(0, last, 400)

    caption = [
        "The share of problems that a label solves within a factor of the least cost of any. The cost is the success "
        "performance: the mean evaluations of the successful runs, over the success rate.",
        unknown,
        unshared,
        *left_out(known, counted_cells, "the evaluations to success"),
    ]
    return _drawing(counted(len(cells), "problem"), curves, choices, finish, caption)
