"""A problem that a YAML file defines, in formulas or as another program. docs/guides/problems.md has the keys."""

import json
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from cebench.config.named_files import Command, Files, as_text, command_files, file_digest, listed_files
from cebench.config.schema import as_list
from cebench.config.validation import validated
from cebench.config.yaml_document import ErrorAt, Location
from cebench.core.problem import MOST_VARIABLES, Problem, domain_fault
from cebench.problems.external_program import Program, programs_part
from cebench.problems.formulas.codegen import Formulas, formulas_part
from cebench.problems.formulas.exactness import Discrete
from cebench.problems.formulas.parser import Constraint, FormulaError, Step, Tape
from cebench.support.errors import InputError
from cebench.support.number_parsing import Real, Whole, comma_advice, parse_number, plain, to_number
from cebench.support.revisions import Part
from cebench.support.source_digest import digest

MOST_CONSTRAINTS = 2_000


def _constant(value: Any) -> float:
    """A number, or a formula of numbers such as 2*pi. Infinity passes, to be refused by the variable's name."""
    if not isinstance(value, str) or parse_number(value) is not None or comma_advice(value):
        return to_number(value)
    if endless := re.fullmatch(r"([+-]?)\.?(inf|infinity|∞)", plain(value).strip().lower()):
        return -math.inf if endless[1] == "-" else math.inf
    tape = Tape()
    return tape.steps[tape.expression(value)].value


