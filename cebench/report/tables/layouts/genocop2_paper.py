"""The layout of the Genocop II paper: a run's best point and active constraints after each temperature."""

from typing import Any

from cebench.analysis.published import PublishedTable
from cebench.analysis.summary import Summary
from cebench.report.tables.beside_paper import BesidePaper
from cebench.report.tables.entries import NONE, number, printed
from cebench.report.tables.model import Column, Row, Table, TableEntry
from cebench.store.records import Results, TableRequest


def _iterations(summary: Summary | None) -> list[dict[str, Any]]:
    """Those of the median run. A user's algorithm may keep something else under the same name."""
    items = summary.median_run().details.get("iterations") if summary and summary.ranked else None
    usable = isinstance(items, list) and all(isinstance(i, dict) and {"x", "active", "tau"} <= i.keys() for i in items)
    return items if items and usable else []


def _computed(item: dict[str, Any] | None, n: int, letter: str) -> list[TableEntry]:
    if item is None:
        return [TableEntry(NONE) for _ in range(n + 2)]
    active = ", ".join(map(str, item["active"])).replace("g", letter) or "none"
    tau = TableEntry() if item["tau"] is None else TableEntry(f"{item['tau']:.3g}", item["tau"])
    return [tau, *(TableEntry(number(value), value) for value in item["x"]), TableEntry(active)]


def _table(both: BesidePaper, problem: str, summary: Summary | None) -> Table:
    paper, ours, n = both.table, _iterations(summary), len(both.results.experiment.problems[problem].lower)
    names = [f"x{j + 1}" for j in range(n)]
    columns = [Column("t"), Column("τ"), *map(Column, names), Column("active", numeric=False)]
    theirs = {(cited.setting, cited.statistic): cited for cited in paper.printed_values} if paper else {}
    rows = []
    for t in range(max(len(ours), len(theirs) // n)):
        entries = [TableEntry(str(t)), *_computed(ours[t] if t < len(ours) else None, n, "c" if paper else "g")]
        if paper:
            entries += [printed(theirs.get((f"iteration={t}", name))) for name in names]
            entries.append(TableEntry("".join(paper.options["active"][t : t + 1])))
        rows.append(Row(entries, {"problem": problem, "iteration": t}))
    if paper:
        columns += [*(Column(name, "printed") for name in names), Column("active", "printed", numeric=False)]

    own = []
    if summary and ours:
        own.append(
            f"{summary.cell.label} on {problem}: the best point after iteration t of run {summary.median_run().run}, "
            f"the median of {len(summary.ranked)}. Iteration 0 is the start."
        )
    title = paper.title if paper else f"{both.results.experiment.name}: progress on {problem}"
    return Table(title, columns, rows, own + both.notes([summary] if summary else []))


def progress(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """Temperature, best point and active constraints at each iteration: a table for each cell of Genocop II."""
    both = BesidePaper(results, published)
    tables = [_table(both, summary.cell.problem, summary) for summary in both.summaries if _iterations(summary)]
    if not tables and published:
        tables = [_table(both, problem, None) for problem in both.problems]
    title = published.title if published else f"{results.experiment.name}: progress"
    missing = f"This table needs runs of genocop2{f' on {published.printed_values[0].problem}' if published else ''}."
    return tables or [Table(title, [Column("t")], [], [missing])]


LAYOUTS = {"progress": progress}
