"""T1, T2 and (T2 - T1)/T1, which every CEC protocol asks for."""

import math

from cebench.analysis.published import PublishedTable
from cebench.analysis.selection import labels_of
from cebench.report.tables.layouts.competitions._entries import count, formatted
from cebench.report.tables.model import Column, Row, Table, TableEntry
from cebench.store.records import Results, TableRequest, timing_name

TIMED = {"cec-complexity": 10_000, "cec2020-complexity": 100_000}
"""For each layout, the evaluations that `cebench run` has to time."""


def _complexity(results: Results, layout: str) -> list[Table]:
    evaluations = TIMED[layout]
    measured, rows = results.experiment.measurements.get(timing_name(evaluations), {}), []
    for label in labels_of(results):
        times = measured.get(label, {})
        T1, T2 = times.get("T1", math.nan), times.get("T2", math.nan)
        entries = [
            formatted(T1, ".6f"),
            formatted(T2, ".6f"),
            formatted((T2 - T1) / T1, ".4f"),
            count(times.get("problems")),
        ]
        rows.append(Row([TableEntry(label), *entries], {"label": label}))
    notes = [
        f"T1 is the seconds that {evaluations:,} evaluations take in a plain compiled loop, and T2 the seconds that "
        f"the algorithm takes to spend {evaluations:,}. Each is a mean over the problems, and holds for one machine."
    ]
    if any(label not in measured for label in labels_of(results)):
        notes.append(
            f"`cebench run` measures these, on built-in problems, when the config's tables include {layout}. "
            "Baselines and shards hold none, and an algorithm that fails gets none."
        )
    columns = [Column("label", numeric=False), *map(Column, ("T1", "T2", "(T2 - T1)/T1", "problems"))]
    return [Table("Complexity", columns, rows, notes)]


def complexity(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2006, 2010 and 2017: T1, T2 and (T2 - T1)/T1, as `cebench run` measured them."""
    return _complexity(results, "cec-complexity")


def complexity_2020(results: Results, request: TableRequest, published: PublishedTable | None) -> list[Table]:
    """CEC 2020: T1, T2 and (T2 - T1)/T1, for 100,000 evaluations."""
    return _complexity(results, "cec2020-complexity")


LAYOUTS = {"cec-complexity": complexity, "cec2020-complexity": complexity_2020}
