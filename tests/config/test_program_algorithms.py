"""An algorithm that is another program, and the files that make runs stale."""

import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

import cebench
from cebench.config.plan import make_plan
from cebench.config.user_code import line_protocol
from cebench.config.user_code.program import program_algorithm
from cebench.core.result import Conditions
from cebench.core.single_run import run_once
from cebench.problems.registry import find_problem
from cebench.report.tables.registry import table_request
from cebench.support.programs import ProgramError
from tests.conftest import ROOT, answers, command, write
from tests.processes import ended, until

OPENING = "import os, subprocess, sys, time; told = [input() for _ in range(3)]\n"
CHILD = "open('pids', 'w').write(f'{os.getpid()} {subprocess.Popen([\"sleep\", \"600\"]).pid}')\n"
HILL = cebench.Problem("hill", [(0, 1), (0, 2)], lambda x: x[0] + x[1], lambda x: [x[0] - 1], sum, sense="max")


def run(script, problem=None, budget=5, timeout=None):
    Path("program.py").write_text(OPENING + script)
    algorithm = program_algorithm("mine", [sys.executable, "-ES", "program.py"], ".", timeout, "")
    return run_once(problem or find_problem("g24"), algorithm, algorithm.parameters(), Conditions(budget), 2**40 + 7)


def nothing_is_left():
    for pid in map(int, Path("pids").read_text().split()):
        until(lambda pid=pid: ended(pid))
    return True


def test_the_lines_both_ways(capsys):
    script = "print('hello', 1)\nfor x in ['0.5 1', '1, 9']: print(x, flush=True); told.append(input())\n"
    result = run(script + "print(told, repr(sys.stdin.read()))", HILL, budget=3)
    told = ["2 1 1 2 7", "0.0 0.0", "1.0 2.0", "-1.5 -0.5 1.5", "-3.0 0.0 3.0"]
    assert capsys.readouterr().err == f"hello 1\n{told} ''\n"
    assert result.evaluations == 3  # the first counted the constraints of a problem in Python


def test_a_program_may_stop_early_and_its_best_point_is_the_answer():
    result = run("assert told[0] == '2 2 0 5 7'\nfor x in ['1 0', '2 2', '0 0']: print(x, flush=True); input()")
    assert (result.evaluations, result.f) == (3, -4)


def test_a_program_may_print_a_large_population_before_it_reads():
    assert run("print('0.123456789 1.23456789\\n' * 9000, flush=True); sys.stdin.read()", budget=9000).feasible


@pytest.mark.parametrize("then", ["while True: print(1, 1, flush=True)", "print('1 1\\n' * 5, flush=True); 1 / 0"])
def test_whatever_follows_the_budgets_end_is_no_failure(then, monkeypatch):
    monkeypatch.setattr(line_protocol, "_FAREWELL_SECONDS", 0.1)
    assert run(CHILD + then).evaluations == 5 and nothing_is_left()


@pytest.mark.parametrize(
    ("script", "timeout", "message"),
    [
        ("os.read(0, 1)", None, "did no work.*flushed"),
        ("print(1, 1); os.read(0, 1)", None, "did no work.*flushed"),
        ("print(1, 1, 1, flush=True); input()", None, "has 3 numbers, and is no point of 2"),
        ("print(1, 1, end='', flush=True); input()", None, "lacks a line break"),
        ("while True: pass", 1, "no point for 1 s. It hangs"),
        ("while True: print('working', flush=True); time.sleep(0.1)", 1, "no point for 1 s"),
        ("print(1, 1, flush=True); input(); sys.exit('out of memory')", None, "exited with 1.*far: 1.*out of memory"),
        ("os.abort()", None, "killed by signal"),
        ("pass", None, "ended without printing a point"),
    ],
)
def test_a_failure_is_named_and_leaves_no_process(script, timeout, message, monkeypatch):
    if "input()" in script[-8:] or "os.read" in script:
        monkeypatch.setattr(line_protocol, "IDLE_SECONDS", 0.6)
    with pytest.raises(ProgramError, match=f"(?s){message}"):
        run(CHILD + script, timeout=timeout)
    assert nothing_is_left()


