"""Whether a file gives f in its problem's own sense, or negated, as CEC 2006 does for a maximised problem."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from cebench.store.imported import Importer, Sense
from cebench.support.errors import InputError

_NEAR = 0.05
"""A value within this share of the optimum shows which sign is meant."""
_OFTEN_NEGATED = re.compile(r"g\d\d")


@dataclass(frozen=True)
class Sample:
    """A label's feasible values of f on a problem, each with its line, and the sense that the file states for them."""

    problem: str
    label: str
    values: list[tuple[float, int]]
    sense: Sense | None


def _landmark(importer: Importer, problem: str) -> tuple[float, str] | None:
    """A good f in the problem's own sense, and what it is."""
    info = importer.results.experiment.problems[problem]
    if info.optimum is not None:
        return info.optimum, "its optimum"
    runs = (run for results, cell in importer.cells_beside(problem) for run in results.of(cell))
    values = [run.f for run in runs if run.feasible and run.f is not None]
    return (max(values), "the best of the other runs") if values and info.sense == "max" else None


def _reading(importer: Importer, sample: Sample) -> str:
    """Whether the values are "own", "negated", "probably negated", "silent" on the matter, or "ambiguous"."""
    info, landmark = importer.results.experiment.problems[sample.problem], _landmark(importer, sample.problem)
    if sample.sense:
        return "silent" if sample.sense == info.sense else "negated"
    if not landmark or not (values := [value for value, _ in sample.values if value]):
        return "silent"
    good, maximised = landmark[0], info.sense == "max"
    if not good:
        return "ambiguous" if maximised and info.optimum == 0 and max(values) > info.precision else "silent"
    opposite = sum((value < 0) != (good < 0) for value in values)
    near, mirrored = (any(abs(side * value - good) <= _NEAR * abs(good) for value in values) for side in (1, -1))
    if not maximised:
        return (
            "ambiguous"
            if opposite == len(values) and all(abs(v + good) <= 0.01 * abs(good) for v in values)
            else "silent"
        )
    usual = _OFTEN_NEGATED.fullmatch(sample.problem)
    if not opposite or (near and not mirrored and not usual):
        return "own"
    if opposite < len(values):
        return "ambiguous"
    return "negated" if mirrored else "probably negated" if usual else "ambiguous"


def _ambiguous(importer: Importer, sample: Sample) -> InputError:
    good, what = _landmark(importer, sample.problem) or (0.0, "")
    value, line = min(sample.values, key=lambda item: item[0] * (good or -1))
    sense = importer.results.experiment.problems[sample.problem].sense
    return InputError(
        f"{importer.file}, line {line}: the sign of {value:.10g} is ambiguous. {sample.problem} is {sense}imised, and "
        f"{what} is {good:.10g}. Add a column 'sense', with {sense} where f has that sign convention and "
        f"{'min' if sense == 'max' else 'max'} where it is negated."
    )


def negated(importer: Importer, samples: Sequence[Sample]) -> set[tuple[str, str]]:
    """The problems and labels whose f has to be negated. Raises InputError where that cannot be told."""
    readings = [(sample, _reading(importer, sample)) for sample in samples]
    in_own_sense = {sample.label for sample, reading in readings if reading == "own"}
    for sample, reading in readings:
        if reading == "ambiguous" or (reading == "probably negated" and sample.label in in_own_sense):
            raise _ambiguous(importer, sample)
    turned = [sample for sample, reading in readings if reading.endswith("negated")]
    problems = importer.results.experiment.problems
    maximised = [sample for sample in samples if problems[sample.problem].sense == "max" and not sample.sense]
    negating = {sample.label for sample in maximised if sample in turned} - in_own_sense
    # An infeasible f may have either sign, so a label without a feasible run is read as on its other problems.
    turned += [sample for sample in maximised if not sample.values and sample.label in negating]
    return {(sample.problem, sample.label) for sample in turned}
