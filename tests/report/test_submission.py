"""cebench submission, on made-up runs."""

from pathlib import Path

import numpy as np
import pytest

from tests.conftest import command
from tests.fabricate import finishing, store

TENTHS = range(10, 101, 10)


def names(folder="submission"):
    return sorted(path.name for path in Path(folder).iterdir())


def test_cec2020_gets_f_and_v_with_a_row_a_checkpoint_and_a_column_a_run():
    runs = [finishing(0.1 + 0.2, 4, percents=TENTHS), finishing(-7, percents=TENTHS)]
    runs[1]["checkpoints"][0] |= {"f": 5, "g": [3, -1], "h": [-1, 1e-4]}
    outcome = command("submission", store({"rc05": {"mine": runs}}))
    assert names() == ["mine_RC05_CV.txt", "mine_RC05_F.txt", "mine_tables.tex"]
    assert np.loadtxt("submission/mine_RC05_F.txt").tolist() == [[0.1 + 0.2, 5]] + [[0.1 + 0.2, -7]] * 9
    assert np.loadtxt("submission/mine_RC05_CV.txt").tolist() == [[4, 1]] + [[4, 0]] * 9
    assert "runs = 2 (protocol: 25)" in outcome.err and "all 57 problems" in outcome.err


def test_cec2017_gets_the_file_for_uscores_with_no_f_until_a_run_is_feasible():
    run = finishing(2, percents=(10, 50, 100))
    runs = [run | {"samples": np.array(rows, float)} for rows in ([[-5, 2], [0.5, 0]], [[3, 2], [0, 0]])]
    outcome = command("submission", store({"cec2017-c05-d30-i3": {"a": runs}}), "--out", "files")
    assert Path("files/a_C05_D30_i3.txt").read_text() == "500 NaN 0.5 3 0\n1000 2 0 2 0\n"
    assert "generated instances" in outcome.err and "uscore_samples: 2000" in outcome.err


def test_labels_become_distinct_file_names_within_the_folder():
    labels = {label: [finishing(1, percents=(10, 50, 100))] for label in ("../a b", "A:b", "/")}
    assert command("submission", store({"cec2010-c01-d10": labels})).status == 0
    assert [name for name in names() if "tables" in name] == ["A-b-2_tables.tex", "a-b_tables.tex", "label_tables.tex"]


@pytest.mark.parametrize(
    ("outcomes", "cause"),
    [
        ({"g01": {"a": [1]}}, "no problem of CEC 2010, 2017 or 2020"),
        ({"rc01": {"a": [1]}, "cec2010-c01-d10": {"a": [1]}}, "--problem"),
        ({"rc01": {"a": [finishing(1)]}}, "checkpoints: [10%, 20%"),
        ({"rc01": {"a": [finishing(1, percents=TENTHS), None]}}, "1 failed or are missing"),
        (
            {
                "cec2017-c01-d10": {
                    "a": [finishing(1, percents=(10, 50, 100)) | {"samples": s} for s in (np.ones((2, 2)), "?")]
                }
            },
            "samples of run 2 of a on cec2017-c01-d10 are damaged",
        ),
    ],
)
def test_runs_that_cannot_fill_the_files_are_refused_and_nothing_is_written(outcomes, cause):
    outcome = command("submission", store(outcomes))
    assert outcome.status == 2 and cause in outcome.err and not Path("submission").exists()
