"""Sends the organisers' data along with the work, so that a worker needs neither the network nor a shared disk."""

import pickle
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from cebench.config.plan import Plan
from cebench.problems.registry import find_problem
from cebench.runner.backends.batches import Work


def with_data(plan: Plan, pending: Callable[[], Work]) -> Plan:
    """The plan, with its data in each setting that has runs to compute. Downloads what is not installed."""
    if not plan.data:
        return plan
    loads: dict[str, bytes] = {}
    settings = dict(plan.settings)
    for setting, _ in pending():
        if (name := setting.problem) in plan.data:
            if name not in loads:
                loads[name] = pickle.dumps(partial(find_problem, name, plan.data[name].tables()))
            settings[setting.key] = replace(setting, load_problem=loads[name])
    return replace(plan, settings=settings)
