"""The line that ends `cebench run`: how it went, and what to try next."""

import shlex
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from cebench.analysis.optimum import beaten_optima
from cebench.analysis.summary import Summary, summaries_of
from cebench.analysis.verdicts import Verdict
from cebench.report.tables.model import Table
from cebench.store.records import Results
from cebench.support.wording import counted, listed


def _verdicts(tables: Sequence[Table]) -> str:
    entries = [entry for table in tables for entry in table.entries() if entry.verdict]
    if not entries:
        return ""
    tally, trivial = Counter(entry.verdict for entry in entries), sum(entry.at_optimum for entry in entries)
    counts = [f"{tally[verdict]:,} {verdict}" for verdict in Verdict]
    counts[0] += f" ({trivial:,} simply the optimum)" * bool(trivial)
    return f"Of {counted(len(entries), 'printed figure')}: {', '.join(counts)}"


def _outcomes(results: Results, summaries: Sequence[Summary]) -> str:
    """Labels that share their runs, as in a sweep, count them once."""
    distinct = {summary.cell.key: summary for summary in sorted(summaries, key=lambda one: one.cell.runs)}.values()
    total = sum(summary.cell.runs for summary in distinct)
    counts = [f"{sum(len(summary.values) for summary in distinct):,} feasible"]
    if known := [summary for summary in distinct if results.has_optimum(summary.cell.problem)]:
        judged = sum(summary.cell.runs for summary in known)
        of = f" of the {judged:,} with a known optimum" * (judged < total)
        counts.append(f"{sum(summary.successes for summary in known):,} successful{of}")
    lost = {kind: sum(getattr(summary, kind) for summary in distinct) for kind in ("failed", "missing")}
    counts += [f"{count:,} {kind}" for kind, count in lost.items() if count]
    return f"Of {counted(total, 'run')}: {', '.join(counts)}"


def closing_line(tables: Sequence[Table], results: Results, folder: Path) -> str:
    """The verdicts of all the tables or, if they have none, the runs' outcomes; then a next step."""
    summaries, place = list(summaries_of(results).values()), shlex.quote(folder.as_posix())
    finished = [summary for summary in summaries if summary.ranked]
    beaten, verdicts = beaten_optima(results, summaries), _verdicts(tables)
    if any(summary.failed or summary.missing for summary in summaries):
        advice = "the same command computes the runs that are left"
    elif not any(summary.values for summary in summaries):
        advice = "check the constraints, or raise the budget"
    elif not verdicts and len(finished) > len({summary.cell.problem for summary in finished}):
        advice = f"cebench compare {place}"
    else:
        advice = f"cebench report {place}"
    warning = f" The stated optimum of {listed(beaten, 3)} was beaten." * bool(beaten)
    return f"{verdicts or _outcomes(results, summaries)}.{warning} Next: {advice}"
