"""Problems and algorithms in users' Python files."""

import math
import pickle
import random
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import cebench
from cebench import InputError, Problem
from cebench.runner.compute import compute
from cebench.store.reading import parse_run
from tests.algorithms.test_contract import BOUNDS, Watched, bowl
from tests.conftest import answers, command, make_plan, write

BEAM = """
    import cebench
    from parts.shape import area

    def limits(x):
        import limit
        return [limit.LEAST - x[0] - x[1]]

    problem = cebench.Problem("beam", [(0, 2), (0, 2)], lambda x: area(x), limits)
"""


def study(problems="beam.py:problem", algorithms="edea", more="runs: 2, budget: 200", name="study.yaml"):
    return write(f"{{problems: [{problems}], algorithms: [{algorithms}], {more}}}", name)


def beam(folder=".", least=1):
    write(BEAM, f"{folder}/beam.py")
    write("from . import units\ndef area(x):\n    return units.SCALE * x[0] * x[1]", f"{folder}/parts/shape.py")
    write("SCALE = 1", f"{folder}/parts/units.py")
    write(f"LEAST = {least}", f"{folder}/limit.py")
    return study(name=f"{folder}/study.yaml")


def test_a_problem_with_lambdas_and_siblings_runs_in_workers_as_in_solve():
    assert command("run", beam("design"), "--jobs", 2).status == 0
    assert answers()[0]["x"] == cebench.solve("design/beam.py:problem", "edea", budget=200).x.tolist()
    assert command("eval", "design/beam.py:problem", 1, 2, "--format", "json").json()["g"] == [-2]
    assert "2 variables" in command("show", "design/beam.py:problem").out


def test_experiments_share_no_module_and_an_edit_is_seen():
    beam("a", least=1), beam("b", least=3)
    before = dict(sys.modules)

    def g(folder):
        return command("eval", f"{folder}/beam.py:problem", 0, 0, "--format", "json").json()["g"]

    assert (g("a"), g("b"), g("a")) == ([1], [3], [1])
    write("LEAST = 2", "a/limit.py")
    Path("b/limit.py").unlink()
    assert g("a") == [2] and "No module named 'limit'" in command("eval", "b/beam.py:problem", 0, 0).err
    assert all(sys.modules.get(name) is before.get(name) for name in ("beam", "limit", "parts"))


def test_runs_go_stale_with_any_file_but_not_with_its_place_or_line_ends():
    keys = set(make_plan(beam("a")).settings)
    for name in ("beam.py", "limit.py", "parts/units.py"):
        config, file = beam("b"), Path("b", name)
        file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
        assert set(make_plan(config).settings) == keys
        file.write_text(file.read_text() + "\nEDITED = True")
        assert set(make_plan(config).settings) != keys


def test_a_job_needs_no_disk_and_still_shows_the_users_line():
    config = beam("gone")
    write("def area(x):\n    return {}['steel']", "gone/parts/shape.py")
    (setting,) = make_plan(config).settings.values()
    shutil.rmtree("gone")
    script = "import pickle, sys; setting, compute = pickle.load(sys.stdin.buffer); print(*compute(setting, [1]))"
    done = subprocess.run([sys.executable, "-c", script], input=pickle.dumps((setting, compute)), capture_output=True)
    assert "shape.py, line 2, in area: return {}['steel']" in parse_run(done.stdout).error


def test_every_call_is_in_a_stored_run_and_noise_follows_the_seed():
    noisy = """
        import random, cebench, numpy as np
        from pathlib import Path
        print("loading")

        def simulate(x):
            with open(Path(__file__).with_name("calls.log"), "a") as log:
                print(x, file=log)
            return x[0] + random.random() + np.random.rand(), [1 - x[0]], []

        problem = cebench.Problem("noisy", [(0, 2)], functions=simulate)
    """
    write(noisy, "beam.py")
    outcome = command("run", study())
    assert outcome.status == 0 and "loading" not in outcome.out
    assert len(Path("calls.log").read_text().splitlines()) == sum(run["evaluations"] for run in answers()) == 400
    assert answers()[0]["f"] == cebench.solve("beam.py:problem", "edea", budget=200).f


def test_a_boolean_constraint_is_refused_before_any_run():
    write("import cebench\nproblem = cebench.Problem('beam', [(0, 1)], sum, lambda x: [0, x[0] < 1])", "beam.py")
    outcome = command("run", study("g06, beam.py:problem"))
    assert outcome.status == 2 and "problem 'beam': its inequalities returned a boolean" in outcome.err
    assert not Path("results/study").exists()


