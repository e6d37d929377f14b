"""The problems of CEC 2010 and 2017.

tests/data/cec_values.json holds f, each g and each h as the organisers' C and C++ code computes them, with generated
instance 1 in place of their data.
"""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import cebench
from cebench.core.cfuncs.built_in import c_functions
from cebench.core.point_values import assess, values_at
from cebench.problems.datasets import checksum
from cebench.problems.registry import expand_names, find_problem, problem_part
from tests.conftest import ROOT
from tests.problems.scalable_points import points

VALUES = json.loads((ROOT / "tests/data/cec_values.json").read_text())
EVERY_PROBLEM = expand_names("cec2010-i1") + expand_names("cec2017-i1")
LARGER = [f"cec2017-{name}-i1" for name in ("c05-d30", "c08-d50", "c28-d100")] + ["cec2010-c04-d30-i1"]
SAMPLE = [name for name in EVERY_PROBLEM if "-d10-" in name] + LARGER


def arrays(name):
    return find_problem(name).functions.data.arrays()


@pytest.mark.parametrize("name", [pytest.param(n, marks=[pytest.mark.slow] * (n not in SAMPLE)) for n in EVERY_PROBLEM])
def test_the_values_are_those_of_the_organisers_code(name):
    problem = find_problem(name)
    for x, expected in zip(points(problem), VALUES[name], strict=True):
        assert np.hstack(values_at(problem, x)) == pytest.approx(expected, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("name", [name for name in SAMPLE if find_problem(name).optimum is not None])
def test_a_stated_optimum_is_reached_at_the_shift(name):
    problem = find_problem(name)
    at = assess(problem, arrays(name)["o"][: problem.n] + name.startswith("cec2010-c03"), 1e-4, 0)
    assert at["feasible"] and 0 == problem.optimum <= at["f"] < 1e-20


def test_f_belongs_to_its_own_point_whatever_was_evaluated_before():
    problem = find_problem("cec2017-c21-d10-i1")
    (x, other), (objective, constraints), out = points(problem), c_functions(problem), np.empty(2)
    for function, point in ((constraints, x), (constraints, other), (objective, x)):
        function.ctypes(*map(np.ctypeslib.as_ctypes, (point, out)))
    assert out[0] == problem.functions(x)[0] == pytest.approx(VALUES[problem.name][0][0])


def test_threads_that_solve_one_problem_do_not_share_its_memory():
    def solved(seed):
        return cebench.solve("cec2017-c28-d100-i1", "edea", budget=20_000, seed=seed).trace

    problem = find_problem("cec2017-c28-d100-i1")
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(solved, [1, 2])) == [solved(1), solved(2)]
        assert pool.submit(c_functions, problem).result()[0].ctypes.memory is not c_functions(problem)[0].ctypes.memory


_BITS = """
import numpy as np
from cebench.core.point_values import values_at
from cebench.problems.registry import find_problem
from tests.problems.scalable_points import points
bits = [np.hstack(values_at(p, x)).tolist() for p in map(find_problem, NAMES) for x in points(p)]
"""


@pytest.mark.parametrize("names", [LARGER, pytest.param(EVERY_PROBLEM, marks=pytest.mark.slow)], ids=["some", "all"])
def test_the_plainest_cpu_gives_the_same_bits(names):
    script, plain = f"NAMES = {names}\n{_BITS}", {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    words = [sys.executable, "-c", f"{script}print(bits)"]
    printed = subprocess.run(words, cwd=ROOT, env=os.environ | plain, capture_output=True, check=True).stdout
    exec(script, here := {})
    assert json.loads(printed) == here["bits"]


def test_a_generated_instance_keeps_its_bits():
    names = ["cec2017-c05-d30-i3", "cec2010-c08-d10-i1"]
    pinned = ["a12101be4bf0eb0f", "ca6f9c84a79f3462", "6a014762f1ae8336", "73982bde726437f1", "bf37367fff4f6d83"]
    assert [checksum(array) for name in names for array in arrays(name).values()] == pinned


@pytest.mark.parametrize(
    ("name", "span", "conditions"),
    [("cec2017-c05-d50", (-5, 5), [3, 5]), ("cec2010-c15-d30", (-50, 0), [100]), ("cec2010-c11-d10", (0, 1), [1])],
)
def test_generated_data_is_of_the_organisers_kind_and_each_instance_has_its_own(name, span, conditions):
    (o, *matrices), others = arrays(f"{name}-i2").values(), arrays(f"{name}-i3").values()
    assert span[0] < o.min() < np.mean(span) < o.max() < span[1]
    for matrix, condition in zip(matrices, conditions, strict=True):
        assert np.linalg.svd(matrix)[1][[0, -1]] == pytest.approx([condition, 1]) and matrix.all()
    assert all((ours != theirs).all() for ours, theirs in zip([o, *matrices], others, strict=True))


def test_twins_share_their_shift_and_every_size_and_instance_shares_a_revision():
    assert (arrays("cec2017-c12-d10-i4")["o"] == arrays("cec2017-c21-d30-i4")["o"]).all()
    parts = {problem_part(find_problem(f"cec2017-c05-{rest}")) for rest in ("d10", "d100", "d30-i7")}
    assert [part.name for part in parts] == ["problem cec2017-c05"]
