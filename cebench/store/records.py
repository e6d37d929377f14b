"""What a results folder holds. docs/reference/results.md describes every field."""

import json
import math
from array import array
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, ValidationInfo, field_validator, model_serializer
from pydantic_core import PydanticSerializationError, to_json

from cebench.store.samples import packed
from cebench.support.number_parsing import UNSIGNED

FORMAT = 1


class Naming(BaseModel):
    """What it takes to show a point of a user's problem as the user wrote it."""

    variables: list[str]
    whole: list[int] = []  # the positions of the variables that take whole numbers
    choices: dict[int, list[str]] = {}
    constraints: list[str] = []  # of each g and then each h, as far as they have names

    def shown(self, x: list[float]) -> list[str | float]:
        """x with a choice as its word, and a whole number as an int."""
        values: list[Any] = list(x)
        for j in self.whole:
            values[j] = int(x[j])
        for j, words in self.choices.items():
            values[j] = words[int(x[j])]
        return values

    def of_constraints(self, inequalities: int, equalities: int) -> list[str]:
        """The name of each g, and then of each h."""
        plain = [*(f"g{j + 1}" for j in range(inequalities)), *(f"h{j + 1}" for j in range(equalities))]
        return [
            name or default
            for name, default in zip(self.constraints + plain[len(self.constraints) :], plain, strict=False)
        ]


class ProblemInfo(BaseModel):
    sense: Literal["min", "max"]
    optimum: float | None
    lower: list[float]
    upper: list[float]
    inequalities: int | None
    equalities: int | None
    precision: float = 1e-4  # of success
    code: str = ""  # a digest of its definition, under the name that format 1 gave it
    naming: Naming | None = None

    @field_validator("lower", "upper", mode="before")
    @classmethod
    def _null_is_no_bound(cls, ends: Any, info: ValidationInfo) -> Any:
        none = -math.inf if info.field_name == "lower" else math.inf
        return [none if end is None else end for end in ends] if isinstance(ends, list) else ends

    @property
    def sign(self) -> float:
        """f times this is to be minimised."""
        return -1.0 if self.sense == "max" else 1.0


class AlgorithmInfo(BaseModel):
    title: str
    reconstruction: bool = False
    version: str | None = None


class Cell(BaseModel):
    """A problem and a label. Cells with one key share their runs."""

    problem: str
    label: str
    algorithm: str
    params: dict[str, Any]
    swept: list[str] = []
    runs: int
    seed: int
    budget: int
    equality_tolerance: float
    inequality_tolerance: float
    stop_at_success: bool = False
    key: str


class PrintedRow(BaseModel):
    """A line of a user's file of printed figures. `figures` has each statistic with the file's digits and sign."""

    line: int
    problem: str
    algorithm: str
    figures: dict[str, Annotated[str, Field(pattern=rf"^-?{UNSIGNED}$")]]
    runs: int | None = None
    budget: int | None = None
    sense: Literal["min", "max"] | None = None


class TableRequest(BaseModel):
    """`published` is a paper's table, or a user's file, whose lines are then kept in `printed`."""

    layout: str
    published: str | None = None
    statistic: str | None = None
    labels: list[str] | None = None
    title: str | None = None
    timed: int = Field(default=0, exclude=True)  # the evaluations for which its T1 and T2 are to be measured
    against: str | None = None
    alpha: float | None = None
    correction: str | None = None
    digits: int | None = None
    notation: str | None = None
    printed: list[PrintedRow] | None = None

    @model_serializer(mode="wrap")
    def _without_unused_options(self, dump: Callable[["TableRequest"], dict[str, Any]]) -> dict[str, Any]:
        always = ("published", "statistic", "labels", "title")
        return {key: value for key, value in dump(self).items() if value is not None or key in always}


def timing_name(evaluations: int) -> str:
    """Where an experiment's measurements have T1 and T2 for so many evaluations."""
    return "complexity" if evaluations == 10_000 else f"complexity-{evaluations}"


