"""A problem's functions, from parsed formulas: their machine code, and their linear constraints."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numba
import numpy as np
from llvmlite import ir

from cebench.problems.formulas.parser import OPERATIONS, Step
from cebench.support.arrays import Vector
from cebench.support.revisions import Part
from cebench.support.source_digest import digest, module_digest

_ARITHMETIC = {"+": "fadd", "-": "fsub", "*": "fmul", "/": "fdiv", "negate": "fneg"}
_INTRINSICS = {"abs": "fabs", "floor": "floor", "ceil": "ceil", "^": "pow"}


def formulas_part() -> Part:
    return Part("formulas", module_digest(__name__))


@dataclass(frozen=True, eq=False, repr=False)
class Formulas:
    """The `functions` of a problem. f, g and h name the steps that give them."""

    n: int
    steps: Sequence[Step]
    f: int
    g: Sequence[int]
    h: Sequence[int]

    @property
    def counts(self) -> tuple[int, int]:
        return len(self.g), len(self.h)

    def step_values(self, x: Vector) -> list[float]:
        values: list[float] = []
        with np.errstate(all="ignore"):
            for operation, operands, value in self.steps:
                if operands:
                    value = OPERATIONS[operation](*(values[k] for k in operands))
                values.append(float(x[int(value)] if operation == "variable" else value))
        return values

    def __call__(self, x: Vector) -> tuple[float, list[float], list[float]]:
        """(f, g, h) in plain Python. Runs use the code that `emit` writes."""
        values = self.step_values(x)
        return values[self.f], [values[k] for k in self.g], [values[k] for k in self.h]

    @cached_property
    def key(self) -> str:
        return digest(module_digest(__name__), self.steps, self.f, self.g, self.h)

    def _behind(self, results: Sequence[int]) -> list[int]:
        """The steps that these results need, in order."""
        needed = set(results)
        for k in reversed(range(len(self.steps))):
            if k in needed:
                needed.update(self.steps[k].operands)
        return sorted(needed)

    def emit(self, context: Any, builder: Any, x: Any, out: Any, objective: bool) -> None:
        """Write an LLVM instruction a step. Through Python source, numba would take minutes over a long formula."""

        def at(pointer: Any, position: float) -> Any:
            return builder.gep(pointer, [ir.IntType(64)(int(position))])

        results = [self.f] if objective else [*self.g, *self.h]
        values: dict[int, Any] = {}
        for k in self._behind(results):
            operation, operands, value = self.steps[k]
            if operands:
                values[k] = _instruction(context, builder, operation, [values[operand] for operand in operands])
            else:
                values[k] = builder.load(at(x, value)) if operation == "variable" else ir.DoubleType()(value)
        for position, k in enumerate(results):
            builder.store(values[k], at(out, position))

    def linear_rows(self, results: Sequence[int]) -> dict[int, Any]:
        """For the position of each result that is linear, the row (a1, ..., an, b) with result = a @ x + b."""
        order, rows = self._behind(results), dict[int, Vector | None]()
        last_use = {operand: k for k in order for operand in self.steps[k].operands} | dict.fromkeys(results, -1)

        def row_of(k: int) -> Vector | None:
            operation, operands, value = self.steps[k]
            if operands:
                return rows[k]
            row = np.zeros(self.n + 1)
            row[int(value) if operation == "variable" else -1] = 1 if operation == "variable" else value
            return row

        with np.errstate(all="ignore"):
            for k in order:
                if operands := self.steps[k].operands:
                    rows[k] = _linear(self.steps[k].operation, [row_of(operand) for operand in operands])
                for operand in operands:
                    if last_use[operand] == k:
                        rows.pop(operand, None)  # thousands of variables make thousands of long rows
        found = {position: row_of(k) for position, k in enumerate(results)}
        return {position: row for position, row in found.items() if row is not None and np.isfinite(row).all()}


def _linear(operation: str, rows: list[Any]) -> Vector | None:
    """The row of an operation's result from those of its operands; None where it is not linear."""
    if operation in ("snap", "strict"):  # which change no sign, but for a point on the limit
        return rows[0]
    if any(row is None for row in rows):
        return None
    if operation in ("+", "-", "negate"):
        return OPERATIONS[operation](*rows)
    if operation in ("*", "/") and not rows[1][:-1].any():
        return OPERATIONS[operation](rows[0], rows[1][-1])
    if operation == "*" and not rows[0][:-1].any():
        return rows[0][-1] * rows[1]
    return None


def _instruction(context: Any, builder: Any, operation: str, operands: list[Any]) -> Any:
    if operation in _ARITHMETIC:
        return getattr(builder, _ARITHMETIC[operation])(*operands)
    if operation in ("min", "max"):  # NaN in either operand gives NaN
        a, b = operands
        wins = builder.fcmp_ordered("<" if operation == "min" else ">", a, b)
        return builder.select(builder.or_(wins, builder.fcmp_unordered("uno", a, a)), a, b)
    if operation == "snap":
        g, margin = operands
        within = builder.fcmp_ordered("<", _instruction(context, builder, "abs", [g]), margin)
        return builder.select(within, g.type(0), g)
    if operation == "strict":
        (g,) = operands
        return builder.select(builder.fcmp_ordered(">=", g, g.type(0)), builder.fadd(g, g.type(1)), g)
    if operation in _INTRINSICS:
        double = ir.DoubleType()
        name, kind = f"llvm.{_INTRINSICS[operation]}", ir.FunctionType(double, [double] * len(operands))
        return builder.call(builder.module.declare_intrinsic(name, [double], kind), operands)
    signature = numba.float64(*[numba.float64] * len(operands))
    return context.get_function(getattr(math, operation), signature)(builder, operands)
