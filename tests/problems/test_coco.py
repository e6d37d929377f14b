"""COCO's problems, held to COCO's own target and logger."""

from pathlib import Path

import cocoex
import numpy as np
import pytest

import cebench
from cebench.problems.registry import expand_names
from cebench.problems.suites import coco
from tests.conftest import answers, command, write


def rows(path):
    lines = Path(path).read_text().splitlines()
    return np.array([line.split()[:3] for line in lines if not line.startswith("%")], float)


def test_names():
    assert expand_names("COCO-f7-d10-i1") == ["coco-f07-d10-i1"] and len(expand_names("coco-d10")) == 54
    assert len(set(expand_names("coco-d2-i1..coco-d2-i15"))) == 54 * 15
    for name, cause in (("coco-f55-d10", "f01 to f54"), ("coco-d7", "d2, d3"), ("coco-d2-i0", "i1 to")):
        with pytest.raises(cebench.InputError, match=cause):
            expand_names(name)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(coco, "installed_version", lambda library: "")
    outcome = command("run", write("problems: [coco-f02-d2-i9]\nalgorithms: [edea]"))
    assert outcome.status == 2 and "pip install coco-experiment" in outcome.err


@pytest.mark.parametrize("function", [1, 20, 33])
def test_success_and_the_logs_agree_with_cocos_own(function, monkeypatch):
    name, points, call = f"coco-f{function:02}-d2-i3", [], coco.Logged.__call__
    monkeypatch.setattr(coco.Logged, "__call__", lambda self, x: points.append(x) or call(self, x))
    command("run", write(f"runs: 1\nbudget: 3000\nproblems: [{name}]\nalgorithms: [{{name: edea, population: 10}}]"))
    assert command("submission", "study").status == 0

    suite = cocoex.Suite("bbob-constrained", "instances: 3", f"dimensions: 2 function_indices: {function}")
    observed, observer, hits = suite.get_problem(0), cocoex.Observer("bbob-constrained", "result_folder: own"), []
    observed.observe_with(observer)
    for x in points:
        observed.constraint(x)
        observed(x)
        hits.append(observed.final_target_hit)
    observed.free()
    assert answers()[0]["evaluations_to_success"] == (hits.index(True) + 1 if any(hits) else None)

    file = f"data_f{function}/bbobexp_f{function}_DIM2.dat"
    ours, own = rows(f"submission/edea/{file}"), rows(f"exdata/own/{file}")
    for target in 10.0 ** np.linspace(2, -6, 41):
        assert ours[ours[:, 2] <= target][:1, :2].tolist() == own[own[:, 2] <= target][:1, :2].tolist()
    assert ours[-1] == pytest.approx(own[-1], abs=1e-9)


def test_any_number_of_workers_gives_the_same_runs_and_logs():
    write("runs: 2\nbudget: 200\nproblems: [coco-f03-d2-i1..coco-f03-d2-i2]\nalgorithms: [edea]")
    for jobs in (1, 2):
        command("run", "study.yaml", "--jobs", jobs, "--out", f"on{jobs}")
    assert answers("on1") == answers("on2") and all(run["details"]["coco"] for run in answers("on2"))
