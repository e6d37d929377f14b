"""HM: a genetic algorithm on the cube [-1, 1]^n, which a homomorphous mapping decodes to feasible points.

A reconstruction. A point y of the cube gives the direction of a ray from a feasible reference point r0 to the box's
surface, and max |y| says how far to go along the feasible pieces of that ray.

>>> import cebench
>>> round(cebench.solve("g08", "hm", budget=200_000, seed=1).f, 4)
0.0958
"""

import math
from typing import NamedTuple, Self

import numpy as np
from pydantic import Field

from cebench.algorithms.operators.bounds import sample_box
from cebench.algorithms.operators.newton_repair import movable_variables, restore
from cebench.core.algorithm import Algorithm, Packed, Parameters, pack
from cebench.core.evaluator.compiled import (
    State,
    box,
    evaluate_constraints,
    evaluate_objective,
    excess,
    last_constraints,
    last_x,
    running,
)
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions
from cebench.jit.decorators import hot, jit, kernel
from cebench.jit.rng import Rng, below, bits, new_rng, uniform
from cebench.jit.simd import copy
from cebench.support.arrays import Matrix, Vector
from cebench.support.number_parsing import Real, Whole

MET, ABOVE, BELOW, UNDEFINED = range(4)


class HmParameters(Parameters):
    population: Whole = Field(70, ge=2, le=1_000_000, description="the number of chromosomes")
    generations: Whole | None = Field(None, ge=1, le=10**15, description="T; default: until the budget ends")
    bits: Whole = Field(25, ge=1, le=52, description="Gray-coded bits a variable")
    crossover_rate: Real = Field(0.9, ge=0, le=1, description="the chance that a pair is crossed at one point")
    first_mutation_rate: Real = Field(0.005, gt=0, lt=1, description="the chance that a bit flips, at the start")
    last_mutation_rate: Real = Field(0.00005, gt=0, lt=1, description="the same at the end")
    mutation_decay: Real = Field(4.0, gt=0, description="r: the difference of those falls as 1 - (t/T)^r")
    pressure: Real = Field(5.0, gt=1, description="linear scaling: the fitness of the best f; that of the mean is 1")
    subintervals: Whole = Field(20, ge=1, le=10_000, description="v: the parts in which a ray is searched")
    bisections: Whole = Field(20, ge=1, le=60, description="steps that locate a boundary within a part")
    sampling: Real = Field(0.1, ge=0, le=1, description="after this share of the budget, samples for r0 are repaired")
    repair_steps: Whole = Field(30, ge=0, le=10_000, description="Newton steps in such a repair, at most")
    overshoot: Real = Field(0.5, ge=0, lt=1, description="each is longer by this share, to end inside the region")
    difference: Real = Field(1e-7, gt=0, lt=1, description="the relative step of its finite differences")

    def resolve(self, n: int, conditions: Conditions) -> Self:
        return self.with_defaults(generations=conditions.budget)


class Decoder(NamedTuple):
    """The reference point, and room for decoding one point."""

    r0: Vector
    s: Vector  # where the ray meets the box's surface
    x: Vector  # the last point on the ray
    sides: np.ndarray  # shape (2, constraints): how each stands at the two ends of a part
    pieces: Matrix  # shape (v, 2): the feasible intervals of t


@jit
def new_decoder(ev: State, p: Packed) -> Decoder:
    sides = np.empty((2, ev.inequalities + ev.equalities), np.int64)
    return Decoder(np.empty(ev.n), np.empty(ev.n), np.empty(ev.n), sides, np.empty((p.subintervals, 2)))


@hot
def _side(ev: State, j: int) -> int:
    """How constraint j stands at the last point. An equality is a band, which a ray can cross within one part."""
    value = last_constraints(ev)[j]
    if not math.isfinite(value):
        return UNDEFINED
    return MET if excess(ev, j, value, ev.equality_tolerance) == 0 else ABOVE if value > 0 else BELOW


@hot
def _probe(ev: State, d: Decoder, t: float) -> float:
    """Evaluate the constraints at r0 + t (s - r0), and give the violation."""
    for j in range(ev.n):
        d.x[j] = d.r0[j] + t * (d.s[j] - d.r0[j])
    return evaluate_constraints(ev, d.x)


