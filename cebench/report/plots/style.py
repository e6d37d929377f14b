"""How figures look: the colours of algorithms, type, and logarithmic axes."""

import math
import textwrap
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axis import Axis, XAxis
from matplotlib.colors import LogNorm, Normalize
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path
from matplotlib.ticker import EngFormatter, MaxNLocator, NullLocator
from numpy.typing import ArrayLike

from cebench.analysis.convergence import Array
from cebench.report.tables.formats.text import printable

INK, FAINT, RULE = "#222222", "#666666", "#e6e6e6"
SIZE = 8
"""Of type, in points."""
_MOST_DECADES = 150
"""A logarithmic axis draws what lies beyond 10 to this power, or its inverse, at its end."""

SETTINGS: dict[Any, Any] = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "font.size": SIZE,
    "text.parse_math": False,  # a label's $ stays a $
    "text.color": INK,
    "axes.titlesize": SIZE,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
    "axes.titley": 1.0,
    "axes.labelsize": SIZE - 0.5,
    "axes.labelpad": 2,
    "axes.edgecolor": FAINT,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": RULE,
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.6,
    "legend.frameon": False,
    "legend.handlelength": 2.4,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.2,
    "legend.labelspacing": 0.35,
    "savefig.dpi": 300,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.fonttype": "none",
    "svg.hashsalt": "cebench",
    **{
        f"{axis}tick.{key}": value
        for axis in "xy"
        for key, value in {"labelsize": SIZE - 0.5, "major.size": 2.5, "major.width": 0.6, "major.pad": 2}.items()
    },
}

# Petroff's ten colours for readers with any colour vision (arXiv:2107.02270), strongest first.
COLOURS = (
    *("#3f90da", "#bd1f01", "#ffa90e", "#832db6", "#717581"),
    *("#e76300", "#a96b59", "#b9ac70", "#92dadd", "#94a4a2"),
)
_GREYS = (4, 9)
_DASHES = ("-", (0, (3.5, 1.3)), (0, (1, 1)), (0, (4, 1, 1, 1)))
_MARKERS = "osD^vP<>Xph"
_PLACES = (
    *("edea", "auto", "eaps", "genocop2", "scipy-slsqp", "edeg", "sr", "colshade", "smes", "alpha-simplex"),
    *("deb-ga", "scipy-de", "pymoo-de", "nlopt-isres", "hm", "single-penalty", "genocop1", "adaptive-normalization"),
    *("isres", "fsa", "aschea", "atmes", "nm-pso"),
)
"""A built-in algorithm's place fixes its look in every figure. Any other gets a free one that is not grey."""


