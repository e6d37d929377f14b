import json
from pathlib import Path

import pytest

from cebench import InputError
from cebench.store.reading import read_results
from cebench.store.records import FORMAT, Run
from cebench.store.writing import finished_runs
from tests.fabricate import results, store


def test_the_later_of_two_lines_counts_and_stale_or_surplus_ones_do_not():
    folder = store({"p": {"a": [None, 2.0]}})
    more = [Run("p a", 1, "ok", f=1.0), Run("p a", 3, "ok", f=3.0), Run("p a", 0, "ok"), Run("old", 1, "ok", f=4.0)]
    with Path(folder, "runs.jsonl").open("a") as file:
        file.writelines(f"{run.line()}\n" for run in more)
    read = read_results(folder)
    assert [run.f for run in read.of(read.experiment.cells[0])] == [1, 2] and read.progress() == (2, 2)


def test_a_failed_run_is_not_finished():
    assert finished_runs(store({"p": {"a": [None, 2.0]}})) == {"p a": {2}}


def test_a_line_keeps_zeros_and_has_null_for_what_is_not_finite():
    line = Run("k", 1, "ok", f=0.0, violation=float("inf"), x=[float("nan")]).line()
    assert line == '{"key":"k","run":1,"status":"ok","f":0.0,"violation":null,"feasible":false,"x":[null]}'


def test_cells_with_one_key_need_the_larger_number_of_runs():
    experiment = results({"p": {"a": [1.0] * 3, "b": [1.0]}}).experiment
    experiment.cells[1].key = experiment.cells[0].key
    assert experiment.runs_by_key() == {"p a": 3}


def test_the_very_next_format_is_refused():
    head = store({"p": {"a": [1.0]}}) / "experiment.json"
    head.write_text(json.dumps(json.loads(head.read_text()) | {"format": FORMAT + 1}))
    with pytest.raises(InputError, match="newer"):
        read_results(head.parent)
