import subprocess
import sys
from pathlib import Path

import pytest

import cebench
from tests.conftest import command, write
from tests.fabricate import store

RUNS = """
    problem,algorithm,run,f,violation
    G6,JADE,0,-6961.81387,0
    g06,jade,1,-7000,0.5
    g11,JADE,0,0.7499,5e-5
    g07,JADE,0,24.5,5e-5
"""
STUDY = """
    runs: 2
    budget: 100
    problems: [g06, g08]
    algorithms: [edea]
    tables: [{layout: mean-std, published: data/printed.csv, against: SR}, mean]
"""


def rows(*arguments):
    return command("table", *arguments, "--format", "json").json()[0]["rows"]


def test_runs_are_matched_to_problems_and_held_to_their_tolerances():
    found = [(r["problem"], r["label"], r["source"], r["feasible"], r["success"]) for r in rows(write(RUNS, "t.csv"))]
    assert found == [
        ("g06", "JADE", "imported", "1 of 2", "1 of 2"),
        ("g11", "JADE", "imported", "1 of 1", "1 of 1"),
        ("g07", "JADE", "imported", "0 of 1", "0 of 1"),
    ]
    runs = cebench.load("t.csv")
    assert runs.run.tolist() == [0, 1, 0, 0] and runs.feasible.tolist() == [True, False, True, False]
    assert set(runs.source) == {"imported"}


@pytest.mark.filterwarnings("ignore:.*does not know")
def test_an_export_opens_in_excel_and_is_imported_without_loss():
    whole = {"f": -1 / 3, "violation": 0.0, "feasible": True, "x": [0.1, 2.0], "details": {"a": ";=1"}}
    outcomes = {"p": {"εDE": [whole, None, (3.0, 2.0), {}], "=1+1": [1.0, 2.0]}}
    folder = store(outcomes, problem={"sense": "max", "optimum": None})
    assert command("export", folder, "--output", "out/runs.csv").out == ""
    assert Path("out/runs.csv").read_bytes() == command("export", folder).out.encode("utf-8-sig")
    ours, theirs = (cebench.load(name).drop(columns="experiment") for name in (folder, "out/runs.csv"))
    assert "not read" not in command("table", "out/runs.csv").err
    assert ours.equals(theirs.drop(columns="source"))
    assert [row | {"source": "imported"} for row in rows(folder)] == rows("out/runs.csv")
    assert [row["label"] for row in rows(folder, "out/runs.csv")][1:3] == ["=1+1", "εDE (imported)"]


