"""Lays the panels of a drawing out at a given width, under one legend, and renders it."""

import io
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.text import Text

from cebench.report.plots.style import SETTINGS, SIZE, Look, inches, line_height, wrapped
from cebench.support.errors import InputError

if TYPE_CHECKING:
    from cebench.core.problem import Problem

COLUMN, PAGE = 3.5, 7.2
"""The widths of one column of a paper and of two, in inches."""
MOST_PANELS, MOST_LABELS = 120, 60
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


@dataclass(frozen=True)
class Choices:
    """What a kind may be told besides the runs.

    Attributes:
        looks: For each label.
        alpha: The significance level.
        measure: "error", "f" or, for box and sweep, "evaluations".
        parameters: The swept keys to put on the axes.
        problem: Gives the problem of a name, for the landscape, or raises InputError.
        whole: Whether the landscape shows the whole box.
        grid: The points a side at which the landscape evaluates the problem.
        x_scale: "log" or "linear", for the evaluations.
        colours: The user's choices. `looks` has them already, but a sweep's lines are not labels.
    """

    looks: dict[str, Look]
    alpha: float = 0.05
    measure: str = "error"
    parameters: Sequence[str] = ()
    problem: Callable[[str], "Problem"] | None = None
    whole: bool = False
    grid: int | None = None
    x_scale: str = "log"
    colours: Sequence[str] = ()


@dataclass(frozen=True)
class Panel:
    title: str
    draw: Callable[[Axes], None]


@dataclass
class Drawing:
    """A figure before it has a width.

    Attributes:
        caption: What it shows and what it leaves out, in sentences.
        size: The least width of a panel, and its height, in inches.
        gutter: The width that a row of panels needs besides, for names.
    """

    panels: list[Panel]
    caption: list[str]
    legend: list[tuple[str, Artist]] = field(default_factory=list)
    size: tuple[float, float] = (1.7, 1.6)
    gutter: float = 0.0

    def __post_init__(self) -> None:
        if len(self.panels) > MOST_PANELS:
            raise InputError(f"that makes {len(self.panels)} panels, and {MOST_PANELS} fit. Choose with --problem.")


def legible(labels: Sequence[str]) -> None:
    if len(labels) > MOST_LABELS:
        raise InputError(f"{len(labels)} labels are too many to tell apart; {MOST_LABELS} fit. Choose with --label.")


def room(axes: Axes) -> float:
    """About how wide the axes will be, in inches."""
    spec, width = axes.get_subplotspec(), axes.figure.bbox.width / axes.figure.dpi
    return width / (spec.get_gridspec().ncols if spec else 1) - 0.75


@contextmanager
def styled() -> Iterator[None]:
    """Figures are made and rendered within this, whatever the user's matplotlibrc says."""
    with matplotlib.style.context(["default", SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `cebench plot` says so once
        yield


class StyledFigure(Figure):
    """A figure that is saved in cebench's style even outside `styled`, and that a notebook shows."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(SETTINGS):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(buffer := io.BytesIO(), format="png", dpi=150)
        return buffer.getvalue()


def add_legend(figure: Figure, entries: Sequence[tuple[str, Artist]]) -> float:
    """Put a legend at the top, in as few rows as the width allows. Gives its height."""
    if not entries:
        return 0.0
    texts = [wrapped(text, 34) for text, _ in entries]
    widths = [inches([text]) + 4.1 * SIZE / 72 for text in texts]
    for rows in range(1, len(texts) + 1):
        columns = math.ceil(len(texts) / rows)
        short, longer = divmod(len(texts), columns)  # matplotlib fills columns as numpy's array_split does
        starts = [k * short + min(k, longer) for k in range(columns + 1)]
        if sum(max(widths[starts[k] : starts[k + 1]]) for k in range(columns)) <= figure.get_figwidth():
            break
    handles = [handle for _, handle in entries]
    legend = figure.legend(handles, ["-"] * len(texts), loc="outside upper center", ncols=columns, borderaxespad=0.1)
    for shown, text in zip(legend.get_texts(), texts, strict=True):
        shown.set_text(text)  # given to legend(), one that starts with _ might be dropped
    return rows * line_height(texts) + 0.1


def compose(drawing: Drawing, width: float | None = None) -> Figure:
    """By default as wide as a column, or as a page if a column would take more than two rows of panels."""
    count, (least, height) = len(drawing.panels), drawing.size

    def fitting(width: float) -> int:
        return max(1, min(count, int((width - drawing.gutter) / least)))

    width = max(width or (COLUMN if count <= 2 * fitting(COLUMN) else PAGE), least + drawing.gutter)
    rows = math.ceil(count / fitting(width))
    columns = math.ceil(count / rows)
    height = max(height, min(1.5 * height, 0.7 * (width - drawing.gutter) / columns)) if not drawing.gutter else height
    figure = StyledFigure((width, rows * height), layout="constrained")
    figure.set_figheight(rows * height + add_legend(figure, drawing.legend))
    grid = figure.add_gridspec(rows, columns, wspace=0.02 * columns)
    for position, panel in enumerate(drawing.panels):
        axes = figure.add_subplot(grid[position])
        axes.set_title(wrapped(panel.title, int(13 * ((width - drawing.gutter) / columns - 0.3))))
        panel.draw(axes)
    return figure


def missing_characters(figure: Figure) -> str:
    """Those of a figure's characters that its font does not have."""
    known = get_font(findfont(FontProperties())).get_charmap()
    used = {character for text in figure.findobj(Text) for character in text.get_text().replace("\n", "")}
    return "".join(sorted(character for character in used if ord(character) not in known))


def render(figure: Figure, form: str) -> bytes:
    """The same figure gives the same bytes."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format=form, metadata=_UNDATED.get(form))
    return buffer.getvalue()
