"""The spread of the runs' outcomes: a box for each problem and label."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Rectangle

from cebench.analysis.convergence import goal_of, quantiles
from cebench.report.plots.canvas import MOST_LABELS, Choices, Drawing, Panel, legible, room
from cebench.report.plots.measures import VIOLATION, Cells, Measure, labels_in, measurable, measure
from cebench.report.plots.style import FAINT, SIZE, LogScale, Look, inches, line_height, wrapped
from cebench.report.tables.entries import problem_name
from cebench.store.records import Results


def _printed(axes: Axes, places: Mapping[str, float], row: int, look: Look) -> None:
    ends = [places[name] for name in ("best", "worst") if name in places]
    axes.plot(ends, [row] * len(ends), color=look.colour, linewidth=0.9, linestyle=":", marker="|")
    for name, point in (("mean", look.hollow), ("median", look.point)):
        if name in places:
            axes.plot(places[name], row, **point)


def _panel(shown: Measure, looks: Mapping[str, Look], axes: Axes) -> None:
    finite = {label: shown.sign * values[np.isfinite(values)] for label, values in shown.values.items()}
    place, narrow = shown.scale(finite.values()), room(axes) - inches(map(wrapped, looks)) < 2
    left, right = place.mark(axes.xaxis, (3 if isinstance(place, LogScale) and place.foot else 4) if narrow else 6)
    lacking = {label: len(shown.values[label]) - len(values) for label, values in finite.items()}
    right = place.beyond(left, right, (0.12 + 0.09 * len(str(max(lacking.values())))) * any(lacking.values()))
    for row, (label, look) in enumerate(looks.items()):
        if lacking.get(label):
            axes.text(right, row, f"{lacking[label]}✗", ha="right", va="center_baseline", color=FAINT, size=SIZE - 1)
        if label in shown.printed:
            _printed(axes, dict(zip(shown.printed[label], place(finite[label]), strict=True)), row, look)
        elif len(finite.get(label, ())):
            least, low, median, high, most = place(quantiles(finite[label], (0, 0.25, 0.5, 0.75, 1)))
            whiskers = [least, low, np.nan, high, most]
            axes.plot(whiskers, [row] * 5, color=look.colour, linewidth=0.9, marker="|", markevery=[0, 4])
            pale = to_rgba(look.colour, 0.4)
            axes.add_artist(Rectangle((low, row - 0.3), high - low, 0.6, linewidth=0.7, fc=pale, ec=look.colour))
            axes.plot(median, row, **look.point)
    first = (spec := axes.get_subplotspec()) is None or spec.is_first_col()
    names = list(map(wrapped, looks)) if first else []
    axes.set_yticks(range(len(names)), names)
    for row in range(0, len(looks), 2) if len(looks) > 3 else ():
        axes.axhspan(row - 0.5, row + 0.5, color="#f5f5f5", linewidth=0, zorder=0)
    axes.set(xlim=(left, right), ylim=(len(looks) - 0.4, -0.6), xlabel=shown.name)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")


def _measures(results: Results, cells: Cells, name: str) -> dict[str, Measure]:
    """By the title of its panel. Rows are labels; but a label alone gets one panel, with a row for each problem."""
    labels = labels_in(cells)
    measures = {
        problem_name(results, problem): measure(name, by_label, goal_of(results, problem, name))
        for problem, by_label in cells.items()
    }
    alike = [shown for shown in measures.values() if shown.name != VIOLATION]
    if len(labels) > 1 or any(shown.printed for shown in alike):
        return measures
    if not 1 < len(measures) <= MOST_LABELS or not alike or any(one.name == "f" for one in alike):
        return measures
    rows = {
        title: shown.values[labels[0]] + (np.inf if shown.name == VIOLATION else 0) for title, shown in measures.items()
    }
    return {labels[0]: replace(alike[0], values=rows)}


def box(results: Results, choices: Choices) -> Drawing:
    cells, left_out = measurable(results, choices.measure)
    legible(labels := labels_in(cells))
    measures = _measures(results, cells, choices.measure)
    looks = {label: choices.looks[label] for label in labels}
    if len(measures) < len(cells):
        looks = dict.fromkeys(measures[labels[0]].values, choices.looks[labels[0]])
    panels = [Panel(title, partial(_panel, shown, looks)) for title, shown in measures.items()]
    lacking = {shown.lacking for shown in measures.values() for row in shown.values.values() if np.isinf(row).any()}
    what = "The evaluations to success" if choices.measure == "evaluations" else "The runs' answers"
    caption = [f"{what}: the median, a box between the quartiles, and whiskers to the best and the worst."]
    caption += [f"✗ counts the {word} runs, which a box leaves out." for word in lacking]
    if any(shown.printed for shown in measures.values()):
        caption.append(
            "A printed label has a dotted line from its best to its worst, and a hollow marker for its mean. It is "
            "only as exact as its digits."
        )
    names = list(map(wrapped, looks))
    height = 0.8 + max(1.5, len(names)) * line_height(names)
    return Drawing(panels, caption + left_out, size=(1.45, height), gutter=inches(names) + 0.1)
