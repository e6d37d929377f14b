"""Problems with infinite bounds. HS is Hock and Schittkowski, Test examples for nonlinear programming codes (1981)."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import cebench
from cebench import InputError, Problem
from cebench.algorithms.registry import algorithm_names, find_algorithm
from tests.conftest import command, computed, write

FREE = (None, None)
HS12 = Problem(
    "hs12",
    [FREE, (0, None)],
    lambda x: x[0] ** 2 / 2 + x[1] ** 2 - x[0] * x[1] - 7 * x.sum(),
    lambda x: 4 * x[0] ** 2 + x[1] ** 2 - 25,
    start=[0, 0],
)
LOCAL = ["auto", "scipy-cobyqa", "scipy-slsqp"]


@pytest.mark.parametrize("method", LOCAL)
def test_a_local_method_solves_from_the_start(method):
    result = cebench.solve(HS12, method, budget=50)
    assert result.trace[0][:2] == [1, 0] and result.feasible and result.f == pytest.approx(-30, abs=1e-4)


def test_every_other_method_is_refused():
    for name in set(algorithm_names()) - set(LOCAL):
        with pytest.raises(InputError, match=r"x1, x2 have an infinite bound\. Give finite bounds"):
            find_algorithm(name).check(HS12)


def test_auto_goes_far_from_where_it_began():
    far = Problem("far", [(0, None), FREE], lambda x: (x[0] - 54321) ** 2 + (x[1] + 1e5) ** 2, integers=[0])
    assert cebench.solve(far, budget=5000).x == pytest.approx([54321, -1e5], abs=0.01)


def test_a_users_algorithm_gets_the_infinite_bounds_but_no_x_is_infinite():
    def search(evaluate, rng):
        assert evaluate.lower.tolist() == [-math.inf, 0] and evaluate.upper.tolist() == [math.inf] * 2
        return evaluate([math.nan, math.inf])

    assert np.isfinite(cebench.solve(Problem("flat", HS12.bounds, lambda x: 0), search).x).all()


@pytest.mark.parametrize("none", ["inf", ".inf", "null"])
def test_an_unbounded_study_is_stored_as_strict_json_and_resumes(none):
    write(f"variables: {{x: [0, {none}], y: [-inf, inf]}}\nminimize: x + (y - 70)^2\nsubject_to: x*y >= 1", "p.yaml")
    write("runs: 1\nbudget: 100\nproblems: [p.yaml]\nalgorithms: [auto]")
    assert (computed(), computed()) == (1, 0)
    stored = json.loads(Path("results/study/experiment.json").read_text(), parse_constant=pytest.fail)["problems"]["p"]
    assert (stored["lower"], stored["upper"]) == ([0, None], [None, None])
    assert "[0, inf]" in command("show", "p.yaml").out
    refused = command("run", "study.yaml", "--set", "algorithms=[auto, edea]")
    assert refused.status == 2 and "Give finite bounds" in refused.err
    if none == "inf":
        assert (
            command(
                "plot", "results/study", "--kind", "landscape", "--config", "study.yaml", "--output", "p.svg"
            ).status
            == 0
        )
