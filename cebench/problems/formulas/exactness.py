"""Makes a constraint on discrete variables mean what it says, although it is computed in floating point."""

import math
from collections.abc import Collection, Mapping, Sequence
from enum import IntEnum
from functools import reduce

from cebench.problems.formulas.parser import Constraint, Step, Tape

_EPSILON = 2.0**-52


class _Exactness(IntEnum):
    WHOLE = 0
    EXACT = 1  # such as 0.25, which floating point holds without an error
    ROUNDED = 2


def _of_number(value: float) -> _Exactness:
    return _Exactness.WHOLE if value % 1 == 0 else _Exactness.EXACT if value * 2**20 % 1 == 0 else _Exactness.ROUNDED


def terms(steps: Sequence[Step], step: int) -> list[int]:
    """The distinct steps that are added or subtracted to give this one."""
    found, waiting = {step: None}, [step]
    for part in waiting:
        if steps[part].operation in ("+", "-", "negate", "snap", "strict"):
            new = dict.fromkeys(k for k in steps[part].operands[: 1 if steps[part].operation == "snap" else 2])
            waiting += [k for k in new if k not in found]
            found |= new
    return [k for k in found if steps[k].operation not in ("+", "-", "negate", "snap", "strict")]


class Discrete:
    """What is known of each step of a tape: which kinds of variables enter it, and how exact its values are."""

    def __init__(self, tape: Tape, integers: Collection[int], values: Mapping[int, Sequence[float]]) -> None:
        self._tape, self._kinds, self._exactness = tape, list[set[bool]](), list[_Exactness]()
        for operation, operands, value in tape.steps:
            kinds, exactness = set[bool](), max((self._exactness[k] for k in operands), default=_Exactness.WHOLE)
            if operation == "number":
                exactness = _of_number(value)
            elif operation == "variable":
                kinds = {int(value) in integers or int(value) in values}
                exactness = max(map(_of_number, values.get(int(value), [0 if value in integers else 0.5])))
            elif operation in ("floor", "ceil"):
                exactness = _Exactness.WHOLE
            elif operation not in ("+", "-", "*", "negate", "abs", "min", "max"):
                exactness = _Exactness.ROUNDED
            self._kinds.append(kinds.union(*(self._kinds[k] for k in operands)))
            self._exactness.append(exactness)
        tape.most_steps = math.inf  # the limit is for what the user writes

    def as_meant(self, constraint: Constraint) -> Constraint:
        """0.1*n <= 0.3 holds at n = 3, and a < b fails at a = b. With a real variable in it, < stays `strict`."""
        tape, step = self._tape, constraint.step
        kinds, exactness = self._kinds[step], self._exactness[step]
        if True in kinds and exactness == _Exactness.ROUNDED:
            sizes = [tape.apply("abs", term) for term in terms(tape.steps, step)]
            size = reduce(lambda a, b: tape.apply("+", a, b), sizes)
            step = tape.apply("snap", step, tape.apply("*", size, tape.number((len(sizes) + 4) * _EPSILON)))
        if not constraint.strict or kinds != {True}:
            return constraint._replace(step=step)
        whole = exactness == _Exactness.WHOLE
        step = tape.apply("+", step, tape.number(1)) if whole else tape.apply("strict", step)
        return constraint._replace(step=step, strict=False)
