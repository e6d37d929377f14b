"""How imported runs and printed figures are marked, and what a reader must know of them."""

from collections.abc import Iterable

from cebench.analysis.summary import Summary
from cebench.store.imported import ForeignCell, half_unit, source_of
from cebench.store.records import Results
from cebench.support.wording import listed

_BEYOND = 1e-3
"""Another tool's f counts as beyond the optimum once it passes it by this times max(1, |optimum|)."""


def marked(label: str, source: str) -> str:
    """
    >>> marked("JADE", "printed"), marked("JADE (printed)", "printed"), marked("mine", "")
    ('JADE (printed)', 'JADE (printed)', 'mine')
    """
    return f"{label.removesuffix(f' ({source})')} ({source})" if source else label


def sources_of(results: Results) -> dict[str, str]:
    """For each label: imported, printed, or nothing."""
    return {cell.label: source_of(cell) for cell in results.experiment.cells}


def with_marked_labels(results: Results) -> Results:
    cells = [
        cell.model_copy(update={"label": marked(cell.label, source)}) if (source := source_of(cell)) else cell
        for cell in results.experiment.cells
    ]
    return Results(results.experiment.model_copy(update={"cells": cells}), results.runs)


def _beats_optimum(results: Results, summary: Summary) -> bool:
    optimum = results.experiment.problems[summary.cell.problem].optimum
    values = [(float(text), half_unit(text)) for name, text in summary.figures.items() if name != "std"]
    values += [(f, summary.rounding("best")) for f in summary.values[:1]]
    return optimum is not None and any(
        summary.sign * (optimum - f) > slack + _BEYOND * max(1.0, abs(optimum)) for f, slack in values
    )


def _names(cells: Iterable[ForeignCell], field: str) -> str:
    return listed(dict.fromkeys(getattr(cell, field).removesuffix(f" ({cell.source})") for cell in cells))


def foreign_notes(results: Results, summaries: Iterable[Summary]) -> list[str]:
    """A note for each file behind these cells."""
    files: dict[tuple[str, str], list[tuple[ForeignCell, Summary]]] = {}
    for summary in summaries:
        if isinstance(cell := summary.cell, ForeignCell):
            files.setdefault((cell.source, cell.file), []).append((cell, summary))
    notes = []
    for (source, file), pairs in files.items():
        cells = [cell for cell, _ in pairs]
        what = "Printed figures" if source == "printed" else "Imported runs"
        sentences = [f"{what}, from {file}: {_names(cells, 'label')}."]
        if any(cell.presumed_feasible for cell in cells):
            sentences.append("They are taken to be feasible.")
        if turned := [cell for cell in cells if cell.negated]:
            sentences.append(f"The file has the opposite sign on {_names(turned, 'problem')}, which is reversed here.")
        if beyond := [cell for cell, summary in pairs if _beats_optimum(results, summary)]:
            sentences.append(
                f"On {_names(beyond, 'problem')} the file beats the known optimum, so it may hold infeasible runs, "
                "misprints, or errors in place of f."
            )
        notes.append(" ".join(sentences))
    return notes
