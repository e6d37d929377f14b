"""Corrections of p-values for the number of tests."""

from collections.abc import Sequence

import numpy as np

CORRECTIONS = {"holm": "Holm", "hochberg": "Hochberg", "bonferroni": "Bonferroni", "fdr": "FDR", "none": ""}
"""Each with the word that heads its p-values."""


def described(correction: str) -> str:
    """For a sentence: "with Holm's correction"."""
    whose = {"none": "no", "fdr": "Benjamini and Hochberg's"}.get(correction) or f"{CORRECTIONS[correction]}'s"
    return f"with {whose} correction"


def p_name(correction: str) -> str:
    return f"{CORRECTIONS[correction]} p".strip()


def corrected(p_values: Sequence[float], correction: str = "holm") -> list[float]:
    """The adjusted p-values, in the order given."""
    order, count = np.argsort(p_values), len(p_values)
    rising, places = np.array(p_values, float)[order], np.arange(count)
    if correction == "holm":
        rising = np.maximum.accumulate((count - places) * rising)
    elif correction == "bonferroni":
        rising = count * rising
    elif correction != "none":
        factors = count - places if correction == "hochberg" else count / (places + 1)
        rising = np.minimum.accumulate((factors * rising)[::-1])[::-1]
    return np.minimum(rising, 1.0)[np.argsort(order)].tolist()
