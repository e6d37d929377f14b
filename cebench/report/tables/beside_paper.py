"""Sets stored runs beside a published table, and gathers what the table's notes must say."""

from collections.abc import Iterable, Mapping

from cebench.analysis.published import PrintedValue, PublishedTable
from cebench.analysis.summary import Summary, summaries_of
from cebench.analysis.verdicts import PrintedRange, Verdict, is_optimum, judge
from cebench.report.tables.entries import NONE, computed, general_notes, shortfall
from cebench.report.tables.model import TableEntry
from cebench.store.records import Results
from cebench.support.wording import listed


def _departure_notes(departures: Mapping[str, Mapping[str, str]]) -> list[str]:
    """A sentence for each label, from the texts of its departures and their keys.

    A label that departs in all the keys of an earlier one names only what it has otherwise.
    """
    notes, earlier = [], dict[str, Mapping[str, str]]()
    for label, own in departures.items():
        covered = (name for name, theirs in earlier.items() if {*theirs.values()} <= {*own.values()})
        like = next((name for name in covered if earlier[name].keys() & own.keys()), None)
        further = [text for text in own if like is None or text not in earlier[like]]
        how = "" if like is None else f" as {like} does{', but with' * bool(further)}"
        notes.append(f"{label} departs from the paper{how}{': ' * bool(further)}{', '.join(further)}.")
        earlier[label] = own
    return notes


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
        entry.note = shortfall(summary)
        return self.judged(entry, summary, cited)

    def printed_range(self, cited: PrintedValue) -> PrintedRange:
        """Bounds on f in the runs behind a printed value."""
        info, figures = self.results.experiment.problems[cited.problem], self.table and self.table.of_same_runs(cited)
        return PrintedRange.of(figures or {}, info.sign, self.runs(cited.algorithm), info.optimum)

    def judged(self, entry: TableEntry, summary: Summary, cited: PrintedValue) -> TableEntry:
        """The entry, with the verdict on a printed value."""
        entry.verdict = judge(summary, cited, self.runs(cited.algorithm), self.printed_range(cited))
        entry.at_optimum = entry.verdict == Verdict.EQUAL and self.is_optimum(summary, cited)
        return entry

    def is_optimum(self, summary: Summary, cited: PrintedValue) -> bool:
        info = self.results.experiment.problems[cited.problem]
        exact = self.table.exact_optima.get(cited.problem) if self.table else None
        return is_optimum(summary, cited, [f for f in (info.optimum, exact) if f is not None], info.precision)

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

    def _smaller(self, shown: list[Summary]) -> list[str]:
        """A note if these runs are fewer than the paper's, or if a baseline has cut their budget."""
        assert self.table
        fewer, cut = dict[str, None](), False
        for cell in (summary.cell for summary in shown):
            if cell.runs < (runs := self.runs(cell.algorithm)):
                fewer[f"{self.name(cell.algorithm)} {cell.runs} (paper: {runs})"] = None
            cut |= cell.budget < self.table.settings(cell.algorithm, cell.problem).get("budget", 0)
        notes = [f"Fewer runs than the paper's: {', '.join(fewer)}."] * bool(fewer)
        if self.results.experiment.baseline and (fewer or cut):
            notes.append(
                "This baseline is smaller than the paper's experiment, so its verdicts do not test the paper. "
                f"`cebench run {self.results.experiment.name}` runs the config at its full size."
            )
        return notes

    def notes(self, labelled: Iterable[Summary] = ()) -> list[str]:
        """What a reader must know of the cells matched so far, and of those shown under their labels."""
        shown = [*self._matched.values(), *(labelled := list(labelled))]
        notes = general_notes(self.results, shown)
        if not self.table:
            return notes
        notes += self._smaller(shown)
        notes += [f"Not the paper's settings: {'; '.join(self._departures)}."] * bool(self._departures)
        departures: dict[str, dict[str, str]] = {}
        for cell in (summary.cell for summary in labelled):
            for key, text in self.table.departures(self.results, cell).items():
                departures.setdefault(cell.label, {})[text] = key
        notes += _departure_notes(departures)
        notes += ["No cell of this experiment has this table's settings, so nothing is recomputed."] * (not shown)
        return [*notes, *filter(None, [self.table.options.get("note")]), f"Printed figures: {self.table.source}."]
