import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cebench.cli.app import app
from cebench.cli.commands import check
from tests.conftest import ROOT, command, write
from tests.fabricate import store


def test_help_shows_what_to_type_and_no_types():
    overview = command("--help").out
    for name in (each.name or each.callback.__name__ for each in app.registered_commands):
        text = command(name, "--help").out
        assert f"  {name} " in overview and not re.search(r"<(bool|int|str|path|float)|[{}]", text + overview)
    assert "Usage: cebench run CONFIG [OPTIONS]" in (text := command("run", "--help").out) and "-j, --jobs N" in text
    assert "One of text, markdown" in command("table", "--help").out and "--install-completion" in overview


def test_the_shell_completes_configs(monkeypatch):
    write("", "eagle.yaml")
    for name, value in {
        "_CEBENCH_COMPLETE": "complete_bash",
        "COMP_WORDS": "cebench run ea",
        "COMP_CWORD": "2",
    }.items():
        monkeypatch.setenv(name, value)
    assert {"eaps", "eagle.yaml"} <= set(command("").out.split())


def test_a_finding_is_wrapped_between_numbers_on_a_terminal_only(monkeypatch):
    line = "FAIL g09, edea: worse values, median -680.630057374, was -1.23456789012e-05"
    assert check._wrapped(line) == line
    monkeypatch.setenv("COLUMNS", "44")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    lines = check._wrapped(line).splitlines()
    assert max(map(len, lines)) <= 44 and " ".join(lines).split() == line.split()


def test_a_csv_file_starts_with_the_mark_that_excel_needs():
    folder = store({"p": {"εDE": [1.0]}})
    command("table", folder, "--output", "table.csv")
    assert Path("table.csv").read_bytes() == b"\xef\xbb\xbf" + command("table", folder, "-f", "csv").out.encode()


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_checks_the_version_of_python_before_it_makes_anything():
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, name)
    script = f'#!/bin/sh\nexec {sys.executable} -c "import sys; sys.version_info = (3, 9, 0); $2"\n'
    write(script, "old").chmod(0o755)
    done = subprocess.run(
        ["make", "run", "PYTHON=./old"], capture_output=True, text=True, env={"PATH": os.environ["PATH"]}
    )
    assert done.returncode and "is 3.9. Name a newer one" in done.stderr and not Path(".venv").exists()
