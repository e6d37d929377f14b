"""The tables that the CEC 2006 report asks of an entrant: errors, and evaluations to success."""

from collections.abc import Sequence
from decimal import Decimal

from cebench.analysis.cec2006.protocol import checkpoint_results, score
from cebench.analysis.competitions.checkpoints import CheckpointResult, order_statistics
from cebench.analysis.competitions.field import summaries_by_label
from cebench.analysis.published import PublishedTable
from cebench.analysis.summary import Summary, mean_and_std
from cebench.report.tables.entries import NONE
from cebench.report.tables.layouts.cec2006._notes import protocol_notes
from cebench.report.tables.layouts.competitions._entries import (
    PROBLEMS_A_TABLE,
    count,
    formatted,
    lost_runs,
    percent,
    with_violated,
)
from cebench.report.tables.model import Column, Row, Table, TableEntry
from cebench.store.records import Results, TableRequest
from cebench.support.wording import listed

_ERROR_ROWS = ("best", "median", "worst", "c", "v", "mean", "std")
_ERROR_NOTES = [
    "The error is f less the optimum, as a minimisation, at the best point so far. In brackets: its number of "
    "violated constraints. Feasible runs rank first, by error, and the others by mean violation.",
    "c counts the median point's constraints violated by more than 1, 0.01 and 0.0001, each count including those "
    "before it; v is its mean violation. Mean and std (over n - 1) take in infeasible runs too.",
]


def _error_entries(runs: Sequence[CheckpointResult]) -> list[TableEntry]:
    """One for each of _ERROR_ROWS."""
    if not (places := order_statistics(runs)):
        return [TableEntry(NONE) for _ in _ERROR_ROWS]
    entries = [with_violated(run) for run in places.values()]
    median, moments = places["median"], mean_and_std([run.value for run in runs])
    return [*entries, TableEntry(", ".join(map(str, median.c))), *(formatted(v) for v in (median.v, *moments))]


def _error_table(label: str, found: dict[str, dict[int, list[CheckpointResult]]], notes: list[str]) -> Table:
    """`found` has each problem's checkpoint_results."""
    rows = []
    for checkpoint in sorted({checkpoint for problem in found.values() for checkpoint in problem}):
        runs = {problem: by_count.get(checkpoint, []) for problem, by_count in found.items()}
        columns, places = [*map(_error_entries, runs.values())], {p: order_statistics(some) for p, some in runs.items()}
        for k, name in enumerate(_ERROR_ROWS):
            keys = [TableEntry("" if k else f"{checkpoint:,}"), TableEntry(name)]
            violated = {f"{p} violated": len(at[name].violations) for p, at in places.items() if name in at}
            about = {"label": label, "evaluations": checkpoint, "statistic": name} | violated
            rows.append(Row(keys + [column[k] for column in columns], about))
    names = list(found)
    span = f" on {names[0]} to {names[-1]}" if len(names) > 1 else ""
    headings = [Column("FES", numeric=False), Column("", numeric=False), *map(Column, names)]
    return Table(f"{label}: errors{span}", headings, rows, notes, keys=2)


def errors(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2006: errors, violated constraints, c and v at each checkpoint."""
    tables = []
    for label, summaries in summaries_by_label(results).items():
        every = {s.cell.problem: checkpoint_results(s, results.experiment.problems[s.cell.problem]) for s in summaries}
        shown = [problem for problem in every if every[problem]]
        for start in range(0, max(len(shown), 1), PROBLEMS_A_TABLE):
            tables.append(_error_table(label, {p: every[p] for p in shown[start : start + PROBLEMS_A_TABLE]}, []))
        notes = tables[-1].notes
        notes += _ERROR_NOTES if shown else []
        if absent := [problem for problem in every if not every[problem]]:
            notes.append(
                f"Not shown: {listed(absent)}. Errors need an optimum, finished runs, and checkpoints within the "
                "budget, such as checkpoints: [5e3, 5e4, 5e5] in the config."
            )
        if any(summary.cell.stop_at_success for summary in summaries):
            notes.append("Runs stop at success, and keep the error of that point at later checkpoints.")
        notes += [*filter(None, map(lost_runs, summaries)), *protocol_notes(results, summaries)]
    return tables


def _success_row(results: Results, summary: Summary) -> Row:
    cell, found = summary.cell, score(summary)
    counts = sorted(run.evaluations_to_success for run in summary.ranked if run.evaluations_to_success)
    order = [counts[place] if counts else None for place in (0, len(counts) // 2, -1)]
    has_optimum = results.has_optimum(cell.problem)
    entries = [
        TableEntry(cell.problem, note=lost_runs(summary)),
        *map(count, [*order, *mean_and_std(counts)]),
        percent(found.feasible_rate if found else None),
        percent(found.success_rate if found and has_optimum else None),
        count(found.success_performance if found else None),
    ]
    return Row(entries, {"label": cell.label, "problem": cell.problem})


def success(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2006: evaluations to success, feasible rate, success rate and success performance."""
    columns = [Column("problem", numeric=False), *map(Column, ("best", "median", "worst", "mean", "std"))]
    columns += [Column("feasible", "rate"), Column("success", "rate"), Column("success", "performance")]
    precisions = sorted({problem.precision for problem in results.experiment.problems.values()})
    within = " or ".join(f"{Decimal(str(each)):e}" for each in precisions)
    note = (
        f"A run succeeds at its first feasible point within {within} of the optimum. The counts are over the "
        "successful runs. Rates are in percent; success performance is the mean divided by the share of runs that "
        "succeed."
    )
    return [
        Table(
            f"{label}: evaluations to success",
            columns,
            [_success_row(results, summary) for summary in summaries],
            [note, *protocol_notes(results, summaries)],
        )
        for label, summaries in summaries_by_label(results).items()
    ]


LAYOUTS = {"cec-errors": errors, "cec-success": success}
