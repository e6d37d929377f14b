from pathlib import Path

import pytest

from cebench.support.paths import bundled_configs
from tests.conftest import SMALL, command, make_plan, write


def cells(text, *sets):
    return {(cell.problem, cell.label): cell for cell in make_plan(write(text), sets).experiment.cells}


def test_ranges_sweeps_and_overrides():
    planned = cells("""
        runs: 010
        budget: 1000*n
        equality_tolerance: 1e-3
        problems: [g04..G6, g12]
        overrides: {g12: {budget: 2e4, cp: 3}}
        algorithms:
          - {name: edea, label: εDE, F: [0.5, 1.0], CR: [0.1, 0.9]}
          - {name: edea, problems: g05, δ: 0, overrides: {g05: {runs: 3}}}
    """)
    assert len(planned) == 4 * 4 + 1
    swept, single = planned["g12", "εDE F=1.0 CR=0.1"], planned["g05", "edea"]
    assert (swept.budget, swept.runs, swept.params["cp"], swept.params["delta"]) == (20_000, 10, 3, 1e-3)
    assert (single.budget, single.runs, single.params["cp"], single.params["delta"]) == (4000, 3, 5, 0)


def test_set_reaches_into_lists_and_bare_names():
    planned = cells(SMALL, "algorithms.0.F=0.5", "problems=[g06]", "overrides.g06.budget=99")
    assert [(cell.params["F"], cell.budget) for cell in planned.values()] == [(0.5, 99)]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("budgte: 5", "line 3: budgte: unknown key 'budgte'. Did you mean 'budget'?"),
        ("problems: [g01]", "line 3: problems: repeated key, first at study.yaml, line 1"),
        ("runs: 0", "line 3: runs: must be greater than or equal to 1"),
        ("runs: 2.5", "line 3: runs: expected a whole number"),
        ("runs: true", "line 3: runs: expected a number"),
        ("budget: lots", "line 3: budget: expected a whole number"),
        ("name: ../up", "line 3: name: '../up' cannot name a folder"),
        ("tables: [sumary]", "line 3: tables.0: unknown layout 'sumary'. Did you mean 'summary'?"),
        ("overrides: {g06: {bugdet: 5}}", "line 3: overrides.g06.bugdet: unknown key 'bugdet'. Did you mean 'budget'?"),
        ("overrides: {g066: {runs: 5}}", "line 3: overrides.g066: unknown problem 'g066'. Did you mean 'g06'?"),
        ("  - edae", "line 3: algorithms.0.name: unknown algorithm 'edae'. Did you mean 'edea'?"),
        ("  - {name: edea, cr: 0.5}", "line 3: algorithms.0.cr: unknown key 'cr'. Did you mean 'CR'?"),
        ("  - name: edea\n    CR: [0.5,\n      1.5]", "line 5: algorithms.0.CR.1: must be less than or equal to 1"),
        ("  - {name: edea, bounds: wrap}", "line 3: algorithms.0.bounds: must be 'reflect'"),
        ("  - edea\n  - edea", "line 4: algorithms.1: 'edea' stands twice on g06"),
        ("  - {name: edea", "not valid YAML"),
    ],
)
def test_a_wrong_config_is_refused_before_any_run(line, expected):
    outcome = command("run", write(f"problems: [g06]\nalgorithms:{'' if line[0] == ' ' else ' [edea]'}\n{line}\n"))
    assert outcome.status == 2 and "study.yaml, line" in outcome.err and expected in outcome.err
    assert not outcome.out and not Path("results").exists()


@pytest.mark.parametrize("assignment", ["runs", "runs=none", "algorithms.4.F=1", "runs.a=1", "rnus=3"])
def test_a_wrong_set_is_named(assignment):
    outcome = command("run", write(SMALL), "--set", assignment)
    assert outcome.status == 2 and f"--set {assignment}" in outcome.err


@pytest.mark.parametrize("name", [name for name in bundled_configs() if "/" not in name])
def test_every_bundled_config_plans(name):
    assert make_plan(name).settings


def test_a_file_named_on_the_command_line_may_be_in_the_working_folder():
    write("def search(evaluate, rng):\n    evaluate(evaluate.lower)\n", "mine.py")
    assert "mine.py:search" in make_plan("edea", ["algorithms=[mine.py:search]"]).experiment.algorithms
