"""A simulator that logs its calls, and a way to run it that starts no worker."""

import os
from pathlib import Path

import pytest

from cebench.runner.backends import local
from cebench.runner.compute import compute
from tests.conftest import write

needs_shell = pytest.mark.skipif(os.name != "posix", reason="the simulator is a shell script")


def write_simulator(pause="", on_failure="infeasible"):
    """wing.yaml fails where k is 7, is undefined where it is 8, and runs the file `hook` if there is one."""
    script = f"""
        read x k
        echo "$x $k" >> calls.log
        [ -e hook ] && . ./hook
        {pause}
        if [ $k = 7 ]; then echo diverged >&2; exit 3; fi
        if [ $k = 8 ]; then echo nan -inf; else echo "$x $((2 - k))"; fi
    """
    write(script, "sim.sh")
    variables = "{x: [0, 1], k: {bounds: [0, 9], type: integer}}"
    write(f"variables: {variables}\ncommand: sh sim.sh\ninequalities: 1\non_failure: {on_failure}", "wing.yaml")
    return write("{runs: 1, budget: 30, problems: [wing.yaml], algorithms: [{name: edea, population: 10}]}")


def logged():
    """The calls that have been started."""
    path = Path("calls.log")
    return path.read_text().splitlines() if path.exists() else []


@pytest.fixture
def no_workers(monkeypatch):
    """A worker takes a second to start."""
    monkeypatch.setattr(
        local, "run_locally", lambda work, jobs: (line for setting, runs in work for line in compute(setting, runs))
    )
