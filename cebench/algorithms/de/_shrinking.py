"""What the methods with a shrinking population share."""

from typing import Any

from pydantic import model_validator

from cebench.core.algorithm import Parameters


class ShrinkingParameters(Parameters):
    """A subclass declares `population` and `final_population`."""

    @model_validator(mode="after")
    def _shrinks(self: Any) -> Any:
        if self.population is not None and self.population < self.final_population:
            raise ValueError(f"population is below final_population ({self.final_population})")
        return self
