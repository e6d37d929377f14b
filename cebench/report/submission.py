"""The files that an entrant hands in for CEC 2010, 2017 or 2020."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from cebench.analysis.cec2010.protocol import CEC2010
from cebench.analysis.cec2017.protocol import CEC2017, SAMPLES
from cebench.analysis.cec2017.uscores import trial_of
from cebench.analysis.cec2020.protocol import CEC2020
from cebench.analysis.competitions.checkpoints import result_at, stored_counts
from cebench.analysis.competitions.field import summaries_by_label
from cebench.analysis.competitions.protocol import Case, Protocol
from cebench.analysis.selection import keep
from cebench.analysis.summary import Summary
from cebench.report.tables.formats import latex
from cebench.report.tables.registry import build_tables, table_request
from cebench.store.records import Results
from cebench.support.errors import InputError
from cebench.support.wording import listed

_COMPLEXITY = {CEC2010: "cec-complexity", CEC2017: "cec-complexity", CEC2020: "cec2020-complexity"}


def _text(rows: Iterable[Iterable[float]]) -> str:
    """Numbers with all their digits, as MATLAB's load and numpy's loadtxt read them."""
    lines = (" ".join(repr(float(value)).removesuffix(".0") for value in row) for row in rows)
    return "".join(f"{line}\n" for line in lines).replace("nan", "NaN").replace("inf", "Inf")


def _stems(labels: Iterable[str]) -> dict[str, str]:
    """The start of each label's file names. No two are alike, even on a disk that ignores case."""
    stems: dict[str, str] = {}
    for label in labels:
        stem = plain = re.sub(r"[^\w.+=-]+", "-", label)[:50].strip(".-") or "label"
        number = 1
        while stem.casefold() in map(str.casefold, stems.values()):
            number += 1
            stem = f"{plain}-{number}"
        stems[label] = stem
    return stems


def _case_name(case: Case) -> str:
    size, instance = case.group.size, case.group.instance
    return case.heading + f"_D{size}" * bool(size) + f"_i{instance}" * (instance is not None)


class Submission:
    """One protocol's files, for every label. Raises InputError if the runs cannot fill them."""

    def __init__(self, protocol: Protocol, results: Results) -> None:
        self.protocol, self.results = protocol, results
        self.cases = {case.problem: case for cases in protocol.groups(results).values() for case in cases}
        self.labels = summaries_by_label(results, list(self.cases))
        for summary in (summary for own in self.labels.values() for summary in own):
            cell, place = summary.cell, f"{summary.cell.label} on {summary.cell.problem}"
            if lost := summary.failed + summary.missing:
                remedy = "Finish them with `cebench run`, or choose other labels with --label."
                raise InputError(f"of {cell.runs} runs of {place}, {lost} failed or are missing. {remedy}")
            if set(protocol.checkpoints(cell.budget)) - set(stored_counts(summary)):
                shares = ", ".join(f"{percent}%" for percent in protocol.percents)
                raise InputError(f"the runs of {place} lack checkpoints. Run them with checkpoints: [{shares}]")

    def warnings(self) -> Iterator[str]:
        """How the files differ from what the organisers ask for."""
        protocol, title = self.protocol, self.protocol.title()
        for label, summaries in self.labels.items():
            cases = [self.cases[summary.cell.problem] for summary in summaries]
            if departures := protocol.departures(summary.cell for summary in summaries):
                yield f"{label} did not run at the settings of {title}: {listed(departures)}."
            if len(cases) < protocol.problems * len({case.group for case in cases}):
                yield f"{label} did not run on all {protocol.problems} problems of {title}."
            if any(case.group.instance is not None for case in cases):
                yield f"{label} ran on generated instances, which are not the organisers' problems."
            lengths = (len(trial_of(run, s.cell).f) for s in summaries for run in s.ranked)
            if protocol is CEC2017 and set(lengths) != {SAMPLES}:
                yield f"The files for U-scores need uscore_samples: {SAMPLES}, which {label} did not run with."

    def _of_cell(self, summary: Summary) -> Iterator[tuple[str, str]]:
        """The end of each file's name, with its text. The runs stand in the order of their numbers."""
        cell, runs = summary.cell, self.results.of(summary.cell)
        points = [[result_at(run, at, summary) for run in runs] for at in self.protocol.checkpoints(cell.budget)]
        yield "_F.txt", _text([point.value if point else math.nan for point in row] for row in points)
        yield "_CV.txt", _text([point.v if point else math.nan for point in row] for row in points)
        if self.protocol is CEC2017 and all(run.samples for run in runs):
            trials = [trial_of(run, cell) for run in runs]
            pairs = [(np.where(trial.violation == 0, trial.f, math.nan), trial.violation) for trial in trials]
            yield ".txt", _text(np.vstack([trials[0].counts, *pairs]).T.tolist())

    def _tables(self, summaries: Sequence[Summary]) -> str:
        layouts = (f"{self.protocol.name}-results", _COMPLEXITY[self.protocol])
        alone = keep(self.results, (summary.cell for summary in summaries))
        return latex.render(build_tables(alone, [table_request(layout) for layout in layouts]))

    def files(self) -> Iterator[tuple[str, str]]:
        """Each file's name and text."""
        for label, stem in _stems(self.labels).items():
            for summary in self.labels[label]:
                name = f"{stem}_{_case_name(self.cases[summary.cell.problem])}"
                yield from ((name + end, text) for end, text in self._of_cell(summary))
            yield f"{stem}_tables.tex", self._tables(self.labels[label])


def submission_of(results: Results) -> Submission:
    """For the one protocol whose problems the results have."""
    protocols = [protocol for protocol in _COMPLEXITY if protocol.groups(results)]
    if not protocols:
        raise InputError("these results have no problem of CEC 2010, 2017 or 2020. Try: cebench run cec2017")
    if len(protocols) > 1:
        titles = " and ".join(protocol.title() for protocol in protocols)
        raise InputError(f"these results have problems of {titles}. Choose those of one with --problem.")
    return Submission(protocols[0], results)
