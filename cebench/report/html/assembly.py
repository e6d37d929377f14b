"""Gathers the findings, tables, figures and recipes, and fills the template with them."""

import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING

import jinja2

from cebench import __version__
from cebench.analysis.foreign import marked, sources_of, with_marked_labels
from cebench.analysis.selection import find_label, labels_of, problems_of, success_margin, unequal_conditions
from cebench.analysis.significance import ALPHA
from cebench.analysis.sources import gather, is_file, warn_if_unequal
from cebench.report.html.findings import among_published, failures, reproduction, winner
from cebench.report.html.gallery import CROWD, gallery
from cebench.report.plots.canvas import Choices
from cebench.report.plots.kinds import looks_of
from cebench.report.tables.comparison import comparison_tables
from cebench.report.tables.design import design_tables
from cebench.report.tables.formats import latex_table
from cebench.report.tables.formats.text import printable
from cebench.report.tables.model import MARKS, Table
from cebench.report.tables.of_sources import tables_of
from cebench.store.records import Experiment, Results, TableRequest
from cebench.support.errors import InputError
from cebench.support.paths import bundled_configs
from cebench.support.wording import counted

if TYPE_CHECKING:
    from cebench.core.problem import Problem


@dataclass(frozen=True)
class Recipe:
    """How to compute a folder again. `config_name` is empty if the config is a bundled one."""

    experiment: Experiment
    folder: str
    config_name: str
    command: str


def _recipe(name: str, experiment: Experiment) -> Recipe:
    """The page may be passed on, so it names the config's file but not its place."""
    bundled = {path.read_text(encoding="utf-8"): known for known, path in bundled_configs().items()}
    known = bundled.get(experiment.config, experiment.name if experiment.baseline else None)
    file = (
        "" if known in bundled.values() else PureWindowsPath(experiment.config_path or f"{experiment.name}.yaml").name
    )
    words = ["cebench", "run", file or known or "", *(word for change in experiment.sets for word in ("--set", change))]
    folder = f"results/{name}"
    return Recipe(experiment, folder, file, shlex.join(words + ["--out", folder] * (name != experiment.name)))


def _classes(table: Table) -> list[str]:
    """For each column: words, which may wrap if they are long; or numbers, with room for the marks after them."""
    markers, classes = table.footnotes(), []
    for position, column in enumerate(table.columns):
        entries = [row.entries[position] for row in table.rows]
        longest = max((len(entry.text) for entry in entries), default=0)
        room = max((2 * bool(entry.symbol) + len(markers.get(entry.note, "")) for entry in entries), default=0)
        kind = f"room{min(room + room % 2, 6)}" if column.numeric else "words"
        classes.append(kind + " long" * (longest > (28 if column.numeric else 16)))
    return classes


def page(sources: Mapping[str, Results], request: TableRequest, find_problem: Callable[[str], "Problem"]) -> str:
    """`request` has the options of the tests."""
    joined, warnings = gather(sources)
    warn_if_unequal(joined, warnings)
    labels, problems, named = labels_of(joined), problems_of(joined), with_marked_labels(joined)
    alpha, correction = request.alpha or ALPHA, request.correction or "holm"
    against = request.against and find_label(joined, request.against)
    tables = tables_of(sources)
    try:
        comparison, not_compared = comparison_tables(joined, request, warnings), ""
    except InputError as error:
        comparison, not_compared = [], str(error)
    exhibits, not_drawn = gallery(named, Choices(looks_of(named), alpha, problem=find_problem))
    recipes = {name: _recipe(name, results.experiment) for name, results in sources.items() if not is_file(results)}
    arguments = [recipes[name].folder if name in recipes else name for name in sources]
    options = ["--against", against] if against else []
    options += ["--alpha", f"{alpha:g}"] * (alpha != ALPHA) + ["--correction", correction] * (correction != "holm")
    lead = winner(named, alpha, against and marked(against, sources_of(joined)[against]), correction)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "printable": printable,
        "latex": lambda table: latex_table.render([table]),
        "classes": _classes,
        "shell": shlex.join,
    }
    sizes = [counted(len(labels), "label"), counted(len(problems), "problem"), counted(joined.progress()[0], "run")]
    return environment.get_template("page.html").render(
        name=joined.experiment.name,
        sizes=sizes,
        findings=filter(None, [lead, among_published(tables), reproduction(tables), failures(named)]),
        warnings=[*warnings, *unequal_conditions(joined)],
        designs=[
            table
            for name, results in sources.items()
            for table in design_tables(results, f" in {name}" * (len(sources) > 1))
        ],
        tables=tables,
        comparison=comparison,
        not_compared=not_compared,
        exhibits=exhibits,
        crowded=len(labels) > CROWD,
        not_drawn=not_drawn,
        maximised=any(joined.experiment.problems[problem].sense == "max" for problem in problems),
        margin=success_margin(joined, filter(joined.has_optimum, problems)),
        recipes=list(recipes.values()),
        sources=arguments,
        command=shlex.join(["cebench", "report", *arguments, *options, "--output", "report.html"]),
        marks=MARKS,
        version=__version__,
    )
