"""The key of a setting's runs. Its text is frozen: any change to it would make every stored run stale."""

import json

from cebench.core.algorithm import Algorithm, Parameters
from cebench.core.problem import Problem
from cebench.core.result import Conditions
from cebench.support.source_digest import digest

_FIRST_CONDITIONS = ("budget", "equality_tolerance", "inequality_tolerance", "checkpoints", "stop_at_success")


def run_key(
    problem: Problem, algorithm: Algorithm, given: Parameters, conditions: Conditions, seed: int, digests: list[str]
) -> str:
    """A parameter or a condition that was added later enters only where it is not at its default."""
    values, known = given.resolve(problem.n, conditions).model_dump(), algorithm.part.revision.parameters
    for name, field in type(given).model_fields.items():
        if known is not None and name not in known and getattr(given, name) == field.default:
            del values[name]
    parameters = json.dumps(values, sort_keys=True, default=repr)  # JSON proper has no infinities
    kept = [f"{k}={v!r}" for k, v in vars(conditions).items() if k in _FIRST_CONDITIONS or v != getattr(Conditions, k)]
    return digest(problem.name, algorithm.name, parameters, f"Conditions({', '.join(kept)})", seed, tuple(digests))
