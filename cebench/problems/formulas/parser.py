"""Reads formulas into a list of arithmetic steps.

No formula reaches Python's own parser or `eval`. It can hold numbers, the problem's names and what is listed here,
and nothing else, so it cannot run other code.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from cebench.support.errors import suggestion
from cebench.support.number_parsing import UNSIGNED, comma_advice, plain

MOST_DEPTH = 100
MOST_STEPS = 50_000

_ONE_ARGUMENT = "abs sqrt exp log log2 log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh floor ceil"
FUNCTIONS = {name: getattr(np, name) for name in [*_ONE_ARGUMENT.split(), "atan2"]}
FUNCTIONS |= {"min": np.minimum, "max": np.maximum}
OPERATIONS: dict[str, Any] = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "negate": np.negative}
OPERATIONS |= {"^": np.float_power} | FUNCTIONS
# These two are for whole constraints. The first is 0 within a margin, and the second breaks a constraint at 0.
OPERATIONS |= {"snap": lambda g, margin: 0.0 if abs(g) < margin else g, "strict": lambda g: g + (g >= 0)}
_ALIASES = {"ln": "log", "√": "sqrt"} | {f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "tan2")}
_CONSTANTS = {"pi": math.pi, "π": math.pi, "e": math.e}
_COMPARISONS = ("<=", ">=", "==", "=", "<", ">")

NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(rf"{UNSIGNED}|{NAME.pattern}|\*\*|[<>=!]=|\S")
_IN_PYTHON = "or write the problem in Python"
_INDEXED = f"Formulas have no indices. Give each variable a name and a line of its own, as x1 and x2, {_IN_PYTHON}"
_CONDITION = f"Formulas have no conditions. Use min, max, abs or floor, {_IN_PYTHON}"
_LACKING = dict.fromkeys(("if", "iif", "ifelse", "where", "piecewise"), _CONDITION) | {
    "sum": f"Write a sum out, as x + y, {_IN_PYTHON}",
    "prod": f"Write a product out, as x*y, {_IN_PYTHON}",
    "pow": "Write a^b",
}
_HINTS = dict.fromkeys(("if", "else", "?"), _CONDITION) | {
    "|": "Write abs(x) for |x|",
    "[": "Use round brackets, and give each variable a name of its own",
    "for": _INDEXED,
    "!=": "A constraint takes <=, >= or ==",
    "and": "Write each constraint as an item of its own",
}


class FormulaError(ValueError):
    """A formula is wrong. The message names the cause."""


class Step(NamedTuple):
    """One of OPERATIONS on the results of earlier steps; or the `number` value; or the `variable` x[value]."""

    operation: str
    operands: tuple[int, ...] = ()
    value: float = 0.0


class Constraint(NamedTuple):
    """The step whose result is to be at most 0, or else equal to 0. `strict` is whether it was written with < or >."""

    step: int
    equality: bool
    strict: bool


class Tape:
    """The steps of one problem's formulas, in an order in which they can be computed. A step stands once."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.names: dict[str, int] = {}
        self.numbers: dict[str, Mapping[str, Sequence[float]]] = {}  # of the named choices
        self.most_steps: float = MOST_STEPS
        self._known: dict[tuple[Step, float], int] = {}

    def add(self, step: Step) -> int:
        key = step, math.copysign(1, step.value)  # 0.0 and -0.0 are equal, but not the same
        if key not in self._known:
            if len(self.steps) >= self.most_steps:
                raise FormulaError(f"the problem's formulas pass the limit of {MOST_STEPS:,} operations")
            self._known[key] = len(self.steps)
            self.steps.append(step)
        return self._known[key]

    def number(self, value: float) -> int:
        return self.add(Step("number", value=float(value)))

    def constant(self, step: int) -> float | None:
        """The step's result, if no variable enters it."""
        return self.steps[step].value if self.steps[step].operation == "number" else None

    def apply(self, operation: str, *operands: int) -> int:
        values = [self.constant(operand) for operand in operands]
        if None not in values:
            with np.errstate(all="ignore"):
                return self.number(OPERATIONS[operation](*values))
        if operation == "^" and values[1] in range(1, 9):  # multiplying is many times as fast as pow
            return reduce(lambda a, b: self.apply("*", a, b), [operands[0]] * int(values[1] or 0))
        return self.add(Step(operation, operands))

    def name(self, given: str, step: int, numbers: Mapping[str, Sequence[float]] | None = None) -> None:
        """Let later formulas refer to a step. A named choice may have numbers, each with a value for every word."""
        name = plain(given).strip()
        if re.search(r"\.\.|\[", name):
            raise FormulaError(f"'{given}' cannot be a name in a formula. {_INDEXED}")
        if not NAME.fullmatch(name):
            raise FormulaError(f"'{given}' cannot be a name in a formula. Use letters, digits and _, a letter first")
        if name in self.names:
            raise FormulaError(f"the name '{given}' is taken already")
        self.names[name] = step
        if numbers:
            self.numbers[name] = numbers

    def picked(self, position: int, values: Sequence[float]) -> int:
        """The value at the position that a step gives. Each term is exactly its value or 0 there."""
        one, zero, terms = self.number(1), self.number(0), []
        for k, value in enumerate(values):
            distance = self.apply("abs", self.apply("-", position, self.number(k)))
            terms.append(self.apply("*", self.number(value), self.apply("max", self.apply("-", one, distance), zero)))
        return reduce(lambda a, b: self.apply("+", a, b), terms)

    def expression(self, text: str) -> int:
        """The step that gives a formula's value."""
        parser = _Parser(self, text)
        step = parser.sum()
        if parser.token in _COMPARISONS:
            raise parser.error(f"'{parser.token}' has no place here. A comparison belongs under subject_to")
        parser.expect("")
        return step

    def constraints(self, text: str) -> list[Constraint]:
        """Those of a comparison: one for a <= b, and two for a <= b <= c."""
        parser, found = _Parser(self, text), []
        left = parser.sum()
        while sign := parser.take(*_COMPARISONS):
            right = parser.sum()
            a, b = (right, left) if sign.startswith(">") else (left, right)
            step = a if self.constant(b) == 0 else self.apply("-", a, b)
            found.append(Constraint(step, sign.startswith("="), sign in ("<", ">")))
            left = right
        parser.expect("")
        if not found:
            raise parser.error("the constraint has no comparison. Add one, such as <= 0, >= 0 or == 0")
        return found


