"""Stored runs on COCO's problems, as the files that its own logger writes and that cocopp reads."""

import re
from collections.abc import Iterator
from itertools import groupby

from cebench.store.records import Cell, Results, Run

_NAME = re.compile(r"coco-f(\d+)-d(\d+)-i(\d+)")
_COLUMNS = "f evaluations | g evaluations | best noise-free fitness - Fopt ({:.12e}) + sum g_i+"


def is_coco(cell: Cell) -> bool:
    return bool(_NAME.fullmatch(cell.problem))


def _numbers(cell: Cell) -> list[int]:
    """The function, the size and the instance."""
    return [int(number) for number in re.findall(r"\d+", cell.problem)]


def _trial(run: Run, optimum: float) -> str:
    """Each point costs one evaluation of f and one of g. The last line gives the length of the run."""
    steps = run.details["coco"]
    steps = steps + [[run.evaluations, steps[-1][1]]] * (steps[-1][0] != run.evaluations)
    lines = (f"{count} {count} {distance:+.9e} {optimum + distance:+.9e} 0\n" for count, distance in steps)
    return f"% {_COLUMNS.format(optimum)} | measured fitness | single-digit g-values\n{''.join(lines)}"


def _label_files(results: Results, name: str, cells: list[Cell]) -> Iterator[tuple[str, str]]:
    for function, of_function in groupby(sorted(cells, key=_numbers), lambda cell: _numbers(cell)[0]):
        index = []
        for size, of_size in groupby(of_function, lambda cell: _numbers(cell)[1]):
            runs = [(cell, run) for cell in of_size for run in results.of(cell) if run.details.get("coco")]
            if not runs:
                continue
            stem = f"data_f{function}/bbobexp_f{function}_DIM{size}"
            data = "".join(_trial(run, results.experiment.problems[cell.problem].optimum or 0.0) for cell, run in runs)
            yield from ((f"{name}/{stem}{suffix}", data) for suffix in (".dat", ".tdat"))
            ends = (f"{_numbers(cell)[2]}:{run.evaluations}|{run.details['coco'][-1][1]:.1e}" for cell, run in runs)
            index.append(
                f"suite = 'bbob-constrained', funcId = {function}, DIM = {size}, Precision = 1.000e-08, "
                f"algId = '{name}', logger = 'bbob-constrained', data_format = 'bbob-new2'\n"
                f"% written by cebench\n{stem}.dat, {', '.join(ends)}\n"
            )
        if index:
            yield f"{name}/bbobexp_f{function}.info", "".join(index)


def coco_files(results: Results) -> Iterator[tuple[str, str]]:
    """The path and the text of each file, in a folder for each label."""
    by_label: dict[str, list[Cell]] = {}
    for cell in filter(is_coco, results.experiment.cells):
        by_label.setdefault(cell.label, []).append(cell)
    taken: set[str] = set()
    for label, cells in by_label.items():
        name = re.sub(r"[^\w.+-]+", "_", label).strip("._") or "label"
        while name.lower() in taken:
            name += "_"
        taken.add(name.lower())
        yield from _label_files(results, name, cells)
