"""Finds a method by its name: `alpha-simplex` is the ALGORITHM of alpha_simplex.py."""

from functools import cache
from importlib import import_module

from cebench.core.algorithm import Algorithm
from cebench.support.discovery import by_name, module_names
from cebench.support.errors import InputError, suggestion


@cache
def _modules() -> dict[str, str]:
    found = [module for module in module_names(__package__) if module != __name__]
    return by_name("method", sorted((module.rpartition(".")[2].replace("_", "-"), module) for module in found))


def algorithm_names() -> list[str]:
    return list(_modules())


def find_algorithm(name: str) -> Algorithm:
    module = _modules().get(name.strip().lower())
    if module is None:
        raise InputError(f"unknown algorithm '{name}'. {suggestion(name, _modules())}")
    return import_module(module).ALGORITHM
