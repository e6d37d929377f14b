"""Problems that are another program. The programs are shell scripts, which start in a millisecond."""

import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import cebench
from cebench.config import named_files
from cebench.support.programs import ProgramError
from tests.conftest import answers, command, make_plan, write
from tests.processes import ended, start, until

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the programs are shell scripts")

FLAKY = """
    read x k
    echo "$x $k" >> calls.log
    if [ $k -gt 5 ]; then echo diverged >&2; exit 3; fi
    echo starting
    echo "$x -1.5D+00"
"""
SPAWNS = """
    (sleep 300 & echo $! >> pids)
    sleep 300 & echo $! $$ >> pids
"""


def wing(script, **keys):
    write(script, "sim.sh")
    variables = {"x": [0, 1], "k": {"bounds": [0, 9], "type": "integer"}}
    return {"name": "wing", "variables": variables, "command": ["sh", "sim.sh"], "inequalities": 1} | keys


def study(problem):
    return write(f"{{runs: 2, budget: 30, problems: [{problem}], algorithms: [edea]}}")


def once(problem, k=1):
    return cebench.solve(problem, lambda evaluate, rng: evaluate([0.1, k]))


def calls():
    return [line.split() for line in Path("calls.log").read_text().splitlines()]


def all_ended():
    pids = Path("pids").read_text().split()
    return len(pids) == 3 and all(ended(int(pid)) for pid in pids)


def test_failures_count_as_infeasible_and_are_shown():
    outcome = command("run", study(wing(FLAKY, on_failure="infeasible")))
    failed = sum(int(k) > 5 for _, k in calls())
    assert outcome.status == 0 and len(calls()) == 60 and f"{failed} failed calls in 60 evaluations" in outcome.out
    assert sum(run["details"]["failed_evaluations"] for run in answers()) == failed > 0
    assert all(run["f"] == run["x"][0] and run["x"][1] <= 5 for run in answers())
    assert "diverged" in command("eval", "study.yaml:wing", 0, 7).err


def test_stop_and_retry():
    assert once(wing(FLAKY)).g.tolist() == [-1.5]
    with pytest.raises(ProgramError, match=r"exited with 3\n  diverged\nx = 0\.1 7"):
        once(wing(FLAKY), k=7)
    with pytest.raises(ProgramError, match="tried 3 times"):
        once(wing(FLAKY, on_failure="retry"), k=7)
    assert len(calls()) == 1 + 1 + 3
    with pytest.warns(UserWarning, match="Failed evaluations: 1"):
        result = once(wing("[ -e warm ] && echo 2 0; : > warm", on_failure="retry"))
    assert (result.f, result.evaluations) == (2, 1)


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("echo 1", "must be 2 numbers"),
        ("echo 1 none", "printed '1 none'"),
        (":", "nothing"),
        ("kill -9 $$", "signal 9"),
    ],
)
def test_a_wrong_answer_is_named(script, cause):
    with pytest.raises(ProgramError, match=cause):
        once(wing(script))


def test_a_timeout_kills_the_whole_family():
    with pytest.raises(ProgramError, match="passed its timeout of 1 s"):
        once(wing(SPAWNS + "    wait", timeout=1))
    until(all_ended)


def test_a_call_that_succeeds_leaves_nothing_running():
    assert once(wing(SPAWNS + "    echo 1 0")).f == 1
    until(all_ended)


def test_killing_the_command_kills_the_program():
    with start("run", study(wing(SPAWNS + "    wait")), "--jobs", 1) as process:
        try:
            until(lambda: Path("pids").exists() and len(Path("pids").read_text().split()) == 3)
        finally:
            process.kill()
    until(all_ended)


def test_runs_go_stale_with_the_program_and_its_listed_files_only():
    config = study(wing(FLAKY, command="sh sim.sh out.log", files="mesh.dat"))
    seen = []
    for name in ("mesh.dat", "out.log", "mesh.dat", "sim.sh"):
        write(f"version {len(seen)}", name)
        seen.append(*make_plan(config).settings)
    assert seen[0] == seen[1] and len(set(seen)) == 3


@pytest.mark.parametrize(
    ("words", "cause"),
    [("./absent", "no program './absent'"), ("./sim.sh", "not executable"), ("sh smi.sh", "no file 'smi.sh'")],
)
def test_a_missing_program_is_refused_before_any_run(words, cause):
    outcome = command("run", study(wing(FLAKY, command=words)))
    assert outcome.status == 2 and cause in outcome.err and not Path("results").exists()


@pytest.mark.parametrize(
    ("line", "f", "g"),
    [("0.1234-100 -1.0", 1.234e-101, -1), ("1.5D+01,-.5+101", 15, -5e100), (" 0.25E+01-0.50E-01", 2.5, -0.05)],
)
def test_fortrans_numbers_are_read(line, f, g):
    problem = {"variables": {"x": [0, 1]}, "command": ["echo", line], "inequalities": 1}
    result = cebench.solve(problem, "edea", budget=1)
    assert (result.f, result.g[0]) == (f, g)


def test_a_python_file_is_run_by_cebenchs_own_python_and_a_local_program_by_its_full_path():
    write("import sys; print(len(sys.executable))", "sub/model.py")
    write("variables: {x: [0, 1]}\ncommand: [model.py]", "sub/first.yaml")
    assert cebench.solve("sub/first.yaml", "edea", budget=1).f == len(sys.executable)
    write("#!/bin/sh\ncase $0 in /*) echo 1;; *) echo 0;; esac", "sub/simulate").chmod(0o755)
    write("variables: {x: [0, 1]}\ncommand: ./simulate", "sub/second.yaml")
    assert cebench.solve("sub/second.yaml", "edea", budget=1).f == 1


def test_on_windows_a_command_line_loses_its_quotes_and_keeps_its_backslashes(monkeypatch):
    monkeypatch.setattr(named_files, "os", SimpleNamespace(name="nt"))
    assert named_files._words(r'"C:\My Tools\sim.exe" in\a.txt #1') == [
        r"C:\My Tools\sim.exe",
        r"in\a.txt",
        "#1",
    ]
