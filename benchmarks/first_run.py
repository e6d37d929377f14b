"""The first `cebench run edea`, with nothing compiled, beside the first release's on the same libraries."""

import compileall
import subprocess
from io import BytesIO
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from benchmarks.measure import Cost, cebench

RELEASE, ROOT, TURNS = "c75350e", Path(__file__).parent.parent, 3


def first_run(source: Path) -> Cost:
    with TemporaryDirectory() as folder:
        return cebench(folder, "run", "edea", CEBENCH_CACHE=f"{folder}/cache", PYTHONPATH=str(source))


def main() -> None:
    archive = subprocess.run(["git", "archive", "--format=zip", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        return print(f"This needs the commit {RELEASE} in the clone's history.")
    with TemporaryDirectory() as release:
        ZipFile(BytesIO(archive.stdout)).extractall(release)
        sources = ROOT, Path(release)
        for source in sources:
            compileall.compile_dir(source / "cebench", quiet=1)
        costs = list(zip(*([first_run(source) for source in sources] for _ in range(TURNS)), strict=True))
    for kind, name in (("seconds", "waiting"), ("cpu_seconds", "CPU time")):
        now, then = (median(getattr(cost, kind) for cost in turns) for turns in costs)
        print(f"{name}: {now:.1f} s, the release {then:.1f} s: {now / then:.0%}")
