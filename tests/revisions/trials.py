"""Short trial runs, whose results tell whether a change of source has changed what a part of cebench computes.

Any change to this file changes those results too. So run `make revisions` before it, and
`make revisions RECORD=1` after it.
"""

import math
import sys
import warnings
from dataclasses import replace
from typing import Literal, get_args, get_origin

import numpy as np

import cebench
from cebench.config.user_code.program import program_algorithm
from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.point_values import values_at
from cebench.core.result import Conditions
from cebench.core.single_run import run_once, run_seed
from tests.stand_ins import on_stand_in_data

_FIELDS = (
    *("f", "violation", "feasible", "evaluations", "objective_evaluations", "constraint_evaluations"),
    *("evaluations_to_best", "objective_evaluations_to_best", "evaluations_to_success", "trace", "checkpoints"),
    "details",
)


def _linear(x):
    return (x[0] - 3) ** 2 + x[1] * x[2] + x[3], (x[0] + x[1] - 3, x[2] - x[3]), (x[0] + x[2] + x[3] - 4,)


def _curved(x):
    return x[0] * x[1] + math.sin(3 * x[2]), (x[0] ** 2 - x[2] - 1,), (x[0] ** 2 + x[1] ** 2 + x[2] ** 2 - 4,)


def _rugged(x):
    """It has steps, a kink, a part without values, and a variable of each kind."""
    f = np.sqrt(x[0] - 0.5) + np.floor(3 * x[1]) + abs(x[0] - 2 * x[1] ** 2) + x[2] * x[3] + math.log(x[4]) ** 2
    return -f, (5 - x[0] * x[2] - x[3], 1 - x[0] - x[1]), ()


class _AsBuiltIn(cebench.Problem):
    """A point without f ranks last, as in the suites, whose stored runs these trials vouch for."""

    built_in = True


LINEAR = cebench.Problem(
    "linear",
    [(0, 5)] * 4,
    functions=_linear,
    linear_inequalities={0: (1, 1, 0, 0, -3), 1: (0, 0, 1, -1, 0)},
    linear_equalities={0: (1, 0, 1, 1, -4)},
    start=[1, 1, 1, 2],
    compile=True,
)
CURVED = cebench.Problem("curved", [(-2, 2)] * 3, functions=_curved, optimum=-1.0, compile=True)
RUGGED = _AsBuiltIn(
    "rugged",
    [(0, 4), (-1, 2), (1, 9), (0.5, 2), (1e-4, 1e2), (7, 7)],
    functions=_rugged,
    sense="max",
    integers=[2],
    values={3: [0.5, 0.75, 2]},
    compile=True,
)


def _outcome(result):
    return [result.x.tolist(), *(getattr(result, name) for name in _FIELDS)]


def _variants(algorithm, names):
    """The defaults, then each other value of each choice and flag."""
    yield {}
    for name in names:
        field = algorithm.parameters.model_fields.get(name)
        if field and (field.annotation is bool or get_origin(field.annotation) is Literal):
            yield from ({name: value} for value in get_args(field.annotation) or (0, 1) if value != field.default)


def method(algorithm, parameters):
    budget, problems = 600 if algorithm.version else 30_000, [LINEAR, CURVED, RUGGED]
    budget = 60 if algorithm.name == "scipy-cobyqa" else budget
    for problem in (problem for problem in problems if not (algorithm.refuses and algorithm.refuses(problem))):
        yield _outcome(cebench.solve(problem, algorithm.name, budget=budget, inequality_tolerance=0.01))
        for variant in _variants(algorithm, parameters):
            yield _outcome(cebench.solve(problem, algorithm.name, budget=budget, seed=2, **variant))


def problem(built_in):
    names = ("bounds", "sense", "optimum", "integers", "values", "linear_inequalities", "linear_equalities", "start")
    yield [getattr(built_in, name) for name in names]
    for share in np.random.default_rng(0).random((50, built_in.n)):
        f, g, h = values_at(built_in, built_in.lower + share * (built_in.upper - built_in.lower))
        yield f, g.tolist(), h.tolist()


def problems(names):
    for name in names:
        yield from problem(on_stand_in_data(name))


def _sampling(evaluate, rng, *, points: int = 300):
    width = evaluate.upper - evaluate.lower
    for share in rng.random((points, len(width))):
        last = evaluate(evaluate.lower + (1.2 * share - 0.1) * width)
    return last.x


def evaluator():
    def search(evaluate, seed, parameters):
        _sampling(evaluate, np.random.default_rng(seed))

    algorithm = Algorithm("sampling", "", "", Parameters, search)
    for each in (LINEAR, CURVED, RUGGED, replace(LINEAR, compile=False)):
        for conditions in (Conditions(200), Conditions(250, 0.5, 0.1, (7, 100)), Conditions(250, 1, 0, (), True)):
            yield _outcome(run_once(each, algorithm, Parameters(), conditions, run_seed(1, each.name, 2)))


def own_algorithms():
    for points in (20, 300):
        yield _outcome(cebench.solve(RUGGED, _sampling, budget=100, points=points))


_VARIABLES = {"a": [0.1, 3], "b": {"bounds": [-2, 2], "type": "integer"}, "c": {"values": [0.25, 0.5]}}


def formulas():
    calls = [
        "abs",
        "sqrt",
        "exp",
        "log",
        "log2",
        "log10",
        "sin",
        "cos",
        "tan",
        "asin",
        "acos",
        "atan",
        "sinh",
        "cosh",
        "tanh",
        "asinh",
        "atanh",
        "floor",
        "ceil",
    ]
    definition = {
        "variables": _VARIABLES,
        "define": {"d": " + ".join(f"{call}(a*c/2)" for call in calls)},
        "maximize": "d - a^3/c + atan2(a, b)*min(a, b, c) - max(a, c)^1.5 + acosh(1 + a)*pi",
        "subject_to": ["-1 <= a + b <= 2*c", "a*c < 1", "a^2 >= b", "a - b == 1"],
    }
    with warnings.catch_warnings(action="ignore"):
        for name in ("edea", "genocop2"):
            yield _outcome(cebench.solve(definition, name, budget=2000))


def programs():
    script = "a, b, c = input().split(); print('solving'); print(float(a) / 3 - int(b), c + 'D-01')"
    definition = {"variables": _VARIABLES, "command": [sys.executable, "-Sc", script], "inequalities": 1}
    yield _outcome(cebench.solve(definition, _sampling, budget=6))


def program_algorithms():
    script = "told = input(), input(), input()\n"
    script += "for k in range(5): print(len(str(told)) / 99, *[k] * 5, flush=True); told = input()"
    algorithm = program_algorithm("own", [sys.executable, "-Sc", script], ".", None, "")
    for each in (RUGGED, replace(RUGGED, compile=False)):
        with np.errstate(all="ignore"):
            yield _outcome(run_once(each, algorithm, algorithm.parameters(), Conditions(6), 2**40 + 1))
