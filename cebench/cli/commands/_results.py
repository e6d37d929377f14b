"""What `compare`, `plot` and `report` share: the results that their arguments choose."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from cebench.cli.output import open_results, say
from cebench.support.errors import InputError, suggestion

if TYPE_CHECKING:
    from cebench.core.problem import Problem
    from cebench.store.records import Results


def open_folders(folders: list[Path] | None, traces: bool = False) -> dict[str, "Results"]:
    """Each distinct folder by its name, or by as much of its path as tells it from the others."""
    from cebench.support.paths import find_results, last_run

    if not folders:
        if not (last := last_run()):
            raise InputError("no experiment has run in this folder. Name a results folder, or try: cebench run edea")
        folders = [last]
    distinct = {find_results(folder).resolve(): folder for folder in folders}
    depth = 1
    while len({path.parts[-depth:] for path in distinct}) < len(distinct):
        depth += 1
    return {"/".join(path.parts[-depth:]): open_results(folder, traces) for path, folder in distinct.items()}


def warn(results: "Results", warnings: list[str]) -> None:
    from cebench.analysis.selection import unequal_conditions

    for warning in warnings + unequal_conditions(results):
        say(f"warning: {warning}")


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
