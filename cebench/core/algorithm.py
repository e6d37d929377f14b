"""What a method declares: its parameters, its search and its source."""

from collections import namedtuple
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, wraps
from typing import Any, Literal, Self, TypeAlias, get_args, get_origin

import numpy as np
from pydantic import BaseModel, ConfigDict

from cebench.core.evaluator.compiled import State
from cebench.core.evaluator.python import Evaluator
from cebench.core.problem import Problem
from cebench.core.result import Conditions
from cebench.jit.rng import Rng, new_rng
from cebench.support.revisions import Part
from cebench.support.source_digest import module_digest

Packed: TypeAlias = Any
"""Parameters as a numpy record, for compiled code: see `pack`."""


class Parameters(BaseModel):
    """A method's parameters. Give each a default, its limits and a description: `cebench show` prints them."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    def resolve(self, n: int, conditions: Conditions) -> Self:
        """These parameters, with each default that depends on the problem's size or the run filled in."""
        return self

    def with_defaults(self, **defaults: Any) -> Self:
        """A copy in which those of the named parameters that are None have the given values."""
        return self.model_copy(update={k: v for k, v in defaults.items() if getattr(self, k) is None})


def positions(choice: Any) -> Any:
    """The numbers that `pack` gives to the words of a Literal, for compiled code.

    >>> positions(Literal["rand", "best"]).best
    1
    """
    words = get_args(choice)
    return namedtuple("Positions", words)(*range(len(words)))


@lru_cache(maxsize=256)
def pack(parameters: Parameters) -> Packed:
    """The numbers, flags and choices among resolved parameters. A choice becomes its position in its Literal."""
    values: dict[str, float] = {}
    for name, field in type(parameters).model_fields.items():
        value = getattr(parameters, name)
        if get_origin(field.annotation) is Literal:
            values[name] = get_args(field.annotation).index(value)
        elif isinstance(value, int | float):
            values[name] = value
    dtype = np.dtype([(name, type(value)) for name, value in values.items()], align=True)
    return np.array([tuple(values.values())], dtype)[0]


def compiled_search(loop: Callable[[State, Rng, Packed], None]) -> Callable[[Evaluator, int, Any], None]:
    """The `search` of a method that is one compiled function."""

    @wraps(loop, updated=())
    def search(evaluator: Evaluator, seed: int, parameters: Parameters) -> None:
        loop(evaluator.state, new_rng(seed), pack(parameters))

    return search


@dataclass(frozen=True)
class Algorithm:
    """A method.

    Attributes:
        name: What a config calls it.
        title: One line on what it is.
        source: Where it was published.
        parameters: Its parameters' model.
        search: search(evaluator, seed, parameters) makes one run. It may return details to store, as plain
            JSON data. Its first point must not depend on the number of constraints, which a problem in
            Python reveals only there; the search is then started again.
        notes: What a user should know: departures from the source, limits.
        reconstruction: Whether it rests partly on details that could not be checked against its source.
        refuses: Gives the reason why it cannot take a problem, or None. It is asked before any run.
        version: Whatever its runs depend on outside this package: a library's version, a file's digest.
        libraries: The extras that it imports. Their versions are recorded, and must be the same on every worker.
        needs_bounds: Whether it samples the box, and so refuses an infinite bound. A user's own is never refused.
    """

    name: str
    title: str
    source: str
    parameters: type[Parameters]
    search: Callable[[Evaluator, int, Any], dict[str, Any] | None]
    notes: str = ""
    reconstruction: bool = False
    refuses: Callable[[Problem], str | None] | None = None
    version: str = ""
    libraries: tuple[str, ...] = ()
    built_in: bool = True
    needs_bounds: bool = True

    @property
    def part(self) -> Part:
        module = self.search.__module__
        own = "program algorithms" if module.endswith(".program") else "own algorithms"
        return Part(f"method {self.name}" if self.built_in else own, module_digest(module))

    def check(self, problem: Problem) -> None:
        """Raise InputError if it cannot take the problem."""
        if self.built_in and self.needs_bounds and (which := problem.unbounded()):
            raise problem.error(
                f"{self.name} cannot take it: it samples the box, but {which}. Give finite bounds, or use auto"
            )
        if self.refuses and (reason := self.refuses(problem)):
            raise problem.error(f"{self.name} cannot take it: {reason}")
