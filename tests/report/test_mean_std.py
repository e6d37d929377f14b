import pytest

from tests.analysis.test_compare import HIGH, LOW
from tests.conftest import ROOT, command, write
from tests.fabricate import store

OUTCOMES = {
    "p": {"a": LOW, "b": HIGH},
    "q": {"a": HIGH, "b": [f + 3.5 for f in HIGH]},
    "r": {"a": HIGH, "b": [1.0] * 8 + [(0.0, 1.0)] * 2},
    "s": {"a": LOW, "b": [(0.0, 0.25)] * 10},
}


def shown(*options, layout="mean-std"):
    done = command("table", store(OUTCOMES), "--layout", layout, "-f", "markdown", *options)
    assert done.status == 0, done.err
    return done.out


def test_the_table_has_marks_totals_and_ranks():
    assert [line for line in shown().splitlines() if line.startswith("|")][2:] == [
        "| p | **5.50e+00 ± 3.03e+00** | 2.55e+01 ± 3.03e+00 - |",
        "| q | **2.55e+01 ± 3.03e+00** | 2.90e+01 ± 3.03e+00 - |",
        "| r | **2.55e+01 ± 3.03e+00** | 1.00e+00 ± 0.00e+00 (80%) + |",
        "| s | **5.50e+00 ± 3.03e+00** | v = 2.50e-01 (0%) - |",
        "| +/=/- |  | 1/0/3 |",
        "| mean rank | **1.00** | 2.00 |",
        "| R+ / R- |  | 0 / 10 |",
        "| Wilcoxon p |  | 0.125 |",
    ]


def test_the_reference_the_digits_and_the_correction_can_be_chosen():
    assert "| p | 25.5 ± 3.0 | **5.5 ± 3.0** + |" in shown("--against", "b", "--digits", 1, "--notation", "fixed")
    assert "| 0/2/2 |" in shown("--correction", "bonferroni") and "(p &lt; 0.05 counts)" in shown(
        "--correction", "none"
    )
    assert "| p | **5.500** | 25.50 |" in shown("--digits", 4, layout="mean")
    assert "| p | **5.5e+00** |" in shown("--digits", 2, "--notation", "scientific", layout="median")


def test_folders_stand_in_one_table_and_data_formats_have_each_figure_apart():
    folders = store({"p": {"a": LOW}}, "one"), store({"p": {"b": HIGH}}, "two")
    (table,) = command("table", *folders, "--layout", "mean-std", "-f", "json").json()
    std = pytest.approx(3.02765035)
    assert table["rows"][0] == {"problem": "p", "a": 5.5, "a std": std, "b": 25.5, "b std": std, "b mark": "-"}


def test_a_wrong_or_idle_option_is_named():
    assert "from 1 to 17, not 0" in command("table", store(OUTCOMES), "--digits", 0).err
    assert "do not take digits" in command("table", ROOT / "results/baselines/edea", "--digits", 3).err


def test_a_papers_table_leaves_out_what_cebench_did_not_run():
    file = write("problem,algorithm,f\ng06,edea,-6000", "t.csv")
    done = command("table", ROOT / "results/baselines/edea", file, "--layout", "edea-3", "-f", "csv")
    assert "needs runs that cebench made: edea (imported)" in done.out and "-6000" not in done.out
    assert "'edea-3' needs runs that cebench made" in command("table", file, "--layout", "edea-3").err
