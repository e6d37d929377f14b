"""CEC 2010: the settings of the report, and the ranking of the organisers' slides."""

from cebench.analysis.competitions.field import Statistics
from cebench.analysis.competitions.protocol import Protocol, sized_pattern
from cebench.analysis.competitions.ranks import Criterion

CEC2010 = Protocol(2010, sized_pattern("cec2010"), 18, lambda case: 20_000 * case.group.size, (10, 50, 100))


def _deciding(statistics: Statistics) -> tuple[str, ...]:
    """Methods that are always feasible go by mean f, those that never are by violation, and the rest by their rate."""
    if statistics["feasible_rate"] == 1:
        return "feasible_rate", "mean"
    return ("feasible_rate",) if statistics["feasible_rate"] else ("feasible_rate", "mean_v")


CRITERIA = [Criterion("rank", ("feasible_rate", "mean", "mean_v"), _deciding)]