def _bounds(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        commas = ", with decimal points" if isinstance(value, list) and len(value) > 2 else ""
        raise ValueError(f"expected the bounds as [lower, upper]{commas}, not {value!r:.60}")
    return value


Formula = Annotated[str, BeforeValidator(as_text)]
Constant = Annotated[float, BeforeValidator(_constant)]


class Variable(BaseModel):
    model_config = ConfigDict(extra="forbid")

    bounds: Annotated[list[Constant], BeforeValidator(_bounds)] | None = None
    type: Literal["real", "integer"] = "real"
    values: Annotated[list[Constant], Field(min_length=1)] | None = None


class _Keys(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str = Field(pattern=r"\S")
    description: str = ""
    variables: dict[str, Any] = Field(min_length=1)
    optimum: Real | None = None
    start: list[Constant] | None = None


class FormulaKeys(_Keys):
    define: Annotated[dict[str, Formula], BeforeValidator(lambda value: value or {})] = {}
    minimize: Formula | None = None
    maximize: Formula | None = None
    subject_to: Annotated[list[Formula], BeforeValidator(lambda value: [] if value is None else as_list(value))] = []


class ProgramKeys(_Keys):
    command: Command
    sense: Literal["min", "max"] = "min"
    inequalities: Whole = Field(0, ge=0, le=MOST_CONSTRAINTS)
    equalities: Whole = Field(0, ge=0, le=MOST_CONSTRAINTS)
    timeout: Real = Field(3600, gt=0, le=1e6)
    on_failure: Literal["stop", "retry", "infeasible"] = "stop"
    retries: Whole | None = Field(None, ge=0, le=1000)
    files: Files = []


def defined_problem(data: dict[str, Any], folder: Path, error_at: ErrorAt) -> tuple[Problem, str, Part]:
    """The problem, a digest of all that its runs depend on, and what computes it. Paths start at the folder."""
    external = "command" in data
    keys = validated(ProgramKeys, data, error_at) if external else validated(FormulaKeys, data, error_at, ["command"])
    shared: dict[str, Any] = _variables(keys, error_at) | {"optimum": keys.optimum, "start": keys.start}
    if isinstance(keys, ProgramKeys):
        own, own_digest = _program(keys, shared, folder, error_at)
    else:
        own, own_digest = _formulas(keys, shared, error_at)
    try:
        with warnings.catch_warnings(record=True, action="always") as doubts:
            problem = Problem(keys.name, source=keys.description, **shared, **own)
    except InputError as error:
        raise error_at((), str(error)) from None
    for doubt in (str(doubt.message) for doubt in doubts or () if "start has" in str(doubt.message)):
        warnings.warn(str(error_at(("start",), doubt)), stacklevel=1)
    return problem, digest(shared, own["sense"], own_digest), programs_part() if external else formulas_part()


def _variables(keys: _Keys, error_at: ErrorAt) -> dict[str, Any]:
    if len(keys.variables) > MOST_VARIABLES:
        raise error_at(("variables",), f"there are {len(keys.variables):,}; the limit is {MOST_VARIABLES:,}")
    bounds, integers, values = [], [], {}
    for j, (name, given) in enumerate(keys.variables.items()):

        def here(at: Location, message: str, name: str = name, short: bool = not isinstance(given, dict)) -> InputError:
            return error_at(("variables", name, *at[short:]), message)

        variable = validated(Variable, given if isinstance(given, dict) else {"bounds": given or []}, here)
        choices = sorted(set(variable.values or ()))
        if not (variable.bounds or choices):
            raise here((), "a variable needs bounds, or values")
        low, high = variable.bounds or (choices[0], choices[-1])
        whole = variable.type == "integer"
        if whole and choices and all(value.is_integer() for value in choices):
            whole = False  # the values say so already
        if message := domain_fault(name, low, high, whole, choices):
            raise here((), message)
        bounds.append((low, high))
        integers += [j] * whole
        if choices:
            values[j] = choices
    return {"bounds": bounds, "integers": integers, "values": values, "names": list(keys.variables)}


def _formulas(keys: FormulaKeys, shared: dict[str, Any], error_at: ErrorAt) -> tuple[dict[str, Any], str]:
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
            tape.name(name, tape.add(Step("variable", value=j)))
    for name, text in keys.define.items():
        with at("define", name):
            tape.name(name, tape.expression(text))
    goal = "maximize" if keys.minimize is None else "minimize"
    with at(goal):
        f = tape.expression(getattr(keys, goal))
    written: list[tuple[int, Constraint]] = []
    for k, text in enumerate(keys.subject_to):
        with at("subject_to", k):
            written += [(k, constraint) for constraint in tape.constraints(text)]
        if len(written) > MOST_CONSTRAINTS:
            raise error_at(("subject_to",), f"there are more than {MOST_CONSTRAINTS:,} constraints, which is the limit")
    discrete = Discrete(tape, set(shared["integers"]), shared["values"])
    constraints = [discrete.as_meant(constraint) for _, constraint in written]
    for k in dict.fromkeys(k for (k, _), meant in zip(written, constraints, strict=True) if meant.strict):
        warnings.warn(
            str(error_at(("subject_to", k), "with a real variable, < is read as <=, and > as >=")), stacklevel=1
        )
    changed = [new.step != old.step for new, (_, old) in zip(constraints, written, strict=True)]

    g, h = ([step for step, equality, _ in constraints if equality is kind] for kind in (False, True))
    formulas = Formulas(len(keys.variables), tape.steps, f, g, h)
    fields = {"functions": formulas, "compile": True, "sense": goal[:3]}
    fields |= {"linear_inequalities": formulas.linear_rows(g), "linear_equalities": formulas.linear_rows(h)}
    # From the text, since the last bit of a folded constant such as sin(1) may differ between machines.
    texts = json.dumps([keys.define, getattr(keys, goal), keys.subject_to], ensure_ascii=False)
    return fields, digest(formulas_part().digest, plain(texts).replace(" ", ""), *[changed] * any(changed))


def _program(keys: ProgramKeys, shared: dict[str, Any], folder: Path, error_at: ErrorAt) -> tuple[dict[str, Any], str]:
    folder = folder.resolve()
    files = command_files(keys.command, folder, error_at) + listed_files(keys.files, folder, error_at)
    retries = (2 if keys.on_failure == "retry" else 0) if keys.retries is None else keys.retries
    whole = [j for j, values in shared["values"].items() if all(value.is_integer() for value in values)]
    program = Program(
        keys.command,
        str(folder),
        (keys.inequalities, keys.equalities),
        frozenset([*shared["integers"], *whole]),
        keys.timeout,
        retries,
        "infeasible" if keys.on_failure == "infeasible" else "stop",
    )
    # A run that ended under `stop` met no failure, so a longer timeout or more retries would not change it.
    policy = (keys.timeout, retries) if program.then == "infeasible" else ()
    own_digest = digest(programs_part().digest, keys.command, program.counts, policy, *map(file_digest, files))
    return {"functions": program, "sense": keys.sense, "files": files}, own_digest