@hot
def _edge(ev: State, p: Packed, d: Decoder, sides: np.ndarray, failing: float, holding: float) -> float:
    """The t nearest to `failing` at which the constraints that fail there, as `sides` records, no longer do."""
    for _ in range(p.bisections):
        middle, fails = (failing + holding) / 2, False
        _probe(ev, d, middle)
        for j in range(len(sides)):
            fails |= (sides[j] != MET) & (sides[j] == _side(ev, j))
        failing, holding = (middle, holding) if fails else (failing, middle)
    return holding


@hot
def _find_pieces(ev: State, p: Packed, d: Decoder) -> int:
    """Find the ray's feasible intervals, taking each constraint to change at most once a part. Returns how many."""
    before, after, count, starts_feasible = d.sides[0], d.sides[1], 0, True
    for j in range(len(before)):
        before[j] = MET
    for part in range(p.subintervals):
        start, end = part / p.subintervals, (part + 1) / p.subintervals
        ends_feasible, blocked = _probe(ev, d, end) == 0, False
        for j in range(len(after)):
            after[j] = _side(ev, j)
            blocked |= (after[j] != MET) & (after[j] == before[j])
        if not blocked:
            low = start if starts_feasible else _edge(ev, p, d, before, start, end)
            high = end if ends_feasible else _edge(ev, p, d, after, end, start)
            if low < high:
                d.pieces[count, 0], d.pieces[count, 1] = low, high
                count += 1
        before, after, starts_feasible = after, before, ends_feasible
    return count


@hot
def decode(ev: State, p: Packed, d: Decoder, y: Vector) -> float:
    """Put the feasible image of y in d.x, and give its f."""
    (lower, upper), y_max = box(ev), 0.0
    for j in range(ev.n):
        y_max = max(y_max, abs(y[j]))
    for j in range(ev.n):
        d.s[j] = lower[j] + (1 + y[j] / y_max) / 2 * (upper[j] - lower[j]) if y_max > 0 else d.r0[j]

    t = y_max
    if ev.inequalities + ev.equalities > 0:
        count, left, t = _find_pieces(ev, p, d), 0.0, 0.0
        for k in range(count):  # the pieces laid end to end; t lies at the share y_max of their length
            left += y_max * (d.pieces[k, 1] - d.pieces[k, 0])
        for k in range(count):
            t = min(d.pieces[k, 0] + left, d.pieces[k, 1])
            left -= d.pieces[k, 1] - d.pieces[k, 0]
            if left <= 0:
                break

    retreats = 0
    while _probe(ev, d, t) > 0 and retreats <= p.bisections:  # in a gap narrower than a part: go back towards r0
        t = t / 2 if retreats < p.bisections else 0.0
        retreats += 1
    return evaluate_objective(ev)


@hot
def cube_point(genes: np.ndarray, width: int, y: Vector) -> None:
    """Read each gene as a Gray code of `width` bits, spread evenly over [-1, 1]."""
    for j in range(len(y)):
        number, shift = genes[j], 1
        while shift < width:
            number ^= number >> shift
            shift *= 2
        y[j] = 2 * number / ((1 << width) - 1) - 1


@hot
def roulette_wheel(fs: Vector, pressure: float, wheel: Vector) -> None:
    """The running sum of fitness: linear in f, 1 at the mean and `pressure` at the best, but at least 0."""
    best, total, count = math.inf, 0.0, 0
    for f in fs:
        if f < math.inf:
            best, total, count = min(best, f), total + f, count + 1
    mean = total / max(count, 1)
    slope = (pressure - 1) / (mean - best) if best < mean else 0.0
    total = 0.0
    for i in range(len(fs)):
        total += max(1 + slope * (mean - fs[i]), 0.0) if fs[i] < math.inf else 0.0 if count else 1.0
        wheel[i] = total


@hot
def _spin(rng: Rng, wheel: Vector) -> int:
    mark, low, high = uniform(rng) * wheel[-1], 0, len(wheel) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if mark < wheel[middle] else (middle + 1, high)
    return low


