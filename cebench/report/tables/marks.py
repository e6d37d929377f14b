"""What the tables of tests share: their options, p-values, totals of marks, and the notes that explain them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from cebench.analysis.corrections import described, p_name
from cebench.analysis.foreign import marked
from cebench.analysis.selection import find_label
from cebench.analysis.significance import ALPHA, Ranking, Test, least_p, rank_sums, reference
from cebench.analysis.summary import Summary, summaries_of
from cebench.report.tables.entries import NONE
from cebench.report.tables.model import TableEntry
from cebench.store.imported import source_of
from cebench.store.records import Results, TableRequest
from cebench.support.wording import counted, listed

Summaries: TypeAlias = Mapping[tuple[str, str], Summary]


def p_text(value: float, alpha: float) -> str:
    """A p-value, with enough digits to show on which side of α it lies.

    >>> p_text(0.0499, 0.05), p_text(0.0501, 0.05)
    ('0.0499', '0.050')
    """
    texts = (f"{value:.{3 + more}f}" if value >= 1e-3 else f"{value:.{1 + more}e}" for more in range(14))
    return next((text for text in texts if (float(text) < alpha) == (value < alpha)), repr(value))


def p_entry(value: float | None, alpha: float) -> TableEntry:
    return TableEntry(NONE) if value is None else TableEntry(p_text(value, alpha), value)


@dataclass(frozen=True)
class Marks:
    """Each label's tests against the reference, by problem and label."""

    summaries: Summaries
    against: str
    alpha: float
    correction: str
    tests: Mapping[tuple[str, str], Test]

    @classmethod
    def of(cls, results: Results, request: TableRequest) -> "Marks":
        summaries, alpha, correction = summaries_of(results), request.alpha or ALPHA, request.correction or "holm"
        against = find_label(results, request.against) if request.against else reference(summaries)
        return cls(summaries, against, alpha, correction, rank_sums(summaries, against, alpha, correction))

    def shown(self, label: str) -> str:
        """The label, marked if it is imported or printed."""
        return next(marked(label, source_of(one.cell)) for (_, name), one in self.summaries.items() if name == label)

    def mark(self, problem: str, label: str) -> str:
        return test.mark if (test := self.tests.get((problem, label))) else ""

    def total(self, label: str) -> TableEntry:
        counts = Counter(test.mark for (_, name), test in self.tests.items() if name == label)
        if not counts:
            return TableEntry("" if label == self.against else NONE)
        return TableEntry("/".join(str(counts[mark]) for mark in "+=-"))

    def method(self) -> str:
        """A sentence that names the tests."""
        if not self.tests:
            return "No problem has a test."
        welch = [test.a12 is None for test in self.tests.values()]
        kinds = ["rank-sum tests"] * (not all(welch)) + ["Welch's t-tests where a mean is printed"] * any(welch)
        family = f" over all {len(self.tests)}" * (self.correction != "none")
        return f"Two-sided {', or '.join(kinds)}, {described(self.correction)}{family}."

    def remarks(self) -> list[str]:
        """The key to the marks, and what they cannot show."""
        level = f"{p_name(self.correction)} < {self.alpha:g}"
        remarks = [f"+ better than {self.shown(self.against)}, - worse, = no significant difference ({level} counts)."]
        tests, summaries = self.tests, self.summaries
        sizes = {
            tuple(len(summaries[problem, name].ranked) for name in (label, self.against)) for problem, label in tests
        }
        unmarked = all(test.mark == "=" and test.a12 is not None for test in tests.values())
        factor = len(tests) if self.correction in ("holm", "bonferroni") else 1
        if tests and unmarked and factor * min(least_p(*pair) for pair in sizes) >= self.alpha:
            remarks.append(f"These are too few runs for {counted(len(tests), 'test')}: = is no sign of equality.")
        return (remarks if tests else []) + self._untested()

    def _untested(self) -> list[str]:
        labels = dict.fromkeys(
            self.shown(label)
            for (problem, label), ours in self.summaries.items()
            if label != self.against and (problem, label) not in self.tests
            if (theirs := self.summaries.get((problem, self.against))) and (ours.figures or theirs.figures)
        )
        return [
            f"Tests are missing for {listed(labels)}. Welch's t needs a printed mean with its deviation and its number "
            "of runs, and our runs must all be feasible."
        ] * bool(labels)


def signed_rank_note(against: str, by: str, correction: str) -> str:
    return (
        f"Wilcoxon's signed-rank test on the problems' {by}s, {described(correction)}. R+ sums the ranks of the "
        f"problems on which a label is better than {against}, and R- of those on which it is worse."
    )


def ranking_notes(ranking: Ranking, alpha: float, all_pairs: bool = True) -> list[str]:
    """How the labels were ranked, and what the tests across problems say; Nemenyi's only if `all_pairs`."""
    labels, problems = len(ranking.mean_ranks), len(ranking.block.problems)
    if labels < 2:
        return ["A rank needs two labels with runs on the same problem."]
    notes = [f"Ranked on {counted(problems, 'problem')} by {ranking.basis}; 1 is best.", ranking.block.note]
    if ranking.p is None:
        notes.append("A test across problems needs at least two.")
    elif ranking.statistic is None:
        notes.append(f"Sign test, with ties split evenly: p = {p_text(ranking.p, alpha)}.")
    else:
        notes.append(f"Friedman test: χ² = {ranking.statistic:.2f}, df = {labels - 1}, p = {p_text(ranking.p, alpha)}.")
        if ranking.p >= alpha:
            notes.append(f"So no difference of ranks is significant at α = {alpha:g}.")
        elif all_pairs:
            difference = ranking.critical_difference(alpha)
            notes.append(f"Mean ranks more than {difference:.2f} apart differ at α = {alpha:g} (Nemenyi).")
    return [" ".join(filter(None, notes))]
