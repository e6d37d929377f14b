import json
import uuid
from pathlib import Path

import pytest

import cebench
from cebench.runner.backends import worker
from tests.conftest import SMALL, answers, command, computed, write

RUNS = Path("results/study/runs.jsonl")


def test_results_do_not_depend_on_jobs_or_on_order():
    command("run", write(SMALL), "--set", "algorithms.0.F=[0.5, 0.7]")
    options = ["--set", "algorithms.0.F=[0.7, 0.5]", "--set", "problems=[g08, g06]", "--jobs", 3, "--out", "other"]
    command("run", "study.yaml", *options)
    assert len(answers()) == 16 and answers() == answers("other")


def test_only_what_is_missing_or_changed_is_computed():
    write(SMALL)
    assert (computed(), computed(), computed("--set", "runs=5")) == (8, 0, 2)
    assert computed("--set", "overrides.g06.F=0.5") == 4
    assert {(run["problem"], run["params"]["F"]) for run in answers()} == {("g06", 0.5), ("g08", 0.7)}
    assert (computed(), len(answers()), computed("--set", "seed=2")) == (0, 8, 8)


def test_a_setting_that_two_entries_share_is_computed_once():
    write(SMALL)
    assert computed("--set", "algorithms=[edea, {name: edea, label: again, F: 0.7, delta: 1e-4}]") == 8
    assert len(answers()) == 16


def test_fresh_keeps_files_that_are_not_ours():
    write(SMALL)
    computed()
    notes = write("mine", "results/study/notes.txt")
    assert computed("--fresh") == 8 and len(RUNS.read_text().splitlines()) == 8 and notes.read_text() == "mine"


def test_a_dry_run_writes_nothing():
    assert "Would compute 8 of 8" in command("run", write(SMALL), "--dry-run").out
    assert not Path("results").exists()


def test_the_folder_keeps_the_config_the_versions_and_a_trace():
    command("run", write(SMALL))
    experiment = json.loads(Path("results/study/experiment.json").read_text())
    assert (experiment["format"], experiment["config"]) == (1, Path("study.yaml").read_text())
    assert {"cebench", "numba", "platform"} <= experiment["environments"][0].keys()
    run = json.loads(RUNS.read_text().splitlines()[0])
    assert run["trace"][-1] == [run["evaluations_to_best"], run["f"], 0]


def test_the_python_api_agrees_with_the_command():
    runs = cebench.run(write(SMALL), jobs=1)
    assert runs.equals(cebench.load("results/study")) and runs.f.tolist() == [run["f"] for run in answers()]
    assert cebench.solve("g06", "edea", budget=2000).x.tolist() == runs.x[0]


@pytest.mark.slow
def test_a_worker_that_compiling_has_made_large_gives_way_to_a_new_one(monkeypatch):
    monkeypatch.setattr(worker, "MOST_BYTES", 0)
    write("import os\ndef search(evaluate, rng): evaluate.details['pid'] = os.getpid(); evaluate([0])", "own.py")
    unseen = uuid.uuid4().int % 10**15  # so this formula is not in the cache
    problem = f"{{name: p, variables: {{x: [0, 1]}}, minimize: x + {unseen}}}"
    assert command("run", write(f"runs: 4\nproblems: [{problem}]\nalgorithms: [own.py:search]"), "-j", 1).status == 0
    first, *later = (run["details"]["pid"] for run in answers())
    assert first not in later and len(set(later)) == 1
