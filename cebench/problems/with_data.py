"""The functions of a built-in problem that reads the organisers' data."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cebench.core.problem import Values
from cebench.problems.datasets import Needs
from cebench.support.arrays import Vector


@dataclass(frozen=True, eq=False)
class WithData:
    """A problem's `functions`. Each of the three takes x and a record, which has a field for each array of `data`.

    The data is read when the problem is first evaluated, and stays out of the compiled code.

    Attributes:
        counts: How many g and h there are, since planning cannot evaluate anything.
        prepare: Takes the arrays as keywords, and gives the record's fields in their place. It runs once, in Python.
    """

    objective: Callable[[Vector, Any], float]
    inequalities: Callable[[Vector, Any], Values] | None = None
    equalities: Callable[[Vector, Any], Values] | None = None
    _: KW_ONLY
    counts: tuple[int, int]
    data: Needs
    prepare: Callable[..., Mapping[str, Any]] = dict

    @property
    def parts(self) -> list[Any]:
        """The functions whose source the problem's results depend on."""
        return [self.objective, self.inequalities, self.equalities, *[self.prepare] * (self.prepare is not dict)]

    @cached_property
    def _records(self) -> np.recarray:
        fields = {name: np.asarray(value) for name, value in self.prepare(**self.data.arrays()).items()}
        kind = np.dtype([(name, value.dtype, value.shape) for name, value in fields.items()], align=True)
        return np.rec.array([tuple(fields.values())], kind)

    def __call__(self, x: Vector) -> tuple[float, Values, Values]:
        record = self._records[0]
        g, h = (function(x, record) if function else () for function in (self.inequalities, self.equalities))
        return self.objective(x, record), g, h

    def c_functions(self, n: int) -> tuple[Any, Any]:
        from cebench.core.cfuncs.built_in import reading

        return reading(self._records.copy(), n, self.objective, self.inequalities, self.equalities)