@hot
def _breed(rng: Rng, head: np.ndarray, tail: np.ndarray, cut: int, width: int, rate: float, child: np.ndarray) -> bool:
    """The first `cut` bits of head and the rest of tail, each flipped at that rate. Returns whether it is new."""
    for j in range(len(child)):
        from_tail = (1 << min(max((j + 1) * width - cut, 0), width)) - 1
        child[j] = (head[j] & ~from_tail) | (tail[j] & from_tail)
    at = -1.0
    while True:
        at += 1 + np.floor(math.log(1 - uniform(rng)) / math.log1p(-rate))  # skip to the next flip
        if at >= len(child) * width:
            break
        child[int(at) // width] ^= 1 << (int(at) % width)
    differs = False
    for j in range(len(child)):
        differs |= child[j] != head[j]
    return differs


@hot
def _find_reference(ev: State, rng: Rng, p: Packed, start: Vector, movable: np.ndarray, r0: Vector) -> None:
    """Try `start`, if it is not empty, then samples, until r0 is feasible.

    f is computed wherever the violation is the least yet, so that a search that fails still has an answer.
    """
    least = math.inf
    while running(ev) and least > 0:
        sample_box(ev, rng, r0)
        if ev.evaluations == 0 and len(start):
            copy(start, r0)
        if least < math.inf and ev.evaluations >= p.sampling * ev.budget:
            violation = restore(ev, p, r0, movable)
        else:
            violation = evaluate_constraints(ev, r0)
        if violation < least or least == math.inf:
            least = violation if evaluate_objective(ev) < math.inf else least
    copy(last_x(ev), r0)


@kernel
def _evolve(ev: State, rng: Rng, p: Packed, start: Vector, movable: np.ndarray) -> int:
    size, length = p.population, ev.n * p.bits
    d, y, wheel = new_decoder(ev, p), np.empty(ev.n), np.empty(size)
    genes, children = np.empty((size, ev.n), np.int64), np.empty((size, ev.n), np.int64)
    fs, child_fs = np.empty(size), np.empty(size)
    _find_reference(ev, rng, p, start, movable, d.r0)
    spent = ev.evaluations

    for t in range(p.generations):
        if not running(ev):
            return t
        progress = max(t / p.generations, (ev.evaluations - spent) / (ev.budget - spent))
        rate = p.last_mutation_rate + (p.first_mutation_rate - p.last_mutation_rate) * (1 - progress**p.mutation_decay)
        head = tail = cut = 0
        for i in range(size):
            if t == 0:
                for j in range(ev.n):
                    children[i, j] = bits(rng) >> np.uint64(64 - p.bits)
            else:
                if i % 2 == 0:
                    head, tail = _spin(rng, wheel), _spin(rng, wheel)
                    cut = 1 + below(rng, length - 1) if uniform(rng) < p.crossover_rate else length
                head, tail = tail, head
                if not _breed(rng, genes[head], genes[tail], cut, p.bits, rate, children[i]):
                    child_fs[i] = fs[head]  # a copy is not decoded again
                    continue
            cube_point(children[i], p.bits, y)
            child_fs[i] = decode(ev, p, d, y)
        genes, children, fs, child_fs = children, genes, child_fs, fs  # no elitism
        roulette_wheel(fs, p.pressure, wheel)
    return p.generations


def search(evaluator: Evaluator, seed: int, p: HmParameters) -> dict[str, int]:
    start = np.array(() if evaluator.start is None else evaluator.start, float)
    return {"generations": _evolve(evaluator.state, new_rng(seed), pack(p), start, movable_variables(evaluator))}


ALGORITHM = Algorithm(
    name="hm",
    title="HM, a genetic algorithm behind a homomorphous mapping",
    source="Koziel and Michalewicz, Evolutionary algorithms, homomorphous mappings, and constrained parameter "
    "optimization, Evolutionary Computation 7 (1999)",
    parameters=HmParameters,
    search=search,
    notes="Decoding is charged: about 40 evaluations of the constraints for each of f. So is the search for a "
    "feasible reference point; if that fails, the answer is the least violating point found.",
    reconstruction=True,
)
