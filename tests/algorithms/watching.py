"""Ways to look into a compiled method that compile nothing more."""

import itertools

import numpy as np

import cebench


def evaluated_points(method, bounds, f, g=None, h=None, **options):
    """Every point of a run, in order."""
    points = []

    def noted(x):
        points.append(x.copy())
        return g(x) if g else [-1.0]

    cebench.solve(cebench.Problem("watched", bounds, f, noted, h), method, **options)
    return np.array(points)


def drifting(step):
    """An objective that ignores x. With a step of -1 every trial wins, and with 1 every trial fails."""
    values = itertools.count(0.0, step)
    return lambda x: next(values)


def interpret(monkeypatch, *modules):
    """Let Python run the compiled functions that these modules hold or import."""
    for module in modules:
        for name, function in vars(module).copy().items():
            if hasattr(function, "py_func"):
                monkeypatch.setattr(module, name, function.py_func)
        if hasattr(module, "copy"):
            monkeypatch.setattr(module, "copy", lambda source, target: np.copyto(target, source))
