"""The definition of a problem."""

import math
import numbers
from collections.abc import Callable, Collection, Mapping, Sequence, Set
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from os import PathLike
from typing import Any, Literal, TypeAlias

import numpy as np

from cebench.core.constraint_forms import ROLES, WithArguments, joined
from cebench.core.region import region
from cebench.core.result import SUCCESS
from cebench.core.variable_forms import MOST_VARIABLES, PAIRS, as_pairs, box_of, domain_fault, is_words, onto_bounds
from cebench.support.arrays import Matrix, Vector
from cebench.support.errors import InputError, warn

Values: TypeAlias = Sequence[float] | Vector
"""What a function of constraints returns: a number for each."""

_FOR_USERS = ("cebench.problems.formulas", "cebench.problems.external_program")


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise or maximise f(x) within bounds, with every g(x) <= 0 and every h(x) = 0.

    >>> disc = Problem(
    ...     name="disc",
    ...     bounds=[(-2, 2), (-2, 2)],
    ...     objective=lambda x: x[0] + x[1],
    ...     inequalities=lambda x: [x[0] ** 2 + x[1] ** 2 - 1],
    ... )

    Attributes:
        name: Names the problem in tables. A run's seed follows from it.
        bounds: (lower, upper) for each variable. Equal bounds fix the variable, and None or infinity is no bound.
        objective: f(x), for x of shape (n,). At each point it is called after the constraints, if at all.
        inequalities: The value of each g at x. It may also be a list of functions, or a dict of them by name.
        equalities: The same for h.
        functions: In place of the three above, one function that returns (f, g, h). It is called once a point.
        sense: "min" or "max".
        optimum: The best known f. It gives errors and success rates; no algorithm sees it.
        names: The variables' names, for `cebench show` and `cebench eval`. By default x1, x2 and so on.
        integers: The positions (from 0) of the variables that take whole numbers.
        values: For each position of a variable that takes listed values, those values. Words make it a named choice.
        linear_inequalities: For the position (from 0) of each g that is linear, the row (a1, ..., an, b) with
            g = a @ x + b. Genocop keeps such constraints at every point that it evaluates.
        linear_equalities: The same for h.
        start: A starting point, for the methods that take one.
        compile: Compile the functions with numba. They must then be free of side effects.
        source: Where the definition comes from.
        notes: What else a user should know of it, for `cebench show`.
        precision: A run succeeds at its first feasible point whose f is within this of the optimum.
        vectorized: The functions take x of shape (N, n), and return a value or a row of constraints for each point.
        files: The data files that it reads, from the folder of its Python file. A change to one makes its runs stale.
        choices: For each position of a named choice, its words. x holds a word's position, from 0.
        constraint_names: The name of each g, and then of each h. By default g1, g2 and so on, and h1.
        keep_calls: Write each call as it ends, so that a stopped run resumes.
        constraints: SciPy's dicts, LinearConstraint and NonlinearConstraint, with SciPy's signs. They join g and h.
        args: Further arguments of the objective, or of `functions`.
        on_failure: With "infeasible", an exception from a function makes the point infeasible, and the run goes on.
    """

    name: str
    bounds: Sequence[tuple[float, float]]
    objective: Callable[[Vector], float] | None = None
    inequalities: Callable[[Vector], Values] | None = None
    equalities: Callable[[Vector], Values] | None = None
    _: KW_ONLY
    functions: Callable[[Vector], tuple[float, Values, Values]] | None = None
    sense: Literal["min", "max"] = "min"
    optimum: float | None = None
    names: Sequence[str] = ()
    integers: Sequence[int] = ()
    values: Mapping[int, Sequence[float]] = field(default_factory=dict)
    linear_inequalities: Mapping[int, Sequence[float]] = field(default_factory=dict)
    linear_equalities: Mapping[int, Sequence[float]] = field(default_factory=dict)
    start: Sequence[float] | None = None
    compile: bool = False
    source: str = ""
    notes: str = ""
    precision: float = SUCCESS
    vectorized: bool = False
    files: Sequence[str | PathLike[str]] = ()
    choices: Mapping[int, Sequence[str]] = field(default_factory=dict)
    constraint_names: Sequence[str] = ()
    keep_calls: bool = False
    constraints: Any = ()
    args: Any = ()
    on_failure: Literal["stop", "infeasible"] = "stop"

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"a problem's first argument is its name, as text, not {self.name!r:.60}")
        if self.sense not in ("min", "max"):
            raise self.error(f"sense must be 'min' or 'max', not {self.sense!r}")
        if self.functions is None and self.objective is None:
            raise self.error("it needs an objective")
        if self.on_failure not in ("stop", "infeasible"):
            raise self.error(f"on_failure must be 'stop' or 'infeasible', not {self.on_failure!r:.60}")
        if self.compile and self.on_failure != "stop":
            raise self.error("on_failure cannot go with compile=True. Let the functions return NaN where they fail")
        self._convert_variables()
        self._convert_functions()
        if self.functions is not None and (self.objective or self.inequalities or self.equalities):
            raise self.error("give either functions=, or objective= with its constraints, but not both")
        for role in ("objective", "inequalities", "equalities", "functions"):
            if not (getattr(self, role) is None or callable(getattr(self, role))):
                raise self.error(f"{role} must be one function of x")
        if not (self.optimum is None or (isinstance(self.optimum, numbers.Real) and math.isfinite(self.optimum))):
            raise self.error(f"optimum is the best known f, a finite number, not {self.optimum!r:.60}")
        if not (isinstance(self.precision, numbers.Real) and 0 <= self.precision < math.inf):
            raise self.error(f"precision must be a number from 0 on, not {self.precision!r:.60}")
        if self.vectorized and self.compile:
            raise self.error("give either vectorized=True or compile=True. Compiled functions take one point at a time")
        if not isinstance(self.files, list | tuple) or not all(isinstance(file, str | PathLike) for file in self.files):
            raise self.error(f'files must be a list of paths, such as ["data.csv"], not {self.files!r:.60}')
        self._check_variables()
        self._check_start()
        for role, kind in (("linear_inequalities", "inequalities"), ("linear_equalities", "equalities")):
            if not isinstance(rows := getattr(self, role), Mapping) or not all(map(_is_position, rows)):
                raise self.error(f"{role} must be a dict from a constraint's position (from 0) to its row")
            for position, row in rows.items():
                self._row(row, f"{role}[{position}]", self.n + 1)
            if self.functions is None and getattr(self, kind) is None:
                self._check_linear(0, kind)

    def _set(self, **fields: Any) -> None:
        for name, value in fields.items():
            object.__setattr__(self, name, value)
        vars(self).pop("_box", None)

    def _convert_variables(self) -> None:
        """Bring the other forms of bounds and values into the plain one. `replace` may do so a second time."""
        sizes = [len(each) for each in (self.names, self.start) if isinstance(each, Collection)]
        self._set(bounds=as_pairs(self.bounds, max(sizes, default=0)))
        if not isinstance(self.values, Mapping) or not isinstance(self.choices, Mapping):
            raise self.error("values must be a dict from a variable's position to its values: {0: [1, 2, 5]}")
        choices = {j: listed for j, listed in self.values.items() if is_words(listed)} | dict(self.choices)
        for j, words in choices.items():
            if not isinstance(words, list | tuple | np.ndarray) or not 0 < len(set(map(str, words))) == len(words):
                raise self.error(f"the choices of x[{j}] must be a list of distinct words, not {words!r:.60}")
        if choices:
            positions = {j: list(map(float, range(len(words)))) for j, words in choices.items()}
            pairs = enumerate(zip(self.lower.tolist(), self.upper.tolist(), strict=True))
            self._set(
                bounds=[(0.0, positions[j][-1]) if j in choices else pair for j, pair in pairs],
                values={**self.values, **positions},
                choices={j: list(map(str, words)) for j, words in choices.items()},
            )

    def _convert_functions(self) -> None:
        """Leave one function for each of f, g and h."""
        given = {role: getattr(self, role) for role in (*ROLES, "constraints")}
        listed = not all(given[role] is None or callable(given[role]) for role in ROLES)
        listed |= not (
            self.constraints is None or (isinstance(self.constraints, tuple | list) and not self.constraints)
        )
        arguments = self.args if isinstance(self.args, tuple) else (self.args,)
        if self.compile and (listed or arguments):
            raise self.error("with compile=True, give one function of x alone for each of f, g and h")
        if listed:
            try:
                fields = joined(given, len(self.lower), self.vectorized)
            except ValueError as error:
                raise self.error(str(error)) from None
            self._set(**fields, constraints=())
        role = "objective" if self.functions is None else "functions"
        if arguments and callable(getattr(self, role)):
            self._set(**{role: WithArguments(getattr(self, role), arguments)}, args=())
        names = self.constraint_names
        if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
            raise self.error(f"constraint_names must be a list of words, for each g and then each h, not {names!r:.60}")
        if self.functions is None and self.inequalities is None and self.equalities is None:
            self._check_names(0)

    def _check_names(self, count: int) -> None:
        if len(self.constraint_names) not in (0, count):
            raise self.error(f"it names {len(self.constraint_names)} constraints, but has {count}. Each needs one name")

    def _check_linear(self, count: int, kind: str) -> None:
        """A row only describes a constraint, so it would be dropped if the functions did not compute that."""
        for position in (position for position in getattr(self, f"linear_{kind}") if position >= count):
            raise self.error(
                f"linear_{kind}[{position}] says that a constraint is linear, but there are {count} {kind}. Return "
                f"the constraint from {'functions' if self.functions else kind}= too"
            )

    def _check_start(self) -> None:
        start = self.lower if self.start is None else self._row(self.start, "start", self.n)
        for j in np.flatnonzero((start < self.lower) | (start > self.upper))[:1]:
            bounds = f"({self.lower[j]:.15g}, {self.upper[j]:.15g})"
            self.warn(f"start has {self.variable(j)} = {start[j]:.15g}, outside its bounds {bounds}, so it is moved in")

    def _row(self, given: object, role: str, size: int | None = None) -> Vector:
        try:
            row = np.array(given, dtype=float)
        except (TypeError, ValueError):
            row = np.empty(0)
        if row.ndim != 1 or not len(row) or size not in (None, len(row)) or not np.isfinite(row).all():
            raise self.error(f"{role} must be a list of {size or 'one or more'} finite numbers, not {given!r:.60}")
        return row

    def _check_variables(self) -> None:
        box = self._box.T.tolist()
        if not isinstance(self.names, list | tuple) or len(self.names) not in (0, self.n):
            raise self.error(f"names must be a list of {self.n}, one for each variable")
        for role in ("integers", "values"):
            positions = getattr(self, role)
            if role == "integers" and _is_mask(positions, self.n):
                meant = np.flatnonzero(positions).tolist()
                raise self.error(f"integers takes positions from 0, and not a mask. Write integers={meant!r:.100}")
            if not isinstance(positions, Collection) or not all(_is_position(j) and j < self.n for j in positions):
                raise self.error(f"{role} takes positions of variables, from 0 to {self.n - 1}, not {positions!r:.60}")
        integers = set(self.integers)
        if self.n == 2 and not isinstance(self.integers, Set) and list(self.integers) == [1, 0]:
            self.warn("integers=[1, 0] makes both variables whole. If it is a mask, write integers=[0]")
        if self._looks_transposed():
            self.warn(f"bounds are read as the pairs {box}. {PAIRS}")
        for j, (low, high) in enumerate(box):
            listed = self._row(self.values[j], f"values[{j}]").tolist() if j in self.values else []
            if (moved := onto_bounds(listed, low, high)) != listed:
                self._set(values={**self.values, j: (listed := moved)})
            if fault := domain_fault(self.names[j] if self.names else f"x[{j}]", low, high, j in integers, listed):
                raise self.error(fault + f". {PAIRS}" * (self.n == 2 and low > high))

    def _looks_transposed(self) -> bool:
        """Whether two variables' bounds may well be meant as (lower, upper), as other libraries take them."""
        if self.n != 2 or not (self.lower <= self.upper).all() or not (self._box[:, 0] < self._box[:, 1]).all():
            return False
        arrays = isinstance(self.bounds, list | tuple) and isinstance(self.bounds[0], np.ndarray)
        lists_in_a_tuple = isinstance(self.bounds, tuple) and isinstance(self.bounds[0], list)
        return arrays or lists_in_a_tuple or bool((self.lower == self.upper).all())

    def warn(self, message: str) -> None:
        warn(f"problem '{self.name}': {message}")

    def error(self, message: str) -> InputError:
        """An error that names this problem."""
        error = InputError(f"problem '{self.name}': {message}")
        error.problem = self.name
        return error

    @cached_property
    def _box(self) -> Matrix:
        if isinstance(self.bounds, Collection) and self.n > MOST_VARIABLES:
            raise self.error(f"it has {self.n:,} variables; the limit is {MOST_VARIABLES:,}")
        try:
            box = box_of(self.bounds)
        except ValueError as error:
            raise self.error(str(error)) from None
        box.flags.writeable = False
        return box

    @property
    def lower(self) -> Vector:
        return self._box[0]

    @property
    def upper(self) -> Vector:
        return self._box[1]

    @property
    def n(self) -> int:
        return len(self.bounds)

    def unbounded(self) -> str:
        """Which variables lack a bound, in words; empty if none does."""
        names = [self.variable(j) for j in np.flatnonzero(np.isinf(self._box).any(axis=0)).tolist()]
        more = f" and {len(names) - 3:,} more" * (len(names) > 3)
        return f"{', '.join(names[:3])}{more} {'has' if len(names) == 1 else 'have'} an infinite bound" * bool(names)

    @property
    def built_in(self) -> bool:
        """Whether cebench itself defines it, and no user does."""
        module = str(getattr(self.functions or self.objective, "__module__", ""))
        return module.startswith(("cebench.problems.", "cebench.algorithms.")) and not module.startswith(_FOR_USERS)

    def variable(self, j: int) -> str:
        """The name of x[j]."""
        return str(self.names[j]) if self.names else f"x{j + 1}"

    def constraint(self, k: int, inequalities: int | None = None) -> str:
        """The name of constraint k, from 0 through the g and on through the h.

        Where `counts` is None and there are both kinds, only a run shows how many g there are, so give that number.
        """
        if k < len(self.constraint_names) and self.constraint_names[k]:
            return self.constraint_names[k]
        if inequalities is None:
            inequalities = self.counts[0] if self.counts else k + 1 if self.functions or self.inequalities else 0
        return f"g{k + 1}" if k < inequalities else f"h{k - inequalities + 1}"

    def shown(self, j: int, value: float) -> str | int | float:
        """A value of x[j] as its user thinks of it: a choice's word, a whole number, or else the number."""
        value = float(value)
        if j in self.choices and value in range(len(self.choices[j])):
            return self.choices[j][int(value)]
        whole = j in self.integers or (j in self.values and all(each % 1 == 0 for each in self.values[j]))
        return int(value) if whole and value.is_integer() else value

    @property
    def sign(self) -> float:
        """f times this is to be minimised."""
        return -1.0 if self.sense == "max" else 1.0

    @cached_property
    def counts(self) -> tuple[int, int] | None:
        """How many g and h there are; None where only an evaluation, which has to be counted, can tell."""
        if self.functions is None and self.inequalities is None and self.equalities is None:
            return 0, 0
        if declared := getattr(self.functions, "counts", None):  # formulas and programs
            return declared
        return self._probed_counts() if self.compile else None

    def _probed_counts(self) -> tuple[int, int]:
        """Compiled functions have no side effects, so they can be asked, at any point where they are defined."""
        lower, upper = region(self.lower, self.upper, self.start)
        for share in (0.5, *np.random.default_rng(0).random((20, self.n))):
            try:
                with np.errstate(all="ignore"):
                    _, g, h = self.constraints_at(lower + share * (upper - lower))
                g, h = self.first_constraints(g, h)
                return len(g), len(h)
            except InputError:
                raise
            except (ArithmeticError, ValueError) as error:
                undefined = error
        raise undefined

    def argument(self, x: Vector) -> Vector:
        """What a function gets: a copy, since it may write to it, and for a vectorised one always a population."""
        return np.array(x, ndmin=2) if self.vectorized else x.copy()

    def constraints_at(self, x: Vector) -> tuple[Any, Any, Any]:
        """(f, g, h) as the functions return them. f is None unless it comes with the constraints."""
        if self.functions is None:
            return (
                None,
                () if self.inequalities is None else self.inequalities(self.argument(x)),
                () if self.equalities is None else self.equalities(self.argument(x)),
            )
        values = self.functions(self.argument(x))
        if not isinstance(values, tuple | list) or len(values) != 3:
            raise self.error(f"its functions must return (f, g, h), with [] for no g or no h, not {values!r:.60}")
        return values[0], () if values[1] is None else values[1], () if values[2] is None else values[2]

    def first_constraints(self, g: Any, h: Any) -> tuple[Vector, Vector]:
        """What the functions returned at their first point, as arrays. Raises InputError if the problem is wrong."""
        g, h = self.checked(g, "inequalities"), self.checked(h, "equalities")
        self._check_linear(len(g), "inequalities")
        self._check_linear(len(h), "equalities")
        self._check_names(len(g) + len(h))
        return g, h

    def checked(self, values: Any, role: str) -> Vector:
        """What its inequalities or equalities returned, as an array. Raises InputError unless they are numbers."""
        items = [np.asarray(item) for item in (values if isinstance(values, list | tuple) else [values])]
        for item in items:
            if item.size and item.dtype == bool:
                raise self.error(
                    f"its {role} returned a boolean. Return a number for each constraint: "
                    f"a - b for a {'==' if role == 'equalities' else '<='} b"
                )
            if item.size and item.dtype.kind not in "fiu":
                raise self.error(f"its {role} must return a list of real numbers, not {item.tolist()!r:.60}")
        return np.concatenate([np.empty(0), *(item.astype(float).ravel() for item in items)])


def _is_position(value: Any) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool) and int(value) >= 0


def _is_mask(given: Any, n: int) -> bool:
    """Whether it is a 0 or 1 for each variable, which cannot be a list of distinct positions."""
    if not isinstance(given, list | tuple | np.ndarray) or np.shape(np.array(given, object)) != (n,):
        return False
    flags = all(isinstance(item, numbers.Real | np.bool_) and item in (0, 1) for item in given)
    return flags and not (len(set(given)) == n and all(_is_position(item) and item < n for item in given))
