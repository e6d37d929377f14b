"""Welch's t, the signed-rank test and the corrections."""

import numpy as np
import pytest
from scipy import stats

from cebench.analysis.corrections import corrected
from cebench.analysis.signed_rank import signed_ranks
from cebench.analysis.summary import Standing
from tests.analysis.test_compare import DEMSAR, LOW
from tests.conftest import command, write
from tests.fabricate import store


def beside(ours, text, *options):
    file = write(f"problem,algorithm,{text}", "t.csv")
    folder = store({"p": {"ours": ours}}, problem={"optimum": None})
    return command("compare", folder, file, "-f", "json", *options).json()


def pairs(differences):
    return [(Standing(0, -difference), Standing(0, 0.0)) for difference in differences]


def test_a_printed_mean_gets_welchs_t_after_half_its_last_digit():
    (row,) = beside(LOW, "mean,std,runs\np,SR,8.00,1.5,25")[0]["rows"]
    expected = stats.ttest_ind_from_stats(7.995, 1.5, 25, 5.5, np.std(LOW, ddof=1), 10, equal_var=False).pvalue
    assert (row["p"], row["A12"], row["mark"], row["source"]) == (pytest.approx(expected), None, "-", "printed")
    assert beside(LOW, "mean,std,runs\np,SR,8.00,1.5,25", "--against", "SR")[0]["rows"][0]["mark"] == "+"


@pytest.mark.parametrize(
    ("text", "mark", "rank"),
    [
        ("mean,std,runs\np,a,-6961.814,0,30", "=", 1.5),
        ("mean,std,runs\np,a,-6961.815,0,30", "+", 1),
        ("f" + "\np,a,-6961.814" * 10, "=", 1.5),
        ("f" + "\np,a,-6961.815" * 10, "+", 1),
    ],
)
def test_rounding_is_no_difference(text, mark, rank):
    tests, _, ranking = beside([-6961.81387558] * 10, text)
    assert tests["rows"][0]["mark"] == mark
    assert {row["label"]: row["mean rank"] for row in ranking["rows"]}["a"] == rank


@pytest.mark.parametrize(
    ("ours", "text"),
    [(LOW, "mean,std\np,a,80,1"), (LOW, "mean,runs\np,a,80,30"), ([*LOW, (0.0, 1.0)], "mean,std,runs\np,a,80,1,30")],
)
def test_without_a_deviation_the_runs_or_feasibility_there_is_no_test(ours, text):
    tests, means, _ = beside(ours, text)
    assert not tests["rows"] and "a printed mark" not in means["rows"][0]
    assert "Tests are missing for a (printed)" in means["notes"][0]


def test_the_signed_rank_test_ranks_demsars_data():
    found = signed_ranks(pairs(np.subtract(DEMSAR["m"], DEMSAR["C4.5"])))
    assert (found.plus, found.minus) == (93, 12)


@pytest.mark.parametrize("count", [12, 300])
def test_the_signed_rank_p_is_scipys(count):
    differences = np.random.default_rng(count).normal(0.1, 1, count)
    found, expected = signed_ranks(pairs(differences)), stats.wilcoxon(differences)
    assert (min(found.plus, found.minus), found.p) == pytest.approx((expected.statistic, expected.pvalue))


def test_feasibility_outranks_any_difference_of_f_and_an_odd_tie_is_ignored():
    found = signed_ranks([*pairs([1e9, 2e9, 0]), (Standing(1, 1e-9), Standing(0, 5.0))])
    assert (found.plus, found.minus, found.p) == (3, 3, 1)


def test_corrections():
    p_values = [0.04, 0.01, 0.03, 0.6]
    assert corrected(p_values, "none") == p_values
    assert corrected(p_values, "bonferroni") == pytest.approx([0.16, 0.04, 0.12, 1])
    assert corrected(p_values, "hochberg") == pytest.approx([0.08, 0.04, 0.08, 0.6])
    assert corrected(p_values, "fdr") == pytest.approx(stats.false_discovery_control(p_values))
