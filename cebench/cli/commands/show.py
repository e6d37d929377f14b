"""cebench show"""

from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, get_args, get_origin

import typer

from cebench.cli.app import LOOKING_UP, app
from cebench.cli.commands._describing import print_pairs, size_of, state_of, title_of
from cebench.support.errors import InputError, suggestion

if TYPE_CHECKING:
    from cebench.core.algorithm import Algorithm
    from cebench.core.problem import Problem


def _show_problem(problem: "Problem") -> None:
    from cebench.problems.registry import needs_of

    def domain(j: int) -> str:
        if j in problem.choices:
            return f"one of {', '.join(problem.choices[j])}"
        if j in problem.values:
            listed = [f"{value:.10g}" for value in problem.values[j]]
            return f"one of {', '.join(listed if len(listed) < 8 else [*listed[:3], '...', listed[-1]])}"
        return f"[{problem.lower[j]:.10g}, {problem.upper[j]:.10g}]" + ", whole" * (j in problem.integers)

    pairs = [("size", size_of(problem)), ("sense", f"{problem.sense}imise")]
    for (text, _), group in groupby(range(problem.n), lambda j: (domain(j), problem.names and j)):
        first, *rest = group
        pairs.append((problem.variable(first) + (f"..x{rest[-1] + 1}" if rest else ""), text))
    if problem.constraint_names:
        pairs.append(("constraints", ", ".join(map(problem.constraint, range(len(problem.constraint_names))))))
    m = problem.counts[0] if problem.counts else None  # without it, an h's name cannot be found
    linear = [problem.constraint(k, k + 1) for k in sorted(problem.linear_inequalities)]
    linear += [f"h{k + 1}" if m is None else problem.constraint(m + k) for k in sorted(problem.linear_equalities)]
    optimum = "not known" if problem.optimum is None else str(problem.optimum)
    pairs += [("linear", ", ".join(linear)), ("optimum", optimum), ("source", problem.source), ("notes", problem.notes)]
    if needs := needs_of(problem):
        pairs.append(("data", f"the organisers', {state_of(needs.dataset, needs.files.values())}"))
    print_pairs(problem.name, [(name, text) for name, text in pairs if text])


def _show_algorithm(algorithm: "Algorithm") -> None:
    about = [("source", algorithm.source), ("notes", algorithm.notes)]
    print_pairs(f"{algorithm.name}: {title_of(algorithm)}", [(name, text) for name, text in about if text])
    pairs = []
    for name, field in algorithm.parameters.model_fields.items():
        text = field.description or ""
        if get_origin(field.annotation) is Literal:
            text += f" ({', '.join(map(str, get_args(field.annotation)))})"
        plain = isinstance(field.default, int | float | str)
        pairs.append((f"{name} = {field.default}" if plain else name, text))
    print_pairs("parameters" if pairs else "no parameters", pairs)


@app.command(rich_help_panel=LOOKING_UP)
def show(
    name: Annotated[str, typer.Argument(help="A name, or a file: tank.yaml, beam.py:problem, mine.py:search.")],
) -> None:
    """Describe a problem or an algorithm, or print a bundled config."""
    from cebench.algorithms.registry import algorithm_names, find_algorithm
    from cebench.config.lookup import Finder, names_a_file
    from cebench.problems.registry import UnknownProblem, expand, known_names
    from cebench.support.paths import bundled_configs

    configs = bundled_configs()
    if name.lower() in algorithm_names():
        _show_algorithm(find_algorithm(name))
    elif (stem := name.removesuffix(".yaml")) in configs and name not in known_names() and not Path(name).is_file():
        print(configs[stem].read_text(encoding="utf-8"), end="")
    elif names_a_file(name):
        if (finder := Finder()).names_a_function(name):
            _show_algorithm(finder.algorithm(name).value)
        else:
            for loadable in finder.problems(name):
                _show_problem(loadable.value)
    else:
        try:
            found = expand(name)
        except UnknownProblem:
            known = [*known_names(), *algorithm_names(), *configs]
            raise InputError(f"nothing built in is called '{name}'. {suggestion(name, known)}") from None
        for problem in found:
            _show_problem(problem)
