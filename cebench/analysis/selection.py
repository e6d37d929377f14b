"""What is compared: several folders as one experiment, a choice among its cells, and whether the choice is fair."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from cebench.store.imported import source_of
from cebench.store.records import Cell, Experiment, ProblemInfo, Results
from cebench.support.errors import InputError, suggestion
from cebench.support.wording import listed

_CONDITIONS = {
    "budget": "Budgets",
    "equality_tolerance": "Equality tolerances",
    "inequality_tolerance": "Inequality tolerances",
}
_DEFINITION = {
    "sense": "sense",
    "lower": "bounds",
    "upper": "bounds",
    "optimum": "optimum",
    "inequalities": "constraints",
    "equalities": "constraints",
}


def labels_of(results: Results) -> list[str]:
    return list(dict.fromkeys(cell.label for cell in results.experiment.cells))


def problems_of(results: Results) -> list[str]:
    return list(dict.fromkeys(cell.problem for cell in results.experiment.cells))


def success_margin(results: Results, problems: Iterable[str]) -> str:
    """How near the optimum a success is on those problems, for a sentence: "1e-4", or "1e-8 to 1e-4"."""
    margins = sorted({results.experiment.problems[problem].precision for problem in problems})
    texts = [f"{margin:g}" if not 0 < margin < 1e-3 else format(Decimal(repr(margin)), "e") for margin in margins]
    return " to ".join(texts[:1] + texts[1:][-1:])


def keep(results: Results, cells: Iterable[Cell]) -> Results:
    """The same runs, with only these cells."""
    return Results(results.experiment.model_copy(update={"cells": list(cells)}), results.runs)


def require(kind: str, names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"these results have no {kind} '{name}'. {suggestion(name, known)}")


def find_label(results: Results, name: str) -> str:
    """The label, which may be given with the mark that tables show it with, as in "JADE (printed)"."""
    cells = results.experiment.cells
    known = {f"{cell.label} ({source_of(cell)})": cell.label for cell in cells if source_of(cell)}
    known |= {cell.label: cell.label for cell in cells}
    if name not in known:
        require("label", [name], labels_of(results))
    return known[name]


def _is_in_suite(problem: str, suite: str) -> bool:
    """Whether it is like cec2017-c05-d30 in cec2017 or cec2017-d30."""
    (family, *parts), (wanted, *narrowing) = problem.split("-"), suite.lower().split("-")
    return family == wanted and set(narrowing) <= set(parts)


def select(results: Results, problems: Sequence[str] = (), labels: Sequence[str] = ()) -> Results:
    """The cells of those problems and labels; none named means all. A problem may be g01..g05, or cec2017-d30."""
    known, chosen = problems_of(results), []
    for item in problems:
        if item not in known and (suite := [name for name in known if _is_in_suite(name, item)]):
            chosen += suite
            continue
        ends = [item] if item in known else item.split("..", 1)
        require("problem", ends, known)
        places = [known.index(end) for end in ends]
        chosen += known[min(places) : max(places) + 1]
    labels = [find_label(results, label) for label in labels]
    cells = [cell for cell in results.experiment.cells if cell.problem in (chosen or known)]
    cells = [cell for cell in cells if not labels or cell.label in labels]
    if not cells:
        raise InputError(f"{listed(labels)} did not run on {listed(problems)}" if labels else "there are no cells")
    return keep(results, cells)


def _differences(one: ProblemInfo, other: ProblemInfo) -> list[str]:
    """A count of constraints may be unknown, and a baseline keeps no digest of the code."""
    found = {
        word: None
        for name, word in _DEFINITION.items()
        if (pair := (getattr(one, name), getattr(other, name)))[0] != pair[1]
        and (name == "optimum" or None not in pair)
    }
    return list(found) or ["code"] * bool(one.code and other.code and one.code != other.code)


def _joined_labels(folders: Mapping[str, Results]) -> dict[tuple[str, str], str]:
    """For each folder and label, a label that tells it from the others."""
    cells = [(name, cell, source_of(cell)) for name, results in folders.items() for cell in results.experiment.cells]
    places = Counter((cell.problem, cell.label, source) for _, cell, source in cells)
    shared = {(label, source) for (_, label, source), count in places.items() if count > 1}
    first_source = {label: source for _, label, source in sorted(places, key=lambda place: place[2], reverse=True)}
    labels = {}
    for name, cell, source in cells:
        if (cell.label, source) in shared:
            labels[name, cell.label] = f"{name}/{cell.label}"
        else:
            labels[name, cell.label] = cell.label + f" ({source})" * (source != first_source[cell.label])
    return labels


def join(folders: Mapping[str, Results]) -> tuple[Results, list[str]]:
    """Named folders as one experiment, and a warning for each way in which their problems differ.

    A label that two folders have on one problem becomes FOLDER/LABEL in each. A problem keeps its first definition,
    unless its sense differs: then the two cannot be ordered alike, and the later one stays apart as FOLDER/PROBLEM.
    Files count as folders, but a label that they share with our runs becomes "LABEL (imported)" or "LABEL (printed)".
    A single folder among files lends the whole its name and its tables.
    """
    if len(folders) == 1:
        return next(iter(folders.values())), []
    own = [name for name, results in folders.items() if not all(map(source_of, results.experiment.cells))]
    empty: dict[str, Any] = {"problems": {}, "algorithms": {}, "cells": []}
    head = folders[own[0]].experiment if len(own) == 1 else Experiment(name=", ".join(folders), **empty)
    joined, labels = Results(head.model_copy(update=empty), {}), _joined_labels(folders)
    experiment, origins = joined.experiment, dict[str, str]()
    differing: dict[str, list[str]] = {}
    for name, results in folders.items():
        renamed = {}
        for problem, info in results.experiment.problems.items():
            first, origin = experiment.problems.setdefault(problem, info), origins.setdefault(problem, name)
            if found := _differences(first, info):
                effect = "they are kept apart" if "sense" in found else f"errors use the optimum in {origin}"
                differing.setdefault(f"between {origin} and {name} in {', '.join(found)}; {effect}", []).append(problem)
            renamed[problem] = f"{name}/{problem}" if "sense" in found else problem
            experiment.problems.setdefault(renamed[problem], info)
        theirs, ours = results.experiment.algorithms, experiment.algorithms
        experiment.algorithms = ours | theirs if name in own else theirs | ours
        joined.runs |= {f"{name}/{key}": runs for key, runs in results.runs.items()}
        for cell in results.experiment.cells:
            label = labels[name, cell.label]
            update = {"problem": renamed[cell.problem], "label": label, "key": f"{name}/{cell.key}"}
            experiment.cells.append(cell.model_copy(update=update))
    order = {problem: position for position, problem in enumerate(experiment.problems)}
    experiment.cells.sort(key=lambda cell: order[cell.problem])
    return joined, [f"The definition of {listed(names)} differs {how}." for how, names in differing.items()]


def unequal_conditions(results: Results) -> list[str]:
    """A warning for each budget or tolerance that differs between the labels on a problem."""
    by_problem: dict[str, list[Cell]] = {}
    for cell in results.experiment.cells:
        if cell.budget:  # a file need not give one
            by_problem.setdefault(cell.problem, []).append(cell)
    warnings = []
    for field, heading in _CONDITIONS.items():
        uneven = [name for name, cells in by_problem.items() if len({getattr(cell, field) for cell in cells}) > 1]
        if uneven:
            having: dict[str, list[str]] = {}
            for cell in by_problem[uneven[0]]:
                having.setdefault(f"{getattr(cell, field):,}", []).append(cell.label)
            example = "; ".join(f"{value} for {listed(labels, 2)}" for value, labels in having.items())
            where = f"on {uneven[0]}, " * (len(uneven) > 1)
            warnings.append(f"{heading} differ on {listed(uneven)}: {where}{example}.")
    if stopping := [cell for cell in results.experiment.cells if cell.stop_at_success]:
        names = listed(dict.fromkeys(cell.label for cell in stopping))
        margin = success_margin(results, (cell.problem for cell in stopping))
        warnings.append(f"Runs of {names} stop at success, so their errors below {margin} mean nothing.")
    return warnings


@dataclass(frozen=True)
class Block:
    """Labels that all have runs on the same problems, and a sentence on what is left out."""

    labels: list[str]
    problems: list[str]
    note: str


def common_block(pairs: Iterable[tuple[str, str]]) -> Block:
    """A large full rectangle among (problem, label) pairs, with two labels or more if there is one.

    The candidates are each label's own problems, and those that all labels share. The one with most cells is taken.
    """
    pairs = list(pairs)
    everything = list(dict.fromkeys(problem for problem, _ in pairs))
    ran: dict[str, set[str]] = {}
    for problem, label in pairs:
        ran.setdefault(label, set()).add(problem)
    candidates = [set(everything).intersection(*ran.values()), *ran.values()]
    blocks = [([label for label in ran if problems <= ran[label]], problems) for problems in candidates if problems]
    labels, problems = max(blocks, key=lambda b: (len(b[0]) > 1, len(b[0]) * len(b[1])), default=([], set()))
    left_out = [
        f"{listed(names)} ({reason})"
        for names, reason in (
            ([name for name in everything if name not in problems], "not run by every label"),
            ([name for name in ran if name not in labels], "not run on every problem"),
        )
        if names
    ]
    note = f"Left out: {'; '.join(left_out)}." if left_out else ""
    return Block(labels, [name for name in everything if name in problems], note)
