"""Builds the archive of a results folder, and makes sure that the study in it stands on its own."""

import os
import re
import socket
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from cebench.config.plan import CheckTable, Plan, make_plan, plan_of
from cebench.config.yaml_document import Document
from cebench.runner.pack.instructions import instructions, requirements
from cebench.runner.pack.study import Study, copy_study
from cebench.runner.pack.wheel import write_wheel
from cebench.store.reading import read_experiment, read_lines
from cebench.store.records import Experiment
from cebench.store.writing import appending, replacing
from cebench.support.errors import InputError, warn
from cebench.support.wording import counted, listed

_FOLDERS = re.compile(r"(?<![\w.:/)\]])(?:/|[A-Za-z]:\\)(?:[^/\\\n:,`'\"]+[/\\])+")
_OWN_NAMES = ("README.md", "requirements.txt")


def _document(folder: Path, stored: Experiment) -> Document:
    """The config as it was run, in the folder where it was, or where it is now if the study has moved."""
    if stored.baseline or not stored.config_path:
        raise InputError(f"{folder} is a baseline, which keeps too little to be packed. Pack the folder of a run.")
    path = Path(stored.config_path)
    if not path.is_absolute() or not path.parent.is_dir():
        path = folder.resolve().parent.parent / (path.name if path.is_absolute() else path)
    document = Document(path, stored.config)
    for assignment in stored.sets:
        document.set(assignment)
    return document


def _check_unchanged(stored: Experiment, plan: Plan) -> None:
    now = {(cell.problem, cell.label): cell.key for cell in plan.experiment.cells}
    for cell in stored.cells:
        if now.get((cell.problem, cell.label)) != cell.key:
            raise InputError(
                f"the runs of {cell.label} on {cell.problem} are stale, since code or files have changed after them. "
                "Use `cebench run` to bring them up to date, and pack again."
            )


@contextmanager
def _on_path(programs: Sequence[Path]) -> Iterator[None]:
    before = os.environ.get("PATH", "")
    os.environ["PATH"] = os.pathsep.join([before, *(str(program.parent) for program in programs)])
    try:
        yield
    finally:
        os.environ["PATH"] = before


def _planned_alone(study: Study, stored: Experiment, table_request: CheckTable) -> Experiment:
    """The copy's own experiment. Its keys differ where a path was rewritten, although the runs are the same."""
    try:
        with _on_path(study.installed), warnings.catch_warnings(action="ignore"):  # the original gave them
            alone = make_plan(study.config, table_request).experiment
    except InputError as error:
        cause = str(error).replace(f"{study.config.parent}{os.sep}", "")
        raise InputError(f"the study needs a file that its config does not name. Add it to `files`.\n{cause}") from None
    return alone.model_copy(update={"environments": stored.environments, "measurements": stored.measurements})


def _anonymous(value: Any) -> Any:
    """A message or a run's details, with the name of each file in place of its path, and without this machine's."""
    if isinstance(value, dict):
        return {key: _anonymous(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_anonymous, value))
    if not isinstance(value, str):
        return value
    return re.sub(rf"\b{re.escape(socket.gethostname())}\b", "host", _FOLDERS.sub("", value))


def _copy_runs(folder: Path, stored: Experiment, alone: Experiment, out: Path) -> None:
    keys: dict[str, set[str]] = {}
    for old, new in zip(stored.cells, alone.cells, strict=True):
        keys.setdefault(old.key, set()).add(new.key)
    needed = stored.runs_by_key()
    latest = {
        (run.key, run.run): at for at, (_, run) in enumerate(read_lines(folder)) if run.run <= needed.get(run.key, 0)
    }
    out.mkdir(parents=True, exist_ok=True)
    failed = 0
    with appending(out, alone, fresh=True) as append:
        for at, (_, run) in enumerate(read_lines(folder)):
            for key in sorted(keys[run.key]) if latest.get((run.key, run.run)) == at else ():
                append(replace(run, key=key, error=_anonymous(run.error), details=_anonymous(run.details)).line())
                failed += run.status == "failed"
    if failed:
        warn(f"the archive holds {counted(failed, 'failed run')}, so its `cebench check` will fail too")
    if missing := sum(needed.values()) - len(latest):
        warn(f"{missing:,} of {sum(needed.values()):,} runs have not been computed, so the archive lacks them")


