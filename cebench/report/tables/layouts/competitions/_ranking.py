"""The rankings of CEC 2010 and 2017: ranks on each problem, and the places that their sums give."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cebench.analysis.competitions.field import COMPUTED, Competitor, entrants, newcomers
from cebench.analysis.competitions.protocol import Case, Group, Protocol
from cebench.analysis.competitions.ranks import Criterion, rank_sums, ranks_on, shared_ranks
from cebench.analysis.published import published_tables
from cebench.report.tables.layouts.competitions._entries import caveat, count, official_totals, or_none, protocol_notes
from cebench.report.tables.layouts.competitions._statistics import no_entrants
from cebench.report.tables.model import Column, Row, Table, TableEntry
from cebench.store.records import Results
from cebench.support.wording import counted, listed

_TIES = "Figures tie within 1e-8, or within the rounding of an entrant's logs, and then share the better rank."


@dataclass(frozen=True)
class _Contest:
    """One ranking: its problems by size, and those who have all the figures that it needs."""

    title: str
    groups: dict[Group, list[Case]]
    field: list[Competitor]
    notes: list[str]

    @property
    def problems(self) -> list[str]:
        return [case.problem for cases in self.groups.values() for case in cases]


@dataclass(frozen=True)
class Ranking:
    """A protocol's ranking. `rule` says it in words, and `official` introduces the organisers' rank sums."""

    protocol: Protocol
    criteria: Sequence[Criterion]
    rule: str
    official: str

    def _contest(self, results: Results, groups: dict[Group, list[Case]]) -> _Contest:
        protocol, published = self.protocol, published_tables()[f"{self.protocol.name}-entrants"]
        cases = [case for some in groups.values() for case in some]
        problems, needs = [case.problem for case in cases], [name for c in self.criteria for name in c.needs]
        ours, theirs = newcomers(results, problems), entrants(published, problems)
        field = [one for one in ours + theirs if one.has(problems, needs)]
        notes = [self.rule, _TIES]
        for side, lacking in ((ours, "runs"), (theirs, "the figures that the rule needs")):
            if names := [one.name for one in side if not one.has(problems, needs)]:
                notes.append(f"Not ranked, for want of {lacking} on some of these problems: {listed(names)}.")
        notes += [] if theirs else [no_entrants(cases[0])]
        if cases[0].group.instance is None:
            notes.append(f"{self.official}: {official_totals(published, 'rank_sum')}.")
        group = cases[0].group if len(groups) == 1 else cases[0].group._replace(size=0)
        return _Contest(protocol.title(group), groups, field, notes + protocol_notes(protocol, results, problems))

    def _contests(self, results: Results) -> Iterator[_Contest]:
        """One over all sizes of an instance. Before it, one for each size at which more can be ranked."""
        groups = self.protocol.groups(results)
        for instance in dict.fromkeys(group.instance for group in groups):
            sizes = {group: cases for group, cases in groups.items() if group.instance == instance}
            whole = self._contest(results, sizes)
            if len(sizes) > 1:
                parts = (self._contest(results, {group: cases}) for group, cases in sizes.items())
                yield from (part for part in parts if len(part.field) > len(whole.field))
            yield whole

    def _places(self, results: Results, contest: _Contest) -> Table:
        field, problems = contest.field, contest.problems
        parts = {}
        if len(contest.groups) > 1:
            for group, cases in contest.groups.items():
                parts[f"D = {group.size}"] = rank_sums([case.problem for case in cases], field, self.criteria)
        elif len(self.criteria) > 1:
            parts = {criterion.name: rank_sums(problems, field, [criterion]) for criterion in self.criteria}
        parts["rank sum"] = rank_sums(problems, field, self.criteria)
        places = shared_ranks(parts["rank sum"])
        table = places_table(
            f"{contest.title}: ranking over {counted(len(problems), 'problem')}",
            field,
            places,
            {heading: [*map(count, sums)] for heading, sums in parts.items()},
        )
        table.notes = contest.notes
        table.finding = finding(contest.title, field, places)
        table.finding += caveat(self.protocol, results, problems, len(contest.groups)) * bool(table.finding)
        return table

    def places(self, results: Results) -> list[Table]:
        return or_none([self._places(results, contest) for contest in self._contests(results)], self.protocol)

    def ranks(self, results: Results) -> list[Table]:
        """The ranks on each problem, from which the sums follow."""
        tables = []
        for contest in self._contests(results):
            field, rows = contest.field, []
            for case in (case for cases in contest.groups.values() for case in cases):
                ranks = zip(*(ranks_on(case.problem, field, criterion) for criterion in self.criteria), strict=True)
                entries = [count(own[0]) if len(own) == 1 else TableEntry(", ".join(map(str, own))) for own in ranks]
                heading = case.heading + f", D = {case.group.size}" * (len(contest.groups) > 1)
                rows.append(Row([TableEntry(heading), *entries], {"problem": case.problem}))
            sums = rank_sums(contest.problems, field, self.criteria)
            rows.append(Row([TableEntry("sum"), *map(count, sums)], {"problem": "sum"}, total=True))
            columns = [Column("problem", numeric=False), *(Column(one.name, one.source) for one in field)]
            kinds = " " + " and ".join(criterion.name for criterion in self.criteria) if len(self.criteria) > 1 else ""
            tables.append(Table(f"{contest.title}: ranks{kinds}", columns, rows, contest.notes))
        return or_none(tables, self.protocol)


def places_table(
    title: str, field: Sequence[Competitor], places: Sequence[int], figures: dict[str, list[TableEntry]]
) -> Table:
    """A row for each competitor, best first. `figures` has the further columns, in the order of the field."""
    rows = []
    for k in sorted(range(len(field)), key=places.__getitem__):
        name, source = field[k].name, field[k].source
        entries = [TableEntry(name, bold=source == COMPUTED), TableEntry(source), count(places[k])]
        rows.append(Row(entries + [column[k] for column in figures.values()], {"algorithm": name, "source": source}))
    columns = [Column("algorithm", numeric=False), Column("figures", numeric=False), Column("place")]
    return Table(title, [*columns, *map(Column, figures)], rows, keys=2)


def finding(title: str, field: Sequence[Competitor], places: Sequence[int]) -> str:
    """The best label's place; empty unless the field has both labels and entrants."""
    ours = [(place, one.name) for one, place in zip(field, places, strict=True) if one.source == COMPUTED]
    if not 0 < len(ours) < len(field):
        return ""
    place, name = min(ours, key=lambda pair: pair[0])
    return f"{name} ranks {place} of {len(field)} on {title}, beside {counted(len(field) - len(ours), 'entrant')}"
