import csv
import io
import re
import shutil
import subprocess

import pytest

from cebench.analysis.published import published_tables
from tests.conftest import ROOT, SMALL, command, write
from tests.fabricate import store

BASELINES = sorted((ROOT / "results/baselines").iterdir())
EDEA = ROOT / "results/baselines/edea"
HOSTILE = "<b>_&%$|"


def pdflatex(source):
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    write(source, "tables.tex")
    done = subprocess.run(["pdflatex", "-halt-on-error", "tables.tex"], capture_output=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stdout[-1500:]
    assert b"Overfull" not in done.stdout and b"too large" not in done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("folder", BASELINES, ids=lambda folder: folder.name)
def test_at_80_columns_no_digit_is_cut_and_the_latex_compiles(folder):
    text, markdown = (command("table", folder, "--format", form).out for form in ("text", "markdown"))
    assert max(map(len, text.splitlines())) <= 80
    figures = [set(re.findall(r"\d+\.\d+(?:e[+-]\d+)?", shown)) for shown in (text, markdown)]
    assert figures[0] and figures[0] == figures[1]
    pdflatex(command("table", folder, "--format", "latex").out)


def test_printed_figures_stay_as_printed_and_a_misprint_is_never_the_best():
    markdown = command("table", EDEA, "--layout", "edea-3", "--format", "markdown").out
    assert "| εDE computed | εDE printed | SR printed | SMES printed | αSimplex printed |" in markdown
    assert r"| g09 | 630.63 \* | **680.630** = | **680.630** | **680.630** | 680.632 | **630.630** \* |" in markdown
    assert "| ↑g02 |" in markdown and "A misprint for 680.63" in markdown


def test_every_erratum_finds_its_figure():
    tables = [published_tables()[name] for name in ("edea-2", "edea-3", "edea-6", "edea-7")]
    assert len({cited.erratum for table in tables for cited in table.printed_values}) == 5


def test_the_sweeps_have_a_verdict_on_each_of_180_means():
    tables = command("table", ROOT / "results/baselines/edea-sweeps", "--format", "json").json()
    tally = {name: sum(table["tally"][name] for table in tables) for name in tables[0]["tally"]}
    assert sum(tally.values()) == 180 and tally["equal"] >= 110 and tally["worse"] <= 5
    assert tally["equal"] - sum(table["at_optimum"] for table in tables) == 3


def test_other_settings_than_the_papers_are_named():
    shown = command("run", "edea", "--set", "problems=[g06]", "--set", "budget=400", "--set", "runs=5").out
    assert "εDE with budget = 400 (paper: 200000)" in shown and "5 of 5" not in shown


def test_a_cell_without_a_feasible_run_says_so():
    shown = command("run", write(SMALL), "--set", "problems=g05", "--set", "budget=50").out
    assert "0 of 4 runs feasible; 4 infeasible, least violation" in shown


def test_labels_stay_text():
    entries = f"algorithms=[{{name: edea, label: '{HOSTILE}'}}, {{name: edea, label: '=1+1'}}]"
    assert HOSTILE in command("run", write(SMALL), "--set", entries).out
    assert r"&lt;b&gt;\_&amp;%\$\|" in command("table", "--format", "markdown").out
    for arguments in (["table", "--format", "csv"], ["export", "results/study"]):
        assert {row["label"] for row in csv.DictReader(io.StringIO(command(*arguments).out))} == {HOSTILE, "'=1+1"}
    assert command("table", "--format", "json").json()[0]["rows"][1]["label"] == "=1+1"
    pdflatex(command("table", "--layout", "mean", "--format", "latex").out)


def test_the_methods_layout_gives_budgets_and_what_was_spent():
    notes = command("table", EDEA, "--layout", "edea-3", "--format", "json").json()[0]["notes"]
    assert re.search(r"εDE 200,000 \(1\d\d,\d+ spent\), on g12 20,000", notes[0])
    spent_all = store({"g06": {"a": [0.0]}}, cells={"a": {"algorithm": "edea"}})
    assert "εDE 1,000 (1,000 spent)." in command("table", spent_all, "--layout", "edea-3", "--format", "csv").out
    run = {"f": 0.0, "violation": 0.0, "feasible": True, "evaluations": 200_000}
    as_paper = store({"g06": {"a": [run]}}, cells={"a": {"algorithm": "edea", "budget": 200_000}})
    assert "εDE 200,000." in command("table", as_paper, "--layout", "edea-3", "--format", "csv").out


def test_failed_evaluations_are_counted_in_the_footnote():
    run = {"f": 1.0, "violation": 0.0, "feasible": True, "details": {"failed_evaluations": 7}}
    shown = command("table", store({"p": {"a": [run, run, 2.0]}})).out
    assert "3 of 3 runs feasible; 14 failed calls in 3,000 evaluations." in shown


def test_a_mean_that_is_worse_than_printed_is_named_whatever_its_verdict():
    table = command("table", ROOT / "results/baselines/eaps", "--layout", "eaps-3", "--format", "json").json()[0]
    assert any("EA-PS on tp3, tp4, tp5, tp6; EA-PS improved on tp4." in note for note in table["notes"])


@pytest.mark.parametrize("layout", ["summary", "median", "best-mean-worst"])
@pytest.mark.parametrize(("sense", "best", "other"), [("min", "1", "2"), ("max", "2", "1")])
def test_bold_follows_the_sense(layout, sense, best, other):
    folder = store({"p": {"low": [1.0] * 2, "high": [2.0] * 2}}, problem={"sense": sense})
    text = command("table", folder, "--layout", layout, "--format", "markdown").out
    assert f"**{best}.000000**" in text and f"**{other}.000000**" not in text


def test_in_a_fresh_clone_table_prints_the_three_papers():
    for name in ("auto", "eaps", "edea", "genocop2"):
        shutil.copytree(ROOT / "results/baselines" / name, f"results/baselines/{name}")
    done = command("table")
    assert done.out.startswith("Table 2: εDE") and len(done.out.splitlines()) < 700
    assert 0 < done.out.index("EA-PS") < done.out.index("Genocop II") and "auto" not in done.out
    assert "cebench table results/baselines/auto" in done.err and "smaller" not in done.out
    assert "12 equal figures are simply the optimum" in done.out and "beaten" not in done.out


def test_a_baseline_that_is_smaller_than_the_papers_experiment_says_so():
    shown = command("table", ROOT / "results/baselines/edea-comparison", "--layout", "edea-5", "-f", "csv").out
    assert "εDE 15 (paper: 30)" in shown and "smaller than the paper's experiment" in shown


def test_a_table_says_where_settings_were_chosen_on_its_problems():
    def shown(problem):
        folder = store({problem: {"a": [0.0]}}, problem, cells={"a": {"algorithm": "eaps"}})
        return command("table", folder, "-f", "csv").out

    assert "chosen on problems shown here: eaps (about 400 tried)" in shown("g07") and "chosen" not in shown("g08")


@pytest.mark.parametrize("label", ["a\r=1+1", "a;=1+1", 'a;"=1+1', "a\t@A1", "a\n-1+1", "\r=1+1", "a\rb"])
def test_no_way_of_splitting_a_csv_makes_a_formula(label):
    folder = store({"p": {label: [1.0]}})
    for words in (["table", folder, "--format", "csv"], ["export", folder]):
        text = command(*words).out
        assert not any(re.match(r'[ "]*[=+\-@]\w', cell) for cell in re.split("[,;\t\r\n]", text))
        (row,) = csv.DictReader(io.StringIO(text, newline=""))
        assert row["label"].replace("'", "") == label
