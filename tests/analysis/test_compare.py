import csv
import io
import itertools
import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cebench.analysis.selection import common_block, select
from cebench.analysis.significance import Block, Ranking, friedman, holm, rank_sums
from cebench.analysis.summary import summaries_of
from tests.conftest import command
from tests.fabricate import results, store
from tests.report.test_tables import HOSTILE, pdflatex

LOW, HIGH = [float(k) for k in range(1, 11)], [float(k) for k in range(21, 31)]

# Demšar, JMLR 7 (2006), Table 6: the AUC of four classifiers on 14 data sets, as SciPy's test of
# friedmanchisquare quotes it. The paper's own ranks do not tie 0.975 with 0.975, so one has a further digit.
DEMSAR = {
    "C4.5": [0.763, 0.599, 0.954, 0.628, 0.882, 0.936, 0.661, 0.583, 0.775, 1.0, 0.94, 0.619, 0.972, 0.957],
    "m": [0.768, 0.591, 0.971, 0.661, 0.888, 0.931, 0.668, 0.583, 0.838, 1.0, 0.962, 0.666, 0.981, 0.978],
    "cf": [0.771, 0.590, 0.968, 0.654, 0.886, 0.916, 0.609, 0.563, 0.866, 1.0, 0.965, 0.614, 0.9751, 0.946],
    "m+cf": [0.798, 0.569, 0.967, 0.657, 0.898, 0.931, 0.685, 0.625, 0.875, 1.0, 0.962, 0.669, 0.975, 0.970],
}


def one_test(ours, reference, sense="min"):
    made = results({"p": {"reference": reference, "ours": ours}}, {"sense": sense})
    return rank_sums(summaries_of(made), "reference", 0.05)["p", "ours"]


def ranking(columns, sense="min"):
    rows = zip(*columns.values(), strict=True)
    outcomes = {f"p{k}": {label: [f] for label, f in zip(columns, row, strict=True)} for k, row in enumerate(rows)}
    return friedman(summaries_of(results(outcomes, {"sense": sense})))


def test_friedman_and_nemenyi_give_demsars_worked_example():
    found = ranking(DEMSAR, "max")
    assert found.mean_ranks == pytest.approx({"C4.5": 3.143, "m": 2.0, "cf": 2.893, "m+cf": 1.964}, abs=5e-4)
    assert (found.statistic, found.p) == pytest.approx((10.2283464566929, 0.0167215803284414))  # R's, with ties
    assert [round(found.critical_difference(alpha), 2) for alpha in (0.05, 0.1)] == [1.25, 1.12]
    assert found.groups(0.05) == [["m+cf", "m", "cf", "C4.5"]]
    assert found.groups(0.1) == [["m+cf", "m", "cf"], ["cf", "C4.5"]]
    z = {"m+cf": 2.415, "m": 2.342, "cf": 0.512}  # the gaps over √(4 · 5 / (6 · 14))
    expected = [factor * math.erfc(z[name] / math.sqrt(2)) for name, factor in (("m+cf", 3), ("m+cf", 3), ("cf", 1))]
    assert list(found.post_hoc("C4.5").values()) == pytest.approx(expected, abs=1e-3)


def test_nemenyis_critical_values_are_demsars_table_5():
    for k, q in enumerate([1.960, 2.343, 2.569, 2.728, 2.850, 2.949, 3.031, 3.102, 3.164], 2):
        found = Ranking(Block([], ["p"] * 6, ""), dict.fromkeys(range(k), 0.0)).critical_difference(0.05)
        assert found / math.sqrt(k * (k + 1) / 36) == pytest.approx(q, abs=1e-3)


@pytest.mark.parametrize(("wins", "losses", "ties", "p"), [(6, 0, 18, 0.3075), (7, 1, 1, 2 * 9 / 256), (0, 0, 3, 1)])
def test_the_sign_test_splits_the_ties_and_ignores_an_odd_one(wins, losses, ties, p):
    found = ranking({"a": [1.0] * (wins + losses + ties), "b": [2.0] * wins + [0.0] * losses + [1.0] * ties})
    assert found.p == pytest.approx(p, abs=1e-4) and len(found.groups(0.1)) == 1 + (p < 0.1)


