"""An absolute tolerance that does not suit a constraint's size gets a warning."""

import math
import warnings

import pytest

import cebench
from cebench.support.paths import bundled_configs
from tests.conftest import command, make_plan, write

VARIABLES = {"r": [0.001, 0.2], "h": [0.001, 0.5]}


def can(constraint):
    return {"variables": VARIABLES, "minimize": "r^2 + r*h", "subject_to": [constraint]}


def python_can(volume, **fields):
    return cebench.Problem(
        "can",
        list(VARIABLES.values()),
        lambda x: x[0],
        None,
        lambda x: (math.pi * x[0] ** 2 * x[1] - volume,),
        **fields,
    )


def tenths(x):
    return [0.1 * x[0] - 0.3]


@pytest.mark.parametrize(
    ("problem", "options", "said"),
    [
        (can("pi*r^2*h == 0.00033"), {}, "equality_tolerance .* is 30% of the constant of h1"),
        (can("0.00033 - pi*r^2*h == 0"), {}, "30% of the constant of h1"),
        (can("r^6 == h^12"), {}, "of the largest term of h1"),
        (can("pi*r^2*h >= 0.00033"), {"inequality_tolerance": 1e-4}, "inequality_tolerance .* of g1"),
        (python_can(0.00033), {}, "Lower equality_tolerance"),
        (python_can(0.00033, compile=True), {}, "Lower equality_tolerance"),
        (cebench.Problem("tenths", [(0, 9)], lambda x: -x[0], tenths, integers=[0]), {}, "set inequality_tolerance"),
    ],
)
def test_it_is_named(problem, options, said):
    with pytest.warns(UserWarning, match=said):
        cebench.solve(problem, "edea", budget=500, **options)


def test_the_advice_ends_the_warning_and_gives_the_right_answer():
    with warnings.catch_warnings(action="error"):
        problem = can("pi*r^2*h == 0.00033") | {"minimize": "2*pi*r^2 + 2*pi*r*h"}
        assert cebench.solve(problem, budget=3000, equality_tolerance=1e-9).f == pytest.approx(0.026436, abs=1e-6)
        cebench.solve(python_can(0.00033), "edea", budget=500, equality_tolerance=1e-9)
        cebench.solve(python_can(0.02), "edea", budget=500)


def test_a_config_gets_it_once_and_before_any_run():
    text = "problems: [{name: c, variables: {x: [0, 1]}, minimize: x, subject_to: x == 2e-4}]\nalgorithms: [edea, sr]"
    assert command("run", write(text), "--dry-run").err.count("50% of the constant") == 1


def test_no_bundled_config_gets_a_warning():
    with warnings.catch_warnings(action="error"):
        for path in bundled_configs().values():
            if "algorithms:" in path.read_text(encoding="utf-8") and path.stem != "c-algorithm":  # it has to be built
                make_plan(path)
