"""Mean ranks, with a bar beside each group of labels that the post-hoc test cannot tell apart.

Demšar's diagram is turned so that each label has a row, which keeps twenty of them legible in one column.
"""

from collections.abc import Mapping
from functools import partial
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from cebench.analysis.significance import Ranking, friedman
from cebench.analysis.summary import summaries_of
from cebench.report.plots.canvas import Choices, Drawing, Panel, legible
from cebench.report.plots.style import FAINT, INK, SIZE, Look, inches, line_height, wrapped
from cebench.report.tables.marks import ranking_notes
from cebench.store.records import Results
from cebench.support.errors import InputError
from cebench.support.wording import counted


def _panel(ranking: Ranking, alpha: float, looks: Mapping[str, Look], axes: Axes) -> None:
    ranks, count = ranking.mean_ranks, len(ranking.mean_ranks)
    rows = {label: row for row, label in enumerate(ranks)}
    for label, rank in ranks.items():
        axes.plot(rank, rows[label], markersize=5, **looks[label].point)
        side = 1 if rank - 1 <= 0.8 * (count - 1) else -1
        place: dict[str, Any] = {
            "textcoords": "offset points",
            "ha": "left" if side > 0 else "right",
            "va": "center_baseline",
        }
        axes.annotate(f"{rank:.2f}", (rank, rows[label]), (5 * side, 0), size=SIZE - 1, color=FAINT, **place)
    groups = [group for group in ranking.groups(alpha) if len(group) > 1]
    for position, group in enumerate(groups):
        x, ends = 1.04 + position * min(0.035, 0.3 / len(groups)), [rows[group[0]] - 0.2, rows[group[-1]] + 0.2]
        axes.plot([x, x], ends, color=INK, linewidth=1.8, transform=axes.get_yaxis_transform(), clip_on=False)
    names, top = {row: wrapped(label) for label, row in rows.items()}, -0.7
    if count > 2 and (difference := ranking.critical_difference(alpha)) <= count - 1:
        names[-1], top = f"CD = {difference:.2f}", -1.7
        axes.plot([1, 1 + difference], [-1, -1], color=INK, marker="|", markersize=5, markeredgewidth=1.2)
    margin = 0.05 * (count - 1)
    ticks = [tick for tick in MaxNLocator(5, integer=True).tick_values(1, count) if 1 + 2 * margin < tick <= count]
    axes.set_yticks(list(names), list(names.values()))
    axes.set(xticks=[1, *ticks], xlim=(1 - margin, count + margin), ylim=(count - 0.3, top), xlabel="mean rank")
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")


def critical_difference(results: Results, choices: Choices) -> Drawing:
    ranking = friedman(summaries_of(results))
    if ranking.p is None:
        raise InputError("a critical-difference diagram needs two labels with runs on the same two problems or more")
    legible(list(ranking.mean_ranks))
    names = list(map(wrapped, ranking.mean_ranks))
    panel = Panel(
        f"{counted(len(ranking.block.problems), 'problem')}, α = {choices.alpha:g}",
        partial(_panel, ranking, choices.alpha, choices.looks),
    )
    caption = [
        "A bar at the right joins labels that do not differ significantly.",
        *ranking_notes(ranking, choices.alpha),
        *["That allows for all pairs, so it is stricter than a Holm p against one label."] * (len(names) > 2),
    ]
    return Drawing([panel], caption, size=(1.9, 0.8 + (len(names) + 1) * line_height(names)), gutter=inches(names))
