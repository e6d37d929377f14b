"""An archive, unpacked elsewhere, gives the same answers, and tells nothing of the machine that made it."""

import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest

from cebench.support.paths import data_folder
from tests.conftest import answers, command, write

PROBLEM = """
    from pathlib import Path
    import cebench
    from shape import bowl
    level = float((Path(__file__).parent / "level.txt").read_text())
    problem = cebench.Problem("bowl", [(0, 1)] * 2, bowl, lambda x: [level - x[0]], files=%s)
"""
SEARCH = """
    def search(evaluate, rng):
        evaluate.details["from"] = [__file__, "on lab-pc-%d" % 7]
        evaluate(rng.random((9, evaluate.n)))
"""
PROGRAM = "import random; random.seed(input()); input(); input(); print(random.random(), random.random())"


def study(files='["level.txt"]'):
    """It has a file of each kind: beside the config, above it, and named by its full path."""
    here = Path.cwd()
    write(PROBLEM % files, "mine/common/bowl.py")
    write("def bowl(x): return x @ x", "mine/common/shape.py")
    write("0.25", "mine/common/level.txt")
    write("variables: {a: [0, 1], b: [0, 1]}\nminimize: a - b", "mine/work/slope.yaml")
    write(PROGRAM, "mine/work/es.py")
    write(SEARCH, "far/away/own.py")
    write("a secret", "mine/work/notes.txt")
    config = f"""
        runs: 9
        budget: 20
        problems: [../common/bowl.py:problem, {here}/mine/work/slope.yaml]
        algorithms:
          - {{name: {here}/far/away/own.py:search, label: own}}
          - {{name: es, command: [{sys.executable}, -ES, es.py]}}
    """
    return write(config, "mine/work/study.yaml")


def unpacked(folder):
    with ZipFile("study.zip") as archive:
        archive.extractall(folder)
        return {name: archive.read(name) for name in archive.namelist()}


def test_an_archive_gives_the_same_answers_elsewhere(monkeypatch):
    assert command("run", study(), "--set", "runs=2", "--jobs", 1).status == 0
    monkeypatch.setattr(socket, "gethostname", lambda: "lab-pc-7")
    outcome = command("pack", "results/study", "--output", "study.zip")
    assert outcome.status == 0 and "warning" not in outcome.err, outcome.err
    original = [(run["problem"], run["label"], run["f"], run["x"]) for run in answers()]
    contents = unpacked("elsewhere")
    assert "work/notes.txt" not in contents and b"numba==" in contents["requirements.txt"]
    for private in (str(Path.cwd()), sys.prefix, "lab-pc-7"):
        assert not [name for name, data in contents.items() if private.encode() in data and ".whl" not in name]

    for folder in ("mine", "far", "results"):
        shutil.rmtree(folder)
    monkeypatch.chdir("elsewhere")
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    (check,) = [line for line in contents["README.md"].decode().splitlines() if line.startswith("cebench check")]
    assert "all 4 cells are identical" in command(*check.split()[1:], "--jobs", 1).out
    assert [(run["problem"], run["label"], run["f"], run["x"]) for run in answers()] == original
    assert command("pack", "results/study").status == 0  # as a reviewer might pass it on


def test_the_wheel_in_it_is_this_cebench():
    assert command("run", write("runs: 1\nbudget: 50\nproblems: [g06]\nalgorithms: [edea]")).status == 0
    assert command("pack", "study").status == 0
    (wheel,) = [name for name in unpacked(".") if name.endswith(".whl")]
    ZipFile(wheel).extractall("site")
    script = "import cebench.runner.environment as e, cebench.support.paths as p; print(e._source_digest())"
    script += "; print(*p.bundled_configs(), p.PACKAGE.parent.name)"
    here, there = (
        subprocess.run([sys.executable, "-c", script], env=os.environ | more, capture_output=True, text=True).stdout
        for more in ({}, {"PYTHONPATH": "site"})
    )
    assert there.split() == [*here.split()[:-1], "site"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("files", "change", "message"),
    [("[]", "0.25", "does not name. Add it to `files`"), ('["level.txt"]', "0.5", "own on bowl are stale")],
)
def test_a_study_that_could_not_be_repeated_is_refused(files, change, message):
    assert command("run", study(files), "--set", "runs=1", "--jobs", 1).status == 0
    write(change, "mine/common/level.txt")
    outcome = command("pack", "results/study")
    assert outcome.status == 2 and message in outcome.err and not list(Path().glob("*.zip*"))


