"""The README's examples and the tutorial, run as a reader would run them."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.conftest import ROOT, command, write
from tests.simulators import no_workers  # noqa: F401

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(r"(?ms)^```(\w*)\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"))


def follow(page):
    """Write each block that a comment names, and run each command of the others. Gives what cebench prints."""
    printed = []
    for language, text in blocks(page):
        if name := re.match(r"(?:#|//|%) (\S+\.\w+)\n", text):
            write(text, name[1])
        elif language == "sh":
            for words in (shlex.split(line, comments=True) for line in text.splitlines()):
                if words[0] == "cebench":
                    outcome = command(*words[1:])
                    assert outcome.status == 0, outcome.err
                    printed.append(outcome.out)
                elif words[0] in ("cc", "pdflatex"):
                    if not shutil.which(words[0]):
                        pytest.skip(f"needs {words[0]}")
                    subprocess.run(words, check=True, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
    return "".join(printed)


def assert_shown(page, printed):
    """Each line of the page's `text` blocks is in the output."""
    lines = [line for language, text in blocks(page) if language == "text" for line in text.splitlines()]
    assert lines and [line for line in lines if " ".join(line.split()) not in " ".join(printed.split())] == []


def test_the_readmes_commands_run_and_its_table_is_the_baselines():
    assert "εDE F=0.7" in follow("README.md") and Path("report.html").exists()
    assert_shown("README.md", command("table", ROOT / "results/baselines/edea").out)


def test_the_readmes_python_prints_what_it_says(capsys):
    ((_, text),) = [block for block in blocks("README.md") if block[0] == "python"]
    exec(text, {})
    assert capsys.readouterr().out.strip() == text.rpartition("# ")[2].strip()


@pytest.mark.slow
def test_the_tutorial_ends_in_a_paper_without_an_overfull_box():
    assert_shown("docs/tutorial.md", follow("docs/tutorial.md"))
    assert Path("paper.pdf").exists() and b"Overfull" not in Path("paper.log").read_bytes()
    assert all(word in Path("means.tex").read_text() for word in ("mine", "CMA-ES", "imported", "printed"))


@pytest.mark.usefixtures("no_workers")
def test_a_simulator_goes_from_its_first_call_to_its_design():
    """The slack of an active constraint is round-off, which the page need not match."""
    page = "docs/guides/simulator.md"
    lines = [line for language, text in blocks(page) if language == "text" for line in text.splitlines()]
    shown, printed = (
        [" ".join(re.sub(r"\S+(?= +active)|─+", "", line).split()) for line in each]
        for each in (lines, follow(page).splitlines())
    )
    assert "sag active" in shown and set(shown) <= set(printed)
    assert len(Path("calls.csv").read_text(encoding="utf-8").splitlines()) == 1 + 50


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\(([^):]+)\)", page.read_text("utf-8"))):
        file = page.parent / target if target else page
        assert file.exists(), target
        headings = re.findall(r"(?m)^#+ (.*)", file.read_text("utf-8")) if anchor else []
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


def test_the_recipes_work_as_written():
    shutil.copytree(ROOT / "cebench", "cebench", ignore=shutil.ignore_patterns("__pycache__"))
    for _, text in blocks("docs/development/recipes.md"):
        name, _, body = text.partition("\n")
        write(body, name.removeprefix("# "))
    write("runs: 2\nproblems: [rings, g08]\nalgorithms: [edea]\ntables: [feasibility, example-1]")
    words = [sys.executable, "-m", "cebench", "run", "study.yaml", "--jobs", "1"]
    printed = " ".join(subprocess.run(words, capture_output=True, encoding="utf-8", check=True).stdout.split())
    assert "ring-1, edea 2" in printed and "0.09582" in printed and "1 equal" in printed
