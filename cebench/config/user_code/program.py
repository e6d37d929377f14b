"""Makes an Algorithm of a user's program: {name: my-es, command: [./es, "{sigma}"], sigma: 0.1}."""

import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import BaseModel, Field

from cebench.config.named_files import Command, Files
from cebench.config.user_code.algorithm import is_reserved, parameters_model
from cebench.config.user_code.line_protocol import converse
from cebench.config.validation import WHY_REQUIRED
from cebench.config.yaml_document import SPELLINGS
from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.evaluator.python import Evaluator
from cebench.core.region import region
from cebench.support.errors import InputError
from cebench.support.number_parsing import Real

_PLACE = re.compile(r"\{(\{\w+\})\}|(?<!\$)\{([^\W\d_]\w*)\}")  # {{word}} stands for {word}, and ${WORD} is a shell's
_OF_THE_RUN = ("seed", "budget", "equality_tolerance", "inequality_tolerance")


class ProgramEntry(BaseModel):
    """The keys that an item of `algorithms` has besides, if it is a program."""

    command: Command
    files: Files = []
    timeout: Real | None = Field(None, gt=0, le=1e6)


def has_places(word: str) -> bool:
    return any(match[2] for match in _PLACE.finditer(word))


def _filled(word: str, values: dict[str, Any]) -> str:
    def text(match: re.Match[str]) -> str:
        value = match[1] or values[SPELLINGS.get(match[2], match[2])]
        return value if isinstance(value, str) else json.dumps(value)

    return _PLACE.sub(text, word)


def _search(
    command: Sequence[str], folder: str, timeout: float | None, evaluator: Evaluator, seed: int, parameters: Parameters
) -> None:
    if not evaluator.counted:
        evaluator(np.random.default_rng(seed).uniform(*region(evaluator.lower, evaluator.upper, evaluator.start)))
    evaluator.details["program_seed"] = seed = seed % 2**31  # so that C's int, R and MATLAB can take it
    run = (seed, evaluator.budget - evaluator.evaluations, evaluator.equality_tolerance, evaluator.inequality_tolerance)
    values = dict(parameters) | dict(zip(_OF_THE_RUN, run, strict=True))
    if evaluator.running:
        converse([_filled(word, values) for word in command], folder, evaluator, seed, timeout)


def _required(key: str) -> Any:
    why = f"The command has {{{key}}}. If that is text, as in awk, and no parameter, write {{{{{key}}}}}."
    return Field(json_schema_extra={WHY_REQUIRED: why})


def program_algorithm(name: str, command: Sequence[str], folder: str, timeout: float | None, version: str) -> Algorithm:
    """The program as a method. The names in braces within its command are its parameters."""
    places = [SPELLINGS.get(match[2], match[2]) for word in command for match in _PLACE.finditer(word) if match[2]]
    keys = [place for place in places if place not in _OF_THE_RUN]
    for key in keys:
        if is_reserved(key) or key in ProgramEntry.model_fields:
            raise InputError(f"{name} cannot have a parameter '{key}', which is a key of cebench's own")

    def search(evaluator: Evaluator, seed: int, parameters: Parameters) -> None:
        _search(command, folder, timeout, evaluator, seed, parameters)

    model = parameters_model({key: (Any, _required(key)) for key in keys})
    return Algorithm(name, "A user's own program", "", model, search, version=version, built_in=False)