def test_no_pair_differs_unless_friedmans_test_finds_a_difference():
    found = Ranking(Block([], ["p"] * 6, ""), {"a": 1.3, "b": 2.0, "c": 2.7}, 5.9, 0.053)
    assert found.post_hoc("a")["c"] == 0.053


def test_without_ties_p_is_the_share_of_all_arrangements():
    ours, reference = [1.0, 2.0, 4.0, 7.0], [3.0, 5.0, 6.0, 8.0, 9.0]
    sums = [sum(chosen) for chosen in itertools.combinations(ours + reference, 4)]
    assert one_test(ours, reference).p == pytest.approx(2 * np.mean([total <= sum(ours) for total in sums]))


@given(*[st.lists(st.integers(0, 4).map(float), min_size=9, max_size=14)] * 2)
def test_a12_counts_pairs_with_ties_as_half(ours, reference):
    wins = sum((a < b) + (a == b) / 2 for a in ours for b in reference)
    assert one_test(ours, reference).a12 == pytest.approx(wins / (len(ours) * len(reference)))


def test_with_ties_p_is_exact():
    assert one_test([1.0] * 3, [0.0] * 3).p == pytest.approx(0.1)
    assert one_test([0.0] * 4 + [1.0], [0.0] * 30).p == pytest.approx(5 / 35)


def test_the_medians_bear_out_their_marks_and_keep_their_footnotes():
    outcomes = {
        "near": {"a": [0.095825001] * 20, "b": [0.095825004] * 20},
        "tail": {"a": [1.0] * 40, "b": [1.0] * 21 + [2.0] * 19},
        "lost": {"a": [1.0] * 3, "b": [1.0, 1.0, (0.0, 1.0)]},
    }
    shown = " ".join(command("compare", store(outcomes)).out.partition("Medians")[2].split())
    assert "near 0.095825001 0.095825004- tail 1.000000 1.000000-* lost 1.000000 1.000000=†" in shown
    assert "* The mark is from all the runs" in shown and "† lost, b: 2 of 3 runs feasible; 1 infeasible." in shown


def test_a_p_just_under_alpha_is_not_rounded_up_to_it():
    folder = store({"p": {"a": [0.0] * 30, "b": [0.0] * 4 + [1.0]}})  # p = 0.142857
    assert re.search(r" 0\.1429 +0\.1429 .* -\n", command("compare", folder, "--alpha", "0.143").out)


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005, 0.9]) == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.9])


def test_equal_samples_and_round_off_are_no_difference():
    for ours in ([1e4] * 20, [1e4 + 1e-9] * 20):
        found = one_test(ours, [1e4] * 20)
        assert (found.p, found.a12, found.mark) == (1, 0.5, "=")
    for labels in ("ab", "abc"):
        assert ranking({label: [1.0, 2.0, 3.0 + 1e-12 * k] for k, label in enumerate(labels)}).p == 1
    assert ranking({"a": [1.0, 2.0, 3.0], "b": [2.0, 3.0, 1.0], "c": [3.0, 1.0, 2.0]}).p == 1


def test_marks_respect_the_sense_and_feasibility():
    assert (one_test(LOW, HIGH).mark, one_test(LOW, HIGH, "max").mark) == ("+", "-")
    assert one_test([(f, 1.0) for f in LOW], HIGH).mark == "-"
    assert one_test([(f, 1.0) for f in HIGH], [(f, 2.0) for f in LOW]).mark == "+"
    assert list(ranking({"a": [(0.0, 1.0)] * 2, "b": [5.0] * 2}).mean_ranks) == ["b", "a"]


def test_the_correction_is_over_all_tests_and_the_totals_count_the_marks():
    shifted = [f + 3.5 for f in LOW]
    outcomes = {"p": {"a": LOW, "b": HIGH}, "q": {"a": HIGH, "b": LOW}, "r": {"a": LOW, "b": shifted}}
    folder = store(outcomes | {"s": {"a": LOW, "b": LOW}})
    tests, medians, _ = command("compare", folder, "--format", "json").json()
    assert [row["mark"] for row in tests["rows"]] == ["-", "+", "=", "="]
    assert tests["rows"][2]["p"] < 0.05 < tests["rows"][2]["Holm p"]
    assert medians["rows"][0] == {"problem": "p", "a": 5.5, "b": 25.5, "b mark": "-"}
    assert medians["rows"][-1]["b"] == "1/2/1"
    against_b = command("compare", folder, "--against", "b", "--problem", "p..q", "--format", "json").json()
    assert [(row["label"], row["mark"]) for row in against_b[0]["rows"]] == [("a", "+"), ("a", "-")]


