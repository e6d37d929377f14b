"""Makes one function for g and one for h of constraints as users list them: functions, and SciPy's three forms."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from cebench.support.arrays import Vector
from cebench.support.errors import InputError

ROLES = ("inequalities", "equalities")
_SCIPYS = "SciPy's dicts, LinearConstraint and NonlinearConstraint"


@dataclass(frozen=True)
class WithArguments:
    """A function of x alone, from one that takes more."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]

    def __call__(self, x: Vector) -> Any:
        return self.function(x, *self.arguments)


class _Own(NamedTuple):
    """A function that returns some g, or some h."""

    function: Callable[[Vector], Any]
    role: str

    def gives(self, role: str) -> bool:
        return role == self.role

    def values(self, x: Vector) -> dict[str, list[Any]]:
        returned = self.function(x)
        return {self.role: list(returned) if isinstance(returned, list | tuple) else [returned]}


class _Between(NamedTuple):
    """lower <= function(x) <= upper. Equal limits give an h, and any other finite limit a g: the lower one first."""

    function: Callable[[Vector], Any]
    lower: Vector
    upper: Vector
    matrix: Any = None  # if the function is linear

    def gives(self, role: str) -> bool:
        equal = self.lower == self.upper
        return bool((equal if role == "equalities" else ~equal & np.isfinite([self.lower, self.upper])).any())

    def values(self, x: Vector) -> dict[str, list[Any]]:
        returned = self.function(x)
        c = np.ravel(returned)
        if c.size and c.dtype.kind not in "fiu":
            raise InputError(f"a constraint must return real numbers, such as a - b for a >= b, not {returned!r:.60}")
        if len(self.lower) not in (1, len(c)):
            raise InputError(f"a constraint returned {len(c)} values, but has limits for {len(self.lower)}")
        return self.split(c.tolist(), 1.0)

    def split(self, terms: Sequence[Any], one: Any) -> dict[str, list[Any]]:
        """The g and h of the function's values; or their rows, from the matrix's rows and the row of the number 1."""
        limits = zip(self.lower.tolist(), self.upper.tolist(), strict=True)
        g, h = [], []
        for c, (low, high) in zip(terms, list(limits) * (len(terms) // len(self.lower)), strict=True):
            if low == high:
                h.append(c - low * one)
            else:
                g += [low * one - c] if low > -np.inf else []
                g += [c - high * one] if high < np.inf else []
        return {"inequalities": g, "equalities": h}


@dataclass(eq=False)
class _Joined:
    """A part that gives both kinds is called once a point: the evaluator asks for g, and then for h at the same x."""

    parts: list[_Own | _Between]
    _last: tuple[bytes, dict[int, list[Any]]] = field(default_factory=lambda: (b"", {}))

    def __post_init__(self) -> None:
        self.giving = {role: [(k, part) for k, part in enumerate(self.parts) if part.gives(role)] for role in ROLES}

    def inequalities(self, x: Vector) -> list[Any]:
        found = {k: part.values(x.copy()) for k, part in self.giving["inequalities"]}
        self._last = x.tobytes(), {k: values.get("equalities", []) for k, values in found.items()}
        return [value for values in found.values() for value in values["inequalities"]]

    def equalities(self, x: Vector) -> list[Any]:
        at, known = self._last
        known = known if at == x.tobytes() else {}
        found = (
            known[k] if k in known else part.values(x.copy())["equalities"] for k, part in self.giving["equalities"]
        )
        return [value for values in found for value in values]

    def linear_rows(self, role: str) -> dict[int, Vector]:
        """Those before the first function, whose number of values is unknown until it is called."""
        rows: list[Vector] = []
        for _, part in self.giving[role]:
            if not isinstance(part, _Between) or part.matrix is None:
                break
            one = np.append(np.zeros(part.matrix.shape[1]), 1.0)
            rows += part.split(list(np.pad(part.matrix, [(0, 0), (0, 1)])), one)[role]
        return dict(enumerate(rows))


def _is_scipys(item: Any) -> bool:
    if isinstance(item, Mapping):
        return "fun" in item or isinstance(item.get("type"), str)
    return hasattr(item, "lb") and hasattr(item, "ub") and (hasattr(item, "A") or hasattr(item, "fun"))


def _from_scipy(item: Any, n: int) -> _Between:
    matrix = None
    if isinstance(item, Mapping):
        kind = str(item.get("type")).lower()
        if kind not in ("ineq", "eq") or not callable(item.get("fun")):
            raise ValueError(
                f"a constraint's dict needs a 'type', 'ineq' or 'eq', and a function 'fun', not {item!r:.80}"
            )
        function: Any = WithArguments(item["fun"], _as_arguments(item.get("args", ())))
        limits = 0.0, np.inf if kind == "ineq" else 0.0
    elif hasattr(item, "A"):
        matrix = np.array(item.A.toarray() if hasattr(item.A, "toarray") else item.A, float, ndmin=2)
        if matrix.shape[1] != n:
            raise ValueError(f"a LinearConstraint has {matrix.shape[1]} columns, but there are {n} variables")
        function, limits = matrix.dot, (item.lb, item.ub)
    else:
        function, limits = item.fun, (item.lb, item.ub)
    lower, upper = (np.array(ends, float).ravel() for ends in np.broadcast_arrays(*limits))
    if not len(lower) or not ((lower <= upper) & (lower < np.inf) & (upper > -np.inf)).all():
        raise ValueError(
            f"no value lies within a constraint's limits, lb={lower.tolist()!r:.60} and ub={upper.tolist()!r:.60}"
        )
    return _Between(function, lower, upper, matrix)


def _as_arguments(given: Any) -> tuple[Any, ...]:
    """SciPy takes anything but a sequence as the one further argument."""
    return tuple(given) if isinstance(given, tuple | list) else (given,)


def _items(given: Any, role: str) -> list[tuple[str, Any]]:
    """Each item of an argument, with its name if it has one."""
    if given is None or callable(given) or _is_scipys(given):
        return [] if given is None else [("", given)]
    if not isinstance(given, Mapping | list | tuple):
        raise ValueError(f"{role} must be {_SCIPYS if role == 'constraints' else 'a function of x, or a list of them'}")
    return list(given.items()) if isinstance(given, Mapping) else [("", item) for item in given]


def joined(given: Mapping[str, Any], n: int, vectorized: bool) -> dict[str, Any]:
    """A Problem's fields, from its inequalities, equalities and constraints as given. Raises ValueError."""
    parts: list[_Own | _Between] = []
    names: list[str] = []
    for role, argument in given.items():
        for name, item in _items(argument, role):
            if _is_scipys(item) and vectorized:
                raise ValueError(f"{_SCIPYS} take one point. With vectorized=True, give inequalities= and equalities=")
            if _is_scipys(item) and not name:
                parts.append(_from_scipy(item, n))
            elif callable(item) and role in ROLES:
                parts.append(_Own(item, role))
            elif name and (_is_scipys(item) or role not in ROLES):
                raise ValueError(f"to name {_SCIPYS}, list them and give constraint_names=")
            elif role in ROLES:
                raise ValueError(f"each of its {role} must be a function of x, not {item!r:.60}")
            else:
                raise ValueError(
                    f"constraints takes {_SCIPYS}, not {item!r:.60}. Give a function for g(x) <= 0 as inequalities=, "
                    "and one for h(x) = 0 as equalities="
                )
            names.append(name)
    if any(names) and not all(names):
        raise ValueError("name all of its constraints, or none: inequalities={'stress': g}, equalities={'volume': h}")
    whole = _Joined(parts)
    fields: dict[str, Any] = {role: getattr(whole, role) if whole.giving[role] else None for role in ROLES}
    fields |= {f"linear_{role}": rows for role in ROLES if (rows := whole.linear_rows(role))}
    return fields | ({"constraint_names": names} if any(names) else {})
