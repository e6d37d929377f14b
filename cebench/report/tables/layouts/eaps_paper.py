"""The layouts of the EA-PS paper: runs ranked by their evaluations, and three statistics of f for each method."""

from dataclasses import replace
from itertools import product

from cebench.analysis.published import PrintedValue, PublishedTable
from cebench.analysis.summary import ORDER_STATISTICS, Summary
from cebench.analysis.verdicts import PrintedRange, Verdict, judge_order
from cebench.report.tables.beside_paper import BesidePaper
from cebench.report.tables.entries import NONE, computed, embolden, number, printed, problem_name, shortfall
from cebench.report.tables.model import Column, Row, Table, TableEntry
from cebench.store.records import Results, Run, TableRequest

_PARTS = ("ea_evaluations", "local_evaluations")


def _by_evaluations(summary: Summary) -> list[Run]:
    """The runs with the fewest, the median and the most evaluations. Equal counts rank by f."""
    runs = sorted(summary.ranked, key=lambda run: run.evaluations or 0)
    return [runs[0], runs[len(runs) // 2], runs[-1]]


def _evaluations(both: BesidePaper, summary: Summary, run: Run, rank: str, cited: PrintedValue | None) -> TableEntry:
    entry = TableEntry(f"{run.evaluations:,}", run.evaluations)
    parts = [run.details.get(name) for name in _PARTS]
    if all(isinstance(part, int) for part in parts):
        entry.text += " ({:,} + {:,})".format(*parts)
    if cited and run.evaluations == cited.value:
        entry.verdict = Verdict.EQUAL
    elif cited:
        runs, counts = both.runs(cited.algorithm), summary.sample("evaluations")
        printed_counts = {
            name: found
            for name in ("best", "worst")
            if (found := both.cited(cited.problem, cited.algorithm, f"{name}_evaluations"))
        }
        verdict = judge_order(counts, 0, rank, cited.value, cited.half_unit, runs)
        entry.verdict = PrintedRange.of(printed_counts, 1, runs, None).narrow(verdict, rank, run.evaluations or 0)
    return entry


def _f(both: BesidePaper, summary: Summary, run: Run, rank: str, cited: PrintedValue | None) -> TableEntry:
    """Where the counts differ, a printed f is that of one run that f did not choose, and is judged as such."""
    entry = TableEntry(number(run.f), run.f) if run.feasible else TableEntry(f"({number(run.f)})", infeasible=run.f)
    if not cited:
        return entry
    if not run.feasible or run.f is None:
        entry.verdict = Verdict.WORSE
    elif abs(run.f - cited.value) <= cited.half_unit:
        entry.verdict, entry.at_optimum = Verdict.EQUAL, both.is_optimum(summary, replace(cited, statistic=rank))
    else:
        place = (rank, both.runs(cited.algorithm)) if len(set(summary.sample("evaluations"))) == 1 else ("median", 1)
        values, meant = [summary.sign * value for value in summary.values], summary.sign * cited.value
        verdict = judge_order(values, summary.infeasible, place[0], meant, cited.half_unit, place[1])
        entry.verdict = both.printed_range(cited).narrow(verdict, "worst", summary.sign * run.f)  # as one run
    return entry


def _printed_evaluations(both: BesidePaper, problem: str, algorithm: str, rank: str) -> TableEntry:
    total, ea, local = (both.cited(problem, algorithm, f"{rank}_{part}evaluations") for part in ("", "ea_", "local_"))
    entry = printed(total)
    if ea and local:
        entry.text += f" ({ea.printed} + {local.printed})"
    return entry


def by_evaluations(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """Evaluations as "total (EA + local)" and f, for the best, median and worst run by evaluations."""
    both = BesidePaper(results, published)
    rows: list[Row] = []

    def add(problem: str, name: TableEntry, source: str, evaluations: list[TableEntry], fs: list[TableEntry]) -> None:
        first = not rows or rows[-1].about["problem"] != problem
        about = {"problem": problem, "label": name.text, "source": source}
        keys = [TableEntry(problem_name(results, problem) * first), name, TableEntry("FE")]
        rows.append(Row(keys + evaluations, about | {"quantity": "evaluations"}, total=first and bool(rows)))
        rows.append(
            Row(
                [TableEntry(), TableEntry(" printed" * (source == "printed")), TableEntry("f"), *fs],
                about | {"quantity": "f"},
            )
        )

    for problem in both.problems:
        for algorithm in both.algorithms:
            counts, fs = (
                [both.cited(problem, algorithm, f"{rank}_{what}") for rank in ORDER_STATISTICS]
                for what in ("evaluations", "f")
            )
            for label in both.labels(algorithm):
                if summary := both.summary(problem, algorithm, label):
                    picked = list(zip(_by_evaluations(summary), ORDER_STATISTICS, counts, fs, strict=True))
                    add(
                        problem,
                        TableEntry(label, note=shortfall(summary)),
                        "computed",
                        [_evaluations(both, summary, run, rank, cited) for run, rank, cited, _ in picked],
                        [_f(both, summary, run, rank, cited) for run, rank, _, cited in picked],
                    )
                    for run, rank, _, _ in picked:  # CSV and JSON have each total as a number, so its parts go here
                        rows[-2].about |= {
                            f"{rank}_{part}": run.details[part] for part in _PARTS if part in run.details
                        }
            if published:
                theirs = [_printed_evaluations(both, problem, algorithm, rank) for rank in ORDER_STATISTICS]
                add(problem, TableEntry(both.name(algorithm)), "printed", theirs, [printed(cited) for cited in fs])

    columns = [Column(name, numeric=False) for name in ("", "method", "")] + [*map(Column, ORDER_STATISTICS)]
    notes = ["Runs are ranked by their evaluations (FE), and f is that run's."]
    if published:
        notes[0] += " So the verdict on an f says only whether a single run could differ so much."
    title = published.title if published else f"{results.experiment.name}: evaluations and f"
    return [Table(title, columns, rows, notes + both.notes(both.summaries), keys=3)]


def _statistic(both: BesidePaper, problem: str, algorithm: str, label: str, statistic: str) -> TableEntry:
    summary, cited = both.summary(problem, algorithm, label), both.cited(problem, algorithm, statistic)
    if not summary:
        return TableEntry(NONE)
    if statistic == "evaluations":
        return TableEntry(f"{summary.get(statistic):,.0f}", summary.get(statistic), note=shortfall(summary))
    entry = computed(summary, statistic, cited.printed if cited else "")
    return both.judged(entry, summary, cited) if cited else entry


def _short_means(results: Results, both: BesidePaper) -> list[str]:
    """A note on the means that are worse than printed. A few bad runs can leave their verdict "within chance"."""
    short: dict[str, list[str]] = {}
    for algorithm, problem in product(both.algorithms, both.problems):
        cited, sign = both.cited(problem, algorithm, "mean"), results.experiment.problems[problem].sign
        for label in both.labels(algorithm):
            summary = both.summary(problem, algorithm, label)
            mean = summary.get("mean") if summary else None
            if cited and mean is not None and sign * (mean - cited.value) > cited.half_unit:
                short.setdefault(label, []).append(problem)
    listed = "; ".join(f"{label} on {', '.join(problems)}" for label, problems in short.items())
    return [f"Means that are worse than printed, by chance or not: {listed}."] if short else []


def best_mean_worst(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """Best, mean and worst f and the mean evaluations, with a column for each label."""
    both = BesidePaper(results, published)
    rows: list[Row] = []
    sides: list[tuple[str, str | None]] = []  # the label is None in a printed column
    for algorithm in both.algorithms:
        sides += [(algorithm, label) for label in both.labels(algorithm)] + [(algorithm, None)] * bool(published)
    for problem in both.problems:
        for statistic in ("best", "mean", "worst", "evaluations"):
            all_cited = [both.cited(problem, algorithm, statistic) for algorithm, _ in sides]
            entries = [
                printed(cited) if label is None else _statistic(both, problem, algorithm, label, statistic)
                for (algorithm, label), cited in zip(sides, all_cited, strict=True)
            ]
            if statistic != "evaluations":
                embolden(entries, results.experiment.problems[problem].sign, all_cited)
            first = statistic == "best"
            optimal = [printed(both.cited(problem, "", "optimal") if first else None)] * bool(published)
            keys = [
                TableEntry(problem_name(results, problem) * first),
                TableEntry(statistic.replace("evaluations", "FE")),
            ]
            about = {"problem": problem, "statistic": statistic}
            rows.append(Row(keys + optimal + entries, about, total=first and bool(rows)))

    columns = [Column("problem", numeric=False), Column("", numeric=False)]
    columns += [Column("optimal", "printed")] * bool(published)
    for algorithm, label in sides:
        ours = "computed" * bool(published)
        columns.append(Column(both.name(algorithm), "printed") if label is None else Column(label, ours))
    title = published.title if published else f"{results.experiment.name}: best, mean and worst f"
    notes = ["FE is the mean number of evaluations a run, with finite differences, decoding and repairs."]
    notes += _short_means(results, both) + both.notes(both.summaries)
    return [Table(title, columns, rows, notes, keys=2)]


LAYOUTS = {"by-evaluations": by_evaluations, "best-mean-worst": best_mean_worst}
