"""The methods of the EA-PS paper's Tables 1 and 2, each by the mechanism that defines it."""

import numpy as np
import pytest

import cebench
from cebench.algorithms.ga._sl1qp import minimise_penalty
from cebench.algorithms.ga.deb_ga import DebGaParameters, tournament
from cebench.algorithms.operators.violation import rescale
from cebench.core.algorithm import pack
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions
from cebench.jit.rng import new_rng
from cebench.problems.registry import find_problem
from tests.conftest import ROOT, command

pytestmark = pytest.mark.xdist_group("eaps")


def winner(members, violations, **options):
    """Of the first two members, which are (x, f) with x in [0, 1]."""
    p = pack(DebGaParameters(**options).resolve(1, Conditions(1)))
    return tournament(new_rng(1), p, np.array(members, float), np.array(violations, float), np.ones(1), 0, 1)


def test_the_tournament_is_the_feasibility_rule():
    assert winner([(0, 5), (0.05, 3)], [0, 0]) == 1
    assert winner([(0, 5), (0.9, 3)], [0, 1e-9]) == 0
    assert winner([(0, 3), (0.9, 5)], [2, 1]) == 1


def test_feasible_points_compete_only_within_their_niche():
    far = [(0, 5), (0.9, 3)] * 4
    assert winner(far[:2] + far[1::2], [0] * 6, niche_tries=1) == 0
    assert winner(far, [0] * 8, niche=1) == 1
    assert winner(far[:2] + [(0.05, 4)] * 30, [0] * 32) >= 2
    assert winner(far[:2] + [(0.05, 4)] * 30, [0, 0] + [1] * 30) == 0


@pytest.mark.parametrize(("weight", "radius"), [(1.0, 1.5), (1.9, 3 / 2.9), (2.1, 1.0), (1e4, 1.0)])
def test_the_gradient_search_ends_at_the_minimiser_of_p_which_is_feasible_only_above_the_multiplier(weight, radius):
    """The point of the unit disc nearest to (1.8, 2.4) has the multiplier 2."""
    disc = cebench.Problem("disc", [(-4, 4)] * 2, lambda x: (x[0] - 1.8) ** 2 + (x[1] - 2.4) ** 2, lambda x: x @ x - 1)
    evaluate, member = Evaluator(disc, Conditions(1000)), np.array([-0.5, 0.2, 0, 0])
    evaluate(member[:2])
    minimise_penalty(evaluate.state, member, np.array([weight]), np.ones(2, bool), 1e-12, 1000)
    assert member[:2] == pytest.approx([0.6 * radius, 0.8 * radius], abs=1e-4)
    assert (member[-1] == 0) == (radius == 1)


def test_rescaling_makes_the_largest_violations_equal():
    weights = np.array([1.0, 1.0, 0.5])
    rescale(np.array([[0, 0, 2, 100, 0], [0, 0, 1, 4000, 0.0]]), weights)
    assert weights.tolist() == [1, 2 / 4000, 0.5]


def test_adaptive_scales_move_on_from_the_first_populations():
    fixed, adaptive = (cebench.solve("tp4", name, seed=1) for name in ("single-penalty", "adaptive-normalization"))
    assert fixed.details["penalty"] != adaptive.details["penalty"]
    assert fixed.f == pytest.approx(7049.248, abs=1e-3) == adaptive.f


@pytest.mark.parametrize("name", ["single-penalty", "adaptive-normalization"])
@pytest.mark.parametrize("problem", ["p1", "tp4", "tp5", "tp6", "tp8"])
def test_the_hybrids_median_run_is_at_the_optimum(name, problem):
    fs = [cebench.solve(problem, name, budget=50_000, seed=seed).f for seed in range(5)]
    assert np.median(fs) == pytest.approx(find_problem(problem).optimum, rel=1e-6)


def test_debs_ga_reaches_the_corner_of_g01():
    assert np.median([cebench.solve("tp3", "deb-ga", budget=65_000, seed=seed).f for seed in range(3)]) < -14.985


def test_the_comparison_recomputes_every_column_and_names_the_reconstructions():
    baseline = ROOT / "results/baselines/eaps-comparison"
    for layout, rebuilt in (("eaps-1", "single-penalty"), ("eaps-2", "deb-ga"), ("eaps-3", "nm-pso")):
        text = " ".join(command("table", baseline, "--layout", layout).out.split())
        assert rebuilt in text.partition("Reconstructions")[2] and " - " not in text
    assert text.count("computed") == 8
