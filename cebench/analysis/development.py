"""The problems on which we chose some of a method's settings. Its results there flatter it."""

import re
from collections.abc import Iterable

from cebench.store.imported import source_of
from cebench.store.records import Cell

_CEC_2006 = r"g\d\d"
_EAPS_PAPER = "p1|tp[34568]|g(01|04|07|09|10)"
_DESIGNS = "welded-beam|pressure-vessel|spring|speed-reducer|three-bar-truss|gear-train"
_DEVELOPED_ON = {
    "auto": rf"{_CEC_2006}|{_DESIGNS}|rc\d\d|cec2017-c\d\d-d30(-i\d+)?|coco-f\d\d-d10-i[1-5]",
    "eaps": _EAPS_PAPER,
    "single-penalty": _EAPS_PAPER,
    "adaptive-normalization": _EAPS_PAPER,
    "deb-ga": "tp[38]|g0[17]",
    "hm": "tp[48]|g(07|10)",
    "edeg": _CEC_2006,
    "genocop1": r"genocop-\w+|g06",
    "genocop2": r"genocop-\w+|g06",
}
_SETTINGS_TRIED = {"eaps": 400}


def development_note(cells: Iterable[Cell]) -> str:
    """A sentence on the methods that these cells run on problems that they were developed on; empty if none."""
    names = dict.fromkeys(
        cell.algorithm
        for cell in cells
        if not source_of(cell) or cell.params  # another tool's method may have the name of one of ours
        if cell.algorithm in _DEVELOPED_ON and re.fullmatch(_DEVELOPED_ON[cell.algorithm], cell.problem)
    )
    methods = [f"{name} (about {_SETTINGS_TRIED[name]} tried)" if name in _SETTINGS_TRIED else name for name in names]
    return f"Some settings were chosen on problems shown here: {', '.join(methods)}." if methods else ""