@pytest.mark.parametrize("column", ["f", "mean"])
@pytest.mark.parametrize(
    ("lines", "mean"),
    [
        ("g08,a,-0.0958,", 0.0958),
        ("g08,a,0.0958,", 0.0958),
        ("g02,a,-0.4,", 0.4),
        ("g08,a,-0.01,max", -0.01),
        ("g06,a,6961.8,max", -6961.8),
        ("g06,a,100,", 100),
        ("profit,a,-99,", 99),
        ("profit,a,-20,min", 20),
    ],
)
def test_an_opposite_sign_is_reversed_and_noted(column, lines, mean):
    problem = lines.partition(",")[0]
    beside = [store({"profit": {"b": [90.0, 100.0]}}, problem={"sense": "max", "optimum": None})] * (
        problem == "profit"
    )
    file = write(f"problem,algorithm,{column},sense\n{lines}", "t.csv")
    (table,) = command("table", *beside, file, "-f", "json").json()
    assert float(table["rows"][-1]["mean"]) == mean
    assert (f"opposite sign on {problem}" in table["notes"][0]) == (f",{mean}," not in lines)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("f\ng02,a,0.8\ng02,a,-0.79", "line 3: the sign of -0.79 is ambiguous. g02 is maximised"),
        ("f\ng02,a,0.8\ng08,a,-0.01", "line 3: the sign of -0.01 is ambiguous"),
        ("mean\nprofit,a,-20", "line 2: the sign of -20 is ambiguous"),
        ("mean\ng06,a,6961.8", "line 2: the sign of 6961.8 is ambiguous. g06 is minimised"),
        ("f,run\ng06,a,1,1\nG6,a,2,1", "line 3: run 1 of a on g06 is on line 2 too"),
        ("f,violation\ng06,a,1,", "line 2: the column 'violation' is empty"),
        ("f,violation\ng06,a,1,-2", "line 2: the violation -2 is negative"),
        ("mean\nprofit,a,1\nProfit,A,2", "line 3: a on profit is on line 2 too"),
        ("mean,std\ng06,a,1 ± 2,3", "line 2: the deviation stands both"),
        ("mean,runs\ng06,a,1,2.5", "line 2: '2.5' in the column 'runs' is not a count"),
        ("value\ng06,a,1", "line 1: the header needs 'f' for runs"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_line(text, message):
    folder = store({"profit": {"b": [100.0]}}, problem={"sense": "max", "optimum": 100.0})
    files = [folder] * ("profit" in text) + [write(f"problem,algorithm,{text}", "t.csv")]
    done = command("table", *files)
    assert done.status == 2 and f"t.csv, {message}" in done.err


@pytest.mark.parametrize(
    "cell", ["1,23E+02 ± 4,5E-01", "1.23E+02+/-4.5E-01 −", "1.23E+02 (4.5E-01) ≈", "1.23E+02±4.5E-01"]
)
def test_a_mean_may_come_with_its_deviation(cell):
    (row,) = rows(write(f"Problem;Method;Mean ± Std\ng07;SR;{cell}", "t.csv"))
    assert (row["mean"], row["std"], row["source"]) == ("1.23E+02", "4.5E-01", "printed")


def test_what_is_odd_in_a_file_is_pointed_out():
    file = write("problem,algorithm,dim,best,worst\ng07,a,10,0.5,0.1\ng7x,a,10,1,2", "t.csv")
    done = command("table", file, "-f", "csv")
    assert all(text in done.err for text in ("not read: dim", "line 2: the best of a", "line 3: cebench does not know"))
    assert "On g07 the file beats the known optimum" in done.out and "declared optimum" not in done.out


def test_a_configs_printed_figures_stay_with_the_results():
    file = write("problem,algorithm,mean,std,runs\ng8,SR,-0.0958,0,30\ng01,SR,-15,0,30", "paper/data/printed.csv")
    config = write(STUDY, "paper/study.yaml")
    shown = command("run", config).out
    first, second = shown.split("\n\n")
    assert (
        "0.0958 ± 0" in first and first.index("SR") < first.index("edea") and "g01" not in first and "SR" not in second
    )
    assert "no label 'RS'" in command("run", config, "--set", "tables.0.against=RS").err
    assert "has no place for" in command("run", config, "--set", "tables.0.layout=progress").err
    file.unlink()
    assert command("table", "study").out == shown and "SR (printed)" in command("compare", "study").out
    assert "printed.csv: No such file" in command("run", config).err


def test_a_file_needs_neither_numba_nor_a_suites_data():
    lines = [f"{name},a,1e9" for name in ("g06", "cec2017-c05-d30", "CEC2010_C12_D10", "rc34", "rc44")]
    file = write("\n".join(["problem,label,f", *lines]), "t.csv")
    script = "import sys; from cebench.cli.main import execute; execute(sys.argv[1:]); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, "table", file], capture_output=True, text=True, check=True)
    assert "cec2010-c12-d10" in done.stdout and not done.stderr and "numba" not in done.stdout.split()


def test_a_label_without_a_feasible_run_has_the_sign_of_its_other_problems():
    lines = ["problem,algorithm,f,violation", "g08,a,-0.09,0", "g02,a,-0.9,1", "g06,a,-7000,1"]
    lines += ["g08,b,0.09,0", "g02,b,0.9,1"]
    with pytest.warns(UserWarning, match="opposite sign on g08, g02"):
        runs = cebench.load(write("\n".join(lines), "t.csv")).sort_values(["label", "problem"])
    assert runs.f.tolist() == [0.9, -7000, 0.09, 0.9, 0.09]


def test_a_run_that_is_only_said_to_be_infeasible_is_not_called_undefined():
    table = command("table", write("problem,algorithm,f,feasible\ng06,a,-7000,no", "t.csv")).out
    assert "violation not given" in table
    assert "- (0%)" in command("table", "t.csv", "--layout", "mean-std").out
