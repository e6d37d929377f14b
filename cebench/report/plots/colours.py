"""The colours that a user chooses in place of the usual ones."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import get_named_colors_mapping, is_color_like, to_hex

from cebench.analysis.foreign import marked
from cebench.report.plots.style import Look
from cebench.support.errors import InputError, suggestion

_MOST_DISTINCT = 20
"""A colour map with more colours than this is a gradient."""


def _colour(name: str) -> str:
    if not is_color_like(name := name.strip()):
        advice = suggestion(name, [*get_named_colors_mapping(), *colormaps])
        raise InputError(f"'{name}' is not a colour, such as red or #1f77b4, nor a palette, such as Dark2. {advice}")
    return to_hex(name)


def _palette(text: str, count: int) -> list[str]:
    """From colours with commas between them, or from the name of one of matplotlib's colour maps."""
    if text not in colormaps or is_color_like(text):
        return list(map(_colour, text.split(",")))
    shades = colormaps[text]
    return list(map(to_hex, shades(range(shades.N) if shades.N <= _MOST_DISTINCT else np.linspace(0, 0.85, count))))


def recoloured(looks: Mapping[str, Look], choices: Sequence[str]) -> dict[str, Look]:
    """Each choice is LABEL=COLOUR, or else adds to a palette that the other labels take in their order."""
    chosen, palette = {}, []
    for name, equals, colour in (choice.rpartition("=") for choice in choices):
        if not equals:
            palette += _palette(colour, len(looks))
        elif label := next((marked(name, s) for s in ("", "imported", "printed") if marked(name, s) in looks), None):
            chosen[label] = _colour(colour)
        else:
            raise InputError(f"there is no label '{name}' to colour. {suggestion(name, looks)}")
    chosen |= zip([label for label in looks if label not in chosen], cycle(palette))
    return {label: replace(look, chosen=chosen.get(label, "")) for label, look in looks.items()}
