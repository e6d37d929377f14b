"""Labels in order of their mean rank over the problems."""

from cebench.analysis.published import PublishedTable
from cebench.analysis.selection import find_label
from cebench.report.tables.model import Table
from cebench.store.records import Results, TableRequest


def ranking(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """Friedman mean ranks over the problems, with feasible and success rates."""
    from cebench.analysis.significance import ALPHA  # scipy.stats is slow to import
    from cebench.report.tables.comparison import ranking_table

    against = find_label(results, request.against) if request.against else ""
    return [ranking_table(results, request.alpha or ALPHA, against, request.correction or "holm")]


LAYOUTS = {"ranking": ranking}
