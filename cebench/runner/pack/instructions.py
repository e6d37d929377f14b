"""What an archive tells its reader: the versions to install, and the commands that repeat the study."""

import shlex
from collections.abc import Sequence

from cebench.store.records import Experiment

_NO_LIBRARIES = ("cebench", "python", "platform")


def requirements(experiment: Experiment, wheel: str) -> str:
    """The versions that made the runs. Where runs were made with several, the latest."""
    versions = {name: version for environment in experiment.environments for name, version in environment.items()}
    pins = [f"{name}=={version}" for name, version in versions.items() if name not in _NO_LIBRARIES]
    return "\n".join([f"./{wheel}", *pins, ""])


def instructions(experiment: Experiment, results: str, needs: Sequence[str]) -> str:
    """`needs` are sentences on what the reader must provide."""
    made = (experiment.environments or [{}])[-1]
    config, results = shlex.quote(experiment.config_path or ""), shlex.quote(results)
    before = "".join(f"- {need}\n" for need in needs)
    return f"""\
# {experiment.name}

This is a study made with cebench. It holds the config, the files that the config names, the runs, and cebench itself.
The runs were made with Python {made.get("python", "3")} on {made.get("platform", "an unknown platform")}.

Install the same versions in a new virtual environment, and print the tables of the stored runs:

```sh
pip install -r requirements.txt
cebench table {results}
```

## Repeating it

**Repeating a study runs its author's code**, so read the config and the files that it names first.

{before}{chr(10) * bool(before)}This computes every run again, and compares each with the stored one:

```sh
cebench check {config} --baseline {results} --exact
```

On another kind of processor or system, the last digit of a sine or a logarithm may differ, and a run then takes another
path. Leave out `--exact` there, and the runs are compared as samples. To keep the new runs, use
`cebench run {config} --out results/repeat`.
"""
