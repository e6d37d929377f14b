"""cebench init"""

from pathlib import Path
from typing import Annotated

import typer

from cebench.cli.app import RUNNING, app
from cebench.cli.output import write_file
from cebench.support.errors import InputError

_TEMPLATE = """\
# `cebench list` names the problems and algorithms; `cebench show edea` gives an algorithm's parameters.
runs: 10                    # independent runs of each problem and setting
seed: 1
budget: 100000              # evaluations a run; also 1e5 or 20000*n
equality_tolerance: 1e-4    # an answer is feasible when every |h| is within this...
inequality_tolerance: 0     # ...and every g is at most this

problems: [g04..g06, g12]   # names, ranges, suites, and your own: tank.yaml, beam.py:problem
overrides:
  g12: {budget: 20000}

algorithms:
  - name: edea              # or your own: mine.py:search
    label: εDE              # a swept value is appended: "εDE F=0.5"
    F: [0.5, 0.7]           # a list is a sweep; several lists make a grid
    CR: 0.9

tables: [summary]           # `cebench list tables` names the others
"""


@app.command(rich_help_panel=RUNNING)
def init(file: Annotated[Path, typer.Argument(help="Where to write it.")] = Path("study.yaml")) -> None:
    """Write a commented config to start from."""
    if file.exists():
        raise InputError(f"{file} exists already. Give another name.")
    write_file(file, _TEMPLATE.encode())
    print(f"Wrote {file}. Run it with: cebench run {file}")
