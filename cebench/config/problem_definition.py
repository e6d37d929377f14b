"""A problem that a YAML file defines, in formulas or as another program. docs/guides/problems.md has the keys."""

import json
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from cebench.config.named_files import Command, Files, as_text, command_files, file_digest, listed_files
from cebench.config.schema import as_list
from cebench.config.validation import validated
from cebench.config.variable_definition import Variables, defined_variables
from cebench.config.yaml_document import ErrorAt, Location
from cebench.core.problem import Problem
from cebench.problems.external_program import Program, programs_part
from cebench.problems.formulas.codegen import Formulas, formulas_part
from cebench.problems.formulas.exactness import Discrete
from cebench.problems.formulas.parser import Constraint, FormulaError, Step, Tape
from cebench.support.errors import InputError
from cebench.support.number_parsing import Real, Whole, plain
from cebench.support.revisions import Part
from cebench.support.source_digest import digest

MOST_CONSTRAINTS = 2_000


Formula = Annotated[str, BeforeValidator(as_text)]
Count = Annotated[Whole, BeforeValidator(lambda value: len(value) if isinstance(value, list) else value)]


class _Comparison(NamedTuple):
    name: str
    text: str
    at: Location


class _Keys(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str = Field(pattern=r"\S")
    description: str = ""
    variables: dict[str, Any] = Field(min_length=1)
    optimum: Real | None = None
    start: list[Any] | None = None


class FormulaKeys(_Keys):
    define: Annotated[dict[str, Formula], BeforeValidator(lambda value: value or {})] = {}
    minimize: Formula | None = None
    maximize: Formula | None = None
    subject_to: Any = None


class ProgramKeys(_Keys):
    command: Command
    sense: Literal["min", "max"] = "min"
    inequalities: Count = Field(0, ge=0, le=MOST_CONSTRAINTS)
    equalities: Count = Field(0, ge=0, le=MOST_CONSTRAINTS)
    timeout: Real = Field(3600, gt=0, le=1e6)
    on_failure: Literal["stop", "retry", "infeasible"] = "stop"
    retries: Whole | None = Field(None, ge=0, le=1000)
    files: Files = []


def defined_problem(data: dict[str, Any], folder: Path, error_at: ErrorAt) -> tuple[Problem, str, Part]:
    """The problem, a digest of all that its runs depend on, and what computes it. Paths start at the folder."""
    external = "command" in data
    keys = validated(ProgramKeys, data, error_at) if external else validated(FormulaKeys, data, error_at, ["command"])
    variables = defined_variables(keys.variables, error_at)
    shared: dict[str, Any] = variables.fields() | {
        "optimum": keys.optimum,
        "start": variables.point(keys.start, error_at),
    }
    if isinstance(keys, ProgramKeys):
        own, own_digest = _program(keys, variables, folder, error_at)
        own["constraint_names"] = _listed_names(data, keys, error_at)
    else:
        own, own_digest = _formulas(keys, variables, error_at)
    try:
        with warnings.catch_warnings(record=True, action="always") as doubts:
            problem = Problem(keys.name, source=keys.description, **shared, **own)
    except InputError as error:
        raise error_at((), str(error)) from None
    for doubt in (str(doubt.message) for doubt in doubts or () if "start has" in str(doubt.message)):
        warnings.warn(str(error_at(("start",), doubt)), stacklevel=1)
    return problem, digest(shared, own["sense"], own_digest), programs_part() if external else formulas_part()


def _constraint_name(given: Any, at: Location, taken: list[str], error_at: ErrorAt) -> str:
    if not isinstance(given, str) or not given.strip():
        raise error_at(at, f"expected a constraint's name, not {given!r:.60}")
    if given in taken:
        raise error_at(at, f"two constraints are called '{given}'")
    taken.append(given)
    return given


def _comparisons(given: Any, error_at: ErrorAt) -> list[_Comparison]:
    """Those under subject_to: keys with values, or a list in which any item may be `name: comparison`."""
    found, taken = [], list[str]()
    for k, item in enumerate([] if given is None else as_list(given)):
        place: Location = ("subject_to",) if isinstance(given, dict) else ("subject_to", k)
        for name, text in item.items() if isinstance(item, dict) else [("", item)]:
            at = (*place, name) if isinstance(item, dict) else place
            if isinstance(item, dict) and text is None:
                raise error_at(
                    at,
                    "expected a name and a comparison, as stress: s <= 250. Within {}, quote one with a comma",
                )
            if not isinstance(text := as_text(text), str):
                raise error_at(at, f"expected text, not {text!r:.80}")
            found.append(
                _Comparison(_constraint_name(name, at, taken, error_at) if isinstance(item, dict) else "", text, at)
            )
    return found


def _names(written: list[tuple[_Comparison, Constraint]]) -> list[str]:
    """Those of each g and then each h. A chain such as 1 <= x <= 4 gives name.1 and name.2."""
    names = []
    for comparison, group in groupby(written, lambda each: each[0]):
        parts = [constraint.equality for _, constraint in group]
        for k, equality in enumerate(parts, 1):
            names.append((equality, comparison.name and comparison.name + f".{k}" * (len(parts) > 1)))
    return [name for _, name in sorted(names, key=lambda each: each[0])] * any(name for _, name in names)


def _formulas(keys: FormulaKeys, variables: Variables, error_at: ErrorAt) -> tuple[dict[str, Any], str]:
    @contextmanager
    def at(*location: str | int) -> Iterator[None]:
        try:
            yield
        except FormulaError as error:
            raise error_at(location, str(error)) from None

    if (keys.minimize is None) == (keys.maximize is None):
        raise error_at((), f"problem '{keys.name}' needs exactly one of the keys minimize, maximize and command")
    tape = Tape()
    for j, name in enumerate(keys.variables):
        with at("variables", name):
            tape.name(name, tape.add(Step("variable", value=j)), variables.numbers.get(j))
    for name, text in keys.define.items():
        with at("define", name):
            tape.name(name, tape.expression(text))
    goal = "maximize" if keys.minimize is None else "minimize"
    with at(goal):
        f = tape.expression(getattr(keys, goal))
    comparisons, written = _comparisons(keys.subject_to, error_at), list[tuple[_Comparison, Constraint]]()
    for comparison in comparisons:
        with at(*comparison.at):
            written += [(comparison, constraint) for constraint in tape.constraints(comparison.text)]
        if len(written) > MOST_CONSTRAINTS:
            raise error_at(("subject_to",), f"there are more than {MOST_CONSTRAINTS:,} constraints, which is the limit")
    discrete = Discrete(tape, set(variables.integers), variables.values)
    constraints = [discrete.as_meant(constraint) for _, constraint in written]
    for place in dict.fromkeys(each.at for (each, _), meant in zip(written, constraints, strict=True) if meant.strict):
        warnings.warn(str(error_at(place, "with a real variable, < is read as <=, and > as >=")), stacklevel=1)
    changed = [new.step != old.step for new, (_, old) in zip(constraints, written, strict=True)]

    g, h = ([step for step, equality, _ in constraints if equality is kind] for kind in (False, True))
    formulas = Formulas(len(keys.variables), tape.steps, f, g, h)
    fields = {"functions": formulas, "compile": True, "sense": goal[:3], "constraint_names": _names(written)}
    fields |= {"linear_inequalities": formulas.linear_rows(g), "linear_equalities": formulas.linear_rows(h)}
    # From the text, since the last bit of a folded constant such as sin(1) may differ between machines.
    texts = json.dumps([keys.define, getattr(keys, goal), [each.text for each in comparisons]], ensure_ascii=False)
    further = [changed] * any(changed) + [variables.numbers] * bool(variables.numbers)
    return fields, digest(formulas_part().digest, plain(texts).replace(" ", ""), *further)


def _listed_names(data: dict[str, Any], keys: ProgramKeys, error_at: ErrorAt) -> list[str]:
    """A program's constraints are given by their number, or as a list of their names."""
    names, taken = [], list[str]()
    for kind in ("inequalities", "equalities"):
        if isinstance(given := data.get(kind), list):
            names += [_constraint_name(name, (kind, k), taken, error_at) for k, name in enumerate(given)]
        else:
            names += [""] * getattr(keys, kind)
    return names if taken else []


def _program(keys: ProgramKeys, variables: Variables, folder: Path, error_at: ErrorAt) -> tuple[dict[str, Any], str]:
    folder = folder.resolve()
    files = command_files(keys.command, folder, error_at) + listed_files(keys.files, folder, error_at)
    retries = (2 if keys.on_failure == "retry" else 0) if keys.retries is None else keys.retries
    whole = [j for j, values in variables.values.items() if all(value.is_integer() for value in values)]
    for j, words in variables.choices.items():
        for word in (word for word in words if len(word.split()) > 1):
            advice = f"a program gets words with spaces between them, so write '{word}' as {'_'.join(word.split())}"
            raise error_at(("variables", variables.names[j], "values"), advice)
    program = Program(
        keys.command,
        str(folder),
        (keys.inequalities, keys.equalities),
        frozenset([*variables.integers, *whole]),
        keys.timeout,
        retries,
        "infeasible" if keys.on_failure == "infeasible" else "stop",
        variables.choices,
    )
    # A run that ended under `stop` met no failure, so a longer timeout or more retries would not change it.
    policy = (keys.timeout, retries) if program.then == "infeasible" else ()
    own_digest = digest(programs_part().digest, keys.command, program.counts, policy, *map(file_digest, files))
    return {"functions": program, "sense": keys.sense, "files": files}, own_digest
