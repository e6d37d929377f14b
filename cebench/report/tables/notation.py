"""The digits that the user asks a table's computed figures to have."""

import math
from dataclasses import dataclass

from cebench.store.records import TableRequest

NOTATIONS = ("auto", "scientific", "fixed")
MOST_DIGITS = 17


@dataclass(frozen=True)
class Notation:
    """`digits` are significant ones, but in the notation "fixed" they are those after the point.

    >>> [Notation(3, name).text(-6961.814) for name in NOTATIONS], Notation(3, "auto").text(0.75)
    (['-6.96e+03', '-6.96e+03', '-6961.814'], '0.750')
    """

    digits: int
    name: str

    @classmethod
    def asked(cls, request: TableRequest, usual: "Notation | None" = None) -> "Notation | None":
        """The request's, completed from the layout's usual one. None if neither has any."""
        if request.digits is None and request.notation is None:
            return usual
        usual = usual or cls(7, "auto")
        return cls(request.digits or usual.digits, request.notation or usual.name)

    def text(self, value: float) -> str:
        if not math.isfinite(value):
            return str(value)
        if self.name == "auto":
            return f"{value + 0.0:#.{self.digits}g}".replace(".e", "e").removesuffix(".")
        return f"{value + 0.0:.{self.digits}f}" if self.name == "fixed" else f"{value + 0.0:.{self.digits - 1}e}"
