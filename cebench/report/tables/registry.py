"""Finds layouts and published tables by name, and builds the tables that an experiment asks for."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeAlias

from cebench.analysis.published import PublishedTable, published_tables
from cebench.analysis.selection import keep
from cebench.analysis.summary import STATISTICS
from cebench.report.tables.layouts.competitions.complexity import TIMED
from cebench.report.tables.model import Table
from cebench.store.records import Results, TableRequest
from cebench.support.discovery import by_name, modules
from cebench.support.errors import InputError, suggestion

Layout: TypeAlias = Callable[[Results, TableRequest, PublishedTable | None], list[Table]]


@cache
def layouts() -> dict[str, Layout]:
    return by_name("layout", (pair for file in modules(f"{__package__}.layouts") for pair in file.LAYOUTS.items()))


def table_request(layout: str | None = None, published: str | None = None, **options: Any) -> TableRequest:
    """A checked request. `layout` may also name a published table, or a statistic for the methods layout."""
    tables = published_tables()
    if layout in tables and not published:
        layout, published = None, layout
    if layout in STATISTICS:
        layout, options["statistic"] = "methods", layout
    if published is not None and published not in tables:
        raise InputError(f"unknown published table '{published}'. {suggestion(published, tables)}")
    if layout is not None and layout not in layouts():
        raise InputError(f"unknown layout '{layout}'. {suggestion(layout, [*layouts(), *STATISTICS, *tables])}")
    if published and layout not in (None, tables[published].layout):
        raise InputError(f"{published} has the layout '{tables[published].layout}', not '{layout}'")
    if (statistic := options.get("statistic")) not in (None, *STATISTICS):
        raise InputError(f"unknown statistic '{statistic}'. {suggestion(statistic, STATISTICS)}")
    layout = tables[published].layout if published else layout or "summary"
    return TableRequest(layout=layout, published=published, timed=TIMED.get(layout, 0), **options)


def build_tables(results: Results, requests: Sequence[TableRequest] = ()) -> list[Table]:
    """The requested tables; by default those that the config declares, else the summary."""
    built = []
    for stored in requests or results.experiment.tables or [table_request()]:
        request, chosen = table_request(**stored.model_dump()), results
        if request.labels:
            chosen = keep(results, (cell for cell in results.experiment.cells if cell.label in request.labels))
        published = published_tables()[request.published] if request.published else None
        for table in layouts()[request.layout](chosen, request, published):
            table.title = request.title or table.title
            built.append(table)
    return built
