"""Finds the problems that stored results name, for the plot that evaluates them."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from cebench.support.errors import InputError, suggestion

if TYPE_CHECKING:
    from cebench.core.problem import Problem


def problem_finder(config: str | None) -> Callable[[str], "Problem"]:
    """A results folder only names a problem. Its code comes from cebench, or from what the command line names."""
    named = {}
    if config:
        from cebench.config.lookup import Finder, names_a_file
        from cebench.support.paths import find_config

        file = config if names_a_file(config) else str(find_config(config))
        named = {loadable.value.name: loadable.value for loadable in Finder().problems(file)}

    def find(name: str) -> "Problem":
        from cebench.problems.registry import problems

        if problem := named.get(name) or problems().get(name):
            return problem
        if config:
            raise InputError(f"{config} has no problem '{name}'. {suggestion(name, named)}")
        raise InputError(f"'{name}' is not built in. `cebench plot --kind landscape --config CONFIG` draws it.")

    return find
