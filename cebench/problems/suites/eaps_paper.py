"""The problems of the EA-PS paper. All but P1 are g problems under other names."""

from dataclasses import replace

from cebench.core.problem import Problem, Values
from cebench.problems.suites.cec2006.g01_g13 import PROBLEMS as G_PROBLEMS
from cebench.support.arrays import Vector

_PAPER = "Datta, Costa, Deb and Gaspar-Cunha, KanGAL report 2013006"
_NAMES = {"g01": "tp3", "g10": "tp4", "g09": "tp5", "g04": "tp6", "g07": "tp8"}


def p1_f(x: Vector) -> float:
    return (x[0] - 3) ** 2 + (x[1] - 2) ** 2


def p1_g(x: Vector) -> Values:
    x1, x2 = x
    return ((x1 - 0.05) ** 2 + (x2 - 2.5) ** 2 - 4.84, 4.84 - x1**2 - (x2 - 2.5) ** 2)


_P1_OPTIMUM = ((2.95**2 + 0.5**2) ** 0.5 - 2.2) ** 2  # the squared distance from (3, 2) to the first disc

PROBLEMS = [
    Problem("p1", [(0, 6)] * 2, p1_f, p1_g, optimum=_P1_OPTIMUM, compile=True, source=_PAPER),
    *(
        replace(problem, name=_NAMES[problem.name], source=f"{_PAPER}. It is {problem.name} of {problem.source}")
        for problem in G_PROBLEMS
        if problem.name in _NAMES
    ),
]
