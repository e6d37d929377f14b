import pytest

from cebench.analysis.optimum import beaten_optima
from cebench.analysis.summary import summaries_of
from cebench.report.html.findings import failures
from cebench.store.reading import read_results
from tests.conftest import ROOT, command
from tests.fabricate import results, store


def beaten(made):
    return beaten_optima(made, summaries_of(made).values())


@pytest.mark.parametrize(
    ("optimum", "f", "violation", "expected"),
    [
        (1.0, 1e-27, 0, True),
        (1.0, 0.9, 0, True),
        (0.0, -2e-4, 0, True),
        (0.0, -5e-5, 0, False),
        (7049.25, 7049.248, 0, False),  # the optimum is rounded
        (7049.25, 7049.2, 0, True),
        (-6961.8138755802, -6962.039, 1e-4, False),  # the tolerance gains that much
        (-6961.8138755802, -6962.039, 0, True),
        (1.0, 0.5, 1e-4, True),
    ],
)
@pytest.mark.parametrize(("sense", "sign"), [("min", 1), ("max", -1)])
def test_only_what_digits_and_tolerances_cannot_explain_counts(optimum, f, violation, expected, sense, sign):
    run = {"f": sign * f, "violation": violation, "feasible": True}
    made = results({"p": {"a": [run, (-sign * 1e9, 1.0)]}}, {"optimum": sign * optimum, "sense": sense})
    assert bool(beaten(made)) == expected


def test_a_competitions_best_known_value_allows_for_its_own_tolerance_only():
    runs = {"g03": {"a": [{"f": -1.002, "violation": 1e-4, "feasible": True}]}}
    assert "The best known f of g03" in beaten(results(runs, {"optimum": -1.0005001}))["g03"]
    runs["g03"]["a"][0]["violation"] = 4e-4
    assert not beaten(results(runs, {"optimum": -1.0005001}, {"a": {"equality_tolerance": 4e-4}}))


def test_every_table_and_the_report_say_so():
    outcomes, problem = {"sq": {"a": [1e-27] * 3, "b": [1.0] * 3}}, {"optimum": 1.0}
    folder, note = (
        store(outcomes, problem=problem),
        "The declared optimum of sq, 1, was beaten by a: a feasible run has 1e-27.",
    )
    layouts = [["table", "--layout", name] for name in ("summary", "mean", "ranking", "by-evaluations")]
    for words in [*layouts, ["compare"]]:
        assert all(note in " ".join(table["notes"]) for table in command(*words, folder, "-f", "json").json())
    found = failures(results(outcomes, problem))
    assert "optimum of sq was beaten" in found.headline and found.tone != "good" and note in found.details[0]


@pytest.mark.parametrize(("name", "expected"), [("genocop2", []), ("edea-comparison", []), ("auto", ["g22"])])
def test_of_the_bundled_runs_only_auto_beats_an_optimum(name, expected):
    assert list(beaten(read_results(ROOT / "results/baselines" / name))) == expected
