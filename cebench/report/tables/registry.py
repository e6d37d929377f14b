"""Finds layouts and published tables by name, and builds the tables that an experiment asks for."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, TypeAlias

from cebench.analysis.corrections import CORRECTIONS
from cebench.analysis.foreign import marked
from cebench.analysis.published import PublishedTable, published_tables
from cebench.analysis.selection import join, keep
from cebench.analysis.sources import figures_in
from cebench.analysis.summary import STATISTICS
from cebench.report.tables.layouts.competitions.complexity import TIMED
from cebench.report.tables.model import Table
from cebench.report.tables.notation import MOST_DIGITS, NOTATIONS
from cebench.store.imported import source_of
from cebench.store.records import Results, TableRequest
from cebench.support.discovery import by_name, modules
from cebench.support.errors import InputError, suggestion, warn
from cebench.support.wording import listed

Layout: TypeAlias = Callable[[Results, TableRequest, PublishedTable | None], list[Table]]

_DIGITS, _TESTS = ("digits", "notation"), ("against", "alpha", "correction")
_GENERAL = {"summary": _DIGITS, "methods": _DIGITS, "sweep": _DIGITS, "mean-std": _DIGITS + _TESTS, "ranking": _TESTS}
"""The layouts that follow no paper or protocol, with their options. Imported and printed cells can stand in them."""


@cache
def layouts() -> dict[str, Layout]:
    return by_name("layout", (pair for file in modules(f"{__package__}.layouts") for pair in file.LAYOUTS.items()))


def _check_options(options: dict[str, Any]) -> None:
    for key, known in (("statistic", STATISTICS), ("correction", CORRECTIONS), ("notation", NOTATIONS)):
        if (name := options.get(key)) not in (None, *known):
            raise InputError(f"unknown {key} '{name}'. {suggestion(name, known)}")
    if (digits := options.get("digits")) not in (None, *range(1, MOST_DIGITS + 1)):
        raise InputError(f"digits must be a whole number from 1 to {MOST_DIGITS}, not {digits}")
    if (alpha := options.get("alpha")) is not None and not 0 < alpha < 1:
        raise InputError(f"alpha must lie between 0 and 1, not {alpha:g}")


def table_request(layout: str | None = None, published: str | None = None, **options: Any) -> TableRequest:
    """A checked request. `layout` may also name a published table, or a statistic for the methods layout.

    With the option `printed`, `published` is the user's file that those lines come from.
    """
    tables, own = published_tables(), bool(options.get("printed"))
    if layout in tables and not published:
        layout, published = None, layout
    if layout in STATISTICS:
        layout, options["statistic"] = "methods", layout
    if published is not None and published not in tables and not own:
        advice = suggestion(published, tables)
        raise InputError(f"unknown published table '{published}'. The name of a file must end in .csv. {advice}")
    if layout is not None and layout not in [*layouts(), *(tables if own else ())]:
        raise InputError(f"unknown layout '{layout}'. {suggestion(layout, [*layouts(), *STATISTICS, *tables])}")
    if own and layout not in (None, *_GENERAL):
        raise InputError(f"the layout '{layout}' has no place for {published}. Use {_general_names()}.")
    if published and not own:
        if layout not in (None, tables[published].layout):
            raise InputError(f"{published} has the layout '{tables[published].layout}', not '{layout}'")
        layout = tables[published].layout
    _check_options(options)
    layout = layout or "summary"
    return TableRequest(layout=layout, published=published, timed=TIMED.get(layout, 0), **options)


def _general_names() -> str:
    return f"summary, mean-std, ranking, or one of {', '.join(STATISTICS)}"


def _is_general(request: TableRequest) -> bool:
    return request.layout in _GENERAL and (not request.published or bool(request.printed))


def _cells_for(results: Results, request: TableRequest) -> tuple[Results, list[str]]:
    """The cells that a table shows, and a note on any that it has no place for."""
    results = join({results.experiment.name: results, **figures_in([request], [results])})[0]
    cells = results.experiment.cells
    if request.labels:
        named = {*request.labels, *filter(None, [request.against])}
        wanted = [cell for cell in cells if named & {cell.label, marked(cell.label, source_of(cell))}]
        unnamed = {*map(source_of, cells)} - {"", *map(source_of, wanted)}  # a config cannot know of all files
        cells = [cell for cell in cells if source_of(cell) in unnamed or cell in wanted]
    if _is_general(request):
        return keep(results, cells), []
    ours = [cell for cell in cells if not source_of(cell)]
    others = listed(dict.fromkeys(marked(cell.label, source_of(cell)) for cell in cells if source_of(cell)))
    if others and not ours:
        name = request.published or request.layout
        raise InputError(f"'{name}' needs runs that cebench made. For {others}, use {_general_names()}.")
    return keep(results, ours), [f"Left out, since this table needs runs that cebench made: {others}."] * bool(others)


def build_tables(results: Results, requests: Sequence[TableRequest] = ()) -> list[Table]:
    """The requested tables; by default those that the config declares, else the summary."""
    built = []
    for stored in requests or results.experiment.tables or [table_request()]:
        request = table_request(**stored.model_dump())
        chosen, notes = _cells_for(results, request)
        published = published_tables()[request.published] if request.published and not request.printed else None
        for table in layouts()[request.layout](chosen, request, published):
            table.title = request.title or table.title
            table.notes += notes
            built.append(table)
    return built


def warn_of_idle(options: Iterable[str], requests: Sequence[TableRequest]) -> None:
    """Say which of these options none of the tables takes."""
    taken = {option for request in requests if _is_general(request) for option in _GENERAL[request.layout]}
    if idle := [option for option in options if option not in taken and option in _GENERAL["mean-std"]]:
        warn(f"these tables do not take {listed(idle)}. The layout mean-std does.")