@pytest.mark.slow
def test_a_slow_problem_is_not_held_against_the_program():
    slow = cebench.Problem("slow", [(0, 1)] * 2, lambda x: time.sleep(2.5) or x[0])
    assert run("print(1, 1, flush=True); input()", slow, timeout=2).evaluations == 1


def plan(algorithm, problem="g24"):
    write(f"problems: [{problem}]\nalgorithms: [{algorithm}]", "study.yaml")
    return make_plan("study.yaml", table_request)


def test_parameters_reach_the_command_line():
    write(OPENING + "open('seen', 'a').write(str(sys.argv[1:]) + '\\n'); print(1, 1)", "echo.py")
    words = '[echo.py, "--s={sigma}", "{δ}", "{budget}", "{{print}}", "${HOME}"]'
    plan(f"{{name: mine, command: {words}, sigma: [0.5, a b], δ: true, budget: 9, runs: 1}}")
    assert command("run", "study.yaml", "--jobs", 1).status == 0
    expected = {str([f"--s={sigma}", "true", "9", "{print}", "${HOME}"]) for sigma in (0.5, "a b")}
    assert set(Path("seen").read_text().splitlines()) == expected


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("name: edea, command: [es.py]", "built-in method"),
        ("name: a, command: [./gone]", "no program './gone'"),
        ("name: a, command: [es.py], files: [gone.c]", "no file 'gone.c'"),
        ("name: a, command: [es.py], files: .", "is a folder"),
        ("name: a, command: [es.py, '{sigma}']", "sigma.*required"),
        ("name: a, command: [es.py, '{sigma}'], sigam: 1", "unknown key 'sigam'.*sigma"),
        ("name: a, command: [es.py, '{runs}']", "key of cebench's own"),
        ("name: a, command: [es.py, {sigma}]", "in quotes"),
        ("name: edea, files: [es.py]", "unknown key 'files'"),
    ],
)
def test_a_wrong_entry_is_refused_before_any_run(entry, message):
    write("", "es.py")
    with pytest.raises(cebench.InputError, match=message):
        plan(f"{{{entry}}}")


@pytest.mark.parametrize(
    ("algorithm", "problem"),
    [
        ("{name: a, command: [own.py], files: data.txt}", "g24"),
        ("{name: own.py:search, files: [data.txt]}", "g24"),
        ("edea", "{name: own.py:plain, files: [data.txt]}"),
        ("edea", "own.py:reading"),
    ],
)
def test_a_changed_file_makes_runs_stale(algorithm, problem):
    lines = ["from cebench import Problem", "def search(evaluate, rng): ...", "plain = Problem('p', [(0, 1)], sum)"]
    write("\n".join([*lines, "reading = Problem('p', [(0, 1)], sum, files=['data.txt'])"]), "own.py")
    keys = []
    for text in "121":
        write(text, "data.txt")
        keys += plan(algorithm, problem).settings
    assert keys[0] == keys[2] != keys[1]


def test_a_functions_own_parameters_may_be_called_files_and_command():
    write("def search(evaluate, rng, files='', command=''): ...", "own.py")
    cells = plan("{name: own.py:search, files: [a, b], command: go}").experiment.cells
    assert [cell.params for cell in cells] == [{"files": name, "command": "go"} for name in "ab"]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_example_in_c():
    for name in ("es.c", "c-algorithm.yaml"):
        shutil.copy(ROOT / "configs/examples" / name, ".")
    subprocess.run(["cc", "-O2", "-Wall", "-Werror", "-o", "es", "es.c", "-lm"], check=True)
    for out in "ab":
        assert command("run", "c-algorithm.yaml", "--set", "runs=2", "--set", "problems=g08", "--out", out).status == 0
    runs = answers("a")
    assert runs == answers("b") and len({run["f"] for run in runs if run["label"] != "εDE" and run["feasible"]}) == 4


def test_braces_that_were_meant_as_text_are_explained():
    config = write("problems: [g06]\nalgorithms: [{name: es, command: [echo, 'END {exit}']}]")
    outcome = command("run", config, "--dry-run")
    assert outcome.status == 2 and "write {{exit}}" in outcome.err
