import json

import numpy as np
import pytest

from cebench import InputError, Problem
from cebench.core.point_values import values_at
from cebench.problems.registry import expand, find_problem
from tests.conftest import ROOT

PYGMO = json.loads((ROOT / "tests/data/pygmo_values.json").read_text())
NAMES = list(PYGMO)


@pytest.mark.parametrize("name", NAMES)
def test_every_function_agrees_with_pygmo(name):
    problem, reference = find_problem(name), PYGMO[name]
    assert (problem.lower.tolist(), problem.upper.tolist()) == (reference["lower"], reference["upper"])
    for point in reference["points"]:
        f, g, h = values_at(problem, point["x"])
        assert problem.sign * f == pytest.approx(point["f"], rel=1e-11, abs=0)
        assert g.tolist() == pytest.approx(point["g"], rel=1e-11, abs=1e-11)
        assert h.tolist() == pytest.approx(point["h"], rel=1e-11, abs=1e-11)


@pytest.mark.parametrize("name", NAMES)
def test_the_optimum_is_f_at_the_best_known_point(name):
    problem = find_problem(name)
    assert values_at(problem, PYGMO[name]["best"])[0] == pytest.approx(problem.optimum, abs=1e-8)


def test_the_suite_is_g01_to_g24():
    assert [problem.name for problem in expand("cec2006")] == NAMES
    assert len(NAMES) == 24


def test_g17_is_the_organisers_form_and_not_the_printed_one():
    """The printed form is 30 x1 + 28 x2 near the optimum."""
    problem, best = find_problem("g17"), np.array(PYGMO["g17"]["best"])
    assert values_at(problem, best - [5e-6, 0, 0, 0, 0, 0])[0] == values_at(problem, best)[0]
    assert problem.optimum - (30 * best[0] + 28 * best[1]) == pytest.approx(0.00566, abs=1e-5)


def test_the_papers_four_problems_are_maximised():
    assert [p.name for p in expand("g01..g13") if p.sense == "max"] == ["g02", "g03", "g08", "g12"]


def test_singular_points_give_nan_and_no_exception():
    assert np.isnan(values_at(find_problem("g08"), [0, 1])[0])


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"bounds": [(1, 0)]}, "swapped"),
        ({"bounds": [(0, np.nan)]}, "bounds"),
        ({"bounds": [0, 1]}, "lower, upper"),
        ({"sense": "maximum"}, "sense"),
        ({"objective": None}, "objective"),
    ],
)
def test_a_wrong_definition_is_refused(fields, cause):
    with pytest.raises(InputError, match=f"'mine'.*{cause}"):
        Problem(**{"name": "mine", "bounds": [(0, 1)], "objective": sum} | fields)
