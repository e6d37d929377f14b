"""The tables of `cebench table` and `cebench compare`, for any mix of folders and files."""

from collections.abc import Mapping, Sequence
from typing import Any

from cebench.analysis.selection import join, select
from cebench.analysis.sources import gather, is_file, warn_if_unequal
from cebench.report.tables.model import Table
from cebench.report.tables.registry import build_tables, table_request, warn_of_idle
from cebench.store.records import Results


def tables_of(
    sources: Mapping[str, Results],
    layout: str | None = None,
    problems: Sequence[str] = (),
    labels: Sequence[str] = (),
    **options: Any,
) -> list[Table]:
    """Each folder's tables, with the files beside its runs. The layout mean-std takes all folders together.

    `options` are keys of a config's table. Those that are not None replace the config's.
    """
    options = {key: value for key, value in options.items() if value is not None}
    folders = [name for name, results in sources.items() if not is_file(results)]
    groups = [{name: one for name, one in sources.items() if name == folder or is_file(one)} for folder in folders]
    groups = [dict(sources)] if layout == "mean-std" or not folders else groups
    alike = len({sources[folder].experiment.name for folder in folders}) < len(folders) == len(groups)
    tables, every_request = [], []
    for position, group in enumerate(groups):
        results, warnings = gather(group) if layout or problems or labels else join(group)
        stored = [table_request(layout)] if layout else results.experiment.tables or [table_request()]
        requests = [table_request(**request.model_dump() | options) for request in stored]
        if problems or labels:
            results = select(results, problems, [*labels, *filter(None, [options.get("against")])] if labels else ())
            own = {"published": None, "printed": None}  # they are gathered already
            requests = [request.model_copy(update=own) if request.printed else request for request in requests]
        for table in build_tables(results, requests):
            table.title += f" ({folders[position]})" if alike else ""
            table.notes += warnings
            tables.append(table)
        every_request += requests
    warn_of_idle(options, every_request)
    return tables


def comparison_of(
    sources: Mapping[str, Results], problems: Sequence[str] = (), labels: Sequence[str] = (), **options: Any
) -> list[Table]:
    """The three tables of `cebench compare`."""
    from cebench.report.tables.comparison import comparison_tables  # scipy.stats is slow to import

    request = table_request(**options)
    joined, warnings = gather(sources)
    chosen = select(joined, problems, [*labels, *filter(None, [request.against])] if labels else ())
    warn_if_unequal(chosen, warnings)
    return comparison_tables(chosen, request, warnings)
