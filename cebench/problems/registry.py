"""Finds built-in problems by name, range or suite."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from cebench.core.problem import Problem
from cebench.problems.datasets import Dataset, Needs, Tables
from cebench.problems.family import Family
from cebench.support.discovery import by_name, modules
from cebench.support.errors import InputError, suggestion
from cebench.support.number_parsing import plain
from cebench.support.revisions import Part
from cebench.support.source_digest import digest, module_digest

LONGEST_RANGE = 1000


class UnknownProblem(InputError):
    """Nothing built in has a name of that form. A caller may know of other names to offer."""


def natural(name: str) -> list[str]:
    """A sort key under which tp3 comes before tp10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _declared(name: str) -> list[Any]:
    """What the files of the suites have under that name."""
    return [getattr(file, name) for file in modules(f"{__package__}.suites") if hasattr(file, name)]


@cache
def families() -> list[Family]:
    return _declared("FAMILY")


@cache
def datasets() -> dict[str, Dataset]:
    return by_name("data set", ((dataset.suite, dataset) for dataset in dict.fromkeys(_declared("DATA"))))


@cache
def suites() -> dict[str, list[str]]:
    return by_name("suite", (suite for declared in _declared("SUITES") for suite in declared.items()))


def family_of(name: str) -> Family | None:
    """The family that has a problem of exactly that name."""
    with suppress(InputError):
        return next((family for family in families() if family.members(name) == [name]), None)
    return None


@lru_cache(maxsize=256)
def _made(name: str) -> Problem:
    if not (family := family_of(name)):
        raise KeyError(name)
    return family.make(name)


class _Problems(Mapping[str, Problem]):
    """Every built-in problem can be looked up, but iterating leaves out those of families, which have no end."""

    def __init__(self, listed: dict[str, Problem]) -> None:
        self._listed = listed

    def __getitem__(self, name: str) -> Problem:
        return self._listed.get(name) or _made(name)

    def __contains__(self, name: object) -> bool:
        return name in self._listed or family_of(str(name)) is not None

    def __iter__(self) -> Iterator[str]:
        return iter(self._listed)

    def __len__(self) -> int:
        return len(self._listed)


@cache
def problems() -> Mapping[str, Problem]:
    found = by_name("problem", ((p.name, p) for declared in _declared("PROBLEMS") for p in declared))
    return _Problems({name: found[name] for name in sorted(found, key=natural)})


def known_names() -> list[str]:
    """The names to offer in place of a wrong one."""
    return [*problems(), *suites(), *(name for family in families() for name in family.listing)]


def _spelled(name: str) -> str:
    return re.sub(r"^g(\d)$", r"g0\1", re.sub("[ _]", "-", plain(name).strip().lower()))


def _members(name: str) -> list[str]:
    """The problems of a name or a suite, or [] if nothing has a name of that form."""
    name = _spelled(name)
    if name in problems():
        return [name]
    return suites().get(name) or next(filter(None, (family.members(name) for family in families())), [])


def _unknown(name: str) -> UnknownProblem:
    return UnknownProblem(f"unknown problem '{name}'. {suggestion(name, known_names())}")


def find_problem(name: str, tables: Tables | None = None) -> Problem:
    """The problem of that name. Case does not matter, and G6 is g06. It takes `tables` in place of installed data."""
    if len(found := _members(name)) != 1:
        raise _unknown(name)
    problem = problems()[found[0]]
    if tables is None or not (needs := needs_of(problem)):
        return problem
    functions: Any = problem.functions
    return replace(problem, functions=replace(functions, data=replace(needs, given=tables)))


def _form(name: str) -> list[str]:
    return re.split(r"\d+", _spelled(name))


def _ends(text: str) -> list[str]:
    """The two ends of g01..g05, or of g01-g05. Any other text stays whole."""
    for dash in re.finditer(r"(?<=\d) ?- ?(?=[A-Za-z])", text) if ".." not in text else ():
        if _form(text[: dash.start()]) == _form(text[dash.end() :]):
            return [text[: dash.start()], text[dash.end() :]]
    return re.split(r"\.{2,3}", text, maxsplit=1)


def _range(text: str, ends: list[str]) -> list[str]:
    """The ends differ in one number. Where a number between them names nothing, it is passed over."""
    for end in ends:
        if not _members(end):
            raise _unknown(end)
    ends = [found[0] if len(found := _members(end)) == 1 else _spelled(end) for end in ends]
    if _form(ends[0]) != _form(ends[1]):
        raise InputError(f"the ends of the range '{text}' are not of one family, as in g01..g05")
    first, last = (re.split(r"(\d+)", end) for end in ends)
    differing = [k for k in range(len(first)) if first[k] != last[k]]
    if not differing:
        return _members(ends[0])
    if len(differing) > 1:
        raise InputError(f"the ends of the range '{text}' differ in more than one number")
    (k,) = differing
    numbers = range(int(first[k]), int(last[k]) + 1)
    if not numbers:
        raise InputError(f"the range '{text}' runs backwards. Did you mean '{ends[1]}..{ends[0]}'?")
    if len(numbers) > LONGEST_RANGE:
        raise InputError(f"the range '{text}' has {len(numbers):,} steps; the limit is {LONGEST_RANGE:,}")
    names = []
    for number in numbers:
        with suppress(InputError):
            names += _members("".join([*first[:k], str(number).zfill(len(first[k])), *first[k + 1 :]]))
    return names


def expand_names(text: str) -> list[str]:
    """The names of the problems of a name, a suite, or a range such as g01..g05."""
    names = _range(text, ends) if len(ends := _ends(plain(text))) == 2 else _members(text)
    if not names:
        raise _unknown(text)
    return names


def expand(text: str) -> list[Problem]:
    return [problems()[name] for name in expand_names(text)]


def needs_of(problem: Problem) -> Needs | None:
    """The organisers' data that a problem reads, if it reads any."""
    return data if isinstance(data := getattr(problem.functions, "data", None), Needs) else None


def problem_part(problem: Problem) -> Part:
    """A built-in problem's definition: its data, and the files of its functions."""
    if family := family_of(problem.name):
        return family.part(problem.name)
    functions = [problem.objective, problem.inequalities, problem.equalities, problem.functions]
    functions += getattr(problem.functions, "parts", ())
    fields = {name: getattr(problem, name) for name in problem.__dataclass_fields__ if name not in ("source", "notes")}
    data = {name: value for name, value in fields.items() if not callable(value)}
    return Part(f"problem {problem.name}", digest(data, *(module_digest(f.__module__) for f in functions if f)))
