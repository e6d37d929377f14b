"""The tables of `cebench compare`, and the ranking of labels across problems."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from cebench.analysis.selection import labels_of, problems_of, require, unequal_conditions
from cebench.analysis.significance import ALPHA, Ranking, Test, friedman, least_p, rank_sums, reference
from cebench.analysis.summary import Summary, summaries_of, tied_levels
from cebench.report.tables.entries import NONE, computed, general_notes, number, problem_name, shortfall
from cebench.report.tables.model import Column, Row, Table, TableEntry
from cebench.store.records import Results
from cebench.support.errors import InputError
from cebench.support.wording import counted, listed

Summaries: TypeAlias = Mapping[tuple[str, str], Summary]
Tests: TypeAlias = Mapping[tuple[str, str], Test]


def p_text(value: float, alpha: float) -> str:
    """A p-value, with enough digits to show on which side of α it lies.

    >>> p_text(0.0499, 0.05), p_text(0.0501, 0.05)
    ('0.0499', '0.050')
    """
    texts = (f"{value:.{3 + more}f}" if value >= 1e-3 else f"{value:.{1 + more}e}" for more in range(14))
    return next((text for text in texts if (float(text) < alpha) == (value < alpha)), repr(value))


def _p(value: float | None, alpha: float) -> TableEntry:
    return TableEntry(NONE) if value is None else TableEntry(p_text(value, alpha), value)


def _rate(count: int, total: int) -> TableEntry:
    """A percentage that rounds to 0 or 100 only if it is."""
    if not total:
        return TableEntry(NONE)
    rate = 100 * count / total
    return TableEntry(f"{min(max(rate, 0.1), 99.9) if 0 < count < total else rate:.1f}", rate)


def _totals(tests: Tests, label: str) -> list[int]:
    counts = Counter(test.mark for (_, name), test in tests.items() if name == label)
    return [counts[mark] for mark in "+=-"]


def ranking_notes(ranking: Ranking, alpha: float, all_pairs: bool = True) -> list[str]:
    """How the labels were ranked, and what the tests across problems say; Nemenyi's only if `all_pairs`."""
    labels, problems = len(ranking.mean_ranks), len(ranking.block.problems)
    if labels < 2:
        return ["A rank needs two labels with runs on the same problem."]
    notes = [f"Ranked on {counted(problems, 'problem')} by the median run; 1 is best.", ranking.block.note]
    if ranking.p is None:
        notes.append("A test across problems needs at least two.")
    elif ranking.statistic is None:
        notes.append(f"Sign test, with ties split evenly: p = {p_text(ranking.p, alpha)}.")
    else:
        notes.append(f"Friedman test: χ² = {ranking.statistic:.2f}, df = {labels - 1}, p = {p_text(ranking.p, alpha)}.")
        if ranking.p >= alpha:
            notes.append(f"So no difference of ranks is significant at α = {alpha:g}.")
        elif all_pairs:
            difference = ranking.critical_difference(alpha)
            notes.append(f"Mean ranks more than {difference:.2f} apart differ at α = {alpha:g} (Nemenyi).")
    return [" ".join(filter(None, notes))]


def ranking_table(results: Results, alpha: float = ALPHA, against: str = "") -> Table:
    """Labels by mean rank, with their rates; with a reference, also the post-hoc test against it."""
    summaries = summaries_of(results)
    ranking = friedman(summaries)
    ranks = ranking.mean_ranks if len(ranking.mean_ranks) > 1 else {}
    post_hoc = ranking.post_hoc(against)
    rows = []
    for label in labels_of(results):
        own = [summary for (_, name), summary in summaries.items() if name == label]
        own = [summary for summary in own if label not in ranks or summary.cell.problem in ranking.block.problems]
        known = [summary for summary in own if results.has_optimum(summary.cell.problem)]
        lost = sum(summary.failed + summary.missing for summary in own)
        rank = ranks.get(label)
        entries = [
            TableEntry(label, note=f"{label}: {counted(lost, 'run')} failed or missing." if lost else ""),
            TableEntry(NONE) if rank is None else TableEntry(f"{rank:.2f}", rank, bold=rank == min(ranks.values())),
            TableEntry(str(len(own)), len(own)),
            _rate(sum(len(summary.values) for summary in own), sum(summary.cell.runs for summary in own)),
            _rate(sum(summary.successes for summary in known), sum(summary.cell.runs for summary in known)),
        ]
        rows.append(Row(entries + [_p(post_hoc.get(label), alpha)] * bool(post_hoc), {"label": label}))
    rows.sort(key=lambda row: (row.entries[1].value or math.inf, -(row.entries[4].value or 0)))
    columns = [Column("label", numeric=False), *map(Column, ("mean rank", "problems", "feasible %", "success %"))]
    notes = ranking_notes(ranking, alpha, all_pairs=not post_hoc)
    if post_hoc:
        columns.append(Column("Holm p"))
        notes.append(f"Holm p tests a mean rank against that of {against}.")
    notes += general_notes(results, list(summaries.values()), brackets=False) + unequal_conditions(results)
    return Table(f"{results.experiment.name}: ranking", columns, rows, notes)


