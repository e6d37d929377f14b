"""Makes an Algorithm of a user's function: search(evaluate, rng, *, step=0.1)."""

import copy
import inspect
import json
import re
import warnings
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import numpy as np
from pydantic import BeforeValidator, ConfigDict, Field, PlainSerializer, create_model

from cebench.config.schema import AlgorithmEntry, RunKeys
from cebench.config.user_code.evaluate import Evaluate, Ignored, answer_of, may_return_a_value
from cebench.config.yaml_document import SPELLINGS
from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.evaluator.python import Evaluator
from cebench.support.errors import InputError
from cebench.support.number_parsing import Whole, to_number
from cebench.support.source_digest import digest

_Number = Annotated[float, BeforeValidator(to_number)]


def _search(
    function: Callable[..., Any], names: dict[str, str], evaluator: Evaluator, seed: int, parameters: Parameters
) -> None:
    values = dict(parameters)
    given = {names.get(key, key): copy.deepcopy(values[key]) for key in values if key in parameters.model_fields_set}
    evaluate = Evaluate(evaluator, may_return_a_value(function))
    try:
        with closing(evaluate._history), suppress(Ignored):
            point = answer_of(function(evaluate, np.random.default_rng(seed), **given), evaluate)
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


def is_reserved(key: str) -> bool:
    """Whether no parameter can have this name."""
    methods = {name for name in dir(Parameters) if name.startswith("model_")} | {"resolve", "with_defaults"}
    return key in RunKeys.model_fields or key in AlgorithmEntry.model_fields or key in methods


def parameters_model(fields: dict[str, tuple[Any, Any]], extra: str = "forbid") -> type[Parameters]:
    settings = ConfigDict(extra=extra, protected_namespaces=())  # type: ignore[typeddict-item]
    with warnings.catch_warnings(action="ignore"):  # a parameter may well be called `copy` or `schema`
        base = type("Parameters", (Parameters,), {"model_config": settings, "__module__": __name__})
        return create_model("Parameters", __base__=base, **fields)  # type: ignore[call-overload]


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
            if is_reserved(key):
                hint = " The run's budget is evaluate.budget." * (key == "budget")
                raise InputError(f"{name} cannot have a parameter '{own}', which is a key of cebench's own.{hint}")
            fields[key], names[key] = _field(parameter), own
    model = parameters_model(fields, extra)

    def search(evaluator: Evaluator, seed: int, parameters: Parameters) -> None:
        _search(function, names, evaluator, seed, parameters)

    title = (inspect.getdoc(function) or "").partition("\n")[0] if inspect.isfunction(function) else ""
    title = title or "A user's own algorithm"
    return Algorithm(name, title, "", model, search, version=digest(file_digest), built_in=False)
