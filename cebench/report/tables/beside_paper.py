"""Sets stored runs beside a published table, and gathers what the table's notes must say."""

from collections.abc import Iterable

from cebench.analysis.published import PrintedValue, PublishedTable
from cebench.analysis.summary import Summary, summaries_of
from cebench.analysis.verdicts import judge
from cebench.report.tables.entries import NONE, computed, general_notes, shortfall
from cebench.report.tables.model import TableEntry
from cebench.store.records import Results
from cebench.support.wording import listed


class BesidePaper:
    """The problems and methods of a table: those of the paper if there is one, else the experiment's.

    A layout asks either for the one cell that recomputes a printed value, or for every label of a method.
    """

    def __init__(self, results: Results, table: PublishedTable | None) -> None:
        self.results, self.table, self._all = results, table, summaries_of(results)
        items = [cited for cited in table.printed_values if cited.algorithm] if table else results.experiment.cells
        self.problems = [p for p in dict.fromkeys(item.problem for item in items) if p in results.experiment.problems]
        self.algorithms = list(dict.fromkeys(item.algorithm for item in items))
        self.summaries = [
            one
            for one in self._all.values()
            if one.cell.problem in self.problems and one.cell.algorithm in self.algorithms
        ]
        self._matched: dict[tuple[str, str], Summary] = {}
        self._departures: dict[str, None] = {}

    def name(self, algorithm: str) -> str:
        """What the paper calls a method."""
        return str(self.table.methods[algorithm]["name"]) if self.table else algorithm

    def runs(self, algorithm: str) -> int:
        """How many runs are behind a method's printed values."""
        return int(self.table.methods[algorithm]["runs"]) if self.table else 0

    def cited(self, problem: str, algorithm: str, statistic: str) -> PrintedValue | None:
        found = self.table.find(problem=problem, algorithm=algorithm, statistic=statistic) if self.table else []
        return found[0] if found else None

    def labels(self, algorithm: str) -> list[str]:
        return list(dict.fromkeys(one.cell.label for one in self.summaries if one.cell.algorithm == algorithm))

    def summary(self, problem: str, algorithm: str, label: str) -> Summary | None:
        summary = self._all.get((problem, label))
        return summary if summary and summary.cell.algorithm == algorithm and summary.ranked else None

    def matching(self, cited: PrintedValue | None) -> Summary | None:
        """The runs that recompute a printed value, if the experiment has them."""
        if not (cited and self.table and (live := self.table.live(self.results, cited))):
            return None
        cell, departures = live
        self._departures |= dict.fromkeys(f"{self.name(cited.algorithm)} with {one}" for one in departures)
        return self._matched.setdefault((cell.problem, cell.label), self._all[cell.problem, cell.label])

    def recomputed(self, cited: PrintedValue | None, like: str | None = None) -> TableEntry:
        """Our value with its verdict, in the printed one's digits unless `like` gives others."""
        if not cited or not (summary := self.matching(cited)):
            return TableEntry(NONE)
        entry = computed(summary, cited.statistic, cited.printed if like is None else like)
        entry.verdict, entry.note = judge(summary, cited, self.runs(cited.algorithm)), shortfall(summary)
        return entry

    def spending(self) -> list[str]:
        """A note on the budget of each method matched so far, and on what it spent if that is not the paper's."""
        assert self.table
        parts = []
        for algorithm in self.table.methods:
            budgets: dict[int, list[Summary]] = {}
            for summary in (one for one in self._matched.values() if one.cell.algorithm == algorithm and one.ranked):
                budgets.setdefault(summary.cell.budget, []).append(summary)
            texts: list[str] = []
            for budget, group in sorted(budgets.items(), key=lambda item: -len(item[1])):
                problems = dict.fromkeys(summary.cell.problem for summary in group)
                spent = round(sum(summary.get("evaluations") or 0 for summary in group) / len(group))
                papers = {self.table.settings(algorithm, problem).get("budget") for problem in problems}
                where = f"on {listed(problems)} " * bool(texts)
                texts.append(f"{where}{budget:,}" + f" ({spent:,} spent)" * (papers != {spent}))
            parts += [f"{self.name(algorithm)} {', '.join(texts)}"] * bool(texts)
        return [f"Budgets, and mean evaluations where not the paper's budget: {'; '.join(parts)}."] * bool(parts)

    def notes(self, labelled: Iterable[Summary] = ()) -> list[str]:
        """What a reader must know of the cells matched so far, and of those shown under their labels."""
        shown = [*self._matched.values(), *(labelled := list(labelled))]
        notes = general_notes(self.results, shown)
        if not self.table:
            return notes
        notes += [f"Not the paper's settings: {'; '.join(self._departures)}."] * bool(self._departures)
        departures: dict[str, dict[str, None]] = {}
        for cell in (summary.cell for summary in labelled):
            for departure in self.table.departures(self.results, cell).values():
                departures.setdefault(cell.label, {})[departure] = None
        notes += [f"{label} departs from the paper: {', '.join(keys)}." for label, keys in departures.items()]
        notes += ["No cell of this experiment has this table's settings, so nothing is recomputed."] * (not shown)
        return [*notes, *filter(None, [self.table.options.get("note")]), f"Printed figures: {self.table.source}."]
