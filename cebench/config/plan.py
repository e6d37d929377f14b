"""Expands a config into cells and the distinct settings behind them. Every fault is found here, before any run."""

import itertools
import json
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from cebench.config.lookup import Finder, Loadable, lineage
from cebench.config.run_key import run_key
from cebench.config.schema import MOST_RUNS, AlgorithmEntry, Config, RunKeys, TableKeys
from cebench.config.setting import Setting
from cebench.config.tolerances import warn_of_tolerances
from cebench.config.validation import validated
from cebench.config.yaml_document import Document, Location
from cebench.core.algorithm import Algorithm
from cebench.core.problem import Problem
from cebench.core.single_run import evaluator_part
from cebench.problems.datasets import Needs
from cebench.problems.registry import UnknownProblem, expand_names
from cebench.store.imported import is_sheet
from cebench.store.imported_figures import figures_for
from cebench.store.records import AlgorithmInfo, Cell, Experiment, Naming, ProblemInfo, TableRequest
from cebench.support.errors import InputError, suggestion
from cebench.support.paths import find_config
from cebench.support.revisions import Part

MOST_CELLS = 100_000

Layer: TypeAlias = dict[str, tuple[Any, Location]]
"""Keys, each with its value and where that was given."""
CheckTable: TypeAlias = Callable[..., TableRequest]
"""Takes the keys of an item of `tables`, and raises InputError if there is no such table."""


@dataclass(frozen=True)
class Plan:
    """An experiment, and for each of its keys the setting and the parts of cebench that its runs depend on."""

    experiment: Experiment
    settings: dict[str, Setting]
    parts: dict[str, list[Part]]
    libraries: list[str]  # that its methods and users' files import
    data: dict[str, Needs]  # by problem, for those that read the organisers' data
    files: list[Path]  # the user's own, which its problems and algorithms are made of or read

    @property
    def needs_timing(self) -> bool:
        """Whether a table shows T1 and T2 of CEC 2006, which the runner then has to measure."""
        return any(table.timed for table in self.experiment.tables)


def make_plan(config: str | Path, table_request: CheckTable, sets: Sequence[str] = (), checking: bool = False) -> Plan:
    """Plan a config, given by path or bundled name. `checking` first applies the keys under its `check`."""
    document = Document(find_config(config))
    if checking and isinstance(keys := document.data.get("check"), dict):
        for key, value in keys.items():
            document.set(f"{key}={json.dumps(value, ensure_ascii=False)}")
    for assignment in sets:
        document.set(assignment)
    return plan_of(document, table_request)


def plan_of(document: Document, table_request: CheckTable) -> Plan:
    return Planner(document, table_request).plan()


def _layer(keys: dict[str, Any], location: Location) -> Layer:
    return {key: (value, (*location, key)) for key, value in keys.items()}


def _shown(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False).replace('"', "")


