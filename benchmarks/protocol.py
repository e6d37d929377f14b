"""The full CEC 2017 protocol at 30 variables for one method, on two cores. It uses a generated instance."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import cebench
from cebench.store.reading import read_lines

METHOD = "rde26"
SETS = [f"algorithms=[{METHOD}]", "problems=cec2017-d30-i1", "tables=[cec2017-results]"]


def main() -> None:
    with TemporaryDirectory() as folder:
        sets = [word for each in SETS for word in ("--set", each)]
        cost = cebench(folder, "run", "cec2017", "--jobs", 2, *sets, CEBENCH_CACHE=f"{folder}/cache")
        counts = [run.evaluations or 0 for _, run in read_lines(Path(folder, "results/cec2017"))]
    print(f"{METHOD}: {len(counts)} runs and {sum(counts):,} evaluations")
    print(f"{cost.seconds:.0f} s on two cores, with compiling; {cost.megabytes:.0f} MB in the largest process")
