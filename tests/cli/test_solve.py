"""`cebench solve`, the design in a report and an export, and the best point of a `cebench.solve` that is stopped."""

import json
import os
import signal
import time
from pathlib import Path

import pytest

import cebench
from cebench.cli import progress
from cebench.core.best_so_far import Best
from cebench.runner.run import pending
from cebench.runner.tally import Tally
from cebench.runner.watching import Standing, listening
from tests.conftest import answers, command, make_plan, write
from tests.simulators import logged, needs_shell, no_workers, write_simulator  # noqa: F401

pytestmark = pytest.mark.usefixtures("no_workers")

BEAM = """
    import cebench

    problem = cebench.Problem(
        "<beam>",
        [(0, 4), (1, 5), (0, 9)],
        lambda x: x[0] + x[1],
        lambda x: [3e8 * (1 - x[0]), 1e-6 * (x[0] - 3)],
        lambda x: [x[2] - 2 * x[0]],
        names=["<b>depth", "ribs", "f"],
        integers=[1],
        constraint_names=["stress", "sag", "fit"],
    )

    def search(evaluate, rng):
        for depth in (3.5, 2, 1 + 1e-10):
            evaluate([depth, 1, 2 * depth])
"""


def solved(*options):
    write(BEAM, "beam.py")
    return command("solve", "beam.py:problem", "--algorithm", "beam.py:search", *options)


def test_a_design_is_printed_by_name_and_activity_does_not_depend_on_units():
    lines = [" ".join(line.split()) for line in solved().out.splitlines()]
    expected = ["<beam>: f = 2, feasible", "ribs 1 at its lower bound", "stress 0.03 active", "sag 2e-06 inactive"]
    assert set(lines) >= {*expected, "fit 0 active"} and not Path("results").exists()
    design = solved("--format", "json").json()
    assert design["variables"] == {"<b>depth": 1 + 1e-10, "ribs": 1, "f": 2 + 2e-10}
    assert [(one["name"], one["active"]) for one in design["constraints"]] == [("stress", 1), ("sag", 0), ("fit", 1)]


def test_an_infeasible_design_names_the_violated_constraint():
    outcome = solved("--budget", 1)
    assert "sag -5e-07 violated" in " ".join(outcome.out.split()) and "no feasible design" in outcome.err


def test_it_is_the_run_of_cebench_solve():
    design = command("solve", "g06", "-a", "edea", "--budget", "250*n", "--seed", 3, "-f", "json").json()
    result = cebench.solve("g06", "edea", budget=500, seed=3)
    assert (design["x"], design["g"], design["evaluations"]) == (result.x.tolist(), result.g.tolist(), 500)


@pytest.mark.parametrize(
    ("words", "cause"),
    [("g06 --budget many", "--budget: expected a whole number"), ("g06..g07", "2 problems"), ("g06 -a edae", "'edea'")],
)
def test_wrong_arguments_are_named(words, cause):
    outcome = command("solve", *words.split())
    assert outcome.status == 2 and cause in outcome.err and "yaml" not in outcome.err


def test_the_report_and_the_export_have_the_design_without_the_problem(monkeypatch):
    monkeypatch.setattr("cebench.report.html.assembly.gallery", lambda *arguments: ([], {}))  # which takes seconds
    solved("--out", "results/study")
    Path("beam.py").unlink()
    assert (answers()[0]["g"], answers()[0]["h"]) == (pytest.approx([-0.03, -2e-6]), [0])
    assert command("report", "study", "--output", "report.html").status == 0
    page = Path("report.html").read_text(encoding="utf-8")
    assert "Best design of &lt;beam&gt;: f = 2, feasible" in page and ">stress<" in page and "<b>depth" not in page
    assert "holds no calls" in command("export", "study", "--calls").err


