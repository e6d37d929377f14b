"""How commands print: results to standard output; progress and warnings to standard error."""

import os
import shutil
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from cebench.cli.app import TableFormat

if TYPE_CHECKING:
    from cebench.report.tables.model import Table
    from cebench.store.records import Results

_SUFFIXES = {".md": "markdown", ".tex": "latex", ".csv": "csv", ".json": "json"}


def say(message: str) -> None:
    from cebench.report.tables.formats.text import printable

    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)


def print_tables(
    tables: Sequence["Table"], form: TableFormat | None = None, output: Path | None = None, inches: float | None = None
) -> None:
    from cebench.report.tables.formats import data, latex, latex_table, markdown, text

    terminal = output is None and sys.stdout.isatty()
    width = shutil.get_terminal_size().columns if terminal else 80
    styles = terminal and not os.environ.get("NO_COLOR")
    renderers: dict[str, Callable[[Sequence[Table]], str]] = {
        "text": lambda tables: text.render(tables, width, styles),
        "markdown": markdown.render,
        "latex": latex.render,
        "latex-table": lambda tables: latex_table.render(tables, inches, output.stem if output else ""),
        "csv": data.render_csv,
        "json": data.render_json,
    }
    chosen = form or _SUFFIXES.get(output.suffix.lower() if output else "", "text")
    if inches and chosen != "latex-table":
        say("warning: only --format latex-table takes --width.")
    rendered = renderers[chosen](tables)
    if output:
        write_file(output, rendered.encode("utf-8-sig" if chosen == "csv" else "utf-8"))  # Excel needs the mark
    else:
        sys.stdout.write(rendered)
        sys.stdout.flush()


def open_results(name: str | Path, traces: bool = False) -> "Results":
    """Read a results folder, and say so if it is not complete."""
    from cebench.analysis.sources import open_folder

    return open_folder(name, traces, say)


def report_failures(results: "Results") -> bool:
    """Print each distinct error of the failed runs once, with its first run's best point. Says if any failed."""
    from cebench.report.tables.design import design_of

    places: dict[str, list[str]] = {}
    reached: dict[str, str] = {}
    for cell in results.experiment.cells:
        for run in results.of(cell):
            if run.status == "failed":
                places.setdefault(run.error or "", []).append(f"{cell.problem}, {cell.label}, run {run.run}")
                if run.x and len(places[run.error or ""]) == 1:
                    reached[run.error or ""] = f"\n  {design_of(results, cell, run).line()}"
    for error, runs in list(places.items())[:10]:
        others = f" and {len(runs) - 1} more" if len(runs) > 1 else ""
        say(f"failed: {runs[0]}{others}\n  " + error.replace("\n", "\n  ") + reached.get(error, ""))
    if places:
        say(f"Failed runs: {sum(map(len, places.values()))}. The next `cebench run` tries them again.")
    return bool(places)


def write_file(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
