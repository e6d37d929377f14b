from pathlib import Path

import pytest

import cebench
from cebench.algorithms.adapters import _unit_problem
from tests.conftest import SMALL, command, write


@pytest.mark.parametrize("name", ["scipy-de", "scipy-slsqp", "nlopt-isres", "pymoo-de"])
def test_each_library_finds_the_constrained_optimum(name):
    result = cebench.solve("g08", name, budget=10_000)
    assert result.feasible and result.evaluations_to_success


def test_a_point_is_one_evaluation_however_often_a_library_asks_for_it():
    seen = []
    problem = cebench.Problem("p", [(0, 1)] * 3, lambda x: seen.append(tuple(x)) or x @ x, lambda x: [0.2 - x @ x])
    for name in ("scipy-de", "nlopt-isres", "pymoo-de"):
        seen.clear()
        assert cebench.solve(problem, name, budget=400).evaluations == 400 and len(set(seen)) >= 395


def test_slsqp_meets_equalities_within_their_band():
    result = cebench.solve("g05", "scipy-slsqp", budget=1000)
    assert result.feasible and result.evaluations_to_success and result.evaluations == 1000


@pytest.mark.parametrize("problem", ["g06", "g11"])
@pytest.mark.parametrize(("name", "budget"), [("pycma", 3000), ("scipy-cobyqa", 100)])
def test_a_local_method_solves_inequalities_and_equalities_and_restarts_until_the_budget_ends(name, budget, problem):
    result = cebench.solve(problem, name, budget=budget)
    assert result.evaluations_to_success and result.evaluations == budget
    assert not list(Path().iterdir())  # pycma writes logs unless it is told not to


def test_a_missing_extra_is_named_before_any_run(monkeypatch):
    monkeypatch.setattr(_unit_problem, "installed_version", lambda name: "")
    outcome = command("run", write(SMALL), "--set", "algorithms=[edea, pymoo-de]")
    assert outcome.status == 2 and "cebench[pymoo]" in outcome.err and "pip install pymoo" in outcome.err


@pytest.mark.parametrize("name", ["scipy-de", "scipy-slsqp", "nlopt-isres", "pymoo-de", "pycma"])
def test_while_nothing_is_feasible_no_point_is_charged_twice(name):
    seen = set()

    def ring(x):
        seen.add(x.tobytes())
        return [x @ x - 1, x[0] * x[1] - 0.1]

    result = cebench.solve(cebench.Problem("ring", [(-9, 9)] * 4, sum, equalities=ring), name, budget=600)
    assert len(seen) >= 0.97 * result.evaluations


@pytest.mark.parametrize("tolerance", [1e-9, 1e-11])
def test_slsqp_meets_an_equality_whose_band_is_narrower_than_its_margin(tolerance):
    result = cebench.solve("g15", "scipy-slsqp", budget=500, equality_tolerance=tolerance)
    assert result.feasible and result.f == pytest.approx(961.71517, abs=1e-4)
