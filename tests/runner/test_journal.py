"""No finished call is made twice, and a resumed run is the unbroken one."""

import csv
import errno
import io
import json
import math
import random
import shutil
import signal
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import pytest

from cebench.core.global_seeds import seeded_globals
from cebench.runner.draws import repeat_draws
from cebench.store.calls import CallWriter, calls_files, read_calls
from tests.conftest import ROOT, answers, command, write
from tests.processes import gone, start, until
from tests.simulators import logged, needs_shell, no_workers, write_simulator  # noqa: F401

pytestmark = needs_shell
in_process = pytest.mark.usefixtures("no_workers")

PYTHON = """
    import os, random, cebench, numpy as np

    def logging(function):
        def call(x):
            with open("calls.log", "a") as log:
                print(x.tolist(), file=log)
            return function(x)
        return call

    shared = {{}}

    def fragile(x):
        return {{}}["mesh"] if x[0] > 0.7 else [0.3 - x[1]]

    problem = cebench.Problem("own", [(0, 1)] * 2, {}, keep_calls=True)

    def search(evaluate, rng):
        while True:
            evaluate(rng.random((2, 2)))
            evaluate([0.5, 0.5])
"""
KINDS = {
    "noisy": "logging(lambda x: x @ x + random.gauss(0, 1)), logging(lambda x: [np.random.normal(size=150)[0]])",
    "sharing": "logging(lambda x: shared['f']), logging(lambda x: shared.update(f=x[0]) or [0.3 - x[1]])",
    "joint": "functions=logging(lambda x: (x[0], np.array([0.3 - x[1], -np.inf if x[0] > 0.9 else 0]), None))",
    "vectorised": "logging(lambda x: x[:, 0]), logging(lambda x: np.array([0.3 - x[:, 1], -x[:, 0]])), vectorized=True",
    "fragile": "logging(sum), logging(fragile), on_failure='infeasible'",
}


def own_study(arguments):
    write(PYTHON.format(arguments), "own.py")
    return write("{runs: 1, budget: 30, problems: [own.py:problem], algorithms: [own.py:search]}")


def record(folder="results/study"):
    """The last run's whole line, trace included, without its time."""
    return json.loads(Path(folder, "runs.jsonl").read_text().splitlines()[-1]) | {"seconds": None}


def break_off(calls, folder="results/study"):
    """Leave the folder as a kill does after so many calls, with a part of the next written."""
    Path(folder, "runs.jsonl").write_text("")
    (path,) = calls_files(Path(folder)).values()
    lines = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join(lines[:calls]) + lines[calls][:20])
    Path("calls.log").unlink()


def exported_calls(folder="results/study"):
    return [call | {"seconds": None} for call in command("export", folder, "--calls", "--format", "json").json()]


@in_process
@pytest.mark.parametrize("kind", ["program", *KINDS])
def test_a_resumed_run_makes_only_the_missing_calls_and_equals_the_unbroken_one(kind):
    outcome = command("run", write_simulator() if kind == "program" else own_study(KINDS[kind]))
    assert outcome.status == 0, outcome.err
    whole, calls, table = record(), logged(), exported_calls()
    assert ("first_failure" in whole.get("details", {})) == (kind in ("program", "fragile"))
    break_off(21)
    last = [*read_calls(*calls_files(Path("results/study")).values())][-1]
    within_a_point = last.of == "inequalities" and not last.raised
    assert command("run", "study.yaml").status == 0
    assert logged() == calls[21 - within_a_point :] and record() == whole and exported_calls() == table
    best = next(call for call in table if call["f"] == whole["f"])
    assert len(table) == 30 and [best["g1"], best["feasible"]] == [whole["g"][0], True]


@in_process
def test_a_noisy_problem_gets_a_value_for_each_time_that_a_point_is_asked_for():
    config = own_study("logging(lambda x: float(int.from_bytes(os.urandom(6))))")
    for budget in (9, 15, 12, 21):
        command("run", config, "--set", f"budget={budget}")
    at_the_centre = [call["f"] for call in exported_calls() if call["x1"] == 0.5]
    assert len(logged()) == 21 and len(set(at_the_centre)) == len(at_the_centre) == 7


@in_process
def test_a_larger_budget_reuses_calls_and_a_changed_problem_or_fresh_does_not():
    def calls_of(*options):
        before = len(logged())
        assert command("run", "study.yaml", *options).status == 0
        return len(logged()) - before

    write_simulator()
    assert [calls_of("--set", "budget=20"), calls_of(), calls_of("--out", "unbroken")] == [20, 10, 30]
    assert record() == record("unbroken")
    write(Path("sim.sh").read_text() + "# edited", "sim.sh")
    assert calls_of("--set", "budget=5") == 5
    mine = write("notes", "results/study/calls/mine.txt")
    assert calls_of("--set", "budget=5", "--fresh") == 5
    assert len(calls_files(Path("results/study"))) == 1 and mine.exists()


@in_process
def test_a_call_that_stops_the_run_is_made_again_and_the_run_shows_its_best_point():
    write_simulator(on_failure="stop")
    write("k=$((k % 7)); [ $(wc -l < calls.log) = 9 ] && exit 4", "hook")
    outcome = command("run", "study.yaml")
    (failed,), best = answers(), min((call for call in exported_calls() if call["feasible"]), key=lambda c: c["f"])
    assert (failed["status"], failed["x"], failed["feasible"]) == ("failed", [best["x"], best["k"]], False)
    assert f"f = {best['f']:.7g}, feasible, at x = {best['x']:.7g}, k = {best['k']}" in outcome.err
    assert command("run", "study.yaml").status == 0 and len(logged()) == 31


