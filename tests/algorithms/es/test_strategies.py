"""The evolution strategies as wholes."""

import statistics

import pytest

import cebench
from cebench.algorithms.registry import find_algorithm
from cebench.analysis.published import published_tables
from cebench.core.result import Conditions
from cebench.problems.registry import find_problem

pytestmark = pytest.mark.slow

SHARED = {"parents": 5, "offspring": 50, "step": 0.1, "learning_rate": 0.5, "retries": 0, "delta": 0.5}
SHRINKING = SHARED | {"delta0": 0.1, "Tc": 0.4}
CHANGES = {
    "sr": SHARED | {"Pf": 0.2},
    "isres": SHARED | {"Pf": 0.2, "gamma": 0.5, "alpha": 0.5},
    "smes": SHRINKING | {"diversity": 0.2},
    "atmes": SHRINKING,
    "aschea": SHRINKING | {"tau_target": 0.9, "tau_select": 0.9, "fact": 2, "penalty": 0.01, "crossover_rate": 0.3},
}


@pytest.mark.parametrize("name", ["sr", "smes", "atmes", "aschea"])
@pytest.mark.parametrize("problem", ["tp3", "tp4", "tp5", "tp6", "tp8"])
def test_the_median_gap_is_within_three_times_that_of_the_printed_mean(name, problem):
    (printed,) = published_tables()["eaps-3"].find(problem=problem, algorithm=name, statistic="mean")
    optimum = find_problem(problem).optimum
    results = [cebench.solve(problem, name, budget=240_000, seed=seed) for seed in range(5)]
    assert all(result.feasible for result in results)
    gap = statistics.median(result.f for result in results) - optimum
    assert gap <= 3 * abs(printed.value - optimum) + 0.001 * abs(optimum)


def test_isres_solves_what_sr_only_comes_near():
    optimum = find_problem("g09").optimum
    sr, isres = (cebench.solve("g09", name, budget=200_000).f - optimum for name in ("sr", "isres"))
    assert isres < 1e-6 < sr


@pytest.mark.parametrize("name", CHANGES)
def test_the_defaults_meet_an_equality_on_a_small_budget(name):
    results = [cebench.solve("g03", name, budget=50_000, seed=seed) for seed in range(3)]
    assert statistics.median(result.f * result.feasible for result in results) > 0.9


@pytest.mark.parametrize(("name", "changes"), CHANGES.items())
def test_every_parameter_changes_the_search(name, changes):
    assert changes.keys() == find_algorithm(name).parameters.model_fields.keys()
    settings = [{}, *({key: value} for key, value in changes.items())]
    assert len({tuple(cebench.solve("g03", name, budget=10_000, **setting).x) for setting in settings}) == len(settings)


@pytest.mark.parametrize(
    ("name", "budget", "given", "sizes"),
    [
        ("sr", 350_000, {}, (30, 200)),
        ("smes", 240_000, {}, (100, 300)),
        ("smes", 15_000, {}, (20, 60)),
        ("atmes", 100, {}, (5, 30)),
        ("atmes", 100, {"parents": 100}, (100, 600)),
        ("isres", 100, {"offspring": 1}, (1, 1)),
    ],
)
def test_population_sizes_follow_the_budget_and_each_other(name, budget, given, sizes):
    resolved = find_algorithm(name).parameters(**given).resolve(5, Conditions(budget=budget))
    assert (resolved.parents, resolved.offspring) == sizes


def test_only_a_plus_strategy_may_have_more_parents_than_offspring():
    assert cebench.solve("g04", "smes", budget=500, parents=20, offspring=1).evaluations == 500
    with pytest.raises(cebench.InputError, match="20 parents cannot be chosen from 10 offspring"):
        cebench.solve("g04", "sr", parents=20, offspring=10)
