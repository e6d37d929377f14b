import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from cebench.analysis.rank_sum import rank_sum_p


@given(*[st.lists(st.integers(0, 4), min_size=1, max_size=6)] * 2)
def test_p_is_the_share_of_all_ways_to_deal_the_runs(ours, theirs):
    ranks = stats.rankdata(ours + theirs) - (len(ours + theirs) + 1) / 2
    sums = np.array([sum(chosen) for chosen in itertools.combinations(ranks, len(ours))])
    assert rank_sum_p(ours, theirs, two_sided=False) == pytest.approx(np.mean(sums >= sums[0]))
    assert rank_sum_p(ours, theirs, two_sided=True) == pytest.approx(np.mean(abs(sums) >= abs(sums[0])))


def test_two_values_give_fishers_test_at_any_size():
    for bad, good in (((3, 0), (197, 1000)), ((260, 200), (740, 800))):
        ours, theirs = ([1] * b + [0] * g for b, g in zip(bad, good, strict=True))
        expected = stats.fisher_exact([bad, good], alternative="greater").pvalue
        assert rank_sum_p(ours, theirs, two_sided=False) == pytest.approx(expected)


def test_the_far_tail_is_exact_and_only_large_samples_are_approximated():
    assert rank_sum_p(range(50, 100), range(50), two_sided=False) * math.comb(100, 50) == pytest.approx(1)
    ours, theirs = range(21, 621, 2), range(0, 600, 2)
    assert rank_sum_p(ours, theirs, two_sided=True) == stats.mannwhitneyu(ours, theirs).pvalue
