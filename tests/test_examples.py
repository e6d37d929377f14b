import runpy

import pytest

import cebench
from tests.conftest import ROOT, answers, command


@pytest.mark.slow
@pytest.mark.parametrize("name", ["formulas", "python", "program", "algorithm"])
def test_an_example_runs_and_finds_feasible_points(name):
    outcome = command("run", f"examples/{name}", "--set", "runs=1")
    assert outcome.status == 0, outcome.err
    runs = answers(f"results/{name}")
    assert runs and all(run["feasible"] for run in runs)
    if name in ("formulas", "python"):  # so the optima that they state are right
        assert all(run["evaluations_to_success"] for run in runs)


def test_the_script(capsys):
    runpy.run_path(ROOT / "configs/examples/script.py")
    assert "f = -1.4142" in capsys.readouterr().out


def test_solve_uses_auto_unless_told_otherwise():
    tank = ROOT / "configs/examples/tank.yaml"
    assert cebench.solve(tank, budget=500).trace == cebench.solve(tank, "auto", budget=500).trace
