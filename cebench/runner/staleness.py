"""Says which stored runs no longer count although their config is the same, and why."""

from cebench.config.plan import Plan
from cebench.store.records import Cell, Experiment
from cebench.support.libraries import installed_version
from cebench.support.wording import counted, listed

_MOST_REASONS = 5


def _reason(plan: Plan, old: Experiment, cell: Cell, before: Cell) -> str:
    """Empty if the config itself has changed."""
    new, problem, name = plan.experiment, cell.problem, cell.algorithm
    if changes := [why for part in plan.parts[cell.key] if (why := part.change_since(old.digests.get(part.name)))]:
        return ", and ".join(changes)
    if old.problems[problem].code != new.problems[problem].code:
        return f"the definition of {problem} has changed"
    was, now = old.algorithms[name].version, new.algorithms[name].version
    if was not in (None, now):
        if any(part.name == f"method {name}" for part in plan.parts[cell.key]):
            return f"the library of {name} is now {now}, not {was}"
        return f"the code of {name} has changed, or one of its files"
    alike = before.model_copy(update={"key": cell.key, "runs": cell.runs}) == cell
    return f"the checkpoints or the code of {name} have changed" if alike and was is None else ""


def stale_runs(plan: Plan, old: Experiment, finished: dict[str, set[int]]) -> list[str]:
    """A sentence for each reason why the folder's finished runs have to be computed again, or may need to be."""
    earlier = {(cell.problem, cell.label, cell.algorithm): cell for cell in old.cells}
    stale: dict[str, list[Cell]] = {}
    for cell in plan.experiment.cells:
        before = earlier.get((cell.problem, cell.label, cell.algorithm))
        lost = before and before.key in finished and len(finished.get(cell.key, ())) < cell.runs
        if before and lost and before.key != cell.key and (reason := _reason(plan, old, cell, before)):
            stale.setdefault(reason, []).append(before)
    sentences = []
    for reason, cells in stale.items():
        runs = counted(sum(len(finished[key]) for key in {cell.key for cell in cells}), "stored run")
        labels, problems = (listed(dict.fromkeys(getattr(c, name) for c in cells)) for name in ("label", "problem"))
        sentences.append(f"{runs} of {labels} on {problems} went stale: {reason}.")
    if len(sentences) > _MOST_REASONS + 1:
        sentences[_MOST_REASONS:] = [f"Other runs went stale for {len(sentences) - _MOST_REASONS} more such reasons."]
    for library in plan.libraries if finished.keys() & plan.settings.keys() else ():
        was, now = (old.environments or [{}])[-1].get(library), installed_version(library)
        if was not in (None, now) and not any(info.version == now for info in plan.experiment.algorithms.values()):
            sentences.append(f"The stored runs used {library} {was}, but it is now {now}. --fresh computes them again.")
    return sentences
