import numpy as np
from scipy import stats

from cebench.jit import ziggurat
from cebench.jit.rng import new_rng


def test_the_normal_numbers_are_normal_into_the_tails():
    areas = ziggurat.EDGES[:-1] * np.diff(ziggurat.HEIGHTS)
    assert np.allclose(areas, areas[0], rtol=1e-9, atol=0)
    edges = [-np.inf, -4.3, -4.04, *np.linspace(-3.8, 3.8, 77), 4.04, 4.3, np.inf]
    counts = np.histogram(ziggurat.normals(new_rng(1), 4_000_000), edges)[0]
    assert stats.chisquare(counts, 4_000_000 * np.diff(stats.norm.cdf(edges))).pvalue > 0.001


def test_the_exponential_has_twelve_digits():
    values = np.linspace(-16, 16, 1001)
    expected = np.exp(values)
    ziggurat.exponentiate.py_func(values)
    assert np.allclose(values, expected, rtol=1e-12, atol=0)