def test_an_exception_fails_its_run_shows_the_line_and_is_tried_again():
    config = beam()
    write("import os\ndef area(x):\n    return os.stat('licence').st_size", "parts/shape.py")
    outcome = command("run", config, "--set", "problems=[beam.py:problem, g06]")
    assert outcome.status == 1 and "Traceback" not in outcome.err
    assert "shape.py, line 3, in area: return os.stat('licence').st_size" in outcome.err
    assert [run["status"] for run in answers()] == ["failed", "failed", "ok", "ok"]
    assert command("eval", "beam.py:problem", 1, 1).status == 1
    write("", "licence")
    outcome = command("run", config, "--set", "problems=[beam.py:problem, g06]")
    assert outcome.status == 0 and "2 runs computed" in outcome.err


@pytest.mark.slow
def test_a_script_without_a_guard_can_run_a_config_that_names_it():
    script = """
        import cebench
        problem = cebench.Problem("beam", [(0, 1)], lambda x: 1 / int(x[0] > 2))
        print(list(cebench.run("study.yaml", jobs=1).status))
    """
    study()
    done = subprocess.run([sys.executable, write(script, "beam.py")], capture_output=True, text=True)
    assert done.stdout == "['failed', 'failed']\n" and "2 of 2 runs failed" in done.stderr


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("problem = Problem('p', [(0, 1), (3, 2)], sum)", "the bounds of x[1] are swapped"),
        ("problem = Problem('p', [(0, None)], sum)", "x1 has an infinite bound. Give finite bounds"),
        ("problem = Problem('p', [(0, 1)] * 10_001, sum)", "the limit is 10,000"),
        ("problem = Problem('p', [(0, 1)], sum, integers=[1])", "integers takes positions"),
        ("problem = Problem('p', [(0, 1)], sum, values={0: []})", "values[0] must be a list of one or more"),
        ("problem = Problem('p', [(0, 1)], sum, start=[1, 2])", "start must be a list of 1"),
        ("problem = Problem('p', [(0, 1)], sum, lambda x: x < 1, compile=True)", "returned a boolean"),
        ("problem = Problem('p', [(0, 1)], lambda x: len(open('a').read()), compile=True)", "numba cannot compile"),
        ("problme = Problem('p', [(0, 1)], sum)", "has no problem 'problem'. Did you mean 'problme'?"),
        ("problem = sum", "must be a cebench.Problem"),
        ("import absent", "beam.py, line 2: import absent\nModuleNotFoundError"),
        ("def broken(:", "SyntaxError"),
        ("raise SystemExit", "__main__"),
    ],
)
def test_a_wrong_file_is_refused_by_name(text, expected):
    write(f"from cebench import Problem\n{text}", "beam.py")
    outcome = command("run", study())
    assert outcome.status == 2 and expected in outcome.err and not Path("results").exists()


@pytest.mark.parametrize("compile", [False, True])
def test_a_count_that_changes_fails_clearly(compile):
    problem = Problem("p", [(0, 1)], lambda x: x[0], lambda x: [x[0]] * (1 + (x[0] < 0.01)), compile=compile)
    with pytest.raises(RuntimeError, match=r"number of inequalities changed during the run, from 1 to 2"):
        cebench.solve(problem, "edea", budget=2000)


def test_compiling_changes_no_answer():
    def square(value):
        return value * value

    def functions(x):
        return square(x[0]) + x[1], (1 - x[0] - x[1], 0), ()

    plain, compiled = (Problem("p", [(0, 2), (0, 2)], functions=functions, compile=flag) for flag in (False, True))
    assert cebench.solve(plain, "edea", budget=900).trace == cebench.solve(compiled, "edea", budget=900).trace


def wander(evaluate, rng, *, step: float = 0.5):
    while True:
        evaluate(rng.normal(0, 10 * step, evaluate.n))


@pytest.mark.parametrize("budget", [5, 105])
def test_an_own_algorithm_is_held_to_the_budget_the_bounds_and_finite_values(budget):
    watched = Watched(objective=lambda x: -math.inf if x[0] == 2 else bowl(x), integers=[2])
    result, (lower, upper) = cebench.solve(watched.problem, wander, budget=budget), np.transpose(BOUNDS)
    assert len(watched.constraints) == len(watched.objectives) == result.evaluations == budget
    assert ((lower <= watched.constraints) & (watched.constraints <= upper)).all()
    assert result.f == bowl(result.x) and result.x[2] == round(result.x[2])


@pytest.mark.parametrize(
    ("returned", "answer", "evaluations"),
    [
        (lambda points: None, 1, 3),
        (lambda points: points[0], 7, 3),
        (lambda points: points[0].x, 7, 3),
        (lambda points: [6.8], 7, 3),
        (lambda points: [5], 5, 4),
    ],
)
def test_the_returned_point_is_the_answer_and_is_evaluated_only_if_new(returned, answer, evaluations):
    calls = []
    problem = Problem("p", [(0, 9)], lambda x: calls.append(x) or x[0], integers=[0])
    result = cebench.solve(problem, lambda evaluate, rng: returned([evaluate([x]) for x in (6.8, 1, 3)]))
    assert (result.x[0], result.f, result.evaluations, len(calls)) == (answer, answer, evaluations, evaluations)


