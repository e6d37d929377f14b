"""Checks data against a pydantic model, and words the errors for users."""

from collections.abc import Iterable
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from cebench.config.yaml_document import ErrorAt, Location
from cebench.support.errors import suggestion

M = TypeVar("M", bound=BaseModel)

WHY_REQUIRED = "why_required"
"""In a field's `json_schema_extra`, a sentence for the user who left it out."""

_EXPECTED = {
    "model_type": "expected keys with values",
    "dict_type": "expected keys with values",
    "list_type": "expected a list, such as [a, b]",
    "string_type": "expected text",
    "too_short": "expected at least one item",
    "string_pattern_mismatch": "expected a name",
}


def _field_names(annotation: Any, location: Location) -> list[str]:
    """The keys that are allowed at a location within a model."""
    if not (isinstance(annotation, type) and issubclass(annotation, BaseModel)):
        return [name for part in get_args(annotation) for name in _field_names(part, location)]
    fields = annotation.model_fields
    for depth, step in enumerate(location):
        if isinstance(step, str) and step in fields:
            return _field_names(fields[step].annotation, location[depth + 1 :])
    return list(fields)


def validated(model: type[M], data: Any, error: ErrorAt, other_keys: Iterable[str] = ()) -> M:
    """The model of the data; else raises error(location, message) for the most telling fault."""
    try:
        return model.model_validate(data)
    except ValidationError as faults:
        fault = min(faults.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    location, kind, given = fault["loc"], fault["type"], fault["input"]
    if kind == "extra_forbidden":
        known = [*_field_names(model, location[:-1]), *other_keys]
        message = f"unknown key '{location[-1]}'. {suggestion(location[-1], known)}"
    elif kind == "missing":
        extra = getattr(model.model_fields.get(str(location[0])), "json_schema_extra", None) or {}
        message = ". ".join(filter(None, ["this key is required", extra.get(WHY_REQUIRED)]))
    elif kind == "value_error":
        message = str(fault["ctx"]["error"])
    else:
        expected = _EXPECTED.get(kind) or fault["msg"].replace("Input should be", "must be")
        message = f"{expected}, not {'an empty value' if given is None else repr(given)[:80]}"
    raise error(location, message)
