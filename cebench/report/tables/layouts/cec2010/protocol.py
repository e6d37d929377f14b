"""CEC 2010: the report's tables, and the labels beside the winner."""

from cebench.analysis.cec2010.protocol import CEC2010, CRITERIA
from cebench.analysis.published import PublishedTable
from cebench.report.tables.layouts.competitions._ranking import Ranking
from cebench.report.tables.layouts.competitions._results import Form, result_tables
from cebench.report.tables.layouts.competitions._statistics import statistic_tables
from cebench.report.tables.model import Table
from cebench.store.records import Results, TableRequest

_ROWS = {"best": "best", "median": "median", "worst": "worst", "c": "c", "v": "median_v", "mean": "mean", "std": "std"}
_FORM = Form(_ROWS | {"FR": "feasible_rate"}, CEC2010.percents, counts_violated=True)
_RANKING = Ranking(
    CEC2010,
    CRITERIA,
    rule="On each problem, methods that are always feasible rank by mean f, then others by feasible rate, then those "
    "that are never feasible by mean v. The lowest sum of ranks wins.",
    official="Of the twelve entrants, cebench has figures only for the winner. Among all twelve, over the 36 problems, "
    "the best printed rank sums are",
)


def own_results(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2010: f, violated constraints, c, v and the feasible rate at each checkpoint."""
    note = "In brackets: a point's number of violated constraints. The row v is the median point's."
    return result_tables(CEC2010, _FORM, results, [note])


def statistics(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2010: each problem's statistics beside the winner's."""
    remark = (
        "εDEag's logs subtract 1e-4 from each violated |h|, so its v is a little lower than the report's rule gives."
    )
    return statistic_tables(CEC2010, results, ("median", "mean", "std", "feasible_rate", "mean_v"), [remark])


def ranks(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2010: the ranks of the labels and the winner on each problem."""
    return _RANKING.ranks(results)


def ranking(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2010: the labels and the winner, placed by their rank sums."""
    return _RANKING.places(results)


LAYOUTS = {
    "cec2010-results": own_results,
    "cec2010-statistics": statistics,
    "cec2010-ranks": ranks,
    "cec2010-ranking": ranking,
}
