"""An outcome against swept parameters: a line for one, a heat map for two."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.collections import QuadMesh
from matplotlib.lines import Line2D
from matplotlib.transforms import offset_copy

from cebench.analysis.convergence import Array, goal_of, quantiles
from cebench.analysis.selection import keep, require
from cebench.report.plots.canvas import PAGE, Choices, Drawing, Panel, legible, room
from cebench.report.plots.colours import recoloured
from cebench.report.plots.measures import Measure, left_out, measurable, measure, unknown_optima
from cebench.report.plots.style import (
    FAINT,
    INK,
    SIZE,
    LinearScale,
    LogScale,
    Look,
    inches,
    logarithmic,
    looks,
    wrapped,
)
from cebench.report.tables.entries import problem_name
from cebench.store.records import Cell, Results
from cebench.support.errors import InputError

Setting: TypeAlias = float | str
Points: TypeAlias = dict[tuple[Setting, ...], str]
"""For the values of the keys on the axes, the label that has them."""

_LEAST_TYPE, _SQUARE = 4.5, 0.42
"""The smallest type, in points, for a heat map's values, and the inches that a square needs for them."""
_CROSS: dict[str, Any] = {"marker": "x", "linestyle": "", "markeredgewidth": 1.0}


def _setting(cell: Cell, key: str) -> Setting:
    value = cell.params[key] if key in cell.params else getattr(cell, key, None)
    if value is None:  # a key of the run that a cell does not record, such as time_limit
        return cell.label.partition(f" {key}=")[2].partition(" ")[0]
    if isinstance(value, int | float | str) and not isinstance(value, bool):
        return value
    return json.dumps(value, ensure_ascii=False).replace('"', "")


def _shown(setting: Setting) -> str:
    return wrapped(setting, 14) if isinstance(setting, str) else f"{setting:g}"


def _series(cell: Cell, keys: Sequence[str]) -> str:
    """The label without the keys that are on the axes."""
    stem = cell.label.rpartition(f" {cell.swept[0]}=")[0] or cell.algorithm
    return " ".join([stem, *(f"{key}={_shown(_setting(cell, key))}" for key in cell.swept if key not in keys)])


@dataclass(frozen=True)
class _Ruler:
    """The places of a key's values along an axis: to scale, on a log scale if they span much, or evenly."""

    places: dict[Setting, float]
    log: bool = False

    @classmethod
    def of(cls, values: Sequence[Setting], even: bool = False) -> "_Ruler":
        distinct = list(dict.fromkeys(values))
        numbers = sorted(value for value in distinct if not isinstance(value, str))
        if len(numbers) < len(distinct):
            return cls({value: k for k, value in enumerate(distinct)})
        positive = [number for number in numbers if number > 0]
        spread = bool(positive) and positive[-1] >= 20 * positive[0]
        if even or (spread and numbers != positive):
            return cls({value: k for k, value in enumerate(numbers)})
        return cls({value: value for value in numbers}, spread)

    def mark(self, axis: Axis, length: float) -> None:
        """A tick for each value, named where `length` inches allow. Words all have to be named, so they are turned."""
        places, texts = list(self.places.values()), list(map(_shown, self.places))
        along = np.log10(places) if self.log else places
        needed = (inches(texts) + 0.04 if isinstance(axis, XAxis) else 0.13) / length * (along[-1] - along[0])
        if any(isinstance(value, str) for value in self.places):
            axis.set_ticks(places, texts, rotation=90 * (isinstance(axis, XAxis) and needed > 1))
            return
        last = -np.inf
        for k, place in enumerate(along):
            texts[k], last = (texts[k], place) if place - last >= needed else ("", last)
        if self.log:
            logarithmic(axis, dict(zip(places, texts, strict=True)))
        else:
            axis.set_ticks(places, texts)


