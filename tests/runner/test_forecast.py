from functools import partial
from pathlib import Path

import pytest

from cebench.runner.backends.local import _openings, run_locally
from cebench.runner.run import pending, run_into
from tests.conftest import command, make_plan, write

STUDY = "runs: 2\nbudget: 100\nproblems: [g06, g08]\noverrides: {g08: {budget: 900}}\nalgorithms: [edea]"


def test_progress_weighs_runs_by_their_cost():
    seen = []
    run_into(Path("out"), make_plan(write(STUDY)), partial(run_locally, jobs=1), seen.append)
    seen = [status for status in seen if not status.running]
    assert [status.done for status in seen] == [0, 1, 2, 3, 4]
    assert [status.share for status in seen] == pytest.approx([0, 0.05, 0.1, 0.55, 1])


def test_a_dry_run_gives_the_evaluations_that_are_left():
    command("run", write(STUDY), "--set", "runs=1")
    assert "at most 1,000 evaluations" in " ".join(command("run", "study.yaml", "--dry-run").out.split())


def test_workers_begin_with_each_method_and_then_each_problem_and_no_run_is_lost():
    work = pending(make_plan(write(STUDY), ["algorithms=[edea, sr]"]), {})
    openings, rest = _openings(work)
    assert [(setting.problem, runs) for setting, runs in openings] == [("g06", [1]), ("g06", [1]), ("g08", [])]
    dealt = sorted((setting.key, run) for setting, runs in [*openings, *rest] for run in runs)
    assert dealt == sorted((setting.key, run) for setting, runs in work for run in runs)


def test_run_ends_with_a_line_that_says_what_to_try_next():
    last = command("run", write(STUDY)).err.splitlines()[-1]
    assert last.startswith("Of 4 runs: ") and last.endswith("Next: cebench report results/study")
