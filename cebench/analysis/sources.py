"""Opens what RESULTS names: results folders, files of other tools' runs, and files of printed figures."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from cebench.analysis.selection import join, unequal_conditions
from cebench.store.imported import ForeignCell, is_sheet, open_sheet
from cebench.store.imported_figures import printed_results, printed_rows
from cebench.store.imported_runs import imported_results
from cebench.store.reading import read_results
from cebench.store.records import Results, TableRequest
from cebench.support.errors import InputError, warn
from cebench.support.paths import find_results, last_run
from cebench.support.wording import listed


def open_folder(name: str | Path, traces: bool = False, tell: Callable[[str], None] = warn) -> Results:
    """Read a results folder, and tell if it is not complete."""
    folder = find_results(name)
    results = read_results(folder, traces)
    done, total = results.progress()
    if done < total:
        tell(f"{folder}: {done:,} of {total:,} runs are done ({100 * done // total}%).")
    return results


def open_sources(
    names: Sequence[str | Path], traces: bool = False, tell: Callable[[str], None] = warn
) -> dict[str, Results]:
    """Each distinct folder or file by its name, or by as much of its path as tells it from the others.

    With no names, it is the experiment run last. A file's problems are looked up among the runs read before it.
    """
    if not names:
        if not (last := last_run()):
            raise InputError("no experiment has run in this folder. Name a results folder, or try: cebench run edea")
        names = [last]
    distinct = {(Path(name) if is_sheet(name) else find_results(name)).resolve(): Path(name) for name in names}
    opened = {path: open_folder(name, traces, tell) for path, name in distinct.items() if not is_sheet(path)}
    sheets = {path: open_sheet(name) for path, name in distinct.items() if is_sheet(path)}
    folders = list(opened.values())
    opened |= {path: imported_results(sheet, folders) for path, sheet in sheets.items() if "f" in sheet.columns}
    runs = list(opened.values())
    for path, sheet in sheets.items():
        if path not in opened:
            opened[path] = printed_results(printed_rows(sheet), str(sheet.path), runs)
    depth = 1
    while len({path.parts[-depth:] for path in distinct}) < len(distinct):
        depth += 1
    return {"/".join(path.parts[-depth:]): opened[path] for path in distinct}


def open_runs(name: str | Path, tell: Callable[[str], None] = warn) -> Results:
    """A folder or a file whose runs are wanted one by one, with no notes to say how they were read."""
    (results,) = open_sources([name], tell=tell).values()
    cells = [cell for cell in results.experiment.cells if isinstance(cell, ForeignCell)]
    if any(cell.source == "printed" for cell in cells):
        raise InputError(f"{name} holds printed figures, not runs. Its table is given by: cebench table {name}")
    if turned := dict.fromkeys(cell.problem for cell in cells if cell.negated):
        warn(f"{name} has the opposite sign on {listed(turned)}, which is reversed here.")
    return results


def is_file(results: Results) -> bool:
    return all(isinstance(cell, ForeignCell) for cell in results.experiment.cells)


def figures_in(requests: Iterable[TableRequest], beside: Sequence[Results]) -> dict[str, Results]:
    """By file, the printed figures that these tables keep. A file that was opened too stands in for its copy."""
    opened = {cell.file for one in beside for cell in one.experiment.cells if isinstance(cell, ForeignCell)}
    files = {Path(request.published or ""): request.printed for request in requests if request.printed}
    return {
        file.name if len({other.name for other in files}) == len(files) else file.as_posix(): printed_results(
            rows, str(file), beside, checking=False
        )
        for file, rows in files.items()
        if file.name not in opened
    }


def gather(sources: Mapping[str, Results]) -> tuple[Results, list[str]]:
    """As `join`, with the printed figures that the folders' configs name."""
    requests = (request for results in sources.values() for request in results.experiment.tables)
    return join({**sources, **figures_in(requests, list(sources.values()))})


def warn_if_unequal(results: Results, warnings: Sequence[str]) -> None:
    """Warn of how the problems differ, as `gather` found, and of budgets and tolerances that differ."""
    for warning in (*warnings, *unequal_conditions(results)):
        warn(warning)
