"""The entries that layouts are made of: computed figures, printed figures, and the two side by side."""

import math
from collections.abc import Sequence

from cebench.analysis.development import development_note
from cebench.analysis.foreign import foreign_notes
from cebench.analysis.optimum import beaten_optima
from cebench.analysis.published import PrintedValue
from cebench.analysis.summary import STATISTICS, Summary
from cebench.report.tables.model import Column, TableEntry
from cebench.report.tables.notation import Notation
from cebench.store.imported import source_of
from cebench.store.records import Results
from cebench.support.wording import listed

NONE = "-"
_FORMATS = {"std": ".3e", "violation": ".3e", "seconds": ".3f"}


def number(value: float | None, statistic: str = "best", like: str = "") -> str:
    """A value with the digits of the printed figure `like`, or else with the usual ones for its statistic."""
    if value is None:
        return NONE
    if value == 0 and statistic in ("std", "violation"):
        return "0"
    if like == "0":
        return f"{value:.1e}"
    if like:
        mantissa, exponent, _ = like.lower().partition("e")
        decimals = len(mantissa.partition(".")[2])
        text = f"{value:.{decimals}{'e' if exponent else 'f'}}"
        if float(text) != 0 or value == 0:
            return text
    if statistic in _FORMATS:
        return format(value, _FORMATS[statistic])
    if statistic not in STATISTICS:
        return f"{value:.1f}"
    return f"{value:.6f}" if value == 0 or 1e-3 <= abs(value) < 1e9 else f"{value:.6e}"


def problem_name(results: Results, problem: str) -> str:
    """The name, after ↑ if the problem is maximised."""
    info = results.experiment.problems.get(problem)
    return f"↑{problem}" if info and info.sense == "max" else problem


def label_column(label: str, source: str) -> Column:
    """Its second line says if the label is imported or printed."""
    return Column(label.removesuffix(f" ({source})") if source else label, source)


def whose(label: str, source: str) -> dict[str, str]:
    """What CSV and JSON have in place of a marked label."""
    return {"label": label} | ({"source": source} if source else {})


def computed(summary: Summary, statistic: str, like: str = "", notation: Notation | None = None) -> TableEntry:
    """A statistic of a cell's runs; in brackets if it comes from an infeasible run. A printed one stays as printed."""
    if figure := summary.figures.get(statistic):
        return TableEntry(figure, printed=figure)
    value = summary.get(statistic)
    text = notation.text(value) if notation and value is not None else number(value, statistic, like)
    if value is not None and summary.is_infeasible(statistic):
        return TableEntry(f"({text})", infeasible=value)
    return TableEntry(text, value)


def printed(cited: PrintedValue | None) -> TableEntry:
    return TableEntry(cited.printed, note=cited.erratum) if cited else TableEntry()


def shortfall(summary: Summary) -> str:
    """The footnote for a cell with infeasible, failed or missing runs; else empty."""
    text = summary.shortfall()
    return text and f"{summary.cell.problem}, {summary.cell.label}: {text}."


def embolden(entries: Sequence[TableEntry], sign: float, all_cited: Sequence[PrintedValue | None] = ()) -> None:
    """Set the best of several entries in bold, as their shown digits have it. `all_cited` supply the errata."""
    meant = {cited.printed: cited.value for cited in all_cited if cited}
    values = []
    for entry in entries:
        try:
            values.append(sign * meant.get(entry.text, float(entry.text)))
        except ValueError:
            values.append(math.inf)
    best = min(values, default=math.inf)
    for entry, value in zip(entries, values, strict=True):
        entry.bold = len(entries) > 1 and value == best < math.inf


def _known_as(algorithm: str, summaries: Sequence[Summary]) -> str:
    """An algorithm's name, with those of its labels that do not show it."""
    labels = dict.fromkeys(summary.cell.label for summary in summaries if summary.cell.algorithm == algorithm)
    others = [label for label in labels if algorithm not in label.lower()]
    return f"{algorithm} ({listed(others, 2)})" if others else algorithm


def general_notes(results: Results, summaries: Sequence[Summary], brackets: bool = True) -> list[str]:
    """What a reader must know of the runs behind any table. Without `brackets`, the table shows no f."""
    notes = [*foreign_notes(results, summaries), *beaten_optima(results, summaries).values()]
    if brackets and any(summary.infeasible for summary in summaries):
        notes.append(
            "Feasible runs rank first. A figure in brackets is an infeasible run's; means and deviations of f are "
            "over the feasible runs."
        )
    ours = [summary for summary in summaries if not source_of(summary.cell) or summary.cell.params]
    algorithms, infos = dict.fromkeys(summary.cell.algorithm for summary in ours), results.experiment.algorithms
    if rebuilt := [_known_as(name, ours) for name in algorithms if infos[name].reconstruction]:
        notes.append(
            f"Reconstructions, not the authors' own methods: {', '.join(rebuilt)}. Some of their details could not "
            "be checked against the papers."
        )
    return [*notes, *filter(None, [development_note(summary.cell for summary in summaries)])]