@in_process
def test_a_wrong_value_is_not_kept():
    config = own_study("logging(lambda x: None if os.path.getsize('calls.log') in range(90, 100) else x[0])")
    assert [command("run", config).status for _ in range(2)] == [1, 0] and len(logged()) == 31


@in_process
def test_a_damaged_call_is_made_again():
    command("run", write_simulator())
    whole = record()
    break_off(29)
    (path,) = calls_files(Path("results/study")).values()
    path.write_bytes(b"\0" * 9 + path.read_bytes())
    assert "line 1 cannot be read" in command("run", "study.yaml").err and len(logged()) == 2 and record() == whole


@in_process
def test_a_full_disk_stops_the_command_and_does_not_pass_for_a_failed_point(monkeypatch):
    def add(self, call):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(CallWriter, "add", add)
    outcome = command("run", own_study(KINDS["fragile"]))
    assert outcome.status == 1 and "No space left" in outcome.err and len(logged()) <= 2 and not answers()


@in_process
def test_merging_shards_brings_their_calls():
    for shard in ("1/2", "2/2"):
        command("run", write_simulator(), "--set", "runs=2", "--set", "budget=4", "--shard", shard)
    command("merge", *Path("results").glob("study-*"), "--out", "results/study")
    command("run", "study.yaml", "--set", "runs=2", "--set", "budget=5")
    assert len(logged()) == len(exported_calls()) == 10


def test_a_folder_with_calls_opens_whole():
    """Never change this folder or these figures: they stand for what users have stored."""
    shutil.copytree(ROOT / "tests/data/calls-1", "old")
    rows = list(csv.DictReader(io.StringIO(command("export", "old", "--calls").out)))
    kept = [call for path in calls_files(Path("old")).values() for call in read_calls(path)]
    assert [row["f"][:6] for row in rows] == ["0.75", "", "", "0.5", "1.3206", "0.7334", "0.5508", "1.1840"]
    assert "diverged" in rows[1]["failure"] and (rows[5]["material"], rows[5]["reach"]) == ("alu", "0.25")
    assert len(kept) == 12 and [-math.inf] in [call.g for call in kept]
    assert [(run["g"], run["h"]) for run in answers("old")] == [([0], [])] * 2
    first = next(call for call in kept if call.draws)
    with seeded_globals(answers("old")[0]["seed"]):
        assert repeat_draws(first.draws) and 0.25 + np.random.rand() == float(rows[5]["f"])


def killed(moments):
    """Kill a run so often, in each way in turn, and then let it finish. Each kill repeats one call at most."""
    ways = [
        ("command", signal.SIGKILL),
        ("command", signal.SIGINT),
        ("worker", signal.SIGKILL),
        ("all", signal.SIGTERM),
    ]
    budget, rng = f"budget={10 * moments + 10}", random.Random(1)
    write_simulator("sleep 0.01")
    assert command("run", "study.yaml", "--set", budget, "--out", "unbroken").status == 0
    calls = logged()
    Path("calls.log").unlink()
    repeated = 0
    for turn in range(moments):
        (whom, number), before = ways[turn % 4], len(logged())
        process = start("run", "study.yaml", "--set", budget, "--jobs", 1)
        until(lambda: len(logged()) > before)  # noqa: B023
        time.sleep(rng.uniform(0, 0.06))
        (worker,) = process.children()
        family = worker.children(recursive=True)
        for victim in {"command": [process], "worker": [worker], "all": [*family, worker, process]}[whom]:
            with suppress(psutil.NoSuchProcess):
                victim.send_signal(number)
        errors = process.communicate(timeout=60)[1]
        until(lambda: all(map(gone, [worker, *family])))  # noqa: B023
        assert process.returncode and "Traceback" not in errors
        kept = len(exported_calls()) if calls_files(Path("results/study")) else 0
        assert len(logged()) - kept - repeated in (0, 1)
        assert number != signal.SIGINT or f"with {kept} call" in errors
        repeated = len(logged()) - kept
    assert command("run", "study.yaml", "--set", budget).status == 0
    assert len(logged()) == len(calls) + repeated and record() == record("unbroken")
    assert exported_calls() == exported_calls("unbroken")
    print(f"{moments} kills in {len(calls)} calls repeated {repeated}")


@in_process
def test_a_kill_and_ctrl_c_repeat_one_call_at_most():
    killed(2)


@in_process
@pytest.mark.slow
def test_fifty_kills_at_random_moments():
    killed(50)


@pytest.mark.slow
def test_a_time_limit_keeps_the_calls_and_the_best_point():
    write_simulator()
    write("[ $(wc -l < calls.log) = 9 ] && sleep 300", "hook")
    assert "time limit" in command("run", "study.yaml", "--set", "time_limit=2").err
    assert answers()[0]["f"] == min(call["f"] for call in exported_calls() if call["feasible"])
    assert command("run", "study.yaml").status == 0 and len(logged()) == 31


@in_process
def test_a_vectorised_problem_that_keeps_no_calls_may_return_a_row_for_each_constraint():
    """Its first call is made in a trial, and handed to the run."""
    config = own_study(KINDS["vectorised"])
    write(Path("own.py").read_text().replace("keep_calls=True", "keep_calls=False"), "own.py")
    assert command("run", config).status == 0 and not Path("results/study/calls").exists()
    (run,) = answers()
    assert run["g"] == [0.3 - run["x"][1], -run["x"][0]]
