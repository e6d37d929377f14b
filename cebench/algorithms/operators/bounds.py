"""Sampling the box, and what to do with a trial point that leaves it."""

from typing import Literal

from cebench.core.algorithm import positions
from cebench.core.evaluator.compiled import State, box
from cebench.jit.branches import rarely
from cebench.jit.decorators import hot, inline, jit
from cebench.jit.pointers import local
from cebench.jit.rng import Rng, between
from cebench.jit.simd import copy, mirror, outside
from cebench.support.arrays import Vector

BoundRule = Literal["reflect", "discard", "clip", "midpoint", "resample"]
_RULE = positions(BoundRule)


@jit
def sample_box(ev: State, rng: Rng, x: Vector) -> None:
    """Make x a uniform point of the box."""
    lower, upper = box(ev)
    for j in range(ev.n):
        x[j] = between(rng, lower[j], upper[j])


@inline
def reflect(value: float, low: float, high: float) -> float:
    """A value outside [low, high], mirrored at the bound that it passed; one over a width away wraps round."""
    beyond = max(low - value, value - high)
    if beyond >= high - low:
        beyond = beyond % (high - low) if high > low else 0.0
    return low + beyond if value < low else high - beyond


@hot
def reflect_into_box(ev: State, x: Vector) -> bool:
    """Apply `reflect` to x, in place, and return whether it changed. A fixed variable is left to the evaluator."""
    (lower, upper), changed = box(ev), False
    if outside(x, lower, upper):
        for j in range(ev.n):  # the usual case, within a width of the box, as vector code without a branch
            below, above = lower[j] - x[j], x[j] - upper[j]
            near = (max(below, above) > 0) & (max(below, above) < upper[j] - lower[j])
            x[j], changed = (lower[j] + below if below > 0 else upper[j] - above) if near else x[j], changed | near
    if outside(x, lower, upper):
        for j in range(ev.n):
            if (x[j] < lower[j] or x[j] > upper[j]) and lower[j] < upper[j]:
                x[j], changed = reflect(x[j], lower[j], upper[j]), True
    return changed


@hot
def keep_in_bounds(ev: State, rng: Rng, trial: Vector, parent: Vector, rule: int) -> bool:
    """Apply the rule to the trial, in place. Returns False if the trial is to be discarded."""
    lower, upper = box(ev)
    if not outside(trial, lower, upper):
        return True
    if rule == _RULE.discard:
        return False
    if rule == _RULE.reflect:
        mirror(trial, lower, upper)  # has no branch to mispredict, and seldom leaves anything to repair
    if rarely(outside(trial, lower, upper)):
        spare = local(trial)  # a trial that is indexed in a loop could not stay in registers
        copy(trial, spare)
        _repair(ev, rng, spare, parent, rule)
        copy(spare, trial)
    return True


@jit
def _repair(ev: State, rng: Rng, trial: Vector, parent: Vector, rule: int) -> None:
    lower, upper = box(ev)
    for j in range(ev.n):
        if trial[j] < lower[j] or trial[j] > upper[j]:
            passed = lower[j] if trial[j] < lower[j] else upper[j]
            if rule == _RULE.reflect:
                trial[j] = reflect(trial[j], lower[j], upper[j])
            elif rule == _RULE.clip:
                trial[j] = passed
            elif rule == _RULE.midpoint:
                trial[j] = (parent[j] + passed) / 2
            else:
                trial[j] = between(rng, lower[j], upper[j])