def test_the_organisers_data_stays_out_and_a_path_in_code_is_pointed_out():
    data = write("1 2 3", data_folder() / "cec2017" / "shift.txt")
    write(f"# see {Path.cwd()}/notes\n" + "def search(evaluate, rng): evaluate(evaluate.lower)", "own.py")
    write(f"runs: 1\nproblems: [g06]\nalgorithms: [{{name: own.py:search, files: ['{data.absolute()}']}}]")
    assert command("run", "study.yaml").status == 0
    outcome = command("pack", "study", "--include", write("a,b", "theirs.csv"))
    contents = unpacked("elsewhere")
    assert "own.py holds an absolute path" in outcome.err and "theirs.csv" in contents
    assert b"1 2 3" not in contents.values() and b"shift.txt" in contents["README.md"]


OWN = "def search(evaluate, rng): evaluate(evaluate.lower)"


def test_files_from_the_working_folder_go_beside_a_bundled_config():
    write("from helper import search as own\ndef search(evaluate, rng): own(evaluate, rng)", "code/mine.py")
    write(OWN, "code/helper.py")
    sets = ("algorithms=code/mine.py:search", "problems=g06", "runs=1")
    assert command("run", "coco", *(f"--set={one}" for one in sets), "--jobs", 1).status == 0
    outcome = command("pack", "coco", "--include", write("a,b", "theirs.csv"), "--output", "study.zip")
    assert outcome.status == 0, outcome.err
    assert {"coco.yaml", "code/mine.py", "code/helper.py", "theirs.csv"} < unpacked("elsewhere").keys()


@pytest.mark.skipif(os.name != "posix", reason="it needs links and sh")
@pytest.mark.slow
def test_every_absolute_path_in_a_config_is_rewritten_or_pointed_out():
    here = Path.cwd()
    write(OWN, "far/own.py")
    write("#!/bin/sh\nread a; read lower; echo $lower", "build/es").chmod(0o755)
    Path("link").symlink_to("far")
    config = f"""
        runs: 1
        problems: [g06]
        algorithms:
          - {here}/link/own.py:search
          - {{name: es, command: [{here}/far/..//build/es, --log={here}/log.txt, /dev/null, 1 /a/b]}}
    """
    assert command("run", write(config, "work/study.yaml"), "--jobs", 1).status == 0
    outcome = command("pack", "study")
    assert f"study.yaml keeps the absolute path {here}/log.txt. If" in outcome.err
    assert unpacked("elsewhere")["study.yaml"].decode().count(str(here)) == 1
    assert Path("elsewhere/external/1/es").is_file()  # the user's own build, which no reader has on the PATH


@pytest.mark.slow
def test_own_files_in_the_data_folder_are_packed_and_failed_runs_are_pointed_out(monkeypatch):
    monkeypatch.setenv("CEBENCH_DATA", ".")
    write("def search(evaluate, rng): 1 / 0", "own.py"), write("1", "loads.csv"), write("2", "cec2017.npz")
    write("runs: 1\nproblems: [g06]\nalgorithms: [{name: own.py:search, files: [loads.csv, cec2017.npz]}]")
    write(Path("study.yaml").read_text() + "\noverrides: {g08: {runs: 2}}")
    command("run", "study.yaml", "--jobs", 1)
    said = command("pack", "study").err
    assert "holds 1 failed run" in said and said.count("g08 is not among") == 1
    assert {"own.py", "loads.csv", "cec2017.npz"} & unpacked("elsewhere").keys() == {"own.py", "loads.csv"}
