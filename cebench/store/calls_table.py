"""The kept calls as flat records, one for each evaluation: what `cebench export --calls` prints."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from cebench.store.calls import Call, calls_files, read_calls
from cebench.store.records import Cell, Experiment, Naming, finite

_FIRST = ("problem", "label", "run", "evaluation")
_OUTCOME = ("f", "violation", "feasible")
_LAST = ("seconds", "failure")


def _evaluations(path: Path) -> Iterator[Call]:
    """The calls, with those of a problem's separate functions at one point joined."""
    joined, roles = None, set[str | None]()
    for call in read_calls(path):
        if joined and call.x == joined.x and call.of not in roles and "objective" not in roles and not joined.raised:
            joined.seconds += call.seconds
            for name in ("f", "g", "h", "failure", "raised"):
                if getattr(call, name) is not None:
                    setattr(joined, name, getattr(call, name))
        else:
            yield from [joined] if joined else []
            joined, roles = call, set()
        roles.add(call.of)
    yield from [joined] if joined else []


def _points(path: Path) -> Iterator[Call]:
    """The evaluations, with a vectorised problem's taken apart. Its first, of one point, shows each array's axes."""
    transposed: dict[tuple[str, int], bool] = {}
    for call in _evaluations(path):
        if not call.x or not isinstance(call.x[0], list):
            yield call
            continue
        count, rows = len(call.x), {}
        if call.raised and count > 1:  # its points were then tried one by one
            continue
        for kind in "gh":
            blocks = [np.empty((count, 0))]
            for k, item in enumerate(map(np.array, getattr(call, kind) or ())):
                turned = transposed.setdefault((kind, k), item.ndim == 2 and len(item) != count)
                blocks.append((item.T if turned else item).reshape(count, item.size // count))
            rows[kind] = np.hstack(blocks).tolist()
        values: Any = call.f or [None] * count
        for x, f, g, h in zip(call.x, values, rows["g"], rows["h"], strict=True):
            yield Call(x, None, f, g, h, call.seconds / count, None, call.failure, call.raised)  # type: ignore[arg-type]


def _outcome(call: Any, cell: Cell) -> tuple[float | None, float, bool | None]:
    """Whether the point is feasible is left open if its constraints hold but its f was not asked for."""
    g, h = call.g or [], [abs(value) for value in call.h or ()]
    violation = max([0.0, *g, *h]) if all(map(math.isfinite, g + h)) and not call.raised else math.inf
    holds = all(v <= cell.inequality_tolerance for v in g) and all(v <= cell.equality_tolerance for v in h)
    return call.f, violation, holds and violation < math.inf and (None if call.f is None else math.isfinite(call.f))


def _headings(names: list[str]) -> list[str]:
    """A name that another column has gets an underscore."""
    taken, headings = {*_FIRST, *_OUTCOME, *_LAST}, []
    for name in names:
        while name in taken:
            name += "_"
        taken.add(name)
        headings.append(name)
    return headings


class CallsTable:
    """A column for each variable and constraint, by name. It has unfinished runs' calls too, but no stale ones."""

    def __init__(self, folder: Path, experiment: Experiment) -> None:
        files = sorted(calls_files(folder).items())
        self._runs = [
            (cell, run, path)
            for cell in experiment.cells
            for (key, run), path in files
            if key == cell.key and run <= cell.runs
        ]
        self._namings = {name: info.naming or Naming(variables=[]) for name, info in experiment.problems.items()}
        self._columns: dict[str, list[str]] = {}  # by problem
        for cell, _, path in self._runs:
            if cell.problem not in self._columns and (first := next((c for c in _points(path) if not c.raised), None)):
                naming = self._namings[cell.problem]
                constraints = naming.of_constraints(len(first.g or ()), len(first.h or ()))
                self._columns[cell.problem] = _headings([*naming.variables, *constraints])
        for cell, _, _ in self._runs:
            self._columns.setdefault(cell.problem, _headings(self._namings[cell.problem].variables))

    def __bool__(self) -> bool:
        return bool(self._runs)

    @property
    def fields(self) -> list[str]:
        counts = {problem: len(self._namings[problem].variables) for problem in self._columns}
        variables = (name for problem, names in self._columns.items() for name in names[: counts[problem]])
        constraints = (name for problem, names in self._columns.items() for name in names[counts[problem] :])
        return list(dict.fromkeys([*_FIRST, *variables, *_OUTCOME, *constraints, *_LAST]))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for cell, run, path in self._runs:
            naming, columns = self._namings[cell.problem], self._columns[cell.problem]
            for number, call in enumerate(_points(path), 1):
                record: dict[str, Any] = dict(zip(_FIRST, (cell.problem, cell.label, run, number), strict=True))
                record |= zip(columns, [*naming.shown(call.x), *(call.g or ()), *(call.h or ())], strict=False)  # type: ignore[arg-type]
                record |= zip(_OUTCOME, _outcome(call, cell), strict=True)
                failure = f"{call.raised[1]}: {call.failure}" if call.raised else call.failure
                yield finite(record | {"seconds": round(call.seconds, 6), "failure": failure})
