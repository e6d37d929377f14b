"""The six designs, at their sources' best designs, and their optima against independent searches."""

import numpy as np
import pytest
from scipy.optimize import minimize

from cebench.core.point_values import misplaced, values_at
from cebench.problems.registry import expand, find_problem

# The best design and its f as printed. The third figure is what rounding the design can do to f, and the last
# gives the active constraints, each with what rounding can do to it.
PRINTED = {
    "welded-beam": ([0.205730, 3.470489, 9.036624, 0.205729], 1.724852, 1e-5, {0: 0.1, 1: 0.1, 2: 2e-6, 6: 0.1}),
    "pressure-vessel": ([0.8125, 0.4375, 42.0984455958549, 176.6365958424394], 6059.714335, 1e-6, {0: 1e-9, 2: 1e-6}),
    "spring": ([0.051690, 0.356750, 11.287126], 0.012665, 1e-6, {0: 1e-4, 1: 1e-4}),
    "speed-reducer": ([3.5, 0.7, 17, 7.3, 7.8, 3.350214, 5.286683], 2996.348165, 1e-3, {4: 1e-6, 5: 1e-6, 7: 1e-12}),
    "three-bar-truss": ([(3 + 3**0.5) / 6, 6**-0.5], 263.89584338, 1e-8, {0: 1e-12}),
    "gear-train": ([16, 19, 43, 49], 2.700857e-12, 1e-18, {}),
}


def test_the_suite_has_the_six():
    assert [problem.name for problem in expand("designs")] == list(PRINTED)


@pytest.mark.parametrize("name", PRINTED)
def test_the_sources_best_design_has_its_printed_f_and_active_constraints(name):
    problem, (x, printed, rounding, active) = find_problem(name), PRINTED[name]
    f, g, _ = values_at(problem, x)
    assert not misplaced(problem, x)
    assert [f, problem.optimum] == pytest.approx([printed, printed], abs=rounding, rel=0)
    for j, value in enumerate(g):
        assert abs(value) < active[j] if j in active else value < -0.01


@pytest.mark.parametrize("name", ["welded-beam", "spring", "speed-reducer", "three-bar-truss"])
def test_the_optimum_is_the_best_of_local_searches(name):
    """The speed reducer's number of teeth is left continuous: it ends at its lower bound."""
    problem = find_problem(name)
    width, best = problem.upper - problem.lower, np.array(PRINTED[name][0])
    sizes = 1 + np.abs(problem.inequalities(1.01 * best))
    found = []
    for start in np.random.default_rng(1).uniform(0.05, 0.95, (8, problem.n)):
        with np.errstate(all="ignore"):
            end = minimize(
                lambda u: problem.objective(problem.lower + u * width) / problem.optimum,
                start,
                method="SLSQP",
                bounds=[(0, 1)] * problem.n,
                constraints={
                    "type": "ineq",
                    "fun": lambda u: -1 / sizes * problem.inequalities(problem.lower + u * width),
                },
                options={"ftol": 1e-14, "maxiter": 200},
            )
        if max(problem.inequalities(problem.lower + end.x * width) / sizes) < 1e-9:
            found.append(end.fun)
    assert min(found) == pytest.approx(1, abs=1e-8)


def test_no_pair_of_thicknesses_beats_the_pressure_vessels_optimum():
    """Each radius has a shortest length, and thinnest plates, that are feasible; f rises with all three."""
    problem = find_problem("pressure-vessel")
    plates = np.array(problem.values[0])
    R = np.concatenate([np.linspace(10, 200, 100_001), plates / 0.0193, plates / 0.00954])
    R = R[(R >= 10) & (R <= 200)]
    shell, head = (np.ceil(factor * R / 0.0625 - 1e-9) * 0.0625 for factor in (0.0193, 0.00954))
    L = np.maximum(1296000 / (np.pi * R**2) - 4 / 3 * R, 10)
    assert problem.objective([shell, head, R, L])[L <= 200].min() == pytest.approx(problem.optimum, abs=1e-8)


def test_no_four_gears_beat_the_gear_trains_optimum():
    problem = find_problem("gear-train")
    teeth = np.meshgrid(*[np.arange(12, 61)] * 4, sparse=True)
    assert problem.objective(teeth).min() == pytest.approx(problem.optimum, rel=1e-10, abs=0)
