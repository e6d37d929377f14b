"""CEC 2020: the guidelines' table, and the labels beside the eight entrants and scored among them."""

from cebench.analysis.cec2020.protocol import CEC2020, CLASSES, SHARES, scores
from cebench.analysis.competitions.field import entrants, newcomers
from cebench.analysis.competitions.ranks import shared_ranks
from cebench.analysis.published import PublishedTable, published_tables
from cebench.report.tables.entries import NONE
from cebench.report.tables.layouts.competitions._entries import caveat, formatted, protocol_notes
from cebench.report.tables.layouts.competitions._ranking import finding, places_table
from cebench.report.tables.layouts.competitions._results import Form, result_tables
from cebench.report.tables.layouts.competitions._statistics import statistic_tables
from cebench.report.tables.model import Table, TableEntry
from cebench.store.records import Results, TableRequest
from cebench.support.wording import counted, listed

_ROWS = {
    f"{name} {kind}": name + suffix
    for name in ("best", "median", "mean", "worst", "std")
    for kind, suffix in (("f", ""), ("v", "_v"))
}
_FORM = Form(_ROWS | {"FR": "feasible_rate", "c": "c"}, (100,))
_BOX = (
    "The entrants saw only a box. cebench tells a method which variables are integers, so it may know more than they "
    "did."
)
_JACOBIANS = (
    "SASS, sCMAgES and BPMAgES did not pay in full for their Jacobians, and they alone were ever feasible on RC34 to "
    "RC43. cebench charges every evaluation."
)
_RULE = (
    "On each problem the best, mean and median of the field are scaled from 0 to 1, with infeasible results last, and "
    "weighted by the problem's size. The total is 0.5 best + 0.3 mean + 0.2 median, and the lowest wins.",
    "A score depends on the field: the printed one is the official total, among the eight alone. Where all agree, the "
    "scale stretches mere rounding, so the total is also given for figures rounded to 6 digits.",
)
_ALTERED = "As in the official result, the entrants' figures from altered copies of RC22, RC28 and RC30 count."


def own_results(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2020: f and v of the best, median and worst run, their means, the feasible rate and c."""
    return result_tables(CEC2020, _FORM, results)


def statistics(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2020: each problem's statistics beside the eight entrants'."""
    return statistic_tables(CEC2020, results, ("best", "mean", "median", "feasible_rate"), [_BOX, _JACOBIANS])


def ranking(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2020: the labels placed among the eight entrants, by the weighted score."""
    table = published_tables()["cec2020-entrants"]
    problems = [case.problem for cases in CEC2020.groups(results).values() for case in cases] or list(CLASSES)
    ours = newcomers(results, problems)
    field = ours + entrants(table, problems)
    found = scores(field, problems)
    places = shared_ranks([round(own["total"], 12) for own in found])
    figures = {name: [formatted(own[name], ".4f") for own in found] for name in (*SHARES, "total")}
    figures["6 digits"] = [formatted(own["total"], ".4f") for own in scores(field, problems, digits=6)]
    notes = [*_RULE, _BOX, _JACOBIANS, _ALTERED]
    if len(problems) == len(CLASSES):
        official = {cited.algorithm: cited.printed for cited in table.find(statistic="total")}
        figures["printed"] = [TableEntry(official[one.name] if one.cited else NONE) for one in field]
    else:
        notes.insert(0, "The official score is over 57 problems. The weights of those here are scaled to sum to 1.")
    if lacking := [one.name for one in field if not one.has(problems, ["best_v"])]:
        notes.append(f"A problem without a result scores 1. This affects {listed(lacking)}.")
    built = places_table(f"CEC 2020: score over {counted(len(problems), 'problem')}", field, places, figures)
    built.notes = [*notes, *protocol_notes(CEC2020, results, problems), f"Sources: {table.source}."]
    built.finding = finding(CEC2020.title(), field, places) + caveat(CEC2020, results, problems) if ours else ""
    return [built]


LAYOUTS = {"cec2020-results": own_results, "cec2020-statistics": statistics, "cec2020-ranking": ranking}