def test_folders_are_joined_and_what_differs_is_named():
    old = store({"p": {"a": LOW}}, "one/study")
    changes = {"cells": {"a": {"budget": 5000, "equality_tolerance": 1e-3}}, "problem": {"upper": [2, 2, 2]}}
    done = command("compare", old, store({"p": {"a": HIGH}}, "two/study", **changes), "--format", "json")
    assert done.json()[0]["rows"][0]["label"] == "two/study/a"
    for warning in ("Budgets differ on p: 1,000 for one/study/a; 5,000", "Equality tolerances differ", "in bounds"):
        assert warning in done.err and all(warning in " ".join(table["notes"]) for table in done.json())
    assert command("compare", old, store({"p": {"b": HIGH}}, "same")).err == ""
    turned = command("compare", old, store({"p": {"b": HIGH}}, "turned", problem={"sense": "max"}))
    assert turned.status == 2 and "in sense" in turned.err and "nothing to compare" in turned.err


@pytest.mark.parametrize(
    ("outcomes", "options", "message"),
    [
        ({"p": {"a": LOW}}, [], "the only label is 'a'"),
        ({"p": {"a": LOW, "b": [None]}}, [], "no other label has finished runs"),
        ({"p": {"alpha": LOW, "b": LOW}}, ["--against", "alpah"], "Did you mean 'alpha'?"),
        ({"p": {"a": LOW, "b": LOW}}, ["--problem", "q"], "no problem 'q'"),
        ({"p": {"a": LOW, "b": LOW}}, ["--alpha", "5"], "between 0 and 1"),
    ],
)
def test_what_cannot_be_compared_is_explained(outcomes, options, message):
    done = command("compare", store(outcomes), *options)
    assert done.status == 2 and message in done.err


def test_too_few_runs_and_lost_runs_are_pointed_out():
    shown = command("compare", store({"p": {"a": [1.0], "b": [2.0, None]}})).out
    assert "too few runs" in shown and "p, b: 1 of 2 runs feasible; 1 failed." in shown


def test_labels_are_ranked_on_the_same_problems():
    full = [(problem, label) for problem in "pqrs" for label in "abc"]
    assert common_block(full[1:]).note == "Left out: p (not run by every label)."
    assert common_block([*full, ("p", "d")]) == Block(
        list("abc"), list("pqrs"), "Left out: d (not run on every problem)."
    )
    folder = store(
        {"p": {"few": [0.0], "a": [1.0, (0.0, 1.0)], "b": [0.0, 1.0]}, "q": {"a": [0.0] * 2, "b": [0.0] * 2}}
    )
    rows = command("table", folder, "--layout", "ranking", "--format", "json").json()[0]["rows"]
    assert [list(row.values()) for row in rows] == [
        ["b", 1.25, 2, 100, 75],
        ["a", 1.75, 2, 75, 50],
        ["few", None, 1, 100, 100],
    ]


def test_labels_and_notes_survive_every_format():
    folder = store({problem: {HOSTILE: LOW, "=1+1": HIGH, "c": LOW} for problem in "pq"}, reconstruction=True)
    shown = {
        form: command("compare", folder, "--format", form).out for form in ("text", "markdown", "latex", "csv", "json")
    }
    assert all(text.count("Reconstructions, not the authors") == 3 for text in shown.values())
    assert HOSTILE in shown["text"] and max(map(len, shown["text"].splitlines())) <= 80
    assert "<b>" not in shown["markdown"] and "\n\\+ better" in shown["markdown"]
    fields = {field for row in csv.reader(io.StringIO(shown["csv"])) for field in row}
    assert {"'=1+1", "'0/0/2", HOSTILE} <= fields and not any(field.startswith("=1") for field in fields)
    assert "[U+" not in shown["latex"]
    pdflatex(shown["latex"])


def test_a_suite_at_one_size_can_be_chosen():
    names = ["cec2017-c01-d10", "cec2017-c01-d30", "cec2017-c02-d30", "cec2010-c01-d30"]
    chosen = select(results({name: {"a": [1.0]} for name in names}), ["cec2017-d30"])
    assert [cell.problem for cell in chosen.experiment.cells] == names[1:3]