def _tests_table(results: Results, summaries: Summaries, tests: Tests, against: str, alpha: float) -> Table:
    rows = [
        Row(
            [
                TableEntry(problem_name(results, problem)),
                TableEntry(label, note=" ".join(_lost(summaries[problem, name]) for name in (label, against)).strip()),
                _p(test.p, alpha),
                _p(test.adjusted, alpha),
                TableEntry(f"{test.a12:.3f}", test.a12),
                TableEntry(test.mark),
            ],
            {"problem": problem, "label": label, "against": against},
        )
        for (problem, label), test in tests.items()
    ]
    names = [Column("problem", numeric=False), Column("label", numeric=False), *map(Column, ("p", "Holm p", "A12"))]
    note = (
        f"Two-sided rank-sum tests, with Holm's correction over all {len(tests)}. A12 is the chance that a run of the "
        f"label beats one of {against}, with ties as half. Feasible runs rank first."
    )
    return Table(f"Tests against {against}", [*names, Column("mark", numeric=False)], rows, [note], keys=2)


def _lost(summary: Summary) -> str:
    """The footnote of a cell whose test lacks some of its runs."""
    return shortfall(summary) if summary.failed or summary.missing else ""


def _bear_out_marks(medians: Sequence[TableEntry], summaries: Sequence[Summary | None]) -> None:
    """Give a row of medians enough digits to show each + and -, or else a footnote. The reference is the first."""
    first, theirs, differing = medians[0], summaries[0], []
    for entry, ours in zip(medians, summaries, strict=True):
        if ours and theirs and entry.mark in ("+", "-"):
            level, their_level = tied_levels([ours.median_run(), theirs.median_run()], ours.sign)
            if level == their_level or (level < their_level) != (entry.mark == "+"):
                entry.note = f"{entry.note} The mark is from all the runs; the medians alone do not show it.".strip()
            elif entry.value is not None and first.value is not None:
                differing.append(entry)
    while any(entry.text == first.text for entry in differing):
        for entry in (entry for entry in medians if entry.value is not None):
            entry.text = number(entry.value, like=entry.text.replace(".", ".0"))


def _marks_table(results: Results, summaries: Summaries, tests: Tests, against: str) -> Table:
    labels, rows = [against, *(label for label in labels_of(results) if label != against)], []
    for problem in problems_of(results):
        entries = [TableEntry(problem_name(results, problem))]
        for label in labels:
            summary, test = summaries.get((problem, label)), tests.get((problem, label))
            entries.append(computed(summary, "median") if summary else TableEntry())
            entries[-1].mark = test.mark if test else ""
            entries[-1].note = shortfall(summary) if summary else ""
        _bear_out_marks(entries[1:], [summaries.get((problem, label)) for label in labels])
        rows.append(Row(entries, {"problem": problem}))
    totals = [TableEntry("/".join(map(str, _totals(tests, label)))) for label in labels[1:]]
    rows.append(Row([TableEntry("+/=/-"), TableEntry(), *totals], {"problem": "+/=/-"}, total=True))
    return Table(f"Medians, marked against {against}", [Column("problem", numeric=False), *map(Column, labels)], rows)


def comparison_tables(
    results: Results, against: str | None = None, alpha: float = ALPHA, warnings: Sequence[str] = ()
) -> list[Table]:
    """The tests, the medians with their marks, and the ranking. `against` is by default the first label."""
    labels, summaries = labels_of(results), summaries_of(results)
    if len(labels) < 2:
        raise InputError(
            f"there is nothing to compare: the only label is '{listed(labels)}'. Add an algorithm to the config, or "
            "name a second results folder."
        )
    against = against or reference(summaries)
    require("label", [against], labels)
    tests = rank_sums(summaries, against, alpha)
    if not tests:
        raise InputError(f"there is nothing to compare: no other label has finished runs on a problem of '{against}'")
    key = f"+ better than {against}, - worse, = no significant difference (Holm p < {alpha:g} counts)."
    sizes = {tuple(len(summaries[problem, name].ranked) for name in (label, against)) for problem, label in tests}
    remarks = [key]
    unmarked = all(test.mark == "=" for test in tests.values())
    if unmarked and len(tests) * min(least_p(*pair) for pair in sizes) >= alpha:
        remarks.append(f"These are too few runs for {counted(len(tests), 'test')}: = is no sign of equality.")
    shown = list(summaries.values())
    detail = _tests_table(results, summaries, tests, against, alpha)
    marks = _marks_table(results, summaries, tests, against)
    detail.notes += [*remarks, *general_notes(results, shown, brackets=False), *unequal_conditions(results)]
    marks.notes += [*remarks, *general_notes(results, shown), *unequal_conditions(results)]
    tables = [detail, marks, ranking_table(results, alpha, against)]
    for table in tables:
        table.notes += warnings
    return tables
