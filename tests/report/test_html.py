import html
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cebench.report.html.findings import among_published, failures, winner
from cebench.report.tables.comparison import ranking_table
from cebench.report.tables.model import Table
from tests.conftest import ROOT, answers, command
from tests.fabricate import results, store
from tests.report.test_tables import HOSTILE, pdflatex


def report(*arguments):
    done = command("report", *arguments, "--output", "out/page.html")
    assert done.status == 0, done.err
    return Path("out/page.html").read_text(encoding="utf-8")


def sources(page):
    return [html.unescape(text) for text in re.findall(r"(?s)<pre[^>]*>(.*?)</pre>", page)]


def test_the_page_has_the_verdicts_and_its_commands_repeat_it():
    changes = ["problems=[g06]", "runs=3", "budget=20000", "algorithms=[{name: edea, F: [0.5, 0.7]}]"]
    assert command("run", "edea", *(word for change in changes for word in ("--set", change))).status == 0
    page, before = report(), answers("results/edea")
    tallies = [table["tally"] for table in command("table", "--format", "json").json()]
    equal, total = sum(tally["equal"] for tally in tallies), sum(sum(tally.values()) for tally in tallies)
    assert f"{equal} of {total} printed figures" in page
    places = [
        page.index(text) for text in ("Who won", "What failed", "Table 3: best", "Error by F", "Landscapes", "numba")
    ]
    assert places == sorted(places)
    assert not re.search(r'(src|href)="(?!data:|#)|url\(|@import', page) and str(ROOT) not in page
    assert (ROOT / "configs/edea.yaml").read_text(encoding="utf-8") in sources(page)
    shutil.rmtree("results")
    plot, (run, _) = [text.split("\n") for text in sources(page) if text.startswith("cebench")][-2:]
    for line in (run, *plot):
        assert command(*shlex.split(line)[1:]).status == 0
    assert answers("results/edea") == before and Path("figure.pdf").exists()


def test_labels_stay_text_and_the_latex_compiles():
    script = "</pre><script>alert(1)</script>"
    page = report(store({script: {HOSTILE: [1.0, None], "=1+1": [2.0], '"x': [3.0]}}, reconstruction=True))
    assert "&lt;b&gt;_&amp;%$|" in page and "<b>_" not in page and "<i>" not in page and page.count("<script") == 1
    assert "ValueError: &lt;i&gt;no mesh" in page and "Reconstructions, not the authors" in page
    tables = [text for text in sources(page) if "\\caption" in text]
    assert len(tables) == 4
    preamble = "\\documentclass{article}\\usepackage[margin=15mm]{geometry}\\usepackage{booktabs}\\begin{document}"
    pdflatex("\n".join([preamble, *tables, "\\end{document}"]))


def test_the_winner_is_called_significant_only_if_it_is():
    def found(problems, **runs):
        finding = winner(results(dict.fromkeys(problems, runs)), 0.05)
        return " ".join([finding.headline, *finding.details])

    assert re.match("b ranks first .* over a is not significant", found("pqr", a=[1.0], b=[0.0]))
    assert re.match("b ranks first .* over a is significant", found("pqrstu", a=[1.0], b=[0.0]))
    assert "b is significantly better than a on 2 problems, and worse on 0" in found("pq", a=[1.0] * 9, b=[0.0] * 9)
    assert found("pq", a=[1.0], b=[1.0]).startswith("No label is ahead")
    assert found("p", a=[1.0], b=[0.0], c=[0.0]).startswith("b, c rank first")
    assert found("pq", a=[0.0, 1.0]).startswith("2 of 4 runs succeeded")


def test_the_headline_and_the_table_use_one_test():
    orders = [(0.0, 1.0, 2.0)] * 7 + [(0.0, 2.0, 1.0)] * 2 + [(1.0, 0.0, 2.0)]  # a leads b by 1.0, and the CD is 1.05
    made = results({f"p{k}": {label: [f] for label, f in zip("abc", row, strict=True)} for k, row in enumerate(orders)})
    table = ranking_table(made, against="a")
    assert all(row.entries[-1].value < 0.05 for row in table.rows[1:]) and "Nemenyi" not in " ".join(table.notes)
    assert "The lead in rank over every other label is significant (Holm, α = 0.05)." in winner(made, 0.05).details
    assert "--against a tests its lead over the other labels." in winner(made, 0.05, "c").details


def test_success_is_stated_at_the_problems_own_precision():
    found = failures(results({"p": {"a": [1.0]}}, {"precision": 1e-8}))
    assert found.details == ["No run came within 1e-8 of the optimum: a on p."]


def test_failures_are_counted():
    found = failures(results({"p": {"a": [0.0, None, (1.0, 1.0), (1.0, 1.0)], "b": [1.0]}}, cells={"b": {"runs": 4}}))
    assert found.headline == "1 run failed, 3 runs not done, 2 runs ended infeasible"
    assert "No run came within 1e-4 of the optimum: b on p." in found.details


def test_a_page_without_figures_says_why():
    page = report(store({"p": {"a": [None]}}))
    assert "1 run failed" in page and "no run has finished" in page and "<img" not in page
    assert command("report", "study", "--output", "study/runs.jsonl").status == 2
    assert "no label 'b'" in command("report", "study", "--against", "b").err


def test_in_a_browser_at_a_phones_width_no_table_is_cut():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium")
    probe = """<script>
        const cut = [...document.querySelectorAll(".sheet")].filter((sheet) => sheet.scrollWidth > sheet.clientWidth);
        document.body.textContent = `cut ${cut.length}, tables ${document.querySelectorAll("table").length}`;
        </script>"""
    page = report(store({"p": {"a": [-12345.6]}})).replace("<body>", '<body style="width: 360px">')
    Path("probe.html").write_text(page + probe, encoding="utf-8")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", f"--user-data-dir={Path('profile').resolve()}"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    address = Path("probe.html").resolve().as_uri()
    shown = subprocess.run(
        [chromium, *flags, "--dump-dom", address], capture_output=True, text=True, timeout=120
    ).stdout
    assert re.search(r"cut 0, tables [2-9]", shown)


def test_help_imports_no_heavy_library():
    code = "import sys; from cebench.cli.main import execute; execute(['plot', '--help']); print(*sys.modules)"
    shown = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT, check=True).stdout
    assert "landscape" in shown and not {"numpy", "matplotlib", "scipy", "jinja2", "numba"} & set(shown.split())


def test_a_tables_own_finding_heads_the_page():
    tables = [Table("t", [], []), Table("t", [], [], finding="a ranks 3 of 11")]
    assert among_published(tables[:1]) is None and among_published(tables).headline == "a ranks 3 of 11"