class Planner:
    def __init__(self, document: Document, table_request: CheckTable) -> None:
        self.document, self.table_request = document, table_request
        if "variables" in document.data and "problems" not in document.data:
            usage = f"problems: [{document.path.name}]"
            raise document.error((), f"this file defines a problem. To run it, write a config with `{usage}`.")
        self.finder = Finder(document.path.parent, document.sets)
        self.config = validated(Config, {"name": document.path.stem} | document.data, document.error)
        self.problems: dict[str, Loadable[Problem]] = {}
        self.given: dict[str, list[str]] = {}  # the names of the problems of each item, such as beam.py:problem
        self.algorithms: dict[str, Loadable[Algorithm]] = {}
        self.used: list[Loadable[Any]] = []
        self.cells: dict[tuple[str, str], Cell] = {}
        self.settings: dict[str, Setting] = {}
        self.parts: dict[str, list[Part]] = {}
        self.vetted: set[tuple[str, float, float]] = set()

    def plan(self) -> Plan:
        config, document = self.config, self.document
        for k, item in enumerate(config.problems):
            with chdir(Path.cwd()):  # a user's file may change it as it is imported
                loadables = self.finder.problems(item, document.at("problems", k))
            if isinstance(item, str):
                self.given[item] = [loadable.value.name for loadable in loadables]
            for loadable in loadables:
                if self.problems.setdefault(loadable.value.name, loadable).digest != loadable.digest:
                    raise document.error(("problems", k), f"two problems are named '{loadable.value.name}'")
        overrides = self.overrides(config.overrides, ("overrides",))
        for k, item in enumerate(config.algorithms):
            self.add_entry({"name": item} if isinstance(item, str) else item, ("algorithms", k), overrides)
        self.check_overrides(overrides)
        if not self.cells:
            raise document.error(("algorithms",), "no entry takes any of the config's problems")

        order = {name: position for position, name in enumerate(self.problems)}
        experiment = Experiment(
            name=config.name,
            config=document.text,
            config_path=str(document.path.resolve()),
            sets=document.sets,
            tables=[self.table(item, ("tables", k)) for k, item in enumerate(config.tables)],
            problems={name: _problem_info(loadable) for name, loadable in self.problems.items()},
            algorithms={name: AlgorithmInfo(**vars(loadable.value)) for name, loadable in self.algorithms.items()},
            digests={part.name: part.digest for parts in self.parts.values() for part in parts},
            cells=sorted(self.cells.values(), key=lambda cell: order[cell.problem]),
        )
        if (total := sum(experiment.runs_by_key().values())) > MOST_RUNS:
            raise document.error(("runs",), f"that makes {total:,} runs in all; the limit is {MOST_RUNS:,}")
        used = [*self.problems.values(), *self.used]
        libraries = sorted({library for loadable in used for library in loadable.libraries})
        data = {name: loadable.data for name, loadable in self.problems.items() if loadable.data}
        files = list(dict.fromkeys(file for loadable in used for file in loadable.files))
        return Plan(experiment, self.settings, self.parts, libraries, data, files)

    def selected(self, item: Any, location: Location) -> list[str]:
        """Those of the config's problems that a name, range or suite means."""
        if not isinstance(item, str):
            raise self.document.error(location, f"expected the name of one of the config's problems: {item!r}")
        if item in self.problems or item in self.given:
            return [item] if item in self.problems else self.given[item]
        try:
            names = expand_names(item)
        except InputError as error:
            message = f"unknown problem '{item}'. {suggestion(item, self.problems)}"
            vague = isinstance(error, UnknownProblem) and ".." not in item
            raise self.document.error(location, message if vague else str(error)) from None
        chosen = [name for name in names if name in self.problems]
        if not chosen and not any(given.startswith("problems") for given in self.document.sets):
            unused = self.document.error(location, f"{item} is not among the config's problems, so is not run")
            warnings.warn(str(unused), stacklevel=1)
        return chosen

    def overrides(self, given: dict[str, dict[str, Any]], location: Location) -> dict[str, Layer]:
        layers: dict[str, Layer] = {}
        for item, keys in given.items():
            for name in self.selected(item, (*location, item)):
                layers.setdefault(name, {}).update(_layer(keys, (*location, item)))
        return layers

    def check_overrides(self, overrides: dict[str, Layer]) -> None:
        """A top-level override goes to the entries that have its key, so at least one must."""
        known = dict(RunKeys.model_fields)
        for loadable in self.used:
            known |= loadable.value.parameters.model_fields
            if loadable.value.parameters.model_config["extra"] == "allow":  # a user's function with **keywords
                return
        for layer in overrides.values():
            for key, (_, location) in layer.items():
                if key not in known:
                    raise self.document.error(location, f"unknown key '{key}'. {suggestion(key, known)}")

    def add_entry(self, item: Any, location: Location, overrides: dict[str, Layer]) -> None:
        document = self.document
        entry = validated(AlgorithmEntry, item, document.at(*location))
        with chdir(Path.cwd()):
            loadable, defining = self.finder.entry(item | {"name": entry.name}, document.at(*location))
        algorithm = loadable.value
        if (earlier := self.algorithms.setdefault(algorithm.name, loadable)).built_in:
            loadable = earlier  # which is pickled already
        self.used.append(loadable)
        own_overrides = self.overrides(entry.overrides, (*location, "overrides"))
        names = list(self.problems)
        if entry.problems is not None:
            chosen = [self.selected(p, (*location, "problems", k)) for k, p in enumerate(entry.problems)]
            names = list(dict.fromkeys(itertools.chain(*chosen)))

        top = _layer({k: v for k, v in document.data.items() if k in RunKeys.model_fields}, ())
        own = _layer({k: v for k, v in item.items() if k not in {*AlgorithmEntry.model_fields, *defining}}, location)
        takes = RunKeys.model_fields | algorithm.parameters.model_fields
        takes_any = algorithm.parameters.model_config["extra"] == "allow"
        for name in names:
            try:
                algorithm.check(self.problems[name].value)
            except InputError as error:
                raise document.error(location, str(error)) from None
        for swept in self.sweep(own, len(names)):
            label = " ".join([entry.label or algorithm.name, *(f"{k}={_shown(v[0])}" for k, v in swept.items())])
            for name in names:
                general = {k: v for k, v in overrides.get(name, {}).items() if k in takes or takes_any}
                special = general | own_overrides.get(name, {})
                for key in special.keys() & swept.keys():
                    raise document.error(special[key][1], f"'{key}' is swept, so an override cannot fix it")
                if (name, label) in self.cells:
                    raise document.error(location, f"'{label}' stands twice on {name}. Give each its own label.")
                layer = top | own | swept | special
                self.cells[name, label] = self.cell(name, label, loadable, layer, list(swept), location)

    def sweep(self, keys: Layer, problems: int) -> Iterator[Layer]:
        """Every combination of the keys whose value is a list."""
        axes = []
        for key, (values, location) in keys.items():
            if isinstance(values, list) and key != "checkpoints":
                if not values:
                    raise self.document.error(location, "a sweep needs at least one value")
                axes.append([(key, (value, (*location, k))) for k, value in enumerate(values)])
                if len(self.cells) + problems * math.prod(map(len, axes)) > MOST_CELLS:
                    raise self.document.error(location, f"the sweeps make more than {MOST_CELLS:,} cells")
        return map(dict, itertools.product(*axes))

    def cell(
        self, name: str, label: str, loadable: Loadable[Algorithm], layer: Layer, swept: list[str], entry: Location
    ) -> Cell:
        def error(at: Location, message: str) -> InputError:
            given = at and at[0] in layer
            return self.document.error((*layer[str(at[0])][1], *at[1:]) if given else (*entry, *at), message)

        problem, algorithm = self.problems[name], loadable.value
        shared = {key: value for key, (value, _) in layer.items() if key in RunKeys.model_fields}
        keys = validated(RunKeys, shared, error)
        conditions = keys.conditions(problem.value.n)
        tolerances = name, keys.equality_tolerance, keys.inequality_tolerance
        if tolerances not in self.vetted and (problem.part is None or problem.part.name == "formulas"):
            self.vetted.add(tolerances)
            warn_of_tolerances(problem.value, conditions)
        given = {key: value for key, (value, _) in layer.items() if key not in shared}
        parameters = validated(
            algorithm.parameters, given, error, [*AlgorithmEntry.model_fields, *RunKeys.model_fields]
        )
        resolved = parameters.resolve(problem.value.n, conditions)
        seed, digests = self.config.seed, [problem.digest, loadable.digest, evaluator_part().digest]
        digests += [problem.data.digest] if problem.data else []
        key = run_key(problem.value, algorithm, parameters, conditions, seed, digests)
        self.parts[key] = [part for part in (problem.part, loadable.part, evaluator_part()) if part]
        limits = [keys.time_limit, self.settings[key].time_limit if key in self.settings else 0.0]
        self.settings[key] = Setting(
            key=key,
            load_problem=problem.pickled,
            load_algorithm=loadable.pickled,
            params=given,
            conditions=conditions,
            problem=name,
            seed=seed,
            time_limit=None if None in limits else max(filter(None, limits)),
            built_in=problem.built_in and loadable.built_in,
            cost=conditions.budget * (problem.value.n + sum(problem.value.counts or ())),
            is_design=problem.is_users,
            lineage=lineage(problem, algorithm.name, given, seed),
        )
        return Cell(
            problem=name,
            label=label,
            algorithm=algorithm.name,
            params=resolved.model_dump(mode="json"),
            swept=swept,
            runs=keys.runs,
            seed=seed,
            budget=conditions.budget,
            equality_tolerance=keys.equality_tolerance,
            inequality_tolerance=keys.inequality_tolerance,
            stop_at_success=keys.stop_at_success,
            key=key,
        )

    def table(self, item: Any, location: Location) -> TableRequest:
        document = self.document
        keys = validated(TableKeys, {"layout": item} if isinstance(item, str) else item, document.at(*location))
        printed = None
        try:
            if keys.published and is_sheet(keys.published):
                problems = {name: _problem_info(loadable) for name, loadable in self.problems.items()}
                printed = figures_for(document.path.parent / Path(keys.published).expanduser(), problems)
            request = self.table_request(**keys.model_dump(), printed=printed)
        except InputError as error:
            raise document.error(location, str(error)) from None
        labels = dict.fromkeys(label for _, label in self.cells)
        labels |= {name: None for row in printed or () for name in (row.algorithm, f"{row.algorithm} (printed)")}
        for key, names in (("labels", keys.labels or ()), ("against", filter(None, [keys.against]))):
            for label in names:
                if label not in labels:
                    raise document.error((*location, key), f"no label '{label}'. {suggestion(label, labels)}")
        return request


def _problem_info(loadable: Loadable[Problem]) -> ProblemInfo:
    problem = loadable.value
    inequalities, equalities = problem.counts or (None, None)
    return ProblemInfo(
        sense=problem.sense,
        optimum=problem.optimum,
        lower=problem.lower.tolist(),
        upper=problem.upper.tolist(),
        inequalities=inequalities,
        equalities=equalities,
        precision=problem.precision,
        code=loadable.digest,
        naming=naming_of(problem) if loadable.is_users else None,
    )


def naming_of(problem: Problem) -> Naming:
    return Naming(
        variables=[problem.variable(j) for j in range(problem.n)],
        whole=[j for j in sorted({*problem.integers, *problem.values}) if isinstance(problem.shown(j, 0), int)],
        choices={j: list(words) for j, words in problem.choices.items()},
        constraints=list(problem.constraint_names),
    )
