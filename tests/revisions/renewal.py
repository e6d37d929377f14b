"""Brings each part's line of the table up to date with its source."""

import json
from dataclasses import asdict, replace
from functools import partial

from cebench.algorithms.registry import algorithm_names, find_algorithm
from cebench.config.user_code.algorithm import user_algorithm
from cebench.config.user_code.program import program_algorithm
from cebench.core.single_run import evaluator_part
from cebench.problems.external_program import programs_part
from cebench.problems.formulas.codegen import formulas_part
from cebench.problems.registry import families, problem_part, problems
from cebench.support.revisions import Revision
from cebench.support.source_digest import digest
from tests.revisions import trials


class UndeclaredChange(Exception):
    pass


def parts():
    """Every part, with its trial and, for a method, its parameters. A method's trial takes those to vary."""
    own = user_algorithm(lambda evaluate, rng: None, "own").part
    names = {}
    for name in [*problems(), *(name for family in families() for name in family.trials)]:
        names.setdefault(problem_part(problems()[name]), []).append(name)
    plain = {
        evaluator_part(): trials.evaluator,
        own: trials.own_algorithms,
        program_algorithm("own", ["own"], ".", None, "").part: trials.program_algorithms,
        formulas_part(): trials.formulas,
        programs_part(): trials.programs,
        **{part: partial(trials.problems, its_names) for part, its_names in names.items()},
    }
    found = {part: (trial, None) for part, trial in plain.items()}
    for algorithm in map(find_algorithm, algorithm_names()):
        found[algorithm.part] = partial(trials.method, algorithm), list(algorithm.parameters.model_fields)
    return found


def _results(trial, parameters):
    return digest(list(trial() if parameters is None else trial(parameters)))


def renewed(table, current, why="", declared=(), record=False):
    """The table for the `current` parts. Raises UndeclaredChange if results have changed and there is no `why`.

    The `declared` parts count as changed whatever their trials give. `record` takes the trials of unchanged source
    again, for another platform or other trials.
    """
    new, changed = {}, []
    for part, (trial, parameters) in current.items():
        old = table.get(part.name)
        if old is None:
            new[part.name] = Revision(part.source, part.source, _results(trial, parameters), parameters)
        elif old.source == part.source and part.name not in declared:
            new[part.name] = replace(old, results=_results(trial, old.parameters)) if record else old
        elif part.name not in declared and _results(trial, old.parameters) == old.results:
            new[part.name] = replace(old, source=part.source)
        else:
            changed.append(part.name)
            after, changes = digest(old.digest, part.source), old.changes | {old.digest: why}
            new[part.name] = Revision(part.source, after, _results(trial, parameters), parameters, changes)
    if changed and not why:
        raise UndeclaredChange(", ".join(changed))
    return new, changed


def text(table, platform):
    """A part a line, so that a diff shows which changed."""
    fields = {name: {k: v for k, v in asdict(line).items() if v not in (None, {})} for name, line in table.items()}
    lines = ",\n".join(f'  "{name}": {json.dumps(line, ensure_ascii=False)}' for name, line in fields.items())
    return f'{{\n "platform": {json.dumps(platform)},\n "parts": {{\n{lines}\n }}\n}}\n'
