"""Finds built-in problems by name, range or suite."""

import re
from functools import cache

from cebench.core.problem import Problem
from cebench.support.discovery import by_name, modules
from cebench.support.errors import InputError, suggestion
from cebench.support.number_parsing import plain
from cebench.support.revisions import Part
from cebench.support.source_digest import digest, module_digest


def natural(name: str) -> list[str]:
    """A sort key under which tp3 comes before tp10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


@cache
def problems() -> dict[str, Problem]:
    found = by_name("problem", ((p.name, p) for file in modules(f"{__package__}.suites") for p in file.PROBLEMS))
    return {name: found[name] for name in sorted(found, key=natural)}


@cache
def suites() -> dict[str, list[str]]:
    files = modules(f"{__package__}.suites")
    return by_name("suite", (suite for file in files for suite in getattr(file, "SUITES", {}).items()))


def find_problem(name: str) -> Problem:
    """The problem of that name. Case does not matter, and G6 is g06."""
    spelled = re.sub(r"^g(\d)$", r"g0\1", re.sub("[ _]", "-", plain(name).strip().lower()))
    if spelled not in problems():
        raise InputError(f"unknown problem '{name}'. {suggestion(name, [*problems(), *suites()])}")
    return problems()[spelled]


def expand(text: str) -> list[Problem]:
    """The problems of a name, a suite, or a range such as g01..g05."""
    if suite := suites().get(text.strip().lower()):
        return [problems()[name] for name in suite]
    ends = re.split(r"\.{2,3}|(?<=\d) ?- ?(?=[A-Za-z]+-?\d)", plain(text), maxsplit=1)  # g01-g05 too
    if len(ends) == 1:
        return [find_problem(text)]
    first, last = (find_problem(end).name for end in ends)
    if first.rstrip("0123456789") != last.rstrip("0123456789"):
        raise InputError(f"the ends of the range '{text}' are not of one family, as in g01..g05")
    names = list(problems())
    if names.index(first) > names.index(last):
        raise InputError(f"the range '{text}' runs backwards. Did you mean '{last}..{first}'?")
    return [problems()[name] for name in names[names.index(first) : names.index(last) + 1]]


def problem_part(problem: Problem) -> Part:
    """A built-in problem's definition: its data, and the files of its functions."""
    functions = (problem.objective, problem.inequalities, problem.equalities, problem.functions)
    fields = {name: getattr(problem, name) for name in problem.__dataclass_fields__ if name not in ("source", "notes")}
    data = {name: value for name, value in fields.items() if not callable(value)}
    return Part(f"problem {problem.name}", digest(data, *(module_digest(f.__module__) for f in functions if f)))
