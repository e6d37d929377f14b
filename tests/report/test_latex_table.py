import re
import shutil
import subprocess
from collections import Counter

import numpy as np
import pytest

from tests.conftest import command, write
from tests.fabricate import store
from tests.report.test_tables import BASELINES, HOSTILE

LABELS = ["mine", "εMAg-ES", HOSTILE, "adaptive-normalization F=0.5 CR=0.9", "W" * 40, "中文", "g", "h"]
CLASSES = ["[journal]{IEEEtran}", "[preprint,12pt]{elsarticle}", "[3p,twocolumn]{elsarticle}", "{llncs}"]


def field(problems, labels):
    rng = np.random.default_rng(1)
    outcomes = {
        f"cec2017-c{k:02}-d30": {
            label: [*rng.normal(-1e-3, 1e-4, 3).tolist(), (0.0, 1.0) if k % 7 else 0.0] for label in labels
        }
        for k in range(1, problems + 1)
    }
    return store(outcomes, problem={"optimum": None})


def floats(*arguments):
    done = command(*arguments, "--format", "latex-table")
    assert done.status == 0, done.err
    return done.out


def assert_fits(source, paper):
    name = re.search(r"{(\w+)}", paper)[1]
    if not shutil.which("pdflatex") or subprocess.run(["kpsewhich", f"{name}.cls"], capture_output=True).returncode:
        pytest.skip(f"needs pdflatex and {name}")
    write(source, "tables.tex")
    write(
        rf"\documentclass{paper}\usepackage{{booktabs}}\begin{{document}}Text.\input{{tables}}\end{{document}}", "a.tex"
    )
    done = subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], capture_output=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stdout[-1500:]
    assert not re.findall(rb"Overfull.*|too large.*", done.stdout)


def test_a_large_table_is_split_into_floats_that_lose_no_figure():
    arguments = "table", field(28, LABELS), "--layout", "mean-std"
    source = floats(*arguments)
    found = re.findall(r"(?s)\\begin{table\*}\[!tp\]\n\\caption{.*?\\label{(.*?)}.*?\\end{table\*}\n", source)
    assert len(set(found)) == len(found) == source.count("\\begin{table") > 1 and source.endswith("\\end{table*}\n")
    texts = source.replace("$-$", "-"), command(*arguments).out
    ours, plain = (Counter(re.findall(r"-?\d\.\d\de[+-]\d\d", text)) for text in texts)
    assert ours == plain and ours.total() == 2 * 28 * 8
    assert_fits(source, "{llncs}")


def test_a_small_table_takes_one_column_and_its_files_name():
    options = ["--layout", "mean", "--title", "50% & more", "-f", "latex-table", "-o", "My means.tex"]
    assert command("table", field(3, "ab"), *options).status == 0
    with open("My means.tex", encoding="utf-8") as file:
        assert file.read().startswith("\\begin{table}[!htbp]\n\\caption{50\\% \\& more}\n\\label{tab:my-means}\n")


def test_a_wider_page_keeps_each_deviation_beside_its_mean():
    arguments = "table", field(3, "abc"), "--layout", "mean-std"
    assert r"\\$\pm$" in floats(*arguments) and r"\\$\pm$" not in floats(*arguments, "--width", 7)


@pytest.mark.slow
@pytest.mark.parametrize("paper", CLASSES)
def test_every_table_fits_every_class(paper):
    folder = field(28, LABELS)
    sources = [floats("table", folder, "--layout", layout) for layout in ("mean-std", "summary", "median")]
    sources += [floats("compare", folder), floats("table", *BASELINES)]
    sources += [floats("table", folder, "--layout", "mean-std", "--width", 7.1)] * ("IEEE" in paper)
    assert_fits("\\clearpage\n".join(sources), paper)
