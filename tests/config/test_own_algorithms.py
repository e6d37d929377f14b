"""What a user's algorithm may do with `evaluate`, and what it may return."""

import os
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

import cebench
from cebench.config.user_code.evaluate import may_return_a_value
from tests.conftest import answers, command, write


def sample(evaluate, rng):
    return [evaluate(x) for x in rng.uniform(evaluate.lower, evaluate.upper, (50, evaluate.n))]


def test_threads_each_get_their_own_points_values():
    def search(evaluate, rng):
        X = rng.random((20, 2))
        with ThreadPoolExecutor(4) as pool:
            evaluate.details["right"] = [
                (p.f, *p.x) == (x[0], *x) for x, p in zip(X, pool.map(evaluate, X), strict=True)
            ]

    slow = cebench.Problem("slow", [(0, 1)] * 2, lambda x: time.sleep(0.002) or x[0])
    result = cebench.solve(slow, search)
    assert result.details["right"] == [True] * 20 and result.evaluations == 20


def test_a_forked_process_may_not_evaluate_uncounted(monkeypatch):
    def search(evaluate, rng):
        monkeypatch.setattr(os, "getpid", lambda: -1)
        evaluate(evaluate.lower)

    with pytest.raises(RuntimeError, match="another process"):
        cebench.solve("g24", search)


@pytest.mark.parametrize(
    "outcome",
    [
        lambda best, points: (best.f, best.excess),
        lambda best, points: [best.violation, best.f],
        lambda best, points: (best.f, len(points)),
        lambda best, points: np.array([points[0].f, best.f]),
    ],
)
def test_values_that_are_returned_are_not_taken_for_an_x(outcome):
    def search(evaluate, rng):
        points = sample(evaluate, rng)
        return outcome(min(points, key=lambda p: (p.excess, p.f)), points)

    with pytest.warns(UserWarning, match="no x"):
        result = cebench.solve("g24", search)
    assert result.evaluations == 50 and result.f == result.trace[-1][1]


def test_an_x_that_is_returned_on_purpose_still_counts():
    def search(evaluate, rng):
        sample(evaluate, rng)
        return 1.0, 0.0

    with warnings.catch_warnings(action="error"):
        assert cebench.solve("g24", search).x.tolist() == [1, 0]


def test_a_spawned_pool_can_import_a_file_with_a_hyphen_in_its_name():
    text = """
        import multiprocessing

        def half(value):
            return value / 2

        def search(evaluate, rng):
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                evaluate(pool.map_async(half, [3, 4]).get(60))
    """
    write(text, "models/my-model.py")
    outcome = command("run", write("runs: 1\nproblems: [g24]\nalgorithms: [models/my-model.py:search]"))
    assert outcome.status == 0 and answers()[0]["x"] == [1.5, 2]


def test_a_history_is_kept_for_every_function_that_may_return_something():
    def never(evaluate, rng):
        if rng:
            return
        evaluate([lambda: 1])

    silent = [never, lambda evaluate, rng: None]
    others = [
        sample,
        lambda e, rng: e if rng else None,
        lambda e, rng: e or None,
        lambda e, rng: (0, 1),
        partial(never),
    ]
    assert not any(map(may_return_a_value, silent)) and all(map(may_return_a_value, others))
