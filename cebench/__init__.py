"""A benchmark runner for constrained evolutionary optimisation.

The public names load on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cebench.api import load, run, solve
    from cebench.config.user_code.evaluate import Evaluate
    from cebench.core.evaluator.points import Point, Points
    from cebench.core.problem import Problem
    from cebench.core.result import Result
    from cebench.reporting import compare, plot, table
    from cebench.support.errors import BudgetExhausted, InputError

__version__ = "0.1.0"
__all__ = [
    "BudgetExhausted",
    "Evaluate",
    "InputError",
    "Point",
    "Points",
    "Problem",
    "Result",
    "compare",
    "load",
    "plot",
    "run",
    "solve",
    "table",
]

_HOMES = {
    "BudgetExhausted": "support.errors",
    "Evaluate": "config.user_code.evaluate",
    "InputError": "support.errors",
    "Point": "core.evaluator.points",
    "Points": "core.evaluator.points",
    "Problem": "core.problem",
    "Result": "core.result",
    "compare": "reporting",
    "load": "api",
    "plot": "reporting",
    "run": "api",
    "solve": "api",
    "table": "reporting",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cebench' has no attribute {name!r}")
    return getattr(import_module(f"cebench.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
