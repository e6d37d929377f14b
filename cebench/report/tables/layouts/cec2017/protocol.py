"""CEC 2017: the tables and the ranking of 2017-2019, with the entrants whose figures are public."""

from cebench.analysis.cec2017.protocol import CEC2017, CRITERIA
from cebench.analysis.published import PublishedTable
from cebench.report.tables.layouts.competitions._ranking import Ranking
from cebench.report.tables.layouts.competitions._results import Form, result_tables
from cebench.report.tables.layouts.competitions._statistics import statistic_tables
from cebench.report.tables.model import Table
from cebench.store.records import Results, TableRequest

_ROWS = {"best": "best", "median": "median", "c": "c", "v": "median_v", "mean": "mean", "worst": "worst", "std": "std"}
_FORM = Form(_ROWS | {"FR": "feasible_rate", "mean v": "mean_v"}, CEC2017.percents)
_REMARKS = [
    "Figures from logs are computed from the authors' 25 runs; UDE-IV's log has f to six decimals. A printed feasible "
    "rate is shown in percent, and UDE-III's is taken as 100 where its authors print none.",
    "RDEx's printed C09, C15 and C24 are left out, because an altered evaluator gave them. Both of its C11 are left "
    "out, because they lie below the least feasible f.",
]
_RANKING = Ranking(
    CEC2017,
    CRITERIA,
    rule="This is the rule of 2017-2019. Each problem ranks the methods by means (feasible rate, then mean v, then "
    "mean f) and by the median run (feasible ones by f, then others by v). The lowest sum of ranks wins.",
    official="cebench has no f of the entrants of 2017-2019, so they cannot be ranked here. Among themselves, over all "
    "four sizes, their best printed rank sums are",
)


def own_results(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2017: f, c, v and the feasible rate at each checkpoint."""
    return result_tables(CEC2017, _FORM, results, ["The row v is the median point's."])


def statistics(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2017: each problem's statistics beside those of the entrants of 2024 and 2025."""
    return statistic_tables(CEC2017, results, ("median", "mean", "std", "feasible_rate", "mean_v"), _REMARKS)


def ranks(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2017: the ranks on each problem, by means and by medians."""
    return _RANKING.ranks(results)


def ranking(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2017: the labels placed among the entrants, by the rule of 2017-2019."""
    return _RANKING.places(results)


LAYOUTS = {
    "cec2017-results": own_results,
    "cec2017-statistics": statistics,
    "cec2017-ranks": ranks,
    "cec2017-ranking": ranking,
}