def test_an_algorithm_that_misbehaves_ends_clearly():
    def stubborn(evaluate, rng):
        while True:
            try:
                evaluate(evaluate.lower)
            except Exception:
                continue

    assert cebench.solve("g06", stubborn, budget=5).evaluations == 5
    with pytest.warns(UserWarning, match="never evaluated"):
        assert cebench.solve("g06", lambda evaluate, rng: evaluate([14, 1]).x + 1, budget=1).x.tolist() == [14, 1]
    with pytest.raises(TypeError, match="must return a point"):
        cebench.solve("g06", lambda evaluate, rng: evaluate([14, 1]).f)
    with pytest.raises(InputError, match="Did you mean 'step'"):
        cebench.solve("g06", wander, stpe=1)


def test_global_generators_follow_the_seed_and_are_given_back():
    def search(evaluate, rng):
        evaluate([13 + random.random(), np.random.rand()])

    before = random.getstate()
    first, again, other = (cebench.solve("g06", search, seed=seed).x for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).all() and random.getstate() == before


MINE = """
    import math

    def search(evaluate, rng, size: int = 2, *, step: float = 0.1, shape=math.sqrt):
        evaluate.details["seen"] = (size, shape(step))
        for _ in range(size):
            evaluate(rng.uniform(evaluate.lower, evaluate.upper))
"""


def test_an_own_algorithm_is_swept_stored_and_goes_stale():
    write(MINE, "mine.py")
    config = study("g06", "{name: mine.py:search, step: [4, '9'], size: 3e0}")
    assert command("run", config).status == 0
    assert [(run["label"], run["params"], run["details"], run["evaluations"]) for run in answers()[::2]] == [
        (f"mine.py:search step={step}", {"size": 3, "step": step, "shape": "sqrt"}, {"seen": [3, step**0.5]}, 3)
        for step in (4, 9)
    ]
    assert "Would compute 0 of 4" in command("run", config, "--dry-run").out
    write(MINE + "    pass", "mine.py")
    assert "Would compute 4 of 4" in command("run", config, "--dry-run").out
    assert "step = 0.1" in command("show", "mine.py:search").out


@pytest.mark.parametrize(
    ("text", "entry", "expected"),
    [
        (MINE, "{name: mine.py:search, setp: 1}", "unknown key 'setp'. Did you mean 'step'?"),
        (MINE, "{name: mine.py:search, size: 0.5}", "size: expected a whole number"),
        (MINE, "mine.py", "as in mine.py:search"),
        (MINE, "mien.py:search", "Did you mean 'mine.py'?"),
        ("def search(evaluate): ...", "mine.py:search", "first two arguments"),
        ("def search(evaluate, rng, *, step): ...", "mine.py:search", "step: this key is required"),
        ("def search(evaluate, rng, budget=5): ...", "mine.py:search", "evaluate.budget"),
    ],
)
def test_a_wrong_algorithm_is_refused_by_name(text, entry, expected):
    write(text, "mine.py")
    outcome = command("run", study("g06", entry))
    assert outcome.status == 2 and expected in outcome.err


def test_a_file_may_change_folder_and_draw_a_random_instance_as_it_is_imported():
    write(
        """
        import os, numpy, cebench
        os.chdir(os.path.dirname(__file__))
        shift = numpy.random.rand()
        problem = cebench.Problem("shifted", [(0, 1)], lambda x: abs(x[0] - shift))
        """,
        "model/m.py",
    )
    write("runs: 1\nbudget: 50\nproblems: [model/m.py:problem]\nalgorithms: [edea]\n")
    assert command("run", "study.yaml").status == command("run", "study.yaml", "--out", "again").status == 0
    assert answers() == answers("again")


@pytest.mark.parametrize("late", [1j, False, "-3"])
def test_a_constraint_that_stops_being_a_real_number_fails(late):
    values = iter([-1.0, -1.0, late])
    with pytest.raises(TypeError, match="inequalities"):
        cebench.solve(cebench.Problem("p", [(0, 1)], sum, lambda x: [next(values)]), "edea")


def test_an_input_error_of_the_users_own_fails_only_its_run():
    write(
        """
        import cebench
        def search(evaluate, rng, *, points=1, high=1):
            cebench.Problem("sub", [(0, high)], sum)
            for _ in range(points):
                evaluate(evaluate.lower)
        """,
        "mine.py",
    )
    outcome = command(
        "run", write("runs: 1\nproblems: [g06]\nalgorithms: [{name: mine.py:search, points: 1e1, high: [-1, 1]}]")
    )
    assert outcome.status == 1 and [run["evaluations"] for run in answers()] == [None, 10]
