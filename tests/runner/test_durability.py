import json
import resource
import shutil
import signal
import sys
from pathlib import Path

import pytest

from tests.conftest import ROOT, SMALL, answers, command, write
from tests.processes import gone, start, stored_lines, until

RUNS, HEAD = Path("results/study/runs.jsonl"), Path("results/study/experiment.json")
ENDLESS = SMALL + "    overrides: {g08: {budget: 1e13}}\n"


def files():
    return {path: path.read_bytes() for path in Path("results/study").iterdir()}


@pytest.mark.parametrize(
    ("number", "jobs"),
    [
        (signal.SIGINT, 1),
        *(pytest.param(n, 2, marks=pytest.mark.slow) for n in (signal.SIGINT, signal.SIGTERM)),
        (signal.SIGKILL, 2),
    ],
)
def test_a_signal_stops_a_compiled_loop_keeps_the_finished_runs_and_leaves_no_worker(number, jobs):
    process = start("run", write(ENDLESS), "--jobs", jobs)
    until(lambda: stored_lines() == 4)
    workers = process.children(recursive=True)
    assert len(workers) == (jobs if jobs > 1 else 0)
    assert "4 of 8 runs are done" in command("table").err
    second = command("run", "study.yaml")
    assert second.status == 2 and "another cebench command" in second.err

    process.send_signal(number)
    _, errors = process.communicate(timeout=60)
    assert process.returncode == (-9 if number == signal.SIGKILL else 130) and "Traceback" not in errors
    until(lambda: all(map(gone, workers)))
    assert "4 runs computed" in command("run", write(SMALL)).err
    command("run", "study.yaml", "--out", "unbroken")
    assert answers() == answers("unbroken")


@pytest.mark.slow
def test_a_killed_worker_fails_one_run_and_a_time_limit_the_other():
    write(ENDLESS)
    process = start("run", "study.yaml", "--jobs", 1, "--set", "overrides.g08={budget: 1e13, runs: 2, time_limit: 3}")
    until(lambda: stored_lines() == 4)
    process.children()[0].kill()
    tables, errors = process.communicate(timeout=120)
    assert process.returncode == 1 and "0 of 2 runs feasible; 2 failed" in tables
    assert "crashed (signal 9" in errors and "time limit of 3 s" in errors


def test_a_full_disk_keeps_what_fitted():
    command("run", write(SMALL), "--out", "unbroken")
    room = Path("unbroken/runs.jsonl").stat().st_size - 100
    process = start(
        "run", "study.yaml", "--jobs", 1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    )
    _, errors = process.communicate(timeout=120)
    assert process.returncode == 1 and "cannot write to results/study" in errors and "Traceback" not in errors
    assert len(answers()) == 7
    assert "1 runs computed" in command("run", "study.yaml").err and answers() == answers("unbroken")


@pytest.mark.parametrize(("cut", "kept"), [(1, 8), (30, 7)])
def test_a_torn_last_record_costs_that_run_at_most(cut, kept):
    command("run", write(SMALL))
    whole = answers()
    RUNS.write_bytes(RUNS.read_bytes()[:-cut])
    assert len(answers()) == kept
    command("run", "study.yaml", "--set", "runs=5")
    assert [run for run in answers() if run["run"] < 5] == whole and len(answers()) == 10


@pytest.mark.parametrize(
    ("path", "damage", "cause"),
    [
        (HEAD, lambda text: text[:50], "experiment.json is damaged"),
        (HEAD, lambda text: "[]", "no format version"),
        (HEAD, lambda text: text.replace('"cells"', '"cellars"'), "cells"),
        (HEAD, lambda text: json.dumps(json.loads(text) | {"format": 99, "cells": 0}), "format 99, newer"),
        (RUNS, lambda text: "\0\0\n" + text, "line 1, is damaged"),
        (RUNS, lambda text: text.replace('"run":2', '"run":"two"'), "line 2, is damaged (run"),
    ],
)
def test_a_damaged_or_newer_folder_is_explained_and_left_untouched(path, damage, cause):
    command("run", write(SMALL))
    path.write_text(damage(path.read_text()))
    before = files()
    for arguments in (["table"], ["export", "study"], ["run", "study.yaml"], ["run", "study.yaml", "--fresh"]):
        outcome = command(*arguments)
        assert outcome.status == 2 and cause in outcome.err and files() == before


def test_a_folder_of_format_1_opens_whole():
    """Never change this folder or these figures: they stand for what users have stored."""
    shutil.copytree(ROOT / "tests/data/format-1", "old")
    lines = [json.loads(line) for line in Path("old/runs.jsonl").read_text(encoding="utf-8").splitlines()]
    runs = command("export", "old", "--format", "json").json()
    assert [run["status"] for run in runs] == ["ok"] * 6 + ["failed"]
    for run, line in zip(runs, lines, strict=True):
        assert {name: run[name] for name in line if name in run}.items() <= line.items()
        assert line.keys() - run.keys() <= {"key", "trace", "checkpoints"}
    shown = command("table", "old").out
    assert "εDE F=0.5" in shown and "1 failed" in shown and "1 infeasible" in shown


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the worker ends when the call returns")
def test_a_worker_that_holds_the_gil_dies_with_the_command():
    write(
        """
        import cebench, pathlib
        problem = cebench.Problem("stuck", [(0, 1)], lambda x: pathlib.Path("called").touch() or sum(range(10**13)))
        """,
        "stuck.py",
    )
    process = start("run", write(SMALL), "--jobs", 1, "--set", "problems=stuck.py:problem")
    until(Path("called").exists)
    (worker,) = process.children()
    process.kill()
    until(lambda: gone(worker))
    process.communicate()