class _Parser:
    """Recursive descent, with Python's precedence: -x^2 is -(x^2), and 2^3^2 is 2^(3^2)."""

    def __init__(self, tape: Tape, text: str) -> None:
        self.tape, self.text = tape, " ".join(plain(text).split())
        self._matches = _TOKEN.finditer(self.text)
        self.token, self.previous, self.at, self.depth = "", "", 0, 0
        self.advance()

    def advance(self) -> str:
        """Move on by a token, and give the one just passed. The end is the empty token."""
        match = next(self._matches, None)
        self.previous = self.token
        self.token, self.at = (match[0], match.start()) if match else ("", len(self.text))
        return self.previous

    def take(self, *tokens: str) -> str:
        return self.advance() if self.token in tokens else ""

    def error(self, message: str) -> FormulaError:
        start, end = max(self.at - 40, 0), self.at + 30
        shown = "..." * (start > 0) + self.text[start:end] + "..." * (end < len(self.text))
        return FormulaError(f"in '{shown}': {message}")

    def expect(self, token: str) -> None:
        if self.token != token:
            raise self.unexpected(f"'{token}'" if token else "an operator")
        self.advance()

    def unexpected(self, expected: str) -> FormulaError:
        token, hint = self.token, ""
        if token in _HINTS:
            hint = f". {_HINTS[token]}"
        elif token in _COMPARISONS and expected == "')'":
            hint = f". {_CONDITION}"
        elif re.fullmatch(UNSIGNED, self.previous) and (power := re.match(r"[dD]([+-]?\d+)", self.text[self.at :])):
            hint = f". Write {self.previous}e{power[1]} for that power of ten, or * for a product"
        elif token == "." and self.previous in self.tape.names:
            hint = f". Only a named choice has numbers, as in {self.previous}: {{values: {{steel: {{rho: 7850}}}}}}"
        elif not token and expected == "')'":
            hint = ". Within YAML's [] or {}, quote a formula that holds a comma"
        elif token == ",":
            hint = comma_advice(self.previous + re.split(r"[^\d,]", self.text[self.at :])[0])
        elif re.match(r"[\w(√]", token) and re.search(r"[\w)]$", self.previous):
            hint = ". Write * for a product"
        return self.error(f"expected {expected}, not {repr(token) if token else 'the end of the formula'}{hint}")

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MOST_DEPTH:
            raise self.error(f"it nests more than {MOST_DEPTH} deep, which is the limit. Name parts under 'define'")
        yield
        self.depth -= 1

    def chain(self, operand: Callable[[], int], *signs: str) -> int:
        step = operand()
        while sign := self.take(*signs):
            step = self.tape.apply(sign, step, operand())
        return step

    def sum(self) -> int:
        return self.chain(self.product, "+", "-")

    def product(self) -> int:
        return self.chain(self.factor, "*", "/")

    def factor(self) -> int:
        if sign := self.take("+", "-"):
            with self.deeper():
                return self.tape.apply("negate", self.factor()) if sign == "-" else self.factor()
        base = self.atom()
        if not self.take("^", "**"):
            return base
        with self.deeper():
            return self.tape.apply("^", base, self.factor())

    def atom(self) -> int:
        if self.take("("):
            with self.deeper():
                step = self.sum()
            self.expect(")")
            return step
        if re.fullmatch(UNSIGNED, self.token):
            if math.isinf(float(self.token)):
                raise self.error(f"{self.token:.20} is too large a number")
            return self.tape.number(float(self.advance()))
        if self.token != "√" and not NAME.fullmatch(self.token):
            raise self.unexpected("a number, a name or '('")
        name, names = self.advance(), self.tape.names
        function = _ALIASES.get(name, name)
        if function in FUNCTIONS and self.take("("):
            return self.call(function)
        if name == "√":
            with self.deeper():
                return self.tape.apply("sqrt", self.atom())
        if name in self.tape.numbers:
            return self.number_of(name)
        if name in names or name in _CONSTANTS:
            return names[name] if name in names else self.tape.number(_CONSTANTS[name])
        if function in FUNCTIONS:
            raise self.error(f"{name} needs brackets: {name}(x)")
        if self.token == "[":
            raise self.error(f"unknown name '{name}'. {_INDEXED}")
        if name.lower() in _LACKING and (self.token == "(" or name == "if"):
            raise self.error(f"unknown function '{name}'. {_LACKING[name.lower()]}")
        if self.token == "(":
            raise self.error(f"unknown function '{name}'. {suggestion(name, FUNCTIONS)}")
        if self.token == "." and name in ("math", "np", "numpy"):
            raise self.error(f"unknown name '{name}'. Leave out '{name}.': write sqrt(x) or pi")
        raise self.error(f"unknown name '{name}'. {suggestion(name, [*names, 'pi'])}")

    def number_of(self, choice: str) -> int:
        """What follows `material` in material.rho."""
        numbers = self.tape.numbers[choice]
        if not self.take(".") or not NAME.fullmatch(self.token):
            raise self.error(f"{choice} is a named choice. Use one of its numbers, as {choice}.{next(iter(numbers))}")
        if self.token not in numbers:
            raise self.error(f"{choice} has no number '{self.token}'. {suggestion(self.token, numbers)}")
        return self.tape.picked(self.tape.names[choice], numbers[self.advance()])

    def call(self, function: str) -> int:
        with self.deeper():
            arguments = [self.sum()]
            while self.take(","):
                arguments.append(self.sum())
        self.expect(")")
        many, count = function in ("min", "max"), FUNCTIONS[function].nin
        if many and len(arguments) >= count:
            return reduce(lambda a, b: self.tape.apply(function, a, b), arguments)
        if len(arguments) != count:
            takes = "one argument" if count == 1 else f"two {'or more ' * many}arguments"
            raise self.error(f"{function} takes {takes}, not {len(arguments)}")
        return self.tape.apply(function, *arguments)
