"""COCO's bbob-constrained suite, through the extra `coco`: 54 functions, each in six sizes and many instances."""

import math
import re
import tempfile
import threading
from contextlib import chdir
from pathlib import Path
from typing import Any

import numpy as np

from cebench.core.problem import Problem
from cebench.problems.family import Family
from cebench.support.arrays import Vector
from cebench.support.errors import InputError
from cebench.support.libraries import installed_version
from cebench.support.revisions import Part
from cebench.support.source_digest import module_digest

LIBRARY = "coco-experiment"
FUNCTIONS, SIZES, MOST_INSTANCES = range(1, 55), (2, 3, 5, 10, 20, 40), 999
FINAL_TARGET = 1e-8
_NAME = re.compile(r"coco(?:-f(\d{1,9}))?(?:-d(\d{1,9}))?(?:-i(\d{1,9}))?")
_OBJECTIVES = (
    *("sphere", "separable ellipsoid", "linear slope", "rotated ellipsoid", "discus", "bent cigar"),
    *("different powers", "separable Rastrigin", "rotated Rastrigin"),
)
_SOURCE = "Dufossé, Hansen, Brockhoff, Sampaio, Atamna and Auger (2022), the bbob-constrained suite of COCO"


class Logged:
    """The `functions` of a problem. They note in a run's details what COCO's own logger would write.

    That is the distance max(f - optimum, 0) + the sum of each g above 0, whenever its least value so far passes
    another tenth of a decade. `cebench submission` turns these notes into COCO's files.
    """

    def __init__(self, suite: Any, problem: Any, optimum: float) -> None:
        self._suite = suite  # the problem points into its memory
        self._problem, self._optimum, self._run = problem, optimum, threading.local()
        self.counts = problem.number_of_constraints, 0

    def start_run(self, details: dict[str, Any]) -> None:
        self._run.state = details, [0, math.inf]

    def __call__(self, x: Vector) -> tuple[float, Vector, tuple[()]]:
        g, f = self._problem.constraint(x), self._problem(x)
        if not hasattr(self._run, "state"):  # outside a run
            return f, g, ()
        details, seen = self._run.state
        seen[0] += 1
        if (gap := max(f - self._optimum, 0.0)) < seen[1] and (distance := gap + g[g > 0].sum()) < seen[1]:
            steps = details.setdefault("coco", [])
            if len(steps) > 1 and _level(steps[-1][1]) == _level(steps[-2][1]):
                steps.pop()  # the last note is always the best point, whether it passed a level or not
            steps.append([seen[0], float(distance)])
            seen[1] = distance
        return f, g, ()


def _level(distance: float) -> int:
    return math.ceil(10 * math.log10(max(distance, FINAL_TARGET / 10)))


def _members(name: str) -> list[str]:
    if not (match := _NAME.fullmatch(name)):
        return []
    function, size, instance = (text and int(text) for text in match.groups())
    if function not in (None, *FUNCTIONS):
        raise InputError(f"there is no problem '{name}': COCO's functions are f01 to f54")
    if size not in (None, *SIZES):
        raise InputError(f"there is no problem '{name}': COCO's sizes are {', '.join(f'd{n}' for n in SIZES)}")
    if instance is not None and not 1 <= int(instance) <= MOST_INSTANCES:
        raise InputError(f"there is no problem '{name}': COCO's instances are i1 to i{MOST_INSTANCES}")
    sizes, functions = [size] if size else SIZES, [function] if function else FUNCTIONS
    return [f"coco-f{f:02}-d{n}-i{instance or 1}" for n in sizes for f in functions]


def _make(name: str) -> Problem:
    if not installed_version(LIBRARY):
        raise InputError(f"{name} needs the extra cebench[coco]. Install it with: pip install {LIBRARY}")
    import cocoex

    function, size, instance = map(int, re.findall(r"\d+", name))
    suite = cocoex.Suite(
        "bbob-constrained", f"instances: {instance}", f"dimensions: {size} function_indices: {function}"
    )
    theirs = suite.get_problem(0)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):  # COCO gives its optimum only as a file
        theirs._best_parameter("print")
        (file,) = Path(folder).iterdir()
        optimum = float(theirs(np.loadtxt(file)))
    return Problem(
        name,
        list(zip(theirs.lower_bounds.tolist(), theirs.upper_bounds.tolist(), strict=True)),
        functions=Logged(suite, theirs, optimum),
        optimum=optimum,
        precision=FINAL_TARGET,
        start=theirs.initial_solution.tolist(),
        source=_SOURCE,
        notes=f"Its objective is the {_OBJECTIVES[(function - 1) // 6]} function. Its start is COCO's feasible point.",
    )


FAMILY = Family(
    members=_members,
    make=_make,
    part=lambda name: Part("suite coco", module_digest(__name__)),
    trials=["coco-f07-d3-i1"],
    listing={
        "coco-f07-d10-i1": "COCO's bbob-constrained: function 1 to 54, size 2, 3, 5, 10, 20 or 40, and instance",
        "coco-d10": "a suite: the 54 functions at that size, in instance 1; coco-d10-i2 is instance 2",
    },
    libraries=(LIBRARY,),
)
