"""The keys of a config, and their limits. docs/reference/config.md describes them."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from cebench.core.result import Conditions
from cebench.support.number_parsing import THOUSANDS_POINT, Real, Whole, comma_advice, parse_number, plain, to_whole

MOST_EVALUATIONS = 10**15
MOST_RUNS = 10**7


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


def as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | dict | int | float) else value


def _folder_name(name: str) -> str:
    if not name.strip(". ") or re.search(r"[/\\\x00-\x1f]", name) or name == "baselines" or len(name) > 100:
        raise ValueError(f"{name!r} cannot name a folder under results/. Use a short name without slashes.")
    return name


Budget = Annotated[tuple[int, bool], BeforeValidator(_budget)]
Items = Annotated[list[Any], BeforeValidator(as_list), Field(min_length=1)]


class RunKeys(BaseModel):
    """The keys that the top level, an entry and an override may all give."""

    model_config = ConfigDict(extra="forbid")

    runs: Whole = Field(30, ge=1, le=MOST_RUNS)
    budget: Budget = (200_000, False)
    equality_tolerance: Real = Field(1e-4, ge=0)
    inequality_tolerance: Real = Field(0.0, ge=0)
    checkpoints: Annotated[list[Annotated[Whole, Field(ge=1)]], BeforeValidator(as_list)] = []
    stop_at_success: bool = False
    time_limit: Real | None = Field(None, gt=0, le=1e9)

    def conditions(self, n: int) -> Conditions:
        """What these keys mean for a problem of n variables."""
        count, per_variable = self.budget
        return Conditions(
            min(count * n, MOST_EVALUATIONS) if per_variable else count,
            self.equality_tolerance,
            self.inequality_tolerance,
            tuple(sorted(set(self.checkpoints))),
            self.stop_at_success,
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


class Config(SolveKeys):
    name: Annotated[str, AfterValidator(_folder_name)]
    description: str = ""
    problems: Items
    overrides: dict[str, dict[str, Any]] = {}
    algorithms: Items
    tables: Annotated[list[Any], BeforeValidator(as_list)] = []
    check: dict[str, Any] = {}
