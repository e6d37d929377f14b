"""Makes an Algorithm of a user's function: search(evaluate, rng, *, step=0.1)."""

import copy
import inspect
import json
import os
import re
import tempfile
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from functools import partial
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, ConfigDict, Field, PlainSerializer, create_model

from cebench.config.schema import AlgorithmEntry, RunKeys
from cebench.config.yaml_document import SPELLINGS
from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.evaluator.compiled import COUNT, VIOLATION, F
from cebench.core.evaluator.python import Evaluator, Point, largest_violation
from cebench.support.arrays import Matrix, Vector
from cebench.support.errors import BudgetExhausted, InputError, warn
from cebench.support.number_parsing import Whole, to_number
from cebench.support.source_digest import digest

_Number = Annotated[float, BeforeValidator(to_number)]
_MOST_REFUSALS = 100_000


class _Ignored(BaseException):
    """The function goes on asking after the run has ended, as a loop around `except Exception` does."""


class Evaluate:
    """The problem, as a user's function sees it. Call it with x, of shape (n,), to get a Point.

    Attributes:
        lower: The lower bounds.
        upper: The upper bounds.
        discrete: For each variable, whether it is rounded.
        budget: The most evaluations; `evaluations` says how many are spent.
        details: What the function puts here is stored with the run.
    """

    def __init__(self, evaluator: Evaluator) -> None:
        self.lower, self.upper, self.discrete = evaluator.lower.copy(), evaluator.upper.copy(), evaluator.discrete
        self.n, self.budget, self.details = len(self.lower), evaluator.budget, evaluator.details
        self.equality_tolerance = evaluator.equality_tolerance
        self.inequality_tolerance = evaluator.inequality_tolerance
        self._evaluator, self._refusals = evaluator, 0
        self._history, self._lock, self._process = _History(), threading.Lock(), os.getpid()

    @property
    def evaluations(self) -> int:
        return self._evaluator.evaluations

    def __call__(self, x: ArrayLike) -> Point:
        """f, g and h at x, once it is within the bounds and rounded. Raises BudgetExhausted when the run is over."""
        if os.getpid() != self._process:
            raise RuntimeError("evaluate was called in another process, where its evaluations could not be counted")
        with self._lock:  # the evaluator holds one point at a time
            try:
                point = self._evaluator(x)
            except Exception:
                self._refusals += 1
                if self._refusals > _MOST_REFUSALS:
                    raise _Ignored from None
                raise
            self._history.add(np.asarray(x, float), point)
        return point


