import dataclasses
import itertools

import numpy as np
import pytest

import cebench
from cebench.problems.registry import find_problem
from tests.conftest import answers, command


def disc(**fields):
    parts = {"objective": lambda x: x[0] + x[1], "inequalities": lambda x: [x[0] ** 2 + x[1] ** 2 - 1]}
    return cebench.Problem("disc", [(-2, 2), (-2, 2)], **parts | fields)


def test_table_2_is_reproduced_at_another_seed():
    assert command("run", "edea", "--set", "seed=2").status == 0
    assert all(run["feasible"] for run in answers("results/edea"))
    rows = command("table", "--layout", "edea-2", "--format", "json").json()[0]["rows"]
    assert len(rows) == 2 * 17
    for ours, theirs in zip(rows[::2], rows[1::2], strict=True):
        assert ours["median"] == pytest.approx(float(theirs["median"]), abs=2e-5, rel=0)


@pytest.mark.parametrize(
    "parameters",
    [{"bounds": rule} for rule in ("reflect", "discard", "clip", "midpoint", "resample")]
    + [{"base": "best"}, {"crossover": "bin"}, {"violation": "max"}, {"p": 2}, {"control": "always"}],
    ids=str,
)
def test_every_variant_solves_the_disc(parameters):
    result = cebench.solve(disc(), "edea", budget=8000, **parameters)
    assert result.feasible and result.f == pytest.approx(-(2**0.5), abs=1e-4)


def test_every_parameter_changes_the_search():
    changes = [{}, {"F": 0.6}, {"CR": 0.5}, {"cp": 2}, {"theta": 0.5}, {"Tc": 0.3}, {"p": 2}, {"delta": 0.1}]
    changes += [{"violation": "max"}, {"base": "best"}, {"crossover": "bin"}, {"control": "never"}]
    changes += [{"population": 30}, {"generations": 20}]
    changes += [{"bounds": rule} for rule in ("discard", "clip", "midpoint", "resample")]
    found = {tuple(cebench.solve("g13", "edea", budget=8000, **change).x) for change in changes}
    assert len(found) == len(changes)


def test_the_same_loop_serves_compiled_and_plain_problems():
    compiled = find_problem("g10")
    first, second = (
        cebench.solve(p, "edea", budget=4000) for p in (compiled, dataclasses.replace(compiled, compile=False))
    )
    assert (first.x.tolist(), first.trace) == (second.x.tolist(), second.trace)


def test_the_objective_is_lazy_and_every_call_is_counted():
    objectives, constraints = itertools.count(), itertools.count()
    problem = disc(
        objective=lambda x: x.sum() + 0 * next(objectives), inequalities=lambda x: [x @ x - 1 + 0 * next(constraints)]
    )
    result = cebench.solve(problem, "edea", budget=2005)
    assert result.evaluations == result.constraint_evaluations == next(constraints) == 2005
    assert result.objective_evaluations == next(objectives) < 1800


def test_delta_sets_how_exactly_equalities_are_met():
    exact, relaxed = (cebench.solve("g11", "edea", budget=50_000, delta=delta) for delta in (0, 1e-4))
    assert exact.violation < 1e-12 and np.allclose([exact.f, relaxed.f], [0.75, 0.7499], rtol=0, atol=1e-7)


def test_solve_raises_the_users_exception_and_names_a_wrong_parameter():
    with pytest.raises(ZeroDivisionError):
        cebench.solve(disc(objective=lambda x: 1 / 0), "edea")
    with pytest.raises(cebench.InputError, match="Did you mean 'CR'"):
        cebench.solve(disc(), "edea", cr=0.5)
