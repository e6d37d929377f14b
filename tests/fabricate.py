"""Results folders with made-up runs, for tests of what reads them."""

from pathlib import Path

from cebench.store.records import Cell, Experiment, Results, Run

PROBLEM = {"sense": "min", "optimum": 0.0, "lower": [0, 0, 0], "upper": [1, 1, 1], "inequalities": 1, "equalities": 0}
CELL = {
    "algorithm": "a",
    "params": {},
    "seed": 1,
    "budget": 1000,
    "equality_tolerance": 1e-4,
    "inequality_tolerance": 0,
}


def _run(key, number, outcome):
    """A number is a feasible f; (f, violation) is infeasible; None has failed; a dict gives the fields."""
    if outcome is None:
        return Run(key, number, "failed", error="ValueError: <i>no mesh</i>")
    if not isinstance(outcome, dict):
        f, violation = outcome if isinstance(outcome, tuple) else (outcome, 0.0)
        outcome = {
            "f": f,
            "violation": violation,
            "feasible": not violation,
            "evaluations_to_success": 500 if not violation and abs(f) <= 1e-4 else None,
            "trace": [(1, f + 9, violation + 5), (50, f + 1, violation), (500, f, violation)],
        }
    return Run(key, number, "ok", **{"evaluations": 1000} | outcome)


def results(outcomes, problem=None, cells=None, reconstruction=False):
    """`outcomes[problem][label]` lists the runs; `cells[label]` and `problem` change fields."""
    made, runs = [], {}
    for name, labels in outcomes.items():
        for label, values in labels.items():
            key = f"{name} {label}"
            fields = CELL | {"runs": len(values)} | (cells or {}).get(label, {})
            made.append(Cell(problem=name, label=label, key=key, **fields))
            runs[key] = {number: _run(key, number, value) for number, value in enumerate(values, 1)}
    problems = dict.fromkeys(outcomes, PROBLEM | (problem or {}))
    algorithms = {cell.algorithm: {"title": "", "reconstruction": reconstruction} for cell in made}
    return Results(Experiment(name="study", problems=problems, algorithms=algorithms, cells=made), runs)


def store(outcomes, name="study", **changes):
    made, folder = results(outcomes, **changes), Path(name)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "experiment.json").write_text(made.experiment.model_dump_json(), encoding="utf-8")
    lines = (f"{run.line()}\n" for runs in made.runs.values() for run in runs.values())
    (folder / "runs.jsonl").write_text("".join(lines), encoding="utf-8")
    return folder


def finishing(f, v=0.0, budget=1000, percents=(100,)):
    """A run whose best point has this f, and one constraint at v, at each of the checkpoints."""
    points = [{"evaluations": budget * share // 100, "f": f, "g": [v], "h": []} for share in percents]
    return {"f": f, "violation": v, "feasible": not v, "checkpoints": points}
