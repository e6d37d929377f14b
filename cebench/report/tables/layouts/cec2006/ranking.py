"""An experiment's labels among the ten entrants of CEC 2006: problem by problem, and ranked."""

from cebench.analysis.cec2006.ranking import ENTRANTS, UNRANKED, WINNER, Competitor, Place, entrants, newcomers, places
from cebench.analysis.published import PublishedTable, published_tables
from cebench.analysis.selection import labels_of
from cebench.analysis.summary import summaries_of
from cebench.report.tables.entries import NONE, embolden, printed
from cebench.report.tables.layouts.cec2006._notes import protocol_notes
from cebench.report.tables.layouts.competitions._entries import count, formatted, lost_notes, percent
from cebench.report.tables.model import Column, Row, Table, TableEntry
from cebench.store.records import Results, TableRequest
from cebench.support.wording import counted, listed

_STATISTICS = {
    "feasible_rate": "feasible rate in percent",
    "success_rate": "success rate in percent",
    "success_performance": "success performance",
}


def _line_up(results: Results, table: PublishedTable) -> tuple[list[Competitor], list[Competitor], list[str]]:
    """The labels, the entrants, and those of the suite's problems that a label has run: all of them if none has."""
    theirs = entrants(table)
    suite = list(theirs[0].scores)
    ours = newcomers(results, suite)
    return ours, theirs, [problem for problem in suite if any(problem in one.scores for one in ours)] or suite


def _closing_notes(results: Results, table: PublishedTable, problems: list[str]) -> list[str]:
    summaries = [summary for (problem, _), summary in summaries_of(results).items() if problem in problems]
    lost = lost_notes(summaries, "cec-success")
    return [*lost, *protocol_notes(results, summaries), f"Printed figures: {table.source}."]


def beside_entrants(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2006: each problem's rates and success performance beside the entrants' printed ones."""
    table = published or published_tables()[ENTRANTS]
    ours, theirs, problems = _line_up(results, table)
    all_cited = {(f.algorithm, f.problem, f.statistic): f for f in table.printed_values}
    columns = [Column("problem", numeric=False), *(Column(one.name, one.source) for one in ours + theirs)]
    tables = []
    for statistic, heading in _STATISTICS.items():
        rows, is_rate = [], statistic.endswith("rate")
        for problem in problems:
            values = [getattr(one.scores.get(problem), statistic, None) for one in ours]
            printed_row = [all_cited.get((one.name, problem, statistic)) for one in theirs]
            entries = [
                *map(percent if is_rate else count, values),
                *(printed(f) if f else TableEntry(NONE) for f in printed_row),
            ]
            if not is_rate:
                embolden(entries, 1)
            rows.append(Row([TableEntry(problem), *entries], {"problem": problem}))
        tables.append(Table(f"{table.title}: {heading}", columns, rows))
    tables[-1].notes = _closing_notes(results, table, problems)
    return tables


def _ranking_row(place: Place) -> Row:
    one = place.competitor
    entries = [
        TableEntry(one.name, bold=one.final_rank is None),
        TableEntry(one.source),
        count(place.rank),
        formatted(place.feasible_rate, ".2f"),
        formatted(place.success_rate, ".2f"),
        formatted(place.cost, ".4f"),
        count(place.solved),
        TableEntry(", ".join(map(str, place.ranks))),
        TableEntry(str(one.final_rank or NONE)),
    ]
    return Row(entries, {"algorithm": one.name, "source": one.source})


def ranking(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2006: the labels ranked among the ten entrants."""
    table = published_tables()[ENTRANTS]
    ours, theirs, run = _line_up(results, table)
    suite = [problem for problem in theirs[0].scores if problem != UNRANKED]
    problems = [problem for problem in run if problem in suite] or suite
    complete = [one for one in ours if all(problem in one.scores for problem in problems)]
    winner = next(one for one in theirs if one.name == WINNER)
    placed = places(complete + theirs, problems, winner)

    scope = f"Over {counted(len(problems), 'problem')}"
    notes = [
        f"{scope}; the organisers leave out {UNRANKED}." if problems == suite else f"{scope} of the official 23.",
        "Ranks are by feasible rate, success rate and success performance, and the rank is by their sum. The "
        "official rank adds a fourth, by f.",
        f"Cost is the geometric mean of success performance over {WINNER}'s printed one, on the problems that both "
        "solved. The entrants did not all count gradients as evaluations.",
    ]
    if unranked := [label for label in labels_of(results) if label not in {one.name for one in complete}]:
        notes.append(f"Not ranked, for want of runs on some of these problems: {listed(unranked)}.")
    columns = [Column("algorithm", numeric=False), Column("figures", numeric=False), Column("rank")]
    columns += [Column("feasible", "rate"), Column("success", "rate"), Column("cost"), Column("both", "solved")]
    columns += [Column("ranks"), Column("official", "rank")]
    notes += _closing_notes(results, table, problems)
    finding = ""
    if first := next((place for place in placed if place.competitor in complete), None):
        finding = f"{first.competitor.name} ranks {first.rank} of {len(placed)}, beside the CEC 2006 entrants"
        finding += "" if problems == suite else f", on {len(problems)} of the 23 problems"
    return [Table("CEC 2006: ranking", columns, [*map(_ranking_row, placed)], notes, keys=2, finding=finding)]


LAYOUTS = {"cec-entrants": beside_entrants, "cec-ranking": ranking}
