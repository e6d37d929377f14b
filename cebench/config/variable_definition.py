"""The variables of a problem that a YAML file defines."""

import math
import re
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from cebench.config.validation import validated
from cebench.config.yaml_document import ErrorAt, Location
from cebench.core.variable_forms import MOST_VARIABLES, domain_fault, onto_bounds
from cebench.problems.formulas.parser import NAME, Tape
from cebench.support.errors import InputError, suggestion
from cebench.support.number_parsing import comma_advice, parse_number, plain, to_number

_AS_KEYS = "For named choices that look like numbers or formulas, write them as keys: {values: {'304': {}, alu: {}}}"


def _constant(value: Any) -> float:
    """A number, infinity, or a formula of numbers such as 2*pi."""
    if not isinstance(value, str) or parse_number(value) is not None or comma_advice(value):
        return to_number(value)
    if endless := re.fullmatch(r"([+-]?) ?\.?(inf|infinity|∞)", plain(value).strip().lower()):
        return -math.inf if endless[1] == "-" else math.inf
    tape = Tape()
    return tape.steps[tape.expression(value)].value


def _is_constant(value: Any) -> bool:
    try:
        _constant(value)
    except ValueError:
        return False
    return True


def _bounds(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        commas = ", with decimal points" if isinstance(value, list) and len(value) > 2 else ""
        raise ValueError(f"expected the bounds as [lower, upper]{commas}, not {value!r:.60}")
    return [none if str(end).lower() == "none" else end for end, none in zip(value, (-math.inf, math.inf), strict=True)]


Constant = Annotated[float, BeforeValidator(_constant)]


class Variable(BaseModel):
    model_config = ConfigDict(extra="forbid")

    bounds: Annotated[list[Constant], BeforeValidator(_bounds)] | None = None
    type: Literal["real", "integer", "binary"] = "real"
    values: Annotated[list[Constant], Field(min_length=1)] | None = None


class Choice(BaseModel):
    """A named choice: for each word, its numbers by name."""

    model_config = ConfigDict(extra="forbid")

    values: dict[str, Annotated[dict[str, Constant], BeforeValidator(lambda value: {} if value is None else value)]] = (
        Field(min_length=1)
    )


class _Start(BaseModel):
    start: list[Constant]


@dataclass
class Variables:
    """As in Problem. `numbers` has, for a named choice's position, each of its numbers for every word."""

    names: list[str] = field(default_factory=list)
    bounds: list[tuple[float, float]] = field(default_factory=list)
    integers: list[int] = field(default_factory=list)
    values: dict[int, list[float]] = field(default_factory=dict)
    choices: dict[int, list[str]] = field(default_factory=dict)
    numbers: dict[int, dict[str, list[float]]] = field(default_factory=dict)

    def fields(self) -> dict[str, Any]:
        """Those of a Problem. They enter its digest as they stand, so a new one is left out while it is empty."""
        fields = {"bounds": self.bounds, "integers": self.integers, "values": self.values, "names": self.names}
        return fields | ({"choices": self.choices} if self.choices else {})

    def point(self, start: list[Any] | None, error_at: ErrorAt) -> list[float] | None:
        """The start as numbers. A named choice stands in it as its word, or as its position."""
        if start is None:
            return None
        start = list(start)
        for j, words in self.choices.items():
            if j < len(start) and (word := _word(start[j])) in words:
                start[j] = words.index(word)
            elif j < len(start) and start[j] not in range(len(words)):
                raise error_at(("start", j), f"{self.names[j]} has no choice '{word}'. {suggestion(word, words)}")
        return validated(_Start, {"start": start}, error_at).start

    def add_number(self, variable: Variable, here: ErrorAt) -> None:
        j, listed = len(self.bounds), sorted(set(variable.values or ()))
        if variable.type == "binary":
            if variable.bounds not in (None, [0, 1]) or listed not in ([], [0, 1]):
                raise here((), "a binary variable is 0 or 1, so it takes no other bounds or values")
            variable, listed = Variable(bounds=[0, 1], type="integer"), []
        if not (variable.bounds or listed):
            raise here((), "a variable needs bounds, or values. For no bounds, write [-inf, inf]")
        low, high = variable.bounds or (listed[0], listed[-1])
        listed, whole = onto_bounds(listed, low, high), variable.type == "integer"
        if whole and listed and all(value.is_integer() for value in listed):
            whole = False  # the values say so already
        if message := domain_fault(self.names[j], low, high, whole, listed):
            raise here((), message)
        self.bounds.append((low, high))
        self.integers += [j] * whole
        if listed:
            self.values[j] = listed

    def add_choice(self, given: dict[str, Any], here: ErrorAt) -> None:
        j, listed = len(self.bounds), given["values"]
        for key in given.keys() & {"bounds", "type"}:
            raise here((key,), f"a named choice takes no {key}. Its values say it all")
        if not isinstance(listed, dict):
            words = list(map(_word, listed))
            if len(listed := dict.fromkeys(words)) < len(words):
                raise here(("values",), f"'{max(listed, key=words.count)}' stands twice")
        table = validated(Choice, given | {"values": listed}, here).values
        names = list(dict.fromkeys(name for numbers in table.values() for name in numbers))
        for word, numbers in table.items():
            if not word.strip():
                raise here(("values",), "a choice needs a word")
            for name in names:
                if name not in numbers:
                    raise here(("values", word), f"it lacks {name}, which another choice has")
                if not NAME.fullmatch(plain(name)):
                    raise here(("values", word, name), "a number's name takes letters, digits and _, a letter first")
                if not math.isfinite(numbers[name]):
                    raise here(("values", word, name), "expected a finite number")
        self.bounds.append((0.0, len(table) - 1.0))
        self.values[j], self.choices[j] = list(map(float, range(len(table)))), list(table)
        if names:
            self.numbers[j] = {plain(name): [numbers[name] for numbers in table.values()] for name in names}


def _word(item: Any) -> str:
    return str(item).lower() if isinstance(item, bool) else str(item)


def _is_choice(listed: Any, here: ErrorAt) -> bool:
    """Whether values are words. A slip among numbers, as in [1, 2, 2pi], must not turn them all into words."""
    if not isinstance(listed, list | tuple):
        return isinstance(listed, dict)
    others = [item for item in listed if not _is_constant(item)]
    words = [item for item in others if isinstance(item, str | bool) and re.fullmatch(r"[^\W\d][^*/^()]*", str(item))]
    for number in (item for item in listed if words and not isinstance(item, str | bool)):
        shown = "an empty value" if number is None else f"{number!r:.60}"
        raise here(("values",), f"expected all numbers or all words, not {shown} and '{words[0]}'. {_AS_KEYS}")
    return bool(words)


def defined_variables(given: dict[str, Any], error_at: ErrorAt) -> Variables:
    """What stands under the key `variables`."""
    if len(given) > MOST_VARIABLES:
        raise error_at(("variables",), f"there are {len(given):,}; the limit is {MOST_VARIABLES:,}")
    variables = Variables(list(given))
    for name, keys in given.items():

        def here(at: Location, message: str, name: str = name, short: bool = not isinstance(keys, dict)) -> InputError:
            return error_at(("variables", name, *at[short:]), message)

        if keys == "binary":
            variables.add_number(Variable(type="binary"), here)
        elif isinstance(keys, dict) and _is_choice(keys.get("values"), here):
            variables.add_choice(keys, here)
        else:
            variables.add_number(
                validated(Variable, keys if isinstance(keys, dict) else {"bounds": keys or []}, here), here
            )
    return variables
