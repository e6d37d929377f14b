"""A table as layouts build it, before it takes a format."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from cebench.analysis.verdicts import Verdict

MARKS = {Verdict.EQUAL: "=", Verdict.CHANCE: "~", Verdict.BETTER: "+", Verdict.WORSE: "!"}


@dataclass
class TableEntry:
    """What stands at one row and column.

    Attributes:
        text: What a person reads.
        value: The computed number in full, for CSV and JSON. A printed figure has none: it stays as printed.
        note: A footnote.
        infeasible: In place of `value`, the f of an infeasible run.
        mark: The outcome of a test, shown where a verdict would be.
        at_optimum: Whether it equals a printed figure that is simply the optimum.
        printed: In place of `value`, a figure of a user's file, where the text may hold more than that.
        more: Further figures that the text holds, such as the deviation beside a mean, by name.
    """

    text: str = ""
    value: float | None = None
    bold: bool = False
    verdict: Verdict | None = None
    note: str = ""
    mark: str = ""
    infeasible: float | None = None
    at_optimum: bool = False
    printed: str = ""
    more: dict[str, float | str | None] = field(default_factory=dict)

    @property
    def symbol(self) -> str:
        return MARKS[self.verdict] if self.verdict else self.mark


def optimum_remark(entries: Sequence[TableEntry]) -> str:
    """A sentence that tallies the equal figures that cannot tell methods apart; empty if there are none."""
    trivial = sum(entry.at_optimum for entry in entries)
    others = [entry.verdict for entry in entries if entry.verdict and not entry.at_optimum]
    if not trivial:
        return ""
    rest = f" Equal among the rest: {others.count(Verdict.EQUAL):,} of {len(others):,}." if others else ""
    return f"{trivial:,} equal {'figure is' if trivial == 1 else 'figures are'} simply the optimum.{rest}"


@dataclass
class Column:
    """A heading, with an optional second line such as "printed". `numeric` columns are set flush right."""

    name: str
    second_line: str = ""
    numeric: bool = True

    @property
    def full_name(self) -> str:
        return f"{self.name} {self.second_line}".strip()


@dataclass
class Row:
    """`about` says in full what the row's key columns abbreviate; CSV and JSON have it in their place.

    A `total` row has a rule above it.
    """

    entries: list[TableEntry]
    about: dict[str, Any] = field(default_factory=dict)
    total: bool = False


@dataclass
class Table:
    """The first `keys` columns name the rows, and are repeated where a wide table is split.

    If it has to be split, the first `together` columns stay in one block where they can. A `finding` is a sentence
    for the head of the report, such as a place in a competition. The last `totals` rows sum up the others, in figures
    of another kind.
    """

    title: str
    columns: list[Column]
    rows: list[Row]
    notes: list[str] = field(default_factory=list)
    keys: int = 1
    together: int = 0
    finding: str = ""
    totals: int = 0

    def entries(self) -> list[TableEntry]:
        return [entry for row in self.rows for entry in row.entries]

    def tally(self) -> dict[Verdict, int]:
        """How many figures have each verdict; empty if none has one."""
        counts = Counter(entry.verdict for entry in self.entries() if entry.verdict)
        return {verdict: counts[verdict] for verdict in Verdict} if counts else {}

    def optimum_remark(self) -> str:
        return optimum_remark(self.entries())

    def footnotes(self) -> dict[str, str]:
        """Each distinct note of an entry, with its marker."""
        notes = dict.fromkeys(entry.note for entry in self.entries() if entry.note)
        markers = "*†‡" if len(notes) <= 3 else [f"[{number}]" for number in range(1, len(notes) + 1)]
        return dict(zip(notes, markers, strict=False))

    def closing_lines(self) -> list[str]:
        """The tally, the footnotes and the notes."""
        tally = ", ".join(f"{count} {verdict} ({MARKS[verdict]})" for verdict, count in self.tally().items())
        footnotes = [f"{marker} {note}" for note, marker in self.footnotes().items()]
        verdicts = [f"Verdicts: {tally}", *filter(None, [self.optimum_remark()])] if tally else []
        return verdicts + footnotes + self.notes

    def blocks(self, widths: list[int], most: int, gap: int) -> list[list[int]]:
        """The positions of the columns in the fewest, most even blocks that are no wider than `most`."""

        def split(limit: int) -> list[list[int]]:
            blocks = [list(range(self.keys))]
            for column in range(self.keys, len(widths)):
                wide = sum(widths[k] + gap for k in blocks[-1]) + widths[column] > limit
                if wide and len(blocks[-1]) > self.keys:
                    blocks.append(list(range(self.keys)))
                blocks[-1].append(column)
            return blocks

        best = split(most)
        kept = min(self.together, len(best[0]))
        while len(best) > 1 and most > 1 and len(narrower := split(most - 1)) == len(best) and len(narrower[0]) >= kept:
            best, most = narrower, most - 1
        return best
