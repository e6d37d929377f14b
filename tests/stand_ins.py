"""Made-up data in place of the organisers', which tests never have."""

import numpy as np

from cebench.problems.datasets import checksum
from cebench.problems.registry import datasets, find_problem, needs_of


def on_stand_in_data(name):
    """The built-in problem of that name, with made-up tables if it reads any."""
    needs = needs_of(find_problem(name))
    return find_problem(name, needs and {file: needs.dataset.stand_in(file) for file in needs.files.values()})


def write_stand_in_files(suite, folder, monkeypatch):
    """Fill a folder with made-up files, which this process then takes for the organisers'. Gives their tables."""
    dataset = datasets()[suite]
    tables = {name: dataset.stand_in(name) for name in dataset.files}
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        np.savetxt(folder / name, table)
        monkeypatch.setitem(dataset.files, name, checksum(table))
    return tables