@dataclass(frozen=True)
class Look:
    """No two of 220 places have the same colour, dashes and marker. A user may have `chosen` another colour."""

    place: int
    chosen: str = ""

    @property
    def colour(self) -> str:
        return self.chosen or COLOURS[self.place % len(COLOURS)]

    @property
    def line(self) -> dict[str, Any]:
        return {"color": self.colour, "linestyle": _DASHES[self.place // len(COLOURS) % len(_DASHES)]}

    @property
    def point(self) -> dict[str, Any]:
        marker = _MARKERS[self.place % len(_MARKERS)]
        return {"marker": marker, "markerfacecolor": self.colour, "markeredgecolor": INK, "markeredgewidth": 0.35}

    @property
    def hollow(self) -> dict[str, Any]:
        return self.point | {"markerfacecolor": "none", "markeredgecolor": self.colour, "markeredgewidth": 0.9}

    def handle(self, line: bool = True) -> Line2D:
        """For a legend."""
        return Line2D([], [], **(self.line if line else {"linestyle": ""}), **self.point)


def looks(series: Iterable[tuple[str, str]]) -> dict[str, Look]:
    """A look for each (name, algorithm). An algorithm's first name has its own; the others have the least used."""
    algorithms, places = dict(series), dict[str, int]()
    for name, algorithm in algorithms.items():
        if algorithm in _PLACES and _PLACES.index(algorithm) not in places.values():
            places[name] = _PLACES.index(algorithm)
    for name, algorithm in algorithms.items():
        if name not in places:
            taken, count = set(places.values()), len(COLOURS)
            start = _PLACES.index(algorithm) if algorithm in _PLACES else zlib.crc32(algorithm.encode()) % 6
            colours = [place % count for place in taken]
            barred = () if algorithm in _PLACES else _GREYS
            places[name] = min(
                (
                    place
                    for place in range(2 * len(taken) + count)
                    if place not in taken and place % count not in barred
                ),
                key=lambda place: (colours.count(place % count), place // count, (place - start) % count),
            )
    return {name: Look(places[name]) for name in algorithms}


def wrapped(text: str, characters: int = 24) -> str:
    """A user's text, on as many lines as it needs."""
    return "\n".join(textwrap.wrap(printable(text), characters, break_on_hyphens=False))


def inches(texts: Iterable[str]) -> float:
    """The width of the longest line."""
    font, lines = FontProperties(size=SIZE), {line for text in texts for line in text.split("\n")}
    return max((text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines), default=0) / 72


def line_height(texts: Iterable[str]) -> float:
    """The inches that the tallest of the texts needs in a column of them."""
    return 0.02 + 0.135 * max((text.count("\n") + 1 for text in texts), default=1)


def power(exponent: int) -> str:
    return {0: "1", 1: "10"}.get(exponent) or "10" + str(exponent).translate(
        str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    )


def logarithmic(axis: Axis, ticks: dict[float, str]) -> None:
    """Make an axis logarithmic, with these ticks alone."""
    if axis.get_scale() != "log":
        (axis.axes.set_xscale if isinstance(axis, XAxis) else axis.axes.set_yscale)("log")
    axis.set_ticks(list(ticks), list(ticks.values()))
    axis.set_minor_locator(NullLocator())


def mark_counts(axis: Axis, last: float, scale: str, most: int) -> tuple[float, float]:
    """Put ticks on an axis of evaluations that end at `last`, and give the limits for it."""
    if scale == "linear":
        axis.set_major_locator(MaxNLocator(most // 2, steps=[1, 2, 2.5, 5, 10]))
        axis.set_major_formatter(EngFormatter(sep=""))
        return 0.0, 1.04 * last
    decades = max(1.0, math.log10(last))
    LogScale(0, int(decades)).mark(axis, most if decades >= 2 else 2)
    return 1.0, 10 ** (1.04 * decades)


def _finite(values: Iterable[ArrayLike]) -> Array:
    numbers = np.concatenate([[math.inf], *map(np.ravel, values)])
    return numbers[np.isfinite(numbers)]


@dataclass(frozen=True)
class LogScale:
    """A logarithmic scale of whole decades, on which zero can have a place at the foot.

    Attributes:
        low: The exponent at its foot. Lesser values are drawn there.
        high: The exponent at its head.
        foot: What the foot's tick says, if not its power of ten.
        empty: Whether no value is finite, so that ticks would mean nothing.
    """

    low: int
    high: int
    foot: str = ""
    empty: bool = False

    @classmethod
    def of(cls, values: Iterable[ArrayLike], floor: float = 0.0) -> "LogScale":
        """The scale that holds the finite values. With a floor it ends there; without, zero gets a tick of its own."""
        numbers = _finite(values)
        above = np.log10(numbers[numbers > floor]).clip(-_MOST_DECADES, _MOST_DECADES)
        low, high = (math.floor(above.min()), math.ceil(above.max())) if len(above) else (0, 0)
        if len(above) == len(numbers):
            return cls(low, max(high, low + 1), empty=not len(numbers))
        if not floor:
            return cls(low - max(1, (high - low) // 4), high, "0")
        low = round(math.log10(floor))
        return cls(low, max(high, low + 2) if len(above) else low + 4, f"≤{power(low)}")

    def __call__(self, values: ArrayLike) -> Array:
        """The places of values; NaN, which is not drawn, for infinity."""
        numbers = np.asarray(values, float)
        return np.where(np.isfinite(numbers), numbers.clip(10.0**self.low, 10.0**self.high), math.nan)

    def ticks(self, most: int) -> dict[float, str]:
        """By their exponents."""
        step = math.ceil((self.high - self.low + 1) / most)
        if self.foot == "0":  # the gap above zero is no decade, so count from the head
            step = int((self.high - self.low) / (most - 0.3)) + 1
            above = [k for k in range(self.high, self.low, -step) if k - self.low >= 0.7 * step]
            return {self.low: "0"} | {k: power(k) for k in above}
        first = self.low if self.foot else math.ceil(self.low / step) * step
        exponents = range(first, self.high + 1, step)
        ticks = {float(k): power(k) for k in (exponents if len(exponents) > 1 else (self.low, self.high))}
        if self.high - self.low == 1 and most > 2:
            ticks[self.low + math.log10(3)] = "3" + f"×{power(self.low)}" * bool(self.low)
        return ticks | ({self.low: self.foot} if self.foot else {})

    def mark(self, axis: Axis, most: int = 5) -> tuple[float, float]:
        """Put ticks on an axis, and give the limits for it."""
        ticks, margin = {} if self.empty else self.ticks(most), 0.05 * (self.high - self.low)
        logarithmic(axis, {10.0**exponent: text for exponent, text in ticks.items()})
        return 10.0 ** (self.low - margin), 10.0 ** (self.high + margin)

    @staticmethod
    def beyond(start: float, end: float, share: float) -> float:
        """The place that lies that share of the way from start to end further on."""
        return float(10 ** np.clip(np.log10(end) + share * (np.log10(end) - np.log10(start)), -300, 300))

    def norm(self) -> Normalize:
        return LogNorm(10.0**self.low, 10.0**self.high)


@dataclass(frozen=True)
class LinearScale:
    """A scale for f itself, with the methods of a LogScale."""

    low: float
    high: float

    @classmethod
    def of(cls, values: Iterable[ArrayLike]) -> "LinearScale":
        """The scale that holds the finite values, widened if they are all but equal."""
        numbers = _finite(values)
        low, high = np.clip([numbers.min(), numbers.max()], -1e300, 1e300) if len(numbers) else (0.0, 0.0)
        size = max(abs(low), abs(high)) or 1.0
        margin = 0.0 if high - low > 1e-5 * size else 1e-3 * size
        return cls(low - margin, high + margin)

    def __call__(self, values: ArrayLike) -> Array:
        numbers = np.asarray(values, float)
        return np.where(np.isfinite(numbers), numbers.clip(-1e300, 1e300), math.nan)

    def mark(self, axis: Axis, most: int = 5) -> tuple[float, float]:
        """Put ticks on an axis, and give the limits for it. Long ticks side by side alternate between two lines."""
        margin = 0.08 * (self.high - self.low)
        low, high = self.low - margin, self.high + margin
        ticks = MaxNLocator(max(3, most - 1), steps=[1, 2, 5, 10]).tick_values(low, high)
        shown = {tick: f"{tick:.8g}".replace("-", "−") for tick in ticks if low <= tick <= high}
        crowded = isinstance(axis, XAxis) and inches(shown.values()) * len(shown) > 0.9
        axis.set_ticks(list(shown), ["\n" * (crowded and k % 2) + text for k, text in enumerate(shown.values())])
        return low, high

    @staticmethod
    def beyond(start: float, end: float, share: float) -> float:
        return end + share * (end - start)

    def norm(self) -> Normalize:
        return Normalize(self.low, self.high)


Scale: TypeAlias = LogScale | LinearScale


def scale_of_f(values: Iterable[ArrayLike]) -> Scale:
    """Logarithmic if the values are positive and span over two decades."""
    numbers = _finite(values)
    wide = len(numbers) and 0 < numbers.min() < numbers.max() / 100
    return LogScale.of([numbers]) if wide else LinearScale.of([numbers])
