from pathlib import Path

import pytest

from cebench.report.tables.closing import closing_line
from cebench.report.tables.registry import build_tables
from cebench.store.reading import read_results
from tests.conftest import ROOT
from tests.fabricate import results


def test_the_verdicts_of_all_tables_are_summed():
    stored = read_results(ROOT / "results/baselines/edea")
    assert closing_line(build_tables(stored), stored, Path("results/edea")) == (
        "Of 153 printed figures: 128 equal (127 simply the optimum), 22 within chance, 3 better, 0 worse. "
        "Next: cebench report results/edea"
    )


@pytest.mark.parametrize(
    ("runs", "optimum", "expected"),
    [
        (
            {"a": [0.0, 1.0], "b": [(0.0, 1.0)]},
            0,
            "Of 3 runs: 2 feasible, 1 successful. Next: cebench compare 'my runs'",
        ),
        ({"a": [1.0]}, None, "Of 1 run: 1 feasible. Next: cebench report 'my runs'"),
        ({"a": [(0.0, 1.0)]}, None, "0 feasible. Next: check the constraints, or raise the budget"),
        ({"a": [1.0, None]}, None, "1 feasible, 1 failed. Next: the same command computes the runs that are left"),
        ({"a": [0.0]}, 1, "The stated optimum of p was beaten. Next: cebench report 'my runs'"),
    ],
)
def test_without_verdicts_the_runs_are_counted(runs, optimum, expected):
    assert closing_line([], results({"p": runs}, {"optimum": optimum}), Path("my runs")).endswith(expected)
