"""CEC 2017: the settings, and the ranking of 2017-2019, which ranks the methods twice on each problem."""

from cebench.analysis.competitions.protocol import Protocol, sized_pattern
from cebench.analysis.competitions.ranks import Criterion

CEC2017 = Protocol(2017, sized_pattern("cec2017"), 28, lambda case: 20_000 * case.group.size, (10, 50, 100))
SAMPLES = 2000

_MEANS, _MEDIAN = ("feasible_rate", "mean_v", "mean"), ("median_v", "median")
CRITERIA = [
    Criterion("by means", _MEANS, lambda statistics: _MEANS),
    Criterion("by medians", _MEDIAN, lambda statistics: ("median_v",) if statistics["median_v"] else _MEDIAN),
]
