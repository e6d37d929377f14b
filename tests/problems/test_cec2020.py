"""The 57 problems of CEC 2020, against what the organisers' code gives at points of our own."""

import numpy as np
import pytest
import scipy.linalg

import cebench
from cebench.core.point_values import assess, values_at
from cebench.problems.registry import expand, expand_names, find_problem, needs_of
from cebench.problems.suites.cec2020._common import chosen, whole
from cebench.problems.suites.cec2020._eigenvalues import eigenvalues
from tests.conftest import ROOT, command, write
from tests.stand_ins import on_stand_in_data

NAMES = expand_names("cec2020")
COMPILED_SAMPLE = ["rc08", "rc41", "rc47"]
LINES = [line.split() for line in (ROOT / "tests/data/cec2020_values.txt").read_text().splitlines() if line[0] != "#"]


def in_python(problem, x):
    with np.errstate(all="ignore"):
        f, g, h = problem.constraints_at(np.array(x, float))
        return problem.objective(np.array(x, float)) if f is None else f, g, h


def assert_the_organisers_values(name, evaluate):
    problem = on_stand_in_data(name)
    lines = [line[1:] for line in LINES if line[0] == name]
    assert lines
    for seed, expected_f, *expected in lines:
        shares = np.random.default_rng([int(name[2:]), int(seed)]).random(problem.n)
        f, g, h = evaluate(problem, problem.lower + shares * (problem.upper - problem.lower))
        assert (len(g), len(h)) == problem.counts
        assert f == pytest.approx(float(expected_f), rel=1e-6 if name == "rc24" else 1e-9)  # it has its own search
        assert [*g, *h] == pytest.approx([float(value) for value in expected], rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("name", NAMES)
def test_the_formulas_give_the_organisers_values(name):
    assert_the_organisers_values(name, in_python)


@pytest.mark.parametrize(
    "name", [name if name in COMPILED_SAMPLE else pytest.param(name, marks=pytest.mark.slow) for name in NAMES]
)
def test_the_compiled_code_gives_the_organisers_values(name):
    assert_the_organisers_values(name, values_at)


def test_the_suite_has_its_57_problems_and_17_of_them_read_data():
    assert [f"rc{number:02}" for number in range(1, 58)] == NAMES
    assert [p.name for p in expand("cec2020") if needs_of(p)] == expand_names("rc34..rc43") + expand_names("rc51..rc57")


def test_the_variables_that_the_organisers_round_are_integers():
    """Their code marks them by a range that ends 0.49 beyond a whole number."""
    for problem in expand("cec2020"):
        assert list(problem.integers) == np.flatnonzero(np.isclose(problem.upper % 1, 0.49)).tolist(), problem.name


def test_halves_are_rounded_away_from_zero():
    assert [whole(t) for t in (-0.5, -0.49, 0.49999999999999994, 0.5, 1.5, 2.5)] == [-1, 0, 0, 1, 2, 3]
    assert [chosen([7, 8, 9], t) for t in (0.4, 0.5, 2.5, 3.5)] == pytest.approx([np.nan, 7, 9, np.nan], nan_ok=True)


def test_a_binary_variable_is_minus_one_at_its_lower_bound_but_never_in_a_run():
    def corner(evaluate, rng):
        evaluate(np.array([1.2, -0.51]))

    assert values_at(find_problem("rc08"), [1.2, -0.51])[0] == 2 * 1.2 - 1
    assert cebench.solve("rc08", corner, budget=1).x.tolist() == [1.2, 0]


def test_rc26_breaks_exact_ties_as_the_organisers_code_does():
    """Both wheels have the least diameter exactly, so rounding error decides whether they are feasible."""
    inside = [22, 34, 49, 36, 36, 36, 45, 28, 2, 4, 3, 3, 7, 6, 5, 7, 5, 7, 4, 7, 5, 4]
    outside = [49, 49, 26, 39, 48, 46, 36, 15, 3, 2, 1, 1, 6, 8, 6, 7, 5, 5, 5, 6, 7, 8]
    assert -1e-13 < in_python(find_problem("rc26"), inside)[1][14] < 0
    assert 0 < in_python(find_problem("rc26"), outside)[1][12] < 1e-13


RC47 = """1.4948104539074198 6.536760794116567 12.43763501272695 16.386647121545042 16.403809361248445 17.18877827619257
17.285982868172006 21.7085876041923 36.708944407713595 40.64120770151748 46.452184312580506 50.2098488471659
50.829052844547 53.546117332624796 56.496600042689685 56.68874038572671 58.841672306743206 62.4742818807483
65.09094286823425 68.62473407783139 70.77826098095423 74.90704049417485 78.27770839490057 82.28394331288771
89.78817370251444"""
BEST = {
    "rc13": [38.7919323195, 27, 45, 78, 45],
    "rc18": [13, 7, 42.09844559585, 176.6365958426],
    "rc22": [25, 15, 16, 19, 14, 69, 3, 3, 1],
    "rc28": [131.19999999999, 18, 5, 0.6, 0.6, 0.45, 0.65, 0.3, 0.09, 0.6],
    "rc30": [9, 1.22304100997, 36],
    "rc33": [1] * 30,
    "rc47": [float(angle) for angle in RC47.split()],
}


@pytest.mark.parametrize("name", BEST)
def test_a_feasible_point_has_the_stated_optimum(name):
    problem = find_problem(name)
    f, g, h = in_python(problem, BEST[name])
    assert f == pytest.approx(problem.optimum, rel=1e-10)
    assert max(g) <= 0 and all(abs(value) <= 1e-4 for value in h)


def test_a_run_gets_the_f_of_its_own_point_from_the_work_shared_with_h():
    problem, points = on_stand_in_data("rc41"), []

    def neighbours(evaluate, rng):
        x = rng.uniform(-1, 1, 74)
        for j in (0, 73, 73):
            x[j] = 0.5
            points.append((x.copy(), evaluate(x).f))

    cebench.solve(problem, neighbours, budget=3)
    assert points[0][1] != points[1][1] == points[2][1]
    assert [f for _, f in points] == pytest.approx([in_python(on_stand_in_data("rc41"), x)[0] for x, _ in points])


def test_a_voltage_of_zero_is_infeasible_and_no_error():
    values = assess(on_stand_in_data("rc41"), np.zeros(74), 1e-4, 0)
    assert np.isnan(values["h"]).all() and not values["feasible"]


@pytest.mark.parametrize("kind", ["dense", "diagonal", "repeated"])
def test_the_eigenvalues_are_scipys(kind):
    A, B = np.random.default_rng(1).normal(size=(2, 8, 8))
    K, M = {
        "dense": (A @ A.T, B @ B.T + np.eye(8)),
        "diagonal": (np.diag(A[0] ** 2), np.diag(1 + B[0] ** 2)),
        "repeated": (np.kron(A[:4] @ A[:4].T, np.eye(2)), np.eye(8)),
    }[kind]
    assert eigenvalues(K.copy(), M.copy()) == pytest.approx(scipy.linalg.eigvalsh(K, M), rel=1e-11)


def test_the_suite_can_be_listed_shown_and_planned_without_its_data():
    write("{problems: [cec2020], algorithms: [colshade], runs: 1, budget: 1000}")
    assert "rc57" in command("list", "problems").out
    shown = " ".join(command("show", "cec2020").out.split())
    assert "(x1 - 1)^22" in shown and shown.count("not installed") == 17
    assert command("run", "study.yaml", "--dry-run").status == 0
