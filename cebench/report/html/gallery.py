"""The figures of the page. Each panel is a picture of its own, so that the browser can fit them to any width."""

import base64
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from matplotlib.artist import Artist
from matplotlib.figure import Figure

from cebench.report.plots.canvas import COLUMN, Choices, Drawing, compose, render, styled
from cebench.report.plots.kinds import KINDS
from cebench.store.records import Results
from cebench.support.errors import InputError

CROWD = 12
"""With more labels than this, a figure of one panel is an inch wider."""
_PIXELS = 96
"""To the inch."""


@dataclass(frozen=True)
class Picture:
    name: str
    address: str
    width: int
    height: int


@dataclass(frozen=True)
class Exhibit:
    """`options` are those of `cebench plot` that draw it."""

    title: str
    options: list[str]
    caption: str
    legend: list[Picture]
    pictures: list[Picture]


def _picture(name: str, figure: Figure) -> Picture:
    """An SVG as a data address, with places to a hundredth of a point and no indentation."""

    def shorter(tag: re.Match[str]) -> str:
        return re.sub(r"(\.\d\d)\d+", r"\1", " ".join(tag[0].split()))

    svg = re.sub(r"(?s).*?(<svg.*?>)\s*<metadata>.*?</metadata>", r"\1", render(figure, "svg").decode(), count=1)
    svg = re.sub(r"<(?:path|use) [^>]*>", shorter, re.sub(r">\n\s*<", "><", svg))
    width, height = (round(side * _PIXELS) for side in figure.get_size_inches())
    return Picture(name, f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}", width, height)


def _swatch(name: str, handle: Artist) -> Picture:
    figure = Figure((0.3, 0.16))
    figure.legend([handle], [""], loc="center", borderpad=0, borderaxespad=0, handletextpad=0)
    return _picture(name, figure)


def _exhibit(title: str, options: list[str], drawing: Drawing, crowded: bool) -> Exhibit:
    alone = len(drawing.panels) == 1
    width = max(COLUMN + crowded if alone else 0, drawing.size[0] + drawing.gutter + 0.2)
    pictures = [
        _picture(panel.title, compose(replace(drawing, panels=[panel], legend=[]), width)) for panel in drawing.panels
    ]
    return Exhibit(title, options, " ".join(drawing.caption), [_swatch(*entry) for entry in drawing.legend], pictures)


def _wanted(results: Results, choices: Choices) -> Iterator[tuple[str, str, Choices]]:
    by_evaluations = replace(choices, measure="evaluations")
    yield "Targets reached", "ecdf", choices
    yield "Performance profile", "profile", choices
    yield "Critical difference", "critical-difference", choices
    for keys in dict.fromkeys(tuple(cell.swept[:2]) for cell in results.experiment.cells if cell.swept):
        yield f"Error by {' and '.join(keys)}", "sweep", replace(choices, parameters=keys)
    yield "Convergence", "convergence", choices
    yield "Answers", "box", choices
    yield "Evaluations to success", "box", by_evaluations
    yield "Landscapes", "landscape", choices


def gallery(results: Results, choices: Choices) -> tuple[list[Exhibit], dict[str, str]]:
    """The figures that the runs allow, and for each other one the reason."""
    exhibits, reasons = [], {}
    with styled():
        for title, kind, chosen in _wanted(results, choices):
            options = ["--kind", kind, *(word for key in chosen.parameters for word in ("--parameter", key))]
            options += ["--measure", chosen.measure] * (chosen.measure != "error")
            options += ["--alpha", f"{chosen.alpha:g}"] * (kind == "critical-difference" and chosen.alpha != 0.05)
            try:
                exhibits.append(_exhibit(title, options, KINDS[kind](results, chosen), len(choices.looks) > CROWD))
            except InputError as error:
                reasons[title] = str(error)
    return exhibits, reasons
