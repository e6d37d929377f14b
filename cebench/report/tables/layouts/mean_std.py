"""The table that most papers print."""

from cebench.analysis.published import PublishedTable
from cebench.report.tables.model import Table
from cebench.store.records import Results, TableRequest


def mean_std(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """mean ± std and a +/=/- mark for each label, with totals, mean ranks and the signed-rank test."""
    from cebench.report.tables.mean_std import mean_std_table  # scipy.stats is slow to import

    return [mean_std_table(results, request)]


LAYOUTS = {"mean-std": mean_std}
