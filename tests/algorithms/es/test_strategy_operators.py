"""The parts of the evolution strategies, each on its own."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cebench
from cebench.algorithms.es import _population, aschea, atmes, isres, smes
from cebench.algorithms.es._stochastic_ranking import stochastic_ranking
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions
from cebench.jit.rng import new_rng, uniform

INF = math.inf
POINTS = st.lists(
    st.tuples(st.sampled_from([*range(12), INF]), st.sampled_from([0, 0, 0, 1, 2, 3, INF])), min_size=1, max_size=40
)


@pytest.fixture
def ev():
    """The box [0, 2]^4, with two inequalities and one equality."""
    problem = cebench.Problem("box", [(0, 2)] * 4, sum, inequalities=lambda x: x[:2], equalities=lambda x: x[2:3])
    evaluate = Evaluator(problem, Conditions(budget=1001))
    evaluate(np.zeros(4))
    yield evaluate.state


def floats(*values):
    return np.array(values, float)


def members(x=None, sigma=None, constraints=None, f=None):
    f = np.zeros(len(next(a for a in (x, sigma, constraints) if a is not None))) if f is None else f
    return _population.Population(*(np.array(a, float) for a in (x, sigma, constraints, f)))


def bubble_sort(rng, fs, phis, Pf):
    order = list(range(len(fs)))
    for _ in fs:
        before = order.copy()
        for j in range(len(fs) - 1):
            a, b = order[j : j + 2]
            key = fs if uniform(rng) < Pf or phis[a] == phis[b] == 0 else phis
            if key[a] > key[b]:
                order[j : j + 2] = b, a
        if order == before:
            break
    return order


@given(POINTS, st.sampled_from([0.0, 0.45, 0.9, 1.0]), st.integers(0, 2**48))
def test_stochastic_ranking_equals_the_plain_sweeps_draw_for_draw(points, Pf, seed):
    fs, phis = np.array(points, float).T.copy()
    assert stochastic_ranking(new_rng(seed), fs, phis, Pf).tolist() == bubble_sort(new_rng(seed), fs, phis, Pf)


@pytest.mark.parametrize("infeasible", [1, 100, 200])
def test_so_it_does_at_the_published_size(infeasible):
    fs, phis = np.random.default_rng(0).random((2, 200))
    phis[infeasible:] = 0
    assert stochastic_ranking(new_rng(1), fs, phis, 0.45).tolist() == bubble_sort(new_rng(1), fs, phis, 0.45)


def test_pf_moves_the_ranking_from_the_feasibility_rule_to_f_alone():
    fs, phis, rng = np.arange(100.0), np.maximum(50 - np.arange(100.0), 0), new_rng(1)
    feasible = [
        np.mean([stochastic_ranking(rng, fs, phis, Pf)[:30] >= 50 for _ in range(20)]) for Pf in (0.0, 0.45, 1.0)
    ]
    assert feasible[0] == 1 > feasible[1] > feasible[2] == 0


def test_step_sizes_change_log_normally_with_a_common_factor_and_a_limit(ev):
    sigma = np.full((5000, 4), 1e-6)
    _population.adapt_steps.py_func(ev, new_rng(1), sigma, 1.0)
    assert np.allclose(np.cov(np.log(sigma.T)), 1 / 8 + np.eye(4) / 4, rtol=0, atol=0.03)  # τ'² and τ²
    sigma = np.ones((50, 4))
    _population.adapt_steps.py_func(ev, new_rng(1), sigma, 1.0)
    assert sigma.min() < sigma.max() == 2 / math.sqrt(4)


@pytest.mark.parametrize(("retries", "kept"), [(0, 0.5), (1, 0.25), (10, 0.0)])
def test_a_step_out_of_the_box_is_redrawn_and_at_last_given_up(ev, retries, kept):
    x = np.zeros((500, 4))
    _population.move.py_func(ev, new_rng(1), x, np.full_like(x, 0.1), retries)
    assert x.min() >= 0 and np.mean(x == 0) == pytest.approx(kept, abs=0.04)


def test_violations_relax_equalities_and_never_underflow(ev):
    pool = members(constraints=[[1, 2, -3.5], [-1, 0, 0.5], [1e-200, 0, 0], [0, 0, 0]], f=[0, 0, 0, INF])
    assert _population.violations.py_func(ev, pool, 0.5, False).tolist() == [6, 0, 1e-200, INF]
    assert _population.violations.py_func(ev, pool, 0.5, True).tolist() == [14, 0, 1e-300, INF]


def test_the_tolerance_falls_geometrically_and_then_holds():
    def at(evaluations, delta0=1.0, delta=1e-4):
        return _population.tolerance.py_func(SimpleNamespace(evaluations=evaluations, budget=100), delta0, delta, 0.8)

    assert [at(count) for count in (0, 20, 40, 80, 100)] == pytest.approx([1, 0.1, 0.01, 1e-4, 1e-4])
    assert at(79, delta=0.0) > at(80, delta=0.0) == 0 and at(0, delta0=0.0) == 1e-4


def test_isres_steps_along_the_difference_from_the_best(ev):
    parents, x = members(x=[[1.0] * 4, [0.5] * 4, [1.5, 1.5, 1.5, 0]], sigma=np.zeros((3, 4))), np.full((4, 4), 9.0)
    parents.x[1, 3] = 1.5
    isres.differential_variation.py_func(ev, new_rng(1), x, parents, 0.8, 10)
    # The last coordinate of the second would be 2.3, so it is redrawn about its parent.
    assert np.allclose(x, [[1.4, 1.4, 1.4, 0.6], [0.1, 0.1, 0.1, 1.5], [9] * 4, [9] * 4])


def test_isres_smooths_its_step_sizes_without_slowing_their_growth():
    sigma = floats([2], [20], [6])
    isres.smooth_steps.py_func(sigma, members(sigma=[[1], [10]]), 0.2)
    assert sigma.ravel() == pytest.approx([1.2, 12, 2])
    rate, variance = isres.enlarged_rate.py_func(1.0, 0.2, 4), 1 / 8 + 1 / 4
    assert 0.8 + 0.2 * math.exp(rate**2 * variance / 2) == pytest.approx(math.exp(variance / 2))


def test_smes_mixes_discrete_and_intermediate_recombination():
    parents, child = np.repeat(floats([0], [4], [16]), 6000, axis=1), np.empty(6000)
    smes.combine.py_func(new_rng(1), parents, 0, child)
    values, counts = np.unique(child, return_counts=True)
    assert values.tolist() == [0, 2, 4, 8, 16]
    assert counts / 6000 == pytest.approx([1 / 2, 1 / 6, 1 / 12, 1 / 6, 1 / 12], abs=0.025)


def test_smes_survives_by_the_feasibility_rule_but_for_copies_of_the_best_infeasible():
    fs, phis, rng = floats(5, 0, 1, 3, 4, 0, 2), floats(0, 2, 1, 0, 0, 5, 3), new_rng(1)  # the last three are parents
    assert smes.survivors.py_func(rng, fs, phis, 3, 0.0).tolist() == [3, 4, 0]
    chosen = np.array([smes.survivors.py_func(rng, fs, phis, 3, 0.3) for _ in range(1000)])
    assert [np.mean(chosen == i) for i in (2, 6, 1, 5)] == pytest.approx([0.15, 0.15, 0, 0], abs=0.03)
    assert smes.survivors.py_func(rng, fs, phis * 0, 3, 1.0).tolist() == [1, 5, 2]


@given(POINTS)
def test_atmes_takes_the_less_violating_half_of_each_front(points):
    left, expected = sorted(range(len(points)), key=lambda i: points[i][::-1]), []
    while left:
        front = [
            i
            for i in left
            if not any(points[k] != points[i] and all(np.less_equal(points[k], points[i])) for k in left)
        ]
        expected += front[: math.ceil(len(front) / 2)]
        left = [i for i in left if i not in expected]
    fs, phis = np.array(points, float).T.copy()
    mu = math.ceil(len(points) / 2)
    assert atmes.hierarchical_selection.py_func(fs, phis, mu).tolist() == expected[:mu]


def test_atmes_favours_good_infeasible_points_the_more_parents_are_feasible():
    fs, phis = floats(2, 6, 0, 0, 10, INF), floats(0, 0, 1, 3, 2, INF)
    for share, raised in ((0.0, 0.5), (0.75, 0.125), (1.0, 0.0)):
        assert atmes.tradeoff.py_func(fs, phis, share) == pytest.approx([0, 0.5, raised, raised + 1, 1.5, INF])
    assert atmes.tradeoff.py_func(floats(3, 1, 2), np.zeros(3), 0.5).tolist() == [1, 0, 0.5]


def test_aschea_adapts_a_penalty_for_each_constraint(ev):
    parents = members(constraints=[[1, -1, 2], [3, -1, 0], [-1, -1, 0], [0, -1, 1]], f=[1, -1, 2, 4])
    alpha = aschea.first_coefficients.py_func(ev, parents, 1.0, 100.0)
    assert alpha.tolist() == [200, 1, 800]
    assert aschea.penalised.py_func(ev, parents, alpha, 1.0).tolist() == [1001, 599, 2, 4]
    aschea.adapt_coefficients.py_func(ev, alpha, parents, 1.0, 0.5, 2.0)  # 2, 4 and 3 of 4 meet them
    assert alpha.tolist() == [400, 0.5, 400]


@pytest.mark.parametrize(("feasible", "both_infeasible"), [(0, 1.0), (2, 0.0), (5, 0.25)])
def test_aschea_mates_the_infeasible_with_the_feasible_while_these_are_few(feasible, both_infeasible):
    phis = (np.arange(10) < 10 - feasible) * 1.0
    pairs = aschea.mates.py_func(new_rng(1), phis, 2000, 0.5)
    assert phis[pairs].all(axis=1).mean() == pytest.approx(both_infeasible, abs=0.03)


@pytest.mark.parametrize(("tau_select", "chosen"), [(0.0, [0, 1, 2, 3]), (0.5, [2, 4, 0, 1]), (1.0, [2, 4, 5, 0])])
def test_aschea_keeps_places_for_feasible_points(tau_select, chosen):
    fitness, phis = np.arange(6.0), floats(1, 1, 0, 1, 0, 0)
    assert aschea.segregational_selection.py_func(fitness, phis, 4, tau_select).tolist() == chosen
