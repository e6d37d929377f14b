"""cebench eval"""

import sys
from contextlib import redirect_stdout
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cebench.cli.app import LOOKING_UP, app
from cebench.cli.output import say
from cebench.support.errors import InputError

if TYPE_CHECKING:
    from cebench.core.problem import Problem


class PointFormat(StrEnum):
    text = "text"
    json = "json"


def _shown(problem: "Problem", values: dict[str, Any]) -> str:
    from cebench.report.tables.formats.text import printable

    lines, m = [("f", values["f"])], len(values["g"])
    lines += [(printable(problem.constraint(k, m)), value) for k, value in enumerate(values["g"] + values["h"])]
    lines += [("violation", values["violation"]), ("feasible", "yes" if values["feasible"] else "no")]
    width = max(10, *(len(name) for name, _ in lines))
    return "\n".join(f"{name:<{width}} {value}" for name, value in lines)


@app.command("eval", rich_help_panel=LOOKING_UP, context_settings={"ignore_unknown_options": True})
def evaluate(
    problem: Annotated[str, typer.Argument(help="A name, or a file: tank.yaml, beam.py:problem.")],
    x: Annotated[list[str] | None, typer.Argument(help="The point.", show_default=False)] = None,
    points: Annotated[Path | None, typer.Option(metavar="FILE", help="A file with a point on each line.")] = None,
    form: Annotated[PointFormat, typer.Option("--format", "-f")] = PointFormat.text,
    equality_tolerance: Annotated[float, typer.Option(metavar="T", min=0, help="The largest feasible |h|.")] = 1e-4,
    inequality_tolerance: Annotated[float, typer.Option(metavar="T", min=0, help="The largest feasible g.")] = 0.0,
) -> None:
    """Print f, each g and h, and whether a point is feasible."""
    from cebench.cli.commands._point_files import parse_point, read_points
    from cebench.config.lookup import Finder
    from cebench.config.user_code.tracebacks import describe_failure
    from cebench.core.global_seeds import seeded_globals
    from cebench.core.point_values import assess, misplaced
    from cebench.store.records import strict_json

    found = Finder().problem(problem)
    if points and x:
        raise InputError("give either a point or --points, not both")
    assessed = []
    for place, point in (read_points(points, found) if points else {"": parse_point(" ".join(x or ()), found)}).items():
        for reason in misplaced(found, point):
            say(f"warning: {place}{reason}")
        details: dict[str, Any] = {}
        try:
            with redirect_stdout(sys.stderr), seeded_globals(1):
                assessed.append(assess(found, point, equality_tolerance, inequality_tolerance, details))
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            say(f"failed: {place}{found.name}\n  " + describe_failure(error).replace("\n", "\n  "))
            raise typer.Exit(1) from None
        if "first_failure" in details:
            say(f"warning: {place}{details['first_failure']}")
    if form == PointFormat.json:
        print(strict_json(assessed if points else assessed[0]))
    else:
        print("\n\n".join(_shown(found, values) for values in assessed))
