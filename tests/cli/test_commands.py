import csv
import io
import shutil
import subprocess
import sys

import pytest

from tests.conftest import ROOT, SMALL, answers, command, write


def test_help_imports_nothing_heavy():
    script = "import sys; from cebench.cli.main import execute; execute(['--help']); print(*sys.modules)"
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "check" in printed and not {"numpy", "numba", "pandas", "pydantic"} & set(printed.split())


def test_tables_need_no_numba():
    script = "import sys; from cebench.cli.main import execute; execute(sys.argv[1:]); print(*sys.modules)"
    arguments = [sys.executable, "-c", script, "table", ROOT / "results/baselines/edea"]
    printed = subprocess.run(arguments, capture_output=True, text=True, check=True).stdout
    assert "Table 7" in printed and "numba" not in printed.split()


def test_eval():
    assert command("eval", "g11", "-0.5", ".25", "--format", "json").json() == {
        **{"f": 0.8125, "g": [], "h": [0], "violation": 0, "feasible": True}
    }
    points = command("eval", "g08", "--points", write("1 2\n\n0, 1  # singular\n", "x.txt"), "--format", "json").json()
    assert [(point["g"], point["f"] is None) for point in points] == [([0, 4], False), ([0, 10], True)]
    assert "feasible   no" in command("eval", "g01", *[1] * 12, -1).out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["eval", "g06", 1], "2 variables"),
        (["eval", "g06", 1, "two"], "'two' is not a number"),
        (["show", "edae"], "Did you mean 'edea'"),
        (["run", "edae"], "Did you mean 'edea'"),
        (["table"], "no experiment has run"),
        (["export", "nowhere"], "nowhere is not a results folder"),
    ],
)
def test_bad_input_names_the_cause(arguments, cause):
    outcome = command(*arguments)
    assert outcome.status == 2 and cause in outcome.err


def test_list_and_show():
    assert {"g13", "edea", "edea-sweeps", "edea-2"} <= set(command("list").out.split())
    assert "F = 0.7" in command("show", "edea").out
    assert "-6961.8138755802" in command("show", "g06").out


def test_init_writes_a_config_that_runs_and_never_overwrites():
    assert command("init").status == 0
    assert "εDE F=0.5" in command("run", "study.yaml", "--set", "runs=2").out
    assert command("init").status == 2


def test_table_falls_back_on_the_baselines_then_follows_the_last_run():
    shutil.copytree(ROOT / "results/baselines/edea", "results/baselines/edea")
    outcome = command("table")
    assert "stored baselines" in outcome.err and "Table 2" in outcome.out
    assert command("run", write(SMALL), "--out", "elsewhere").out == command("table").out


def test_export_gives_the_same_runs_as_csv_and_json():
    command("run", write(SMALL))
    rows = list(csv.DictReader(io.StringIO(command("export", "results/study").out)))
    assert [float(row["f"]) for row in rows] == [run["f"] for run in answers()]
    assert list(rows[0])[:9] == ["experiment", "problem", "algorithm", "label", "params", "run", "seed", "status", "x"]
