"""cebench list"""

from collections.abc import Iterable
from enum import StrEnum
from typing import Annotated

import typer

from cebench.cli.app import LOOKING_UP, app
from cebench.cli.commands._describing import print_pairs, size_of, title_of


class Kind(StrEnum):
    problems = "problems"
    algorithms = "algorithms"
    configs = "configs"
    tables = "tables"


def _items(kind: Kind) -> Iterable[tuple[str, str]]:
    if kind == Kind.problems:
        from cebench.problems.registry import families, problems, suites

        for name, problem in problems().items():
            yield name, size_of(problem) + f"; {problem.sense}imum {problem.optimum}" * (problem.optimum is not None)
        yield from ((name, f"a suite: {members[0]} to {members[-1]}") for name, members in suites().items())
        yield from (line for family in families() for line in family.listing.items())
    elif kind == Kind.algorithms:
        from cebench.algorithms.registry import algorithm_names, find_algorithm

        yield from ((name, title_of(find_algorithm(name))) for name in algorithm_names())
    elif kind == Kind.configs:
        from cebench.config.yaml_document import Document
        from cebench.support.paths import bundled_configs

        for name, path in bundled_configs().items():
            if "algorithms" in (data := Document(path).data):  # the examples hold problem files too
                yield name, data.get("description", "")
    else:
        from cebench.analysis.published import published_tables
        from cebench.analysis.summary import STATISTICS
        from cebench.report.tables.registry import layouts

        yield from ((name, (layout.__doc__ or "").strip().split("\n")[0]) for name, layout in layouts().items())
        yield from ((name, f"The methods layout, with the {name}.") for name in STATISTICS)
        yield from ((name, table.title) for name, table in published_tables().items())


@app.command("list", rich_help_panel=LOOKING_UP)
def list_(kind: Annotated[Kind | None, typer.Argument(show_default="all")] = None) -> None:
    """Name what is built in."""
    for each in [kind] if kind else Kind:
        print_pairs(each, _items(each))