@needs_shell
def test_ctrl_c_prints_the_best_design_and_the_same_command_resumes():
    write_simulator()
    write("[ $(wc -l < calls.log) = 9 ] && kill -INT $PPID $$", "hook")
    arguments = ["solve", "wing.yaml", "-a", "edea", "--budget", 20]
    stopped = command(*arguments)
    assert stopped.status == 130 and "wing, best point so far" in stopped.out and "holds 8 calls" in stopped.err
    resumed = command(*arguments, "-f", "json").json()
    assert len(logged()) == 21 and resumed == command(*arguments, "-f", "json", "--fresh").json()


@pytest.mark.parametrize("stop", [KeyboardInterrupt, ZeroDivisionError])
def test_what_stops_cebench_solve_has_the_best_point(stop):
    seen = []

    def objective(x):
        if len(seen) == 90:
            raise stop
        seen.append((x @ x, x.tolist()))
        return x @ x

    with pytest.raises(stop, match="best point after") as caught:
        cebench.solve(cebench.Problem("slow", [(-5, 5)] * 2, objective), "edea")
    assert (caught.value.result.f, caught.value.result.x.tolist()) == min(seen)


def test_a_time_limit_gives_the_best_point_of_a_compiled_loop():
    result = cebench.solve("g06", "edea", budget=1e13, time_limit=0.05)
    assert result.details["stopped"] == "time limit" and 0 < result.evaluations < 1e13


@needs_shell
@pytest.mark.filterwarnings("ignore:Failed evaluations")
def test_cebench_solve_keeps_calls_in_the_folder_that_it_is_given():
    write_simulator()
    results = [cebench.solve("wing.yaml", "edea", budget=budget, keep_calls="kept") for budget in (5, 8, 8)]
    assert len(logged()) == 8 and results[1].trace == results[2].trace
    unfiled = cebench.Problem("p", [(0, 1)], sum, keep_calls=True)
    with pytest.raises(cebench.InputError, match="named by its file"):
        cebench.solve(unfiled, keep_calls="kept")
    with pytest.warns(UserWarning, match="only if it is given a folder"):
        cebench.solve(unfiled, "edea", budget=1)


def test_progress_has_the_best_point_and_replayed_calls_do_not_shorten_the_time_left(monkeypatch, capsys):
    plan, now = make_plan(write("{runs: 1, budget: 300, problems: [g06], algorithms: [edea]}")), [0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    tally = Tally(pending(plan, {}), progress.Display(plan.experiment, "wing"))
    for now[0], evaluations, replayed in [(1, 10, 10), (2, 200, 200), (42, 220, 200)]:
        tally.stands(Standing(*plan.settings, 1, evaluations, replayed, Best([], 1.5, [], [], 0, True, 7, [])))
    expected = "wing: 73% of the work, about 0:02:40 left; 220 of 300 evaluations, best f = 1.5, feasible\n"
    assert capsys.readouterr().err == expected


def test_a_compiled_loop_reports_while_it_runs_and_ctrl_c_shows_its_best_point():
    heard = []

    def interrupt(standing):
        if standing.best and not heard:
            heard.append(standing)
            os.kill(os.getpid(), signal.SIGINT)

    with listening(interrupt):
        outcome = command("solve", "g06", "-a", "edea", "--budget", "4e7", "-f", "json")
    design = json.loads(outcome.out)
    assert (outcome.status, design["status"]) == (130, "interrupted") and "starts again" in outcome.err
    assert 0 < heard[0].evaluations <= design["evaluations"] < 4e7 and design["f"] <= heard[0].best.f


@pytest.mark.parametrize(("checkpoint", "copies"), [("100%", 1), (1, 2)])
def test_g_and_h_are_exported_and_are_not_stored_twice(checkpoint, copies):
    command("run", write(f"{{runs: 1, budget: 99, checkpoints: {checkpoint}, problems: g06, algorithms: edea}}"))
    assert answers()[0]["g"] == cebench.solve("g06", "edea", budget=99).g.tolist()
    assert Path("results/study/runs.jsonl").read_text().count('"g":') == copies
