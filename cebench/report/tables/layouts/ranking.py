"""Labels in order of their mean rank over the problems."""

from cebench.analysis.published import PublishedTable
from cebench.report.tables.model import Table
from cebench.store.records import Results, TableRequest


def ranking(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """Friedman mean ranks over the problems, with feasible and success rates."""
    from cebench.report.tables.comparison import ranking_table  # scipy.stats is slow to import

    return [ranking_table(results)]


LAYOUTS = {"ranking": ranking}
