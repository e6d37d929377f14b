"""The figure of `cebench plot`, for any mix of folders and files."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from matplotlib.figure import Figure

from cebench.analysis.foreign import with_marked_labels
from cebench.analysis.selection import select
from cebench.analysis.sources import gather, is_file, warn_if_unequal
from cebench.analysis.summary import summaries_of
from cebench.report.plots.canvas import Choices, compose, styled
from cebench.report.plots.colours import recoloured
from cebench.report.plots.kinds import KINDS, looks_of
from cebench.report.tables.entries import general_notes
from cebench.store.records import Results
from cebench.support.errors import InputError, suggestion, warn

MEASURES, X_SCALES = ("error", "f", "evaluations"), ("log", "linear")


def _check(kind: str, choices: Choices) -> None:
    for what, name, known in (
        ("kind", kind, KINDS),
        ("measure", choices.measure, MEASURES),
        ("x scale", choices.x_scale, X_SCALES),
    ):
        if name not in known:
            raise InputError(f"unknown {what} '{name}'. {suggestion(name, known)}")
    if not 0 < choices.alpha < 1:
        raise InputError(f"alpha must lie between 0 and 1, not {choices.alpha:g}")
    if choices.measure == "f" and kind not in ("convergence", "box", "sweep"):
        warn(f"only convergence, box and sweep can show f, and this is {kind}.")
    if choices.x_scale == "linear" and kind not in ("convergence", "ecdf"):
        warn(f"only convergence and ecdf have a choice of x scale, and this is {kind}.")


def figure_of(
    sources: Mapping[str, Results],
    kind: str | None,
    choices: Choices,
    chosen: tuple[Sequence[str], Sequence[str]] = ((), ()),
    width: float | None = None,
) -> tuple[Figure, str]:
    """The figure and its caption, for the `chosen` problems and labels. Files alone get a box plot by default."""
    kind = kind or ("box" if all(map(is_file, sources.values())) else "convergence")
    _check(kind, choices)
    joined, warnings = gather(sources)
    results = select(joined, *chosen)
    warn_if_unequal(results, warnings)
    looks = recoloured(looks_of(with_marked_labels(joined)), choices.colours if kind != "sweep" else ())
    with styled():
        drawing = KINDS[kind](with_marked_labels(results), replace(choices, looks=looks))
        figure = compose(drawing, width)
    notes = general_notes(results, list(summaries_of(results).values()), brackets=False)
    return figure, " ".join(drawing.caption + notes)
