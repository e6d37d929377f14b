from pathlib import Path

import pytest

from tests.conftest import SMALL, answers, command, write


def shards(*indices, options=()):
    write(SMALL)
    for index in indices:
        assert command("run", "study.yaml", "--shard", f"{index}/3", *options).status == 0
    return [f"results/study-shard-{index}-of-3" for index in indices]


def test_merged_shards_equal_one_pass():
    folders = shards(1, 2) + shards(3, options=["--set", "problems=[g08, g06]"])
    assert sorted(len(answers(folder)) for folder in folders) == [2, 3, 3]
    for _ in range(2):
        assert command("merge", *folders, "--out", "whole").status == 0
    command("run", "study.yaml")
    assert answers("whole") == answers() and len(Path("whole/runs.jsonl").read_text().splitlines()) == 8
    assert "0 runs computed" in command("run", "study.yaml", "--out", "whole").err


def test_missing_and_unfinished_shards_are_named():
    folders = shards(1, 3)
    runs = Path(folders[0], "runs.jsonl")
    runs.write_text(runs.read_text()[:-40])
    outcome = command("merge", *folders, "--out", "whole")
    assert outcome.status == 2 and "missing shards: 2/3; unfinished shards: 1/3" in outcome.err
    assert not Path("whole").exists()
    assert command("merge", *folders, "--out", "whole", "--partial").status == 0 and len(answers("whole")) == 4


@pytest.mark.parametrize(("change", "cause"), [("seed=2", "seed is 1"), ("algorithms.0.F=0.5", "F is 0.7")])
def test_different_experiments_are_refused(change, cause):
    outcome = command("merge", *shards(1, 2), *shards(3, options=["--set", change]), "--out", "whole")
    assert outcome.status == 2 and "different experiments" in outcome.err and cause in outcome.err


@pytest.mark.parametrize("shard", ["0/3", "4/3", "1", "a/b"])
def test_a_wrong_shard_is_refused(shard):
    outcome = command("run", write(SMALL), "--shard", shard)
    assert outcome.status == 2 and "I/N" in outcome.err


def test_shards_that_differ_only_in_their_keys_are_refused():
    command("run", write(SMALL), "--shard", "1/2", "--out", "first")
    command("run", "study.yaml", "--shard", "2/2", "--out", "second", "--set", "checkpoints=5")
    outcome = command("merge", "first", "second", "--out", "both")
    assert outcome.status == 2 and "different code or checkpoints" in outcome.err


def test_a_wildcard_that_no_shell_has_expanded_finds_the_shards():
    for shard in ("1/2", "2/2"):
        command("run", write(SMALL), "--shard", shard)
    assert "holds 8 runs" in command("merge", "results/study-shard-*", "--out", "both").out
