"""The keys of a config, and their limits. docs/reference/config.md describes them."""

import math
import re
from fractions import Fraction
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator

from cebench.core.result import Conditions
from cebench.support.number_parsing import THOUSANDS_POINT, Real, Whole, comma_advice, parse_number, plain, to_whole

MOST_EVALUATIONS = 10**15
MOST_RUNS = 10**7
MOST_SAMPLES = 10_000


def _budget(value: Any) -> tuple[int, bool]:
    """(count, whether it is per variable) from 2e5, 20000*n or n*20000."""
    if isinstance(value, list):
        raise ValueError("a list is a sweep, which belongs in an entry of `algorithms`")
    text = plain(str(value)).strip()
    bare = re.sub(r"^n ?\* ?|(?<=[0-9)]) ?\*? ?n$", "", text, count=1, flags=re.IGNORECASE)
    count = to_whole(bare) if THOUSANDS_POINT.fullmatch(bare) else parse_number(bare)
    if count is None or not 1 <= count <= MOST_EVALUATIONS or count != int(count):
        expected = "expected a whole number from 1 to 1e15, such as 2e5 or 20000*n"
        raise ValueError(f"{expected}, not {value!r:.80}{comma_advice(bare)}")
    return int(count), bare != text


def _checkpoint(value: Any) -> int | Fraction:
    """A count from 5e3, or a share of the budget from 10%."""
    text = plain(str(value)).strip()
    if not text.endswith("%"):
        if (count := to_whole(value)) < 1:
            raise ValueError(f"expected a count of at least 1, or a share of the budget such as 10%, not {value!r}")
        return count
    percent = parse_number(text[:-1])
    if percent is None or not 0 < percent <= 100:
        raise ValueError(f"expected a share above 0% and up to 100%, not {value!r:.80}{comma_advice(text[:-1])}")
    return Fraction(str(percent)) / 100


def as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | dict | int | float) else value


def _folder_name(name: str) -> str:
    if not name.strip(". ") or re.search(r"[/\\\x00-\x1f]", name) or name == "baselines" or len(name) > 100:
        raise ValueError(f"{name!r} cannot name a folder under results/. Use a short name without slashes.")
    return name


Budget = Annotated[tuple[int, bool], BeforeValidator(_budget)]
Checkpoint = Annotated[int | Fraction, PlainValidator(_checkpoint)]
Items = Annotated[list[Any], BeforeValidator(as_list), Field(min_length=1)]


class RunKeys(BaseModel):
    """The keys that the top level, an entry and an override may all give."""

    model_config = ConfigDict(extra="forbid")

    runs: Whole = Field(30, ge=1, le=MOST_RUNS)
    budget: Budget = (200_000, False)
    equality_tolerance: Real = Field(1e-4, ge=0)
    inequality_tolerance: Real = Field(0.0, ge=0)
    checkpoints: Annotated[list[Checkpoint], BeforeValidator(as_list)] = []
    uscore_samples: Whole = Field(0, ge=0, le=MOST_SAMPLES)
    stop_at_success: bool = False
    time_limit: Real | None = Field(None, gt=0, le=1e9)

    def conditions(self, n: int) -> Conditions:
        """What these keys mean for a problem of n variables."""
        count, per_variable = self.budget
        budget = min(count * n, MOST_EVALUATIONS) if per_variable else count
        checkpoints = {at if isinstance(at, int) else math.ceil(at * budget) for at in self.checkpoints}
        return Conditions(
            budget,
            self.equality_tolerance,
            self.inequality_tolerance,
            tuple(sorted(checkpoints)),
            self.stop_at_success,
            self.uscore_samples,
        )


class SolveKeys(RunKeys):
    seed: Whole = 1


class AlgorithmEntry(BaseModel):
    """The keys of an item of `algorithms` that are neither RunKeys nor the algorithm's parameters."""

    name: str
    label: str | None = Field(None, min_length=1)
    problems: Items | None = None
    overrides: dict[str, dict[str, Any]] = {}


class TableKeys(BaseModel):
    model_config = ConfigDict(extra="forbid")

    layout: str | None = None
    published: str | None = None
    statistic: str | None = None
    labels: Annotated[list[str], BeforeValidator(as_list)] | None = None
    title: str | None = None
    against: str | None = None
    alpha: Real | None = None
    correction: str | None = None
    digits: Whole | None = None
    notation: str | None = None


class Config(SolveKeys):
    name: Annotated[str, AfterValidator(_folder_name)]
    description: str = ""
    problems: Items
    overrides: dict[str, dict[str, Any]] = {}
    algorithms: Items
    tables: Annotated[list[Any], BeforeValidator(as_list)] = []
    check: dict[str, Any] = {}
