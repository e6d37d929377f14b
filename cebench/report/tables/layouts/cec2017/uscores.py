"""The U-scores of 2024 and of 2026, among an experiment's labels."""

from collections.abc import Sequence

from cebench.analysis.cec2017.protocol import CEC2017, SAMPLES
from cebench.analysis.cec2017.uscores import Rule, scores_2024, scores_2026, trial_of
from cebench.analysis.competitions.field import summaries_by_label
from cebench.analysis.competitions.protocol import Case
from cebench.analysis.competitions.ranks import shared_ranks
from cebench.analysis.published import PublishedTable, published_tables
from cebench.analysis.summary import Summary
from cebench.report.tables.entries import embolden
from cebench.report.tables.layouts.competitions._entries import (
    count,
    formatted,
    official_totals,
    or_none,
    protocol_notes,
)
from cebench.report.tables.model import Column, Row, Table, TableEntry
from cebench.store.records import Results, TableRequest
from cebench.support.wording import counted, listed

_RULES: dict[int, tuple[Rule, str]] = {
    2024: (
        scores_2024,
        "All runs on a problem are ranked together: those that reach the median of all last f by their speed, then "
        "other feasible ones by f, then the rest by violation. A violation sum below 1e-4 counts as 0.",
    ),
    2026: (scores_2026, "Every pair of runs on a problem shares out a point for accuracy and a point for speed."),
}
_MIXED = " Some of these seem to come from an altered evaluator."


def _sampled(summaries: Sequence[Summary], cases: Sequence[Case]) -> bool:
    """Whether a label has finished runs on all these problems, each with its samples."""
    usable = [s for s in summaries if s.ranked and all(run.samples for run in s.ranked)]
    return len(usable) == len(cases)


def _scores(results: Results, summaries: Sequence[Summary], rule: Rule) -> tuple[list[float], set[str]]:
    """The labels' scores on one problem, each from as many runs as all have, and the notes that this calls for."""
    stored = [results.of(summary.cell) for summary in summaries]
    runs = min(map(len, stored))
    methods = [[trial_of(run, s.cell) for run in own[:runs]] for s, own in zip(summaries, stored, strict=True)]
    lengths = {len(trial_of(summary.ranked[0], summary.cell).f) for summary in summaries}
    notes = {f"Runs have {counted(length, 'sample')} (protocol: {SAMPLES:,})." for length in lengths - {SAMPLES}}
    if runs < max(map(len, stored)):
        notes.add("Where the labels have different numbers of runs, each takes part with as many as all have.")
    return rule(methods), notes


def _rows(
    results: Results, field: list[list[Summary]], cases: Sequence[Case], rule: Rule
) -> tuple[list[Row], set[str]]:
    """A row for each problem, then the totals and the places. `field` has each label's summaries."""
    by_problem, notes = {}, set()
    for case in cases:
        summaries = [summary for own in field for summary in own if summary.cell.problem == case.problem]
        by_problem[case.problem, case.heading], more = _scores(results, summaries, rule)
        notes |= more
    by_problem["total", "total"] = totals = [sum(own) for own in zip(*by_problem.values(), strict=True)]
    rows = []
    for (problem, heading), scores in by_problem.items():
        entries = [formatted(score, ".1f") for score in scores]
        embolden(entries, -1)
        rows.append(Row([TableEntry(heading), *entries], {"problem": problem}, total=problem == "total"))
    places = shared_ranks([-total for total in totals])
    return [*rows, Row([TableEntry("place"), *map(count, places)], {"problem": "place"})], notes


def _tables(results: Results, year: int) -> list[Table]:
    (rule, in_words), tables = _RULES[year], []
    for group, cases in CEC2017.groups(results).items():
        problems = [case.problem for case in cases]
        labels = summaries_by_label(results, problems)
        field = {label: summaries for label, summaries in labels.items() if _sampled(summaries, cases)}
        table = Table(f"{CEC2017.title(group)}: U-scores by the rule of {year}", [Column("problem", numeric=False)], [])
        if len(field) > 1:
            table.columns += map(Column, field)
            table.rows, notes = _rows(results, list(field.values()), cases, rule)
            table.notes += [f"{in_words} The highest total wins.", *sorted(notes)]
        else:
            table.notes.append("A U-score sets the runs of two or more labels against each other.")
        if absent := [label for label in labels if label not in field]:
            table.notes.append(
                f"Not scored: {listed(absent)}. A label needs finished runs on all of these problems, with "
                f"uscore_samples: {SAMPLES} in the config."
            )
        if group == (None, 30):
            printed = official_totals(published_tables()["cec2017-entrants"], f"uscore_{year}")
            table.notes.append(
                "A U-score needs the rivals' runs, so the entrants cannot be scored here, and their printed totals "
                f"cannot be compared with these: {printed}.{_MIXED * (year == 2026)}"
            )
        elif group.size != 30:
            table.notes.append("The competitions gave U-scores only at D = 30.")
        table.notes += protocol_notes(CEC2017, results, problems)
        tables.append(table)
    return or_none(tables, CEC2017)


def uscores_2024(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2017: the labels' U-scores by the rule of 2024."""
    return _tables(results, 2024)


def uscores_2026(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2017: the labels' U-scores by the rule of 2026."""
    return _tables(results, 2026)


LAYOUTS = {"cec2017-uscores-2024": uscores_2024, "cec2017-uscores-2026": uscores_2026}
