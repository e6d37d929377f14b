"""What the page opens with: who won, what was reproduced, and what failed."""

import shlex
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cebench.analysis.corrections import CORRECTIONS
from cebench.analysis.development import development_note
from cebench.analysis.optimum import beaten_optima
from cebench.analysis.selection import success_margin
from cebench.analysis.significance import Ranking, Test, friedman, rank_sums, reference
from cebench.analysis.summary import Summary, summaries_of
from cebench.analysis.verdicts import Verdict
from cebench.report.tables.model import Table, optimum_remark
from cebench.store.imported import ForeignCell
from cebench.store.records import Results
from cebench.support.wording import counted, listed


@dataclass(frozen=True)
class Finding:
    """`tone` is "good", "bad" or empty. `section` is the part of the page that bears it out."""

    topic: str
    headline: str
    details: list[str]
    section: str
    tone: str = ""
    tally: dict[Verdict, int] = field(default_factory=dict)


def _successes(results: Results, own: Sequence[Summary]) -> str:
    known = [one for one in own if results.has_optimum(one.cell.problem)]
    if not known:
        return f"{sum(len(one.values) for one in own):,} of {sum(one.cell.runs for one in own):,} runs are feasible"
    return f"{sum(one.successes for one in known):,} of {sum(one.cell.runs for one in known):,} runs succeeded"


def _duel(tests: Mapping[tuple[str, str], Test], pair: list[str], against: str) -> list[str]:
    """The totals of the first two labels against each other, if the page's tests hold them."""
    marks = Counter(test.mark for (_, label), test in tests.items() if label in pair)
    if against not in pair or not marks:
        return []
    wins, losses = (marks[mark] for mark in ("-+" if against == pair[0] else "+-"))
    return [f"{pair[0]} is significantly better than {pair[1]} on {counted(wins, 'problem')}, and worse on {losses}."]


def _lead(ranking: Ranking, first: list[str], against: str, alpha: float, correction: str) -> list[str]:
    """What the ranking table's p-values say of the leaders. They test each label against the reference alone."""
    p_values = ranking.post_hoc(against, correction)
    name = CORRECTIONS[correction] or "uncorrected"
    test = f"{name if len(ranking.mean_ranks) > 2 else 'sign test'}, α = {alpha:g}"
    if against in first:
        if rivals := [label for label, p in p_values.items() if p >= alpha and label not in first]:
            return [f"The lead in rank over {listed(rivals, 3)} is not significant ({test})."]
        return [f"The lead in rank over every other label is significant ({test})."]
    said = []
    if p_values:
        outcome = "significant" if p_values[first[0]] < alpha else "not significant"
        said.append(f"The lead in rank over {against} is {outcome} ({test}).")
    untested = len(ranking.mean_ranks) > len(first) + len(said)
    return said + [f"--against {shlex.quote(first[0])} tests its lead over the other labels."] * untested


def winner(results: Results, alpha: float, against: str | None = None, correction: str = "holm") -> Finding:
    summaries = summaries_of(results)
    ranking = friedman(summaries)
    ranks, problems = ranking.mean_ranks, ranking.block.problems
    if len(ranks) < 2:
        everything = [summary for summary in summaries.values() if not summary.figures]
        details = ["There is no second label with runs on the same problems."]
        if len(everything) == 1 and everything[0].values:
            details.insert(0, f"The best f is {everything[0].values[0]:.10g}.")
        return Finding("Outcome", _successes(results, everything), details, "tables")
    least = min(ranks.values())
    first = [label for label, rank in ranks.items() if rank == least]
    if len(first) == len(ranks):
        headline = "No label is ahead"
    else:
        headline = f"{listed(first, 2)} {'ranks' if len(first) == 1 else 'rank'} first"
    details = [
        f"Mean rank {least:.2f} among {len(ranks)} labels, by {ranking.basis} on {counted(len(problems), 'problem')}."
    ]
    against = against or reference(summaries)
    if ranking.p is None:
        details = [f"Among {len(ranks)} labels, by {ranking.basis} on {problems[0]}."]
    elif len(first) < len(ranks):
        details += _lead(ranking, first, against, alpha, correction)
    details += _duel(rank_sums(summaries, against, alpha, correction), list(ranks)[:2], against)
    for label in first[:3]:
        if own := [summaries[problem, label] for problem in problems if summaries[problem, label].ranked]:
            details.append(f"{label}: {_successes(results, own)}.")
    developed = development_note(summaries[problem, label].cell for problem in problems for label in first)
    return Finding("Who won", headline, [*details, *filter(None, [ranking.block.note, developed])], "comparison")