def _lines(key: str, series: Mapping[str, Points], shown: Measure, look_of: Mapping[str, Look], axes: Axes) -> None:
    ruler = _Ruler.of([value for points in series.values() for (value,) in points])
    labels = [label for points in series.values() for label in points.values()]
    quartiles = {label: shown.sign * quantiles(shown.values[label]) for label in labels}
    scale = shown.scale(quartiles.values())
    bottom, top = scale.mark(axes.yaxis)
    worst = top if shown.sign > 0 else bottom
    for position, (name, points) in enumerate(series.items()):
        look, settings = look_of[name], [value for value in ruler.places if (value,) in points]
        x = np.array([ruler.places[value] for value in settings])
        low, median, high = scale([quartiles[points[(value,)]] for value in settings]).T
        lacking = np.isnan(median)
        axes.fill_between(x, low, np.nan_to_num(high, nan=worst), ~lacking, color=look.colour, alpha=0.2, linewidth=0)
        axes.plot(x, median, markersize=3.4, **look.line, **look.point)
        shift = (position - (len(series) - 1) / 2) * min(4, 12 / len(series))
        apart = offset_copy(axes.transData, axes.figure.figure, shift, 0, "points")
        axes.plot(x[lacking], [worst] * lacking.sum(), color=look.colour, transform=apart, **_CROSS)
    ruler.mark(axes.xaxis, room(axes))
    first, last = min(ruler.places.values()), max(ruler.places.values())
    further, alone = (LogScale if ruler.log else LinearScale).beyond, first == last
    axes.set_xlim(further(last, first, 0.08) - alone, further(first, last, 0.08) + alone)
    axes.set(xlabel=wrapped(key), ylabel=shown.name.replace(" to success", "").replace("; ", "\n"))
    beyond = scale.beyond(bottom if shown.sign > 0 else top, worst, 0.06)
    axes.set_ylim(min(bottom, beyond), max(top, beyond))


def _value_texts(values: Array, shown: Measure) -> list[str]:
    """Two digits; for f itself, up to six if fewer would show little of its differences."""
    if shown.name == "f":
        digits = next((k for k in range(3, 6) if 2 * len({f"{v:.{k}g}" for v in values}) > len({*values})), 6)
        return [f"{value:.{digits}g}".replace("-", "−") for value in values]
    texts = (f"{value:.2g}" if value == 0 or 0.01 <= value < 99.5 else f"{value:.1e}" for value in values)
    floor = [
        f"≤{shown.floor:.0e}" if 0 < shown.floor >= value else text for value, text in zip(values, texts, strict=True)
    ]
    return [re.sub(r"e\+?(-?)0*", r"e\1", text).replace("-", "−") for text in floor]


def _write_values(axes: Axes, mesh: QuadMesh, medians: Array, shown: Measure) -> None:
    rows, columns = np.nonzero(np.isfinite(medians))
    texts = _value_texts(values := medians[rows, columns], shown)
    fitting = min(0.9 * (room(axes) - 0.65) / medians.shape[1] / (inches(texts) or 1), 9 / len(medians))
    if (size := min(SIZE - 1.5, SIZE * fitting)) < _LEAST_TYPE:
        return
    shades = mesh.to_rgba(shown.scale([medians])(values))
    for row, column, text, shade in zip(rows.tolist(), columns.tolist(), texts, shades, strict=True):
        colour = "black" if np.dot(shade[:3], (0.3, 0.59, 0.11)) > 0.5 else "white"
        axes.text(column, row, text, ha="center", va="center", size=size, color=colour, in_layout=False)


