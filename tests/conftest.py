import io
import json
import os
import signal
import textwrap
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from cebench.cli.main import execute
from cebench.config import plan
from cebench.report.tables.registry import table_request

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
os.environ["CEBENCH_OFFLINE"] = "1"
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell starts its background jobs deaf to Ctrl-C

ROOT = Path(__file__).parent.parent

SMALL = """
    runs: 4
    budget: 2000
    problems: [g06, g08]
    algorithms: [edea]
"""

SLOW_TO_COMPILE = {"alpha-simplex", "aschea", "atmes", "colshade", "edeag", "emag-es", "fsa"}
SLOW_TO_COMPILE |= {"hm", "isres", "nm-pso", "rde26", "smes", "sr"}


def pytest_collection_modifyitems(items):
    """The `>>>` examples of those methods are slow too, but cannot carry a mark."""
    for item in items:
        if isinstance(item, pytest.DoctestItem) and item.path.stem.replace("_", "-") in SLOW_TO_COMPILE:
            item.add_marker(pytest.mark.slow)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)


def command(*arguments):
    """Call the real command in this process. `run` and `check` use one job unless told otherwise."""
    words = [str(argument) for argument in arguments]
    if words[0] in ("run", "check") and "--jobs" not in words:
        words += ["--jobs", "1"]
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = execute(words)
    return Outcome(status, out.getvalue(), err.getvalue())


def make_plan(config, sets=(), checking=False):
    return plan.make_plan(config, table_request, sets, checking)


def computed(*options, config="study.yaml"):
    """How many runs `cebench run` computes."""
    outcome = command("run", config, *options)
    assert outcome.status == 0, outcome.err
    return int(outcome.err.split(" runs computed")[0].split()[-1])


def write(text, name="study.yaml"):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
    return path


def answers(folder="results/study"):
    """The exported runs without their timings, in an order that does not depend on the config's."""
    runs = command("export", folder, "--format", "json").json()
    return sorted(
        ({**run, "seconds": None} for run in runs), key=lambda run: (run["problem"], run["label"], run["run"])
    )


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    """A test does not see the data that its user has installed."""
    monkeypatch.setenv("CEBENCH_DATA", str(tmp_path / ".data"))
    with chdir(tmp_path):
        yield
