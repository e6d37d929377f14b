"""cebench from Python: `solve`, `run` and `load`."""

import warnings
from collections.abc import Callable, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cebench.core.problem import Problem
from cebench.core.result import Result
from cebench.support.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def solve(
    problem: Problem | str | Path | dict[str, Any],
    algorithm: str | Callable[..., Any] = "auto",
    *,
    budget: int | float | str = 200_000,
    seed: int = 1,
    equality_tolerance: float = 1e-4,
    inequality_tolerance: float = 0.0,
    time_limit: float | None = None,
    keep_calls: str | Path | None = None,
    **parameters: Any,
) -> Result:
    """Make one run in this process. It equals run 1 of a config with the same seed.

    >>> round(solve("g06", "edea", budget=20_000, F=0.7).f, 2)
    -6961.81

    Args:
        problem: A Problem, or what a config takes: "g06", "tank.yaml", "beam.py:problem", or a definition as a dict.
        algorithm: A method's name, "mine.py:search", or such a function itself.
        budget: The most evaluations, as a number or as text such as "20000*n".
        seed: The same seed gives the same answer.
        equality_tolerance: The answer is feasible when every |h| is within this...
        inequality_tolerance: ...and every g is at most this.
        time_limit: After so many seconds, return the best point so far.
        keep_calls: A folder in which each call of the problem is written, so that the same call of solve resumes.
        parameters: The method's own; `cebench show NAME` gives them.

    Raises:
        InputError: An argument is wrong. An exception from your own functions passes on, and so does
            KeyboardInterrupt. Either has the best point so far as its attribute `result`.
    """
    from cebench.config.lookup import Finder, argument_error, lineage, names_a_file
    from cebench.config.schema import SolveKeys
    from cebench.config.tolerances import warn_of_tolerances
    from cebench.config.user_code.algorithm import user_algorithm
    from cebench.config.validation import validated
    from cebench.config.yaml_document import SPELLINGS
    from cebench.core.single_run import run_seed
    from cebench.runner.in_process import Solving, calls_place

    finder, own = Finder(), not isinstance(problem, str) or names_a_file(problem)
    loadable = None
    if not isinstance(problem, Problem):
        given_problem = str(problem) if isinstance(problem, PathLike) else problem
        loadable = finder.one({"name": "problem"} | problem if isinstance(problem, dict) else given_problem)
        problem = loadable.value
    if isinstance(algorithm, str):
        method = finder.algorithm(algorithm).value
    else:
        method = user_algorithm(algorithm, getattr(algorithm, "__name__", "the algorithm"))
    method.check(problem)
    tolerances = {"equality_tolerance": equality_tolerance, "inequality_tolerance": inequality_tolerance}
    keys = validated(SolveKeys, {"budget": budget, "seed": seed, "time_limit": time_limit} | tolerances, argument_error)
    conditions = keys.conditions(problem.n)
    if own:
        warn_of_tolerances(problem, conditions)
    given = {SPELLINGS.get(name, name): value for name, value in parameters.items()}
    chosen = validated(
        method.parameters, given, argument_error, ["budget", "seed", "time_limit", "keep_calls", *tolerances]
    )
    resolved = chosen.resolve(problem.n, conditions)
    calls = None
    if keep_calls is not None:
        calls = calls_place(
            keep_calls, lineage(loadable, method.name, given, keys.seed) if loadable else "", conditions
        )
    elif problem.keep_calls:
        problem.warn("cebench.solve keeps its calls only if it is given a folder for them, as keep_calls=")
    solving = Solving(problem, conditions, keys.time_limit, calls)
    result = solving.run(method, resolved, run_seed(keys.seed, problem.name, 1))
    if failed := result.details.get("failed_evaluations"):
        warnings.warn(f"Failed evaluations: {failed:,}. The first: {result.details.get('first_failure')}", stacklevel=2)
    return result


def run(
    config: str | Path,
    *,
    out: str | Path | None = None,
    jobs: int | None = None,
    sets: Sequence[str] = (),
    fresh: bool = False,
) -> "pd.DataFrame":
    """Do what `cebench run` does, without printing, and return the runs as `load` does.

    Args:
        config: A path, or the name of a bundled config.
        out: The results folder; by default results/<name>.
        jobs: How many processes to use; by default the usable cores.
        sets: Changes to the config, each as for --set: ["runs=5"].
        fresh: Drop the stored runs and calls first.

    Raises:
        InputError: The config is wrong. A failed run only warns; its row has the status "failed" and the error.
    """
    from cebench.config.plan import make_plan
    from cebench.config.user_code.importer import end_import
    from cebench.report.tables.registry import table_request
    from cebench.runner.backends.local import run_locally
    from cebench.runner.run import run_into
    from cebench.support.paths import RESULTS

    end_import()
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    plan = make_plan(config, table_request, [sets] if isinstance(sets, str) else sets)
    folder = Path(out) if out else RESULTS / plan.experiment.name
    run_into(folder, plan, partial(run_locally, jobs=jobs), lambda status: None, fresh)
    runs = load(folder)
    if len(failed := runs[runs["status"] == "failed"]):
        first = failed.iloc[0]
        place = f"{first['problem']}, {first['label']}, run {first['run']}"
        warnings.warn(f"{len(failed):,} of {len(runs):,} runs failed. In {place}:\n{first['error']}", stacklevel=2)
    return runs


def load(results: str | Path) -> "pd.DataFrame":
    """The runs of a results folder or a CSV file: a row a run, with the columns of `cebench export`."""
    import pandas as pd

    from cebench.analysis.sources import open_runs
    from cebench.store.imported_runs import records_of

    fields, records = records_of(open_runs(results, tell=lambda incomplete: None))
    frame = pd.DataFrame(records, columns=fields)
    return frame.astype(dict.fromkeys(("f", "violation", "evaluations_to_success", "seconds"), float))