def _needs(study: Study, plan: Plan, top: Path) -> list[str]:
    own = [path for path in sorted(top.rglob("*")) if path.is_file() and os.access(path, os.X_OK)]
    suites = sorted({needs.dataset.suite for needs in plan.data.values()})
    return [
        *(f"The program `{program.name}` must be on your PATH." for program in study.installed),
        *(
            f"`{path.relative_to(top).as_posix()}` must be executable (`chmod +x`). If it is compiled, and for another "
            "system than yours, build it again."
            for path in own
        ),
        *(f"The organisers' data has no licence, so it is not here. `cebench data {name}` gets it." for name in suites),
        *(f"Put the organisers' file at `{path.relative_to(top).as_posix()}`." for path in study.left_out),
    ]


def _warn_of_paths(study: Study, top: Path, home: Path) -> None:
    """cebench cannot rewrite a user's code or program."""
    marks = {os.fsencode(folder) + os.sep.encode() for folder in (home, Path.home()) if len(folder.parts) > 1}
    for path in sorted(top.rglob("*")):
        if path in study.absolute:
            warn(
                f"{path.relative_to(top)} keeps the absolute path {listed(study.absolute[path])}. If the study needs "
                "that file, name it in `files`. Otherwise take the path out. Then run and pack again"
            )
        elif path.is_file() and any(mark in path.read_bytes() for mark in marks):
            warn(f"{path.relative_to(top)} holds an absolute path of this machine. Take it out, and pack again")


def pack(folder: Path, output: Path, others: Sequence[Path], table_request: CheckTable) -> list[str]:
    """Write the archive, with `others` beside the files that the config names. Gives the names in it."""
    stored = read_experiment(folder)
    document = _document(folder, stored)
    plan = plan_of(document, table_request)
    _check_unchanged(stored, plan)
    for path in others:
        if not path.is_file():
            raise InputError(f"--include {path}: there is no such file")
    printed = [document.path.parent / Path(table.published or "").expanduser() for table in stored.tables]
    files, others = (
        [Path(os.path.abspath(path)) for path in paths]
        for paths in ([*plan.files, *filter(Path.is_file, printed)], others)
    )

    with tempfile.TemporaryDirectory() as scratch:
        top = Path(scratch).resolve()
        study = copy_study(document, files, others, top)
        names = sorted(path for path in top.rglob("*") if path.is_file() and path not in study.left_out)
        needs = _needs(study, plan, top)
        _warn_of_paths(study, top, document.path.parent)
        alone = _planned_alone(study, stored, table_request)
        alone.config_path = study.config.relative_to(top).as_posix()
        results = top / "results" / alone.name
        _copy_runs(folder, stored, alone, results)
        wheel = write_wheel(top)
        texts = instructions(alone, results.relative_to(top).as_posix(), needs), requirements(alone, wheel)
        for name, text in zip(_OWN_NAMES, texts, strict=True):
            if top / name in names:
                raise InputError(f"the archive has a {name} of its own. Give yours another name.")
            (top / name).write_text(text, encoding="utf-8")
        names += [*sorted(results.iterdir()), *(top / name for name in (*_OWN_NAMES, wheel))]
        _write_zip(output, top, names)
    return [path.relative_to(top).as_posix() for path in names]


def _write_zip(output: Path, top: Path, paths: Sequence[Path]) -> None:
    """Whole, or not at all."""
    output.parent.mkdir(parents=True, exist_ok=True)
    with replacing(output) as draft, ZipFile(draft, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in paths:
            archive.write(path, path.relative_to(top))