def _heat_map(keys: Sequence[str], points: Points, shown: Measure, axes: Axes) -> None:
    across, up = (_Ruler.of(values, even=True) for values in zip(*points, strict=True))
    medians: Array = np.full((len(up.places), len(across.places)), np.nan)
    for (x, y), label in points.items():
        medians[int(up.places[y]), int(across.places[x])] = shown.sign * quantiles(shown.values[label])[1]
    scale, shades = shown.scale([medians]), "viridis_r" if shown.sign > 0 else "viridis"
    edges = [np.arange(size + 1) - 0.5 for size in reversed(medians.shape)]
    colours = {"cmap": shades, "norm": scale.norm(), "edgecolors": "white", "linewidth": 0.5}
    axes.grid(False)
    mesh = axes.pcolormesh(*edges, scale(medians), **colours)  # type: ignore[arg-type]
    axes.plot(*np.nonzero(np.isinf(medians))[::-1], color=FAINT, **_CROSS)
    _write_values(axes, mesh, medians, shown)
    bar = axes.figure.colorbar(mesh, cax=axes.inset_axes((1.04, 0, 0.05, 1)), label=shown.name)
    scale.mark(bar.ax.yaxis)
    bar.outline.set_visible(False)  # type: ignore[operator]
    across.mark(axes.xaxis, (room(axes) - 0.5) * (1 - 1 / max(2, len(across.places))))
    up.mark(axes.yaxis, 1.2)
    axes.set(xlabel=wrapped(keys[0]), ylabel=wrapped(keys[1]))


def sweep(results: Results, choices: Choices) -> Drawing:
    swept = dict.fromkeys(key for cell in results.experiment.cells for key in cell.swept)
    if not swept:
        raise InputError("these results sweep no parameter. A list in a config, such as F: [0.5, 0.7], makes a sweep.")
    require("swept parameter", wanted := list(dict.fromkeys(choices.parameters)), swept)
    chosen = [cell for cell in results.experiment.cells if cell.swept and set(wanted) <= set(cell.swept)]
    if len(wanted) > 2 or not chosen:
        raise InputError("--parameter takes one swept key, or two that one entry sweeps together")
    cells, caption = measurable(keep(results, chosen), choices.measure)
    groups: dict[tuple[str, ...], dict[str, dict[str, Points]]] = {}  # by the axes' keys, problem and series
    lines = {}
    for problem, by_label in cells.items():
        for label, summary in by_label.items():
            cell = summary.cell
            keys = tuple(wanted or cell.swept[:2])
            points = groups.setdefault(keys, {}).setdefault(problem, {}).setdefault(_series(cell, keys), {})
            points[tuple(_setting(cell, key) for key in keys)] = label
            if len(keys) == 1:
                lines[_series(cell, keys)] = cell.algorithm
    legible(list(lines))
    goals = {problem: goal_of(results, problem, choices.measure) for problem in cells}
    measures = {problem: measure(choices.measure, cells[problem], goal) for problem, goal in goals.items()}
    look_of, panels = recoloured(looks(lines.items()), choices.colours), []
    for keys, by_problem in groups.items():
        for problem, series in by_problem.items():
            title, shown = problem_name(results, problem), measures[problem]
            if len(keys) == 1:
                panels.append(Panel(title, partial(_lines, keys[0], series, shown, look_of)))
            else:
                panels += [Panel(f"{title}: {name}", partial(_heat_map, keys, p, shown)) for name, p in series.items()]
    legend: list[tuple[str, Artist]] = [(name, look.handle()) for name, look in look_of.items()]
    medians = [(quantiles(values)[1], shown.lacking) for shown in measures.values() for values in shown.values.values()]
    for word in {word for median, word in medians if np.isinf(median)}:
        legend.append((f"median {word}", Line2D([], [], color=INK, **_CROSS)))
    outcome = "error" if any(goal.known for goal in goals.values()) else "f"
    what = "evaluations to success" if choices.measure == "evaluations" else f"{outcome} of the answers"
    caption = [f"The median {what}{', with a band between the quartiles' * bool(lines)}.", *caption]
    caption += unknown_optima(results, cells, choices.measure) + left_out(results, cells, "a sweep")
    maps = [
        p for keys, by_problem in groups.items() if len(keys) == 2 for one in by_problem.values() for p in one.values()
    ]
    across = max((len({x for x, _ in points}) for points in maps), default=0)
    size = (min(PAGE, max(2.35, 1.4 + _SQUARE * across)), 1.9) if maps else (1.7, 1.3)
    return Drawing(panels, caption, legend, size)
