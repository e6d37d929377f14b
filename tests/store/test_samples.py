"""Checkpoints as shares of the budget, and the samples for U-scores, from the config to the folder."""

from pathlib import Path

import numpy as np
import pytest

from cebench.store.reading import parse_run, read_results
from cebench.store.samples import packed, unpacked
from tests.conftest import SMALL, command, make_plan, write


def conditions(*sets):
    return [setting.conditions for setting in make_plan(write(SMALL), sets).settings.values()]


def test_a_share_is_the_count_that_it_comes_to():
    shares = conditions("budget=50*n", "problems=[g06, g01]", "checkpoints=[7%, 12.5 %, 30, 100%]")
    assert [each.checkpoints for each in shares] == [(7, 13, 30, 100), (30, 46, 82, 650)]
    assert conditions("checkpoints=10%") == conditions("checkpoints=200")


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("checkpoints=[0%]", "above 0% and up to 100%"),
        ("checkpoints=101%", "above 0% and up to 100%"),
        ("checkpoints=half%", "'half%'"),
        ("checkpoints=[12,5%, 50%]", "12.5 for a decimal comma"),
        ("checkpoints=0", "at least 1"),
        ("uscore_samples=2.000", "ambiguous"),
        ("uscore_samples=1e5", "10000"),
    ],
)
def test_bad_values_name_the_cause(given, cause):
    outcome = command("run", write(SMALL), "--set", given)
    assert outcome.status == 2 and cause in outcome.err


def test_samples_are_stored_only_when_asked_for_and_end_at_the_last_checkpoint():
    command("run", write(SMALL), "--set", "checkpoints=100%")
    assert "samples" not in Path("results/study/runs.jsonl").read_text()
    command("run", "study.yaml", "--set", "checkpoints=100%", "--set", "uscore_samples=2000")
    results = read_results(Path("results/study"))
    for run in results.of(results.experiment.cells[0]):
        f, violation = unpacked(run.samples)
        assert (len(f), f[-1], violation[-1]) == (2000, run.checkpoints[0]["f"], 0)
        assert violation[0] > 0 and len(run.samples) < 2000
        assert parse_run(run.line()).checkpoints[0]["g"] == list(run.checkpoints[0]["g"])


@pytest.mark.parametrize("text", ["", "?", "abcd", packed(np.ones((2, 9)))[:-8], packed(np.ones(3))])
def test_damaged_samples_are_refused(text):
    with pytest.raises(ValueError):
        unpacked(text)
