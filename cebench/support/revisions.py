"""Lets a stored run outlive a change of cebench's source that alters no result.

revisions.json has a line for each part of cebench that runs depend on, and `make revisions` renews it. While a part's
source is the one on its line, runs are keyed by the digest there. Any other source, such as a researcher's edit, is
keyed by its own digest.
"""

import json
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from cebench.support.paths import PACKAGE

TABLE = PACKAGE / "revisions.json"


@dataclass
class Revision:
    """A line of the table.

    Attributes:
        source: The digest of the part's source.
        digest: What stands for the part in a run's key.
        results: A digest of the part's results in some short trial runs.
        parameters: For a method, those that it had when its results last changed.
        changes: Each earlier `digest`, oldest first, with the reason why its results no longer hold.
    """

    source: str
    digest: str
    results: str
    parameters: list[str] | None = None
    changes: dict[str, str] = field(default_factory=dict)


@cache
def revisions() -> dict[str, Revision]:
    return {name: Revision(**line) for name, line in json.loads(TABLE.read_bytes())["parts"].items()}


class Part(NamedTuple):
    """A method, a built-in problem, the evaluator or the like, with the digest of its source."""

    name: str
    source: str

    @property
    def revision(self) -> Revision:
        known = revisions().get(self.name)
        return known if known and known.source == self.source else Revision(self.source, self.source, "")

    @property
    def digest(self) -> str:
        return self.revision.digest

    def change_since(self, old: str | None) -> str:
        """Why runs under an old digest no longer count; empty if they do. The first release stored no digests."""
        known = revisions().get(self.name, self.revision)
        old = old or [*known.changes, known.digest][0]
        if old == self.digest:
            return ""
        if old not in self.revision.changes:
            return f"the source of {self.name} is not the one that made them"
        reasons = list(known.changes.values())[list(known.changes).index(old) :]
        return f"{self.name} gives other results now ({'; '.join(reasons)})"
