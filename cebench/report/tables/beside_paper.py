"""Sets every label of an experiment beside a published table, where one method may have run under several."""

from collections.abc import Iterable

from cebench.analysis.published import Figure, PublishedTable
from cebench.analysis.summary import Summary, summaries_of, summarise
from cebench.analysis.verdicts import judge
from cebench.report.tables.entries import NONE, computed, general_notes, printed, shortfall
from cebench.report.tables.model import Entry
from cebench.store.records import Results
from cebench.support.wording import listed


class Labelled:
    """The problems, methods and labels of a table: those of the paper if there is one, else the experiment's."""

    def __init__(self, results: Results, table: PublishedTable | None) -> None:
        self.results, self.table = results, table
        source = [figure for figure in table.figures if figure.algorithm] if table else results.experiment.cells
        self.problems = [p for p in dict.fromkeys(item.problem for item in source) if p in results.experiment.problems]
        self.algorithms = list(dict.fromkeys(item.algorithm for item in source))
        self.summaries = {
            (problem, label): summary
            for (problem, label), summary in summaries_of(results).items()
            if problem in self.problems and summary.cell.algorithm in self.algorithms
        }

    def labels(self, algorithm: str) -> list[str]:
        cells = [summary.cell for summary in self.summaries.values()]
        return list(dict.fromkeys(cell.label for cell in cells if cell.algorithm == algorithm))

    def summary(self, problem: str, algorithm: str, label: str) -> Summary | None:
        summary = self.summaries.get((problem, label))
        return summary if summary and summary.cell.algorithm == algorithm and summary.ranked else None

    def figure(self, problem: str, algorithm: str, statistic: str) -> Figure | None:
        found = self.table.find(problem=problem, algorithm=algorithm, statistic=statistic) if self.table else []
        return found[0] if found else None

    def name(self, algorithm: str) -> str:
        """What the paper calls a method."""
        return str(self.table.methods[algorithm]["name"]) if self.table else algorithm

    def runs(self, algorithm: str) -> int:
        """How many runs are behind a method's printed figures."""
        assert self.table
        return int(self.table.methods[algorithm]["runs"])

    def notes(self, *own: str, of: Iterable[Summary] | None = None) -> list[str]:
        """What a reader must know of all the cells, or of those given, with the layout's own notes."""
        summaries = list(self.summaries.values() if of is None else of)
        notes = [*own, *general_notes(self.results, summaries)]
        if not self.table:
            return notes
        departures: dict[str, dict[str, None]] = {}
        for cell in (summary.cell for summary in summaries):
            ours = cell.params | {"budget": cell.budget}
            for key, value in self.table.settings(cell.algorithm, cell.problem).items():
                if ours.get(key, value) != value:
                    departures.setdefault(cell.label, {})[f"{key} = {ours[key]} (paper: {value})"] = None
        notes += [f"{label} departs from the paper: {', '.join(keys)}." for label, keys in departures.items()]
        if not summaries:
            notes.append("No cell of this experiment has this table's problems and methods, so nothing is recomputed.")
        if "note" in self.table.options:
            notes.append(self.table.options["note"])
        return [*notes, f"Printed figures: {self.table.source}."]


class Reproduction:
    """Sets stored runs beside one published table, and gathers what its notes must say."""

    def __init__(self, results: Results, table: PublishedTable) -> None:
        self.results, self.table = results, table
        self._summaries: dict[tuple[str, str], Summary] = {}
        self._departures: dict[str, None] = {}

    def problems(self) -> list[str]:
        """The table's problems that the experiment has too."""
        named = dict.fromkeys(figure.problem for figure in self.table.figures)
        return [problem for problem in named if problem in self.results.experiment.problems]

    def summary(self, figure: Figure) -> Summary | None:
        """The runs that recompute a figure, if the experiment has them."""
        live = self.table.live(self.results, figure)
        if live is None:
            return None
        cell, departures = live
        name = self.table.methods[figure.algorithm]["name"]
        self._departures |= dict.fromkeys(f"{name} with {departure}" for departure in departures)
        if (cell.problem, cell.label) not in self._summaries:
            self._summaries[cell.problem, cell.label] = summarise(self.results, cell)
        return self._summaries[cell.problem, cell.label]

    def recomputed(self, figure: Figure | None, like: str | None = None) -> Entry:
        """Our figure with its verdict, in the printed one's digits unless `like` gives others."""
        summary = figure and self.summary(figure)
        if not figure or not summary:
            return Entry(NONE)
        entry = computed(summary, figure.statistic, figure.printed if like is None else like)
        entry.verdict = judge(summary, figure, self.table.methods[figure.algorithm]["runs"])
        entry.note = shortfall(summary)
        return entry

    def optimal(self, problem: str) -> Entry:
        return printed(next(iter(self.table.find(problem=problem, statistic="optimal")), None))

    def spending(self) -> list[str]:
        """A note on the budget of each method recomputed so far, and on what it spent if that is not the paper's."""
        parts = []
        for algorithm, method in self.table.methods.items():
            ours = [one for one in self._summaries.values() if one.cell.algorithm == algorithm and one.ranked]
            if not ours:
                continue
            budgets: dict[int, list[Summary]] = {}
            for summary in ours:
                budgets.setdefault(summary.cell.budget, []).append(summary)
            texts: list[str] = []
            for budget, group in sorted(budgets.items(), key=lambda item: -len(item[1])):
                problems = dict.fromkeys(summary.cell.problem for summary in group)
                spent = round(sum(summary.get("evaluations") or 0 for summary in group) / len(group))
                papers = {self.table.settings(algorithm, problem).get("budget") for problem in problems}
                where = f"on {listed(problems)} " * bool(texts)
                texts.append(f"{where}{budget:,}" + f" ({spent:,} spent)" * (papers != {spent}))
            parts.append(f"{method['name']} {', '.join(texts)}")
        return [f"Budgets, and mean evaluations where not the paper's budget: {'; '.join(parts)}."] * bool(parts)

    def notes(self) -> list[str]:
        """Call this last."""
        notes = general_notes(self.results, list(self._summaries.values()))
        if self._departures:
            notes.append(f"Not the paper's settings: {'; '.join(self._departures)}.")
        if not self._summaries:
            notes.append("No cell of this experiment has this table's settings, so nothing is recomputed.")
        if "note" in self.table.options:
            notes.append(self.table.options["note"])
        return [*notes, f"Printed figures: {self.table.source}."]