class _History:
    """Every point of a run, so that a returned x gets the values that it had. A long one goes to a temporary file."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(2**26)  # noqa: SIM115
        self._last: Point | None = None

    def add(self, asked: Vector, point: Point) -> None:
        self._file.write(asked.tobytes() + point._row.tobytes())
        self._last = point

    def gave(self, point: Any) -> bool:
        """Whether it is a point of this run, and not one kept from another."""
        return isinstance(point, Point) and self._last is not None and point._parts is self._last._parts

    def _blocks(self) -> Iterator[tuple[Matrix, Matrix, tuple[slice, slice, slice]]]:
        """The points as they were asked for and as the evaluator's rows, and where x, g and h lie in such a row."""
        if self._last is not None:
            n = len(self._last.x)
            width = n + len(self._last._row)
            self._file.seek(0)
            while data := self._file.read(8 * width * (1 + 2**20 // width)):
                asked, rows = np.hsplit(np.frombuffer(data).reshape(-1, width), [n])
                yield asked, rows, self._last._parts

    def find(self, x: Vector) -> Point | None:
        """The first point that was asked for, or evaluated, at x."""
        for asked, rows, parts in self._blocks():
            for row in rows[(asked == x).all(axis=1) | (rows[:, parts[0]] == x).all(axis=1)]:
                return Point(row, parts, np.nan, np.nan)  # `nominate` reads only the row
        return None

    def holds_outcomes(self, numbers: Vector, counts: set[float]) -> bool:
        """Whether these are values of f, perhaps with those points' violations or with counts, and so no x."""
        outcomes: set[float] = set()
        for _, rows, parts in self._blocks():
            for row in rows[np.isin(np.abs(rows[:, F]), np.abs(numbers))][-1000:]:
                outcomes |= {
                    row[F],
                    -row[F],
                    row[VIOLATION],
                    row[COUNT],
                    largest_violation(row[parts[1]], row[parts[2]]),
                }
        return bool(outcomes) and set(numbers) <= outcomes | counts

    def close(self) -> None:
        self._file.close()


def _answer(returned: Any, evaluate: Evaluate) -> Point | None:
    """The evaluated point that a function's result stands for."""
    if returned is None or evaluate._history.gave(returned):
        return returned
    x = None
    with suppress(TypeError, ValueError):
        x = np.array(getattr(returned, "x", returned), float)
    if x is None or x.shape != (evaluate.n,):
        expected = f"a point from evaluate, an x of shape ({evaluate.n},), or nothing"
        raise TypeError(f"the algorithm must return {expected}, not {returned!r:.100}")
    if point := evaluate._history.find(x):
        return point
    whole = isinstance(returned, np.ndarray) and not (x % 1).any()  # such an x can equal an f by chance
    if not whole and evaluate._history.holds_outcomes(x, {0, 1, evaluate.evaluations}):
        message = "the algorithm returned values of f and the like, and no x, so its best evaluated point is the answer"
        warn(f"{message}. Return a point from evaluate, or nothing.")
        return None
    if not ((evaluate.lower <= x) & (x <= evaluate.upper)).all():
        warn("the algorithm returned an x outside the bounds. The answer is the nearest x within.")
    try:
        return evaluate._evaluator(x)
    except BudgetExhausted:
        if evaluate.evaluations == evaluate.budget:
            message = "the algorithm returned an x that it never evaluated, and no budget is left to evaluate it"
            warn(f"{message}. Its best evaluated point is the answer.")
        return None


def _search(
    function: Callable[..., Any], names: dict[str, str], evaluator: Evaluator, seed: int, parameters: Parameters
) -> None:
    values = dict(parameters)
    given = {names.get(key, key): copy.deepcopy(values[key]) for key in values if key in parameters.model_fields_set}
    evaluate = Evaluate(evaluator)
    try:
        with closing(evaluate._history), suppress(_Ignored):
            point = _answer(function(evaluate, np.random.default_rng(seed), **given), evaluate)
            if point is not None:
                evaluator.nominate(point)
    finally:
        details = _as_data(evaluator.details)
        evaluator.details.clear()
        evaluator.details.update(details)


def _as_data(value: Any) -> Any:
    """Plain JSON data. Any other object becomes its name, which is the same in every process."""

    def other(item: Any) -> Any:
        if isinstance(item, np.ndarray | np.generic):
            return item.tolist()
        if isinstance(item, set | frozenset):
            return sorted(item, key=repr)
        return getattr(item, "__name__", None) or re.sub(r" at 0x\w+", "", repr(item))

    def keyed(item: Any) -> Any:
        if isinstance(item, dict):
            return {str(key): keyed(inner) for key, inner in item.items()}
        return [keyed(inner) for inner in item] if isinstance(item, list | tuple) else item

    return json.loads(json.dumps(keyed(value), default=other))


def _checked_type(hint: Any) -> Any:
    """What a config's value must be. It is left unchecked for a type that YAML cannot spell."""
    if get_origin(hint) in (Union, UnionType):
        kinds = [kind for kind in get_args(hint) if kind is not type(None)]
        return _checked_type(kinds[0]) | None if len(kinds) == 1 else Any
    if get_origin(hint) is Literal or hint is bool or hint is str:
        return hint
    return _Number if hint is float else Whole if hint is int else Any


def _field(parameter: inspect.Parameter) -> tuple[Any, Any]:
    default, required = parameter.default, parameter.default is parameter.empty
    kind = _checked_type(parameter.annotation)
    if parameter.annotation is parameter.empty and type(default) in (int, float, bool):
        kind = bool if isinstance(default, bool) else Annotated[Any, BeforeValidator(partial(_number_like, default))]
    stored = Annotated[kind, PlainSerializer(_as_data, when_used="json")]  # type: ignore[valid-type]
    return stored, Field() if required else Field(_as_data(default))


def _number_like(default: float, value: Any) -> Any:
    """Text becomes a number, and 1e3 an int where the default is one."""
    number = to_number(value) if isinstance(value, str) else value
    return int(number) if isinstance(default, int) and isinstance(number, float) and number.is_integer() else number


def user_algorithm(function: Any, name: str, file_digest: str = "") -> Algorithm:
    """The function as a method. Its arguments after the first two are its parameters."""
    form = "def search(evaluate, rng, *, step=0.1)"
    try:
        signature = inspect.signature(function)
        signature.bind_partial(None, None)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a function whose first two arguments are as in `{form}`") from None
    if inspect.isgeneratorfunction(function) or inspect.iscoroutinefunction(function) or inspect.isclass(function):
        raise InputError(f"{name} must be a plain function that calls evaluate(x), as `{form}`")
    with suppress(Exception):  # an annotation may name what only a type checker imports
        signature = inspect.signature(function, eval_str=True)

    taken = signature.bind_partial(None, None).arguments
    fields, names, extra = {}, {}, "forbid"
    for own, parameter in signature.parameters.items():
        if parameter.kind == parameter.VAR_KEYWORD:
            extra = "allow"
        elif own not in taken and parameter.kind != parameter.VAR_POSITIONAL and not own.startswith("_"):
            key = SPELLINGS.get(own, own)
            if key in RunKeys.model_fields or key in AlgorithmEntry.model_fields or key in _RESERVED:
                hint = " The run's budget is evaluate.budget." * (key == "budget")
                raise InputError(f"{name} cannot have a parameter '{own}', which is a key of cebench's own.{hint}")
            fields[key], names[key] = _field(parameter), own
    settings = ConfigDict(extra=extra, protected_namespaces=())  # type: ignore[typeddict-item]
    with warnings.catch_warnings(action="ignore"):  # a parameter may well be called `copy` or `schema`
        base = type("Parameters", (Parameters,), {"model_config": settings, "__module__": __name__})
        model = create_model("Parameters", __base__=base, **fields)  # type: ignore[call-overload]

    def search(evaluator: Evaluator, seed: int, parameters: Parameters) -> None:
        _search(function, names, evaluator, seed, parameters)

    title = (inspect.getdoc(function) or "").partition("\n")[0] if inspect.isfunction(function) else ""
    title = title or "A user's own algorithm"
    return Algorithm(name, title, "", model, search, version=digest(file_digest), built_in=False)


_RESERVED = {name for name in dir(Parameters) if name.startswith("model_")} | {"resolve", "with_defaults"}
