"""The U-scores of 2024 and 2026, on cases small enough to work by hand."""

import itertools
import math

import numpy as np
import pytest

from cebench.analysis.cec2017.uscores import Trial, scores_2024, scores_2026


def trial(*samples):
    """A sample is a feasible f, or (f, violation)."""
    f, violation = np.array([one if isinstance(one, tuple) else (one, 0) for one in samples], float).T
    return Trial(np.arange(1, len(f) + 1) * 300.0, f, violation)


def test_2024_ranks_by_time_to_the_median_then_by_f_then_by_violation():
    """The last f are 1, 2, 3, 5, 6 and 9, so the target is 4. The ranks are in the comments."""
    a = [trial(9, 8, 1), trial(7, 6, 5), trial((0, 9), (0, 8), (9, 2))]  # 5, 4, 1
    b = [trial(9, 2, 2), trial(6, 6, 6), trial((3, 1), (3, 1), (3, 1))]  # 6, 3, 2
    assert scores_2024([a, b]) == [10 - 6, 11 - 6]


@pytest.mark.parametrize(
    ("first", "second", "scores"),
    [
        (trial(1, 1, 1), trial(9, 1, 1), [1, 0]),  # at the target from the start
        (trial((0, 5), 1, 1), trial(9, 1, 1), [0, 1]),  # the row after the last infeasible one, against the last above
        (trial((0, 5), 1, 1), trial(9, 9, 1), [0.5, 0.5]),
        (trial((1, 9e-5)), trial(3), [1, 0]),  # a violation below 1e-4 counts as none
        (trial((1, 1e-4)), trial(3), [0, 1]),
    ],
)
def test_2024_times_and_feasibility_follow_the_organisers_script(first, second, scores):
    assert scores_2024([[first], [second]]) == scores


@pytest.mark.parametrize(
    ("first", "second", "scores"),
    [
        (trial(9, 2, 1), trial(9, 9, 3), [2, 0]),
        (trial(9, 9, 1), trial(3, 3, 3), [1, 1]),  # more accurate, but later at 3
        (trial(9, 3, 1), trial(9, 3, 3), [1.5, 0.5]),
        (trial((0, 1), 1), trial(2, 2), [1, 1]),  # an infeasible f reaches nothing
        (trial((0, 9), (0, 9), (9, 1)), trial((0, 9), (0, 2), (0, 2)), [1, 1]),
        (trial((0, 9), (0, 9), 7), trial((0, 2), (0, 2), (0, 2)), [1, 1]),
        (trial((0, 2), (0, 1), 7), trial((0, 9), (0, 2), (0, 2)), [2, 0]),
        (trial(5, -9e-9), trial(5, 9e-9), [1, 1]),  # both are 0
        (trial(1e9, 1e6), trial(1e9, 1e6 + 5e-7), [1, 1]),
        (trial(7), trial((-15, 1e-10)), [1.5, 0.5]),  # nearly feasible is not feasible
        (trial((0, 5), (0, 5)), trial((math.inf, math.inf)), [2, 0]),  # a failed run
        (trial((math.inf, math.inf)), trial((math.inf, math.inf)), [1, 1]),
    ],
)
def test_2026_shares_a_point_for_accuracy_and_one_for_speed(first, second, scores):
    assert scores_2026([[first], [second]]) == scores


def random_methods(m, n):
    """With many ties, and runs that become feasible early, late or never."""
    rng = np.random.default_rng(m)

    def one():
        violation = np.maximum(rng.integers(0, 14) - rng.integers(0, 3, 8).cumsum(), 0)
        return trial(*zip(20 - rng.integers(0, 3, 8).cumsum(), violation, strict=True))

    return [[one() for _ in range(n)] for _ in range(m)]


@pytest.mark.parametrize(
    ("m", "n", "sum_2024", "sum_2026"), [(2, 25, 625, 2450), (8, 25, 17_500, 39_800), (3, 2, 12, 30)]
)
def test_a_problems_scores_sum_to_what_the_rule_shares_out(m, n, sum_2024, sum_2026):
    """n^2 m (m - 1)/2, and m n (m n - 1). Each row of the slides of 2026 sums to 39,800."""
    methods = random_methods(m, n)
    assert (sum(scores_2024(methods)), sum(scores_2026(methods))) == (sum_2024, sum_2026)


def test_2026_is_the_sum_over_all_pairs():
    methods, expected = random_methods(3, 4), [0, 0, 0]
    for (j, one), (k, other) in itertools.combinations([(k, t) for k, own in enumerate(methods) for t in own], 2):
        first, second = scores_2026([[one], [other]])
        expected[j] += first
        expected[k] += second
    assert scores_2026(methods) == expected
