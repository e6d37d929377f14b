from pathlib import Path

import pytest

from cebench.analysis.baseline_check import holm
from tests.conftest import command, write

BASELINE = Path("results/baselines/study")


@pytest.fixture(autouse=True)
def _baseline(_in_an_empty_folder):
    write("runs: 20\nbudget: 20000\nproblems: [g06, g09, g13]\nalgorithms: [edea]\n")
    assert command("check", "study.yaml", "--update").status == 0


def test_other_seeds_pass_but_not_exactly():
    assert command("check", "study.yaml", "--exact").status == 0
    for seed in range(2, 7):
        assert command("check", "study.yaml", "--set", f"seed={seed}").status == 0
    outcome = command("check", "study.yaml", "--set", "seed=2", "--exact")
    assert outcome.status == 1 and "g09, edea: run 1 differs" in outcome.out


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        ("algorithms.0.F=1.0", "g09, edea: worse values"),
        ("budget=5000", "g09, edea: worse values"),
        ("overrides.g06.budget=40", "g06, edea: lower feasibility"),
        ("problems=[g06, g09]", "g13, edea: missing"),
    ],
)
def test_a_regression_fails_and_is_named(change, finding):
    outcome = command("check", "study.yaml", "--set", change)
    assert outcome.status == 1 and finding in outcome.out


def test_an_improvement_passes():
    outcome = command("check", "study.yaml", "--set", "budget=60000")
    assert outcome.status == 0 and "budget is 60000, but the baseline's is 20000" in outcome.err


def test_a_gross_change_fails_even_with_few_runs():
    command("check", "study.yaml", "--set", "runs=3", "--update")
    outcome = command("check", "study.yaml", "--set", "runs=3", "--set", "budget=1000")
    assert outcome.status == 1 and "too few runs" in outcome.err


def test_a_baseline_is_the_same_text_every_time_and_is_never_run_into():
    before = {path: path.read_text() for path in BASELINE.iterdir()}
    command("check", "study.yaml", "--update")
    assert command("run", "study.yaml", "--out", BASELINE).status == 2
    assert before == {path: path.read_text() for path in BASELINE.iterdir()}
    assert not any(word in text for text in before.values() for word in ("seconds", "platform", str(Path.cwd())))


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
