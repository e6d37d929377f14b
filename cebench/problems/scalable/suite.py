"""The names of a suite's problems, such as cec2017-c05-d30 and cec2017-c05-d30-i3, and the problems that they make."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cebench.core.problem import Problem
from cebench.problems.datasets import Dataset
from cebench.problems.family import Family
from cebench.problems.scalable.functions import Data, Shifted
from cebench.problems.scalable.terms import Functions
from cebench.support.errors import InputError
from cebench.support.revisions import Part
from cebench.support.source_digest import digest, module_digest


class Shift(NamedTuple):
    """A file with a shift vector.

    Attributes:
        kind: Files of one kind hold the same numbers, in the organisers' data and in each generated instance.
        checksum: That of the organisers' numbers.
        size: How many there are.
        span: The round range in which they lie, and from which generated ones are drawn.
    """

    kind: str
    checksum: str
    size: int
    span: tuple[float, float]


class Matrix(NamedTuple):
    """A file with a matrix. A generated one has the same condition number; the other fields are as in Shift."""

    kind: str
    checksum: str
    size: int
    condition: float


class Definition(NamedTuple):
    """A problem at any size.

    Attributes:
        box: The bounds of every variable.
        counts: How many g and h it has.
        optimum: The least f, where that follows from the formulas for every shift.
    """

    formula: Callable[..., Functions]
    box: tuple[float, float]
    counts: tuple[int, int]
    optimum: float | None = None
    notes: str = ""


class _Generated(NamedTuple):
    suite: "Suite"
    files: Mapping[str, str]
    instance: int

    def arrays(self) -> dict[str, np.ndarray]:
        return {role: self.suite.generated(name, self.instance) for role, name in self.files.items()}


@dataclass(frozen=True, eq=False)
class Suite:
    """Problems C01, C02 and so on, each at the same sizes.

    Attributes:
        module: The file that declares it, on whose source and imports its results depend.
        files_of: The names of the shift and of each matrix, for a problem's number and size, by their roles.
        file: What the file of a role holds, for a problem's number and size.
        row_vectors: Whether a rotation is z M, and not M z.
    """

    name: str
    module: str
    source: str
    sizes: Sequence[int]
    definitions: Sequence[Definition]
    files_of: Callable[[int, int], dict[str, str]]
    file: Callable[[str, int, int], Shift | Matrix]
    row_vectors: bool

    @cached_property
    def files(self) -> dict[str, Shift | Matrix]:
        cases = [(number, n) for number in range(1, len(self.definitions) + 1) for n in self.sizes]
        return {name: self.file(role, *case) for case in cases for role, name in self.files_of(*case).items()}

    @property
    def checksums(self) -> dict[str, str]:
        return {name: file.checksum for name, file in self.files.items()}

    def generated(self, name: str, instance: int = 1) -> np.ndarray:
        """What stands for a file in a generated instance."""
        from cebench.problems.scalable.instances import matrix, shift

        file = self.files[name]
        seed = int(digest(self.name, file.kind, file.size, instance), 16)
        return (
            shift(seed, file.size, *file.span) if isinstance(file, Shift) else matrix(seed, file.size, file.condition)
        )

    def _parsed(self, name: str) -> list[int | None]:
        """The problem's number, the size and the instance, of which any may be left out."""
        if not (match := re.fullmatch(rf"{self.name}(?:-c(\d{{1,9}}))?(?:-d(\d{{1,9}}))?(?:-i(\d{{1,9}}))?", name)):
            raise InputError(
                f"'{name}' is no name of {self.name}. Its problems are named as in {self.name}-c05-d30, the suite at "
                f"one size as in {self.name}-d30, and a generated instance as in {self.name}-c05-d30-i3."
            )
        number, size, instance = (int(digits) if digits else None for digits in match.groups())
        if number is not None and not 1 <= number <= len(self.definitions):
            raise InputError(f"there is no '{name}': {self.name} has the problems c01 to c{len(self.definitions)}")
        if size is not None and size not in self.sizes:
            raise InputError(f"there is no '{name}': {self.name} has the sizes {self._sizes}")
        if instance == 0:
            raise InputError(f"there is no '{name}': generated instances count from i1")
        return [number, size, instance]

    @property
    def _sizes(self) -> str:
        return f"{', '.join(f'd{size}' for size in self.sizes[:-1])} and d{self.sizes[-1]}"

    def _members(self, name: str) -> list[str]:
        if not re.match(rf"{self.name}($|-[cdi]?\d)", name):
            return []
        number, size, instance = self._parsed(name)
        return [
            f"{self.name}-c{k:02}-d{n}{f'-i{instance}' if instance else ''}"
            for n in ([size] if size else self.sizes)
            for k in ([number] if number else range(1, len(self.definitions) + 1))
        ]

    def _problem(self, dataset: Dataset, name: str) -> Problem:
        number, n, instance = self._parsed(name)
        assert number and n
        formula, box, counts, optimum, notes = self.definitions[number - 1]
        files = self.files_of(number, n)
        data: Data = _Generated(self, files, instance) if instance else dataset.needs(**files)
        if instance:
            notes += f" This is generated instance {instance}, so published figures do not apply to it."
        return Problem(
            name,
            [box] * n,
            functions=Shifted(formula, n, counts, data, self.row_vectors),
            optimum=optimum,
            compile=True,
            source=f"C{number:02} of {self.source}",
            notes=notes.strip(),
        )

    def family(self, dataset: Dataset) -> Family:
        name, count = self.name, len(self.definitions)
        return Family(
            members=self._members,
            make=lambda problem: self._problem(dataset, problem),
            part=lambda problem: Part(f"problem {problem.partition('-d')[0]}", module_digest(self.module)),
            trials=[*self._members(f"{name}-d10-i1"), *self._members(f"{name}-d{self.sizes[-1]}-i2")],
            listing={
                f"{name}-c01-d30": f"one of the problems c01 to c{count}, at one of the sizes {self._sizes}",
                f"{name}-d30": f"a suite: the {count} problems at one size",
                name: "a suite: the same at every size",
                f"{name}-d30-i1": "with -i1, -i2 and so on, any of these is a generated instance, which needs no data",
            },
        )
