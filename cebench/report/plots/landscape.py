"""A problem of two variables as a map: contours of f, the feasible region, the answers and Genocop II's path."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator

from cebench.analysis.convergence import Array
from cebench.analysis.selection import keep
from cebench.analysis.summary import Summary
from cebench.report.plots.canvas import Choices, Drawing, Panel, legible
from cebench.report.plots.landscape_grid import Terrain, check_answers, survey
from cebench.report.plots.measures import having, labels_in, left_out
from cebench.report.plots.style import FAINT, INK, SIZE, Look
from cebench.report.tables.entries import problem_name
from cebench.store.records import Results
from cebench.support.errors import InputError
from cebench.support.wording import listed

_REGION, _SLIVER, _EDGE, _CONTOUR = "#cfe8d5", "#5fbf80", "#2e7d4f", "#a8a8a8"
_START = {"marker": "*", "markersize": 8, "markerfacecolor": "white", "markeredgecolor": INK, "linestyle": ""}


def _path(summary: Summary) -> Array:
    """The iterates of the median run, if its method records them: shape (iterations, 2)."""
    try:
        points = np.array([step["x"] for step in summary.median_run().details["iterations"]], float)
    except (KeyError, TypeError, ValueError):
        return np.empty((0, 2))
    return points[np.isfinite(points).all(axis=1)] if points.shape[1:] == (2,) else np.empty((0, 2))


def _answers(summary: Summary, feasible: bool) -> Array:
    return np.array([run.x for run in summary.ranked if run.x and run.feasible == feasible], float).reshape(-1, 2)


def _levels(f: Array) -> list[float]:
    """Round values that part the picture into about equal areas, however steep f is in places."""
    finite = f[np.isfinite(f)]
    marks = np.unique(np.quantile(finite, np.linspace(0.04, 0.94, 8))) if len(finite) else finite
    if len(marks) < 2:
        return []
    units = 10 ** np.floor(np.log10(np.gradient(marks) / 1.5))
    return sorted({float(f"{round(mark / unit) * unit:.12g}") for mark, unit in zip(marks, units, strict=True)})


def _region(axes: Axes, terrain: Terrain) -> None:
    """The constraints, and the region within them. A sliver is filled with a colour that shows between its edges."""
    axes.grid(False)
    x, y, excess = terrain.excess()
    if not len(terrain.h) and len(terrain.g) and excess.min() < 0:
        axes.contourf(x, y, excess, [excess.min() - 1, 0], colors=[_REGION if np.mean(excess < 0) > 0.1 else _SLIVER])
    for constraints, width in ((terrain.g, 0.6), (terrain.h, 1.8)):
        for values in constraints:
            if np.any(values < 0) and np.any(values > 0):
                axes.contour(terrain.x, terrain.y, values, [0], colors=[_EDGE], linewidths=width)


def _inset(axes: Axes, terrain: Terrain, detail: Terrain, points: Array) -> Array:
    """Enlarge the feasible region in the corner that hides least. Gives points that cover the inset."""
    low, extent = np.array([terrain.x[0], terrain.y[0]]), np.array([np.ptp(terrain.x), np.ptp(terrain.y)])
    shares = (np.concatenate([points, np.repeat([[detail.x.mean(), detail.y.mean()]], 1000, axis=0)]) - low) / extent
    corners = np.array([(0.55, 0.55), (0.12, 0.55), (0.55, 0.1), (0.12, 0.1)])
    x, y = min(corners, key=lambda corner: np.sum(np.abs(shares - corner - 0.19).max(axis=1) < 0.28))
    inset = axes.inset_axes((x, y, 0.42, 0.42), xlim=detail.x[[0, -1]], ylim=detail.y[[0, -1]], zorder=3.2)
    _region(inset, detail)
    inset.spines[["top", "right"]].set_visible(True)
    inset.tick_params(labelsize=SIZE - 2, length=1.5, pad=1)
    inset.locator_params(nbins=3)
    axes.indicate_inset_zoom(inset, edgecolor=INK, linewidth=0.5, zorder=3.1)
    return low + extent * (np.array([x - 0.08, y - 0.06]) + np.mgrid[0:0.5:12j, 0:0.5:12j].reshape(2, -1).T)


def _panel(terrain: Terrain, cells: Mapping[str, Summary], looks: Mapping[str, Look], axes: Axes) -> None:
    _region(axes, terrain)
    taken = np.concatenate([_marked(summary) for summary in cells.values()])
    if terrain.detail:
        taken = np.concatenate([taken, _inset(axes, terrain, terrain.detail, taken)])
    if levels := _levels(terrain.f):
        lines = axes.contour(terrain.x, terrain.y, terrain.f, levels, colors=[_CONTOUR], linewidths=0.5, linestyles="-")
        texts = axes.clabel(
            lines, fmt=lambda f: f"{f:.8g}".replace("-", "−"), fontsize=SIZE - 2, colors=[FAINT], inline=False
        )
        _thin(axes, texts, terrain, taken)
    for position, (label, summary) in enumerate(cells.items()):
        look, path = looks[label], _path(summary)
        if len(path):
            axes.plot(*path.T, **look.line, linewidth=0.9, marker=".", markersize=4, clip_on=False, zorder=3.5)
            axes.plot(*path[0], **_START, clip_on=False, zorder=5)  # type: ignore[arg-type]
        size = 4.5 + min(2.5, 5 / len(cells)) * (len(cells) - 1 - position)  # so that equal answers all show
        for feasible, point in ((False, look.hollow), (True, look.point)):
            axes.plot(*_answers(summary, feasible).T, linestyle="", markersize=size, clip_on=False, zorder=4, **point)
    for line in axes.lines:
        line.set_in_layout(False)  # unclipped, so that an answer on a bound shows whole
    axes.set(xlim=terrain.x[[0, -1]], ylim=terrain.y[[0, -1]], xlabel="x₁", ylabel="x₂")
    axes.spines[["top", "right"]].set_visible(True)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))


def _marked(summary: Summary) -> Array:
    return np.concatenate([_answers(summary, True), _answers(summary, False), _path(summary)])


def _thin(axes: Axes, texts: list[Text], terrain: Terrain, points: Array) -> None:
    """Keep one name for each contour, clear of the edges, the points and the other names."""
    corner, extent = np.array([terrain.x[0], terrain.y[0]]), np.array([np.ptp(terrain.x), np.ptp(terrain.y)])
    taken, named = [(point, 0.02) for point in (points - corner) / extent], set()
    for text in texts:
        place, reach = (np.array(text.get_position()) - corner) / extent, 0.015 + 0.012 * len(text.get_text())
        crowded = any(np.hypot(*(place - other)) < reach + room for other, room in taken)
        if crowded or text.get_text() in named or np.abs(place - 0.5).max() > 0.5 - reach:
            text.set_visible(False)
        else:
            taken.append((place, reach))
            named.add(text.get_text())
            text.set_path_effects([withStroke(linewidth=2, foreground="white")])


def landscape(results: Results, choices: Choices) -> Drawing:
    infos = results.experiment.problems
    plane = [cell for cell in results.experiment.cells if len(infos[cell.problem].lower) == 2]
    if not plane:
        raise InputError("a landscape needs a problem of two variables, and these results have none")
    cells = having(keep(results, plane), "x", "answers")
    legible(labels_in(cells))
    assert choices.problem
    terrains, reasons = {}, []
    for name, by_label in cells.items():
        try:
            problem = choices.problem(name)
            check_answers(problem, infos[name], [summary.ranked[0] for summary in by_label.values()])
            points = np.concatenate([_marked(summary) for summary in by_label.values()])
            terrains[name] = survey(problem, None if choices.whole else points, choices.grid)
        except InputError as error:
            reasons.append(str(error))
    if not terrains:
        raise InputError(reasons[0])
    cells = {name: cells[name] for name in terrains}
    summaries = [summary for by_label in cells.values() for summary in by_label.values()]
    walkers = {summary.cell.label for summary in summaries if len(_path(summary))}
    legend: list[tuple[str, Artist]] = [
        (label, choices.looks[label].handle(line=label in walkers)) for label in labels_in(cells)
    ]
    keys: list[tuple[bool, str, Artist]] = [
        (bool(walkers), "start", Line2D([], [], **_START)),  # type: ignore[arg-type]
        (
            any(s.infeasible for s in summaries),
            "infeasible answer",
            Line2D([], [], ls="", marker="o", mfc="none", mec=INK),
        ),
        (any(len(t.g) and not len(t.h) for t in terrains.values()), "feasible", Patch(fc=_REGION, ec=_EDGE, lw=0.6)),
        (any(len(t.h) for t in terrains.values()), "h = 0", Line2D([], [], color=_EDGE, linewidth=1.8)),
    ]
    legend += [(text, handle) for shown, text, handle in keys if shown]
    panels = [
        Panel(problem_name(results, name), partial(_panel, terrain, cells[name], choices.looks))
        for name, terrain in terrains.items()
    ]
    caption = ["Contours of f in grey, the constraints in green, and each run's answer."]
    caption += ["A path joins the iterations of the median run."] * bool(walkers)
    zoomed = [name for name, terrain in terrains.items() if terrain.zoomed]
    caption += [
        f"Only the part of the box around the feasible region and the points is shown for {listed(zoomed)}."
    ] * bool(zoomed)
    caption += ["An inset enlarges the feasible region."] * any(terrain.detail for terrain in terrains.values())
    caption += left_out(keep(results, plane), cells, "x")
    return Drawing(panels, caption + [f"Left out: {reason}" for reason in reasons], legend, (2.35, 2.35))