def among_published(tables: Sequence[Table]) -> Finding | None:
    """What the tables themselves have to say of the runs' place among published results."""
    first, *others = dict.fromkeys(table.finding for table in tables if table.finding) or [""]
    return Finding("Among published results", first, others, "tables") if first else None


def reproduction(tables: Sequence[Table]) -> Finding | None:
    tally = sum((Counter(table.tally()) for table in tables), Counter())
    if not tally:
        return None
    worse = [f"{table.title.partition(':')[0]} ({n})" for table in tables if (n := table.tally().get(Verdict.WORSE))]
    details = [f"Worse than printed in {listed(worse)}."] if worse else ["None is worse than printed."]
    details = [*filter(None, [optimum_remark([entry for table in tables for entry in table.entries()])]), *details]
    headline = f"{tally[Verdict.EQUAL]:,} of {tally.total():,} printed figures, to the digit"
    counts = {verdict: tally[verdict] for verdict in Verdict}
    return Finding("What was reproduced", headline, details, "tables", tally=counts)


def _places(summaries: Sequence[Summary]) -> str:
    by_label: dict[str, list[str]] = {}
    for summary in summaries:
        by_label.setdefault(summary.cell.label, []).append(summary.cell.problem)
    parts = [f"{label} on {listed(problems, 4)}" for label, problems in by_label.items()]
    return "; ".join(parts if len(parts) <= 4 else [*parts[:3], f"{len(parts) - 3} more labels"])


def failures(results: Results) -> Finding:
    """Labels that share their runs, as in a sweep, count them once."""
    summaries = list({summary.cell.key: summary for summary in summaries_of(results).values()}.values())
    headlines, details = [], []
    for kind, verb in (("failed", "failed"), ("missing", "not done"), ("infeasible", "ended infeasible")):
        if hit := [summary for summary in summaries if getattr(summary, kind)]:
            headlines.append(f"{counted(sum(getattr(summary, kind) for summary in hit), 'run')} {verb}")
            details.append(f"{verb.capitalize()}: {_places(hit)}.")
    errors = dict.fromkeys(run.error.strip() for one in summaries for run in results.of(one.cell) if run.error)
    details += [error.rpartition("\n")[2].strip()[:200] for error in list(errors)[:3]]
    beaten = beaten_optima(results, summaries)
    details += beaten.values()
    known = [one for one in summaries if one.ranked and results.has_optimum(one.cell.problem)]
    unsolved = [summary for summary in known if not summary.successes]
    margin = success_margin(results, (summary.cell.problem for summary in unsolved or known))
    if unsolved:
        details.append(f"No run came within {margin} of the optimum: {_places(unsolved)}.")
    elif known and not beaten:
        details.append(f"Each label came within {margin} of each known optimum at least once.")
    if any(isinstance(one.cell, ForeignCell) and one.cell.presumed_feasible for one in summaries):
        details.append("Where a file does not say whether its runs are feasible, they are taken to be.")
    tone = "bad" if headlines else "" if unsolved or beaten else "good"
    headline = ", ".join(headlines) or "No run failed, and all are feasible"
    headline += f"; the stated optimum of {listed(beaten, 3)} was beaten" * bool(beaten)
    return Finding("What failed", headline, details, "tables", tone)
