"""The plan of `cebench solve`: one run on one problem."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from cebench.config.plan import CheckTable, Plan, Planner, naming_of
from cebench.config.yaml_document import Document, Location
from cebench.support.errors import InputError
from cebench.support.wording import listed


class _Options(Document):
    """A config that the command line stands for. An error names the option."""

    def __init__(self, data: dict[str, Any]) -> None:
        self.path, self.data, self.sets = Path("solve.yaml"), data, []
        self.text = yaml.safe_dump(data, sort_keys=False, allow_unicode=True)

    def error(self, location: Location, message: str) -> InputError:
        key = str(location[0]) if location else "problems"
        return InputError(message if key in ("problems", "algorithms") else f"--{key.replace('_', '-')}: {message}")


def single_plan(problem: str, algorithm: str, keys: dict[str, Any], table_request: CheckTable) -> Plan:
    """`keys` are those of a config's top level. The experiment is named after the problem, as in wing-solve."""
    given = {key: value for key, value in keys.items() if value is not None}
    planner = Planner(_Options({"problems": [problem], "algorithms": [algorithm], "runs": 1} | given), table_request)
    plan = planner.plan()
    if len(planner.problems) > 1:
        names = listed(planner.problems, 20)
        raise InputError(f"'{problem}' stands for {len(planner.problems)} problems, but one is needed: {names}")
    ((name, loadable),), experiment = planner.problems.items(), plan.experiment
    experiment.name = "-".join([*re.findall(r"\w+", name[:50]), "solve"])
    experiment.config_path = str(Path.cwd() / f"{experiment.name}.yaml")  # where the config would mean the same
    experiment.problems[name].naming = naming_of(loadable.value)
    return replace(plan, settings={key: replace(one, is_design=True) for key, one in plan.settings.items()})