class Experiment(BaseModel):
    """experiment.json: all about an experiment but its runs."""

    format: int = FORMAT
    name: str
    baseline: bool = False
    config: str = ""
    config_path: str | None = None
    sets: list[str] = []
    environments: list[dict[str, str]] = []
    digests: dict[str, str] = {}
    shards: list[tuple[int, int]] = []
    measurements: dict[str, Any] = {}
    tables: list[TableRequest] = []
    problems: dict[str, ProblemInfo]
    algorithms: dict[str, AlgorithmInfo]
    cells: list[Cell]

    def runs_by_key(self) -> dict[str, int]:
        """How many runs each distinct setting needs."""
        needed: dict[str, int] = {}
        for cell in self.cells:
            needed[cell.key] = max(cell.runs, needed.get(cell.key, 0))
        return needed


@dataclass(slots=True)
class Run:
    """A line of runs.jsonl. A number that is not finite is None."""

    key: str
    run: int
    status: Literal["ok", "failed"]
    seed: int | None = None
    f: float | None = None
    violation: float | None = None
    feasible: bool = False
    evaluations: int | None = None
    objective_evaluations: int | None = None
    constraint_evaluations: int | None = None
    evaluations_to_best: int | None = None
    objective_evaluations_to_best: int | None = None
    evaluations_to_success: int | None = None
    seconds: float | None = None
    x: list[float] | None = None
    g: list[float | None] | None = None
    h: list[float | None] | None = None
    active: list[int] = field(default_factory=list)
    x_digest: str | None = None
    error: str | None = None
    details: dict[str, Any] = field(default_factory=dict)
    checkpoints: list[dict[str, Any]] = field(default_factory=list)
    trace: list[tuple[int, float | None, float | None]] = field(default_factory=list)
    samples: str | None = None
    gh_at_checkpoint: bool | None = None  # in a line only: g and h are those of the last checkpoint, and are left out

    def __post_init__(self) -> None:
        if not isinstance(self.samples, str | None):  # a Result's array
            self.samples = packed(self.samples)
        if self.gh_at_checkpoint and self.checkpoints:
            self.g, self.h, self.gh_at_checkpoint = self.checkpoints[-1].get("g"), self.checkpoints[-1].get("h"), None

    def line(self) -> str:
        """One line of strict JSON, without the fields that are empty. An empty g or h stays: it says there is none."""
        fields = {name: getattr(self, name) for name in self.__dataclass_fields__}
        if (self.g or self.h) and any([self.g, self.h] == [last["g"], last["h"]] for last in self.checkpoints[-1:]):
            fields |= {"g": None, "h": None, "gh_at_checkpoint": True}
        kept = {k: v for k, v in fields.items() if v not in (None, [], {}) or (v == [] and k in ("g", "h"))}
        try:
            return to_json(kept, inf_nan_mode="null").decode()  # which writes numbers far faster than `json`
        except PydanticSerializationError:  # text that is not valid Unicode, say
            return strict_json(kept, separators=(",", ":"))


@dataclass
class Results:
    """An experiment, and those of its runs that are stored and current: runs[key][number]."""

    experiment: Experiment
    runs: dict[str, dict[int, Run]]

    def of(self, cell: Cell) -> list[Run]:
        """A cell's stored runs in order, failed ones included."""
        stored = self.runs.get(cell.key, {})
        return [stored[number] for number in range(1, cell.runs + 1) if number in stored]

    def has_optimum(self, problem: str) -> bool:
        return self.experiment.problems[problem].optimum is not None

    def progress(self) -> tuple[int, int]:
        """How many distinct runs are stored, and how many there are to be."""
        return sum(map(len, self.runs.values())), sum(self.experiment.runs_by_key().values())


def finite(data: Any) -> Any:
    """JSON data with None for each number that is not finite."""
    if isinstance(data, float):
        return data if math.isfinite(data) else None
    if isinstance(data, dict):
        return {key: finite(value) for key, value in data.items()}
    return [finite(item) for item in data] if isinstance(data, list | tuple | array) else data


def strict_json(data: Any, **options: Any) -> str:
    """JSON without NaN or Infinity."""
    try:
        return json.dumps(data, allow_nan=False, ensure_ascii=False, **options)
    except (ValueError, TypeError):
        return json.dumps(finite(data), allow_nan=False, ensure_ascii=False, **options)
