"""RDE26, the winner of the CEC 2026 constrained competition. It follows the code that its authors submitted.

It keeps two populations of N points: P holds the recent successes, and Q the best points so far.

>>> import cebench
>>> round(cebench.solve("g09", "rde26", budget=40_000, seed=1).f, 2)
680.63
"""

import math
from typing import Any, NamedTuple, Self

import numpy as np
from pydantic import Field

from cebench.algorithms.de._shrinking import ShrinkingParameters
from cebench.algorithms.operators import differential as de
from cebench.algorithms.operators.bounds import sample_box
from cebench.algorithms.operators.epsilon import epsilon_less, epsilon_order, ranked_violation
from cebench.algorithms.operators.violation import evaluate_mean
from cebench.core.algorithm import Algorithm, Packed, pack
from cebench.core.evaluator.compiled import State, box, running
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions
from cebench.jit.decorators import hot, inline, jit, kernel
from cebench.jit.rng import Rng, below, new_rng, two_below, uniform
from cebench.jit.simd import outside
from cebench.jit.ziggurat import one_normal
from cebench.support.arrays import Vector
from cebench.support.number_parsing import Real, Whole

PROGRESS = np.dtype(
    [(name, np.int64) for name in ("N", "pointer", "slot", "successes")]
    + [(name, float) for name in ("epsilon", "feasible", "mean_F", "rho", "gain", "F", "F_squared", "CR", "CR_squared")]
)
"""N, the places in P and in the memory that are written next, and the settings of this generation.

`feasible` is the share of P with v < 1e-4. From `gain` on, the fields sum the generation's successes, weighted by gain.
"""
MEMORY = np.dtype([("F", float), ("CR", float)])
AIM = np.dtype([("start", float), ("trial", float), ("ordered", np.int64)])
"""For a place in P: its f when the generation began, and the f and the mutant of the latest trial aimed at it."""

_RHO = 0.91
_FIXED_SLOT = (0.43, 0.63)


class Rde26Parameters(ShrinkingParameters):
    population: Whole | None = Field(None, ge=4, le=1_000_000, description="N at the start; default: 9.98 n")
    final_population: Whole = Field(4, ge=4, le=1_000_000, description="N once the budget is spent")
    memory: Whole = Field(11, ge=1, le=1_000_000, description="the slots in the memory of F and CR")
    F: Real = Field(0.63, gt=0, le=1, description="the memory's F at the start")
    CR: Real = Field(0.94, ge=0, le=1, description="the memory's CR at the start")
    learning_rate: Real = Field(0.35, ge=0, le=1, description="the weight of a generation's successes in a slot")
    theta: Real = Field(
        0.8, ge=0, le=1, description="ε is v of the top θN(1 - p)²-th point, at the share p of the budget"
    )
    Tc: Real = Field(0.75, ge=0, le=1, description="the share of the budget after which ε is 0")
    pressure: Real = Field(13.98, ge=0.01, le=30, description="a donor of rank r has the weight exp(-pressure r / N)")
    ordered_from: Real = Field(
        0.71, ge=0, le=1, description="the share of the budget that comes before the ordered mutant"
    )
    second_until: Real = Field(0.76, ge=0, le=1, description="the share of the budget in which there are second trials")
    noise: Real = Field(0.55, ge=0, le=1, description="the share of trials with noise on what they keep of the target")
    noise_scale: Real = Field(0.3, ge=0, description="the scale of that Cauchy noise, in the variables' own units")
    approach: Real = Field(0.21, ge=0, le=1, description="how far from the target to a passed bound a coordinate goes")

    def resolve(self, n: int, conditions: Conditions) -> Self:
        return self.with_defaults(population=max(998 * n // 100, self.final_population))


class Ranks(NamedTuple):
    """The positions in each population, from its best point in the ε order to its worst."""

    P: np.ndarray
    Q: np.ndarray


class Workspace(NamedTuple):
    trial: Vector
    second: Vector
    kept: np.ndarray  # the coordinates that crossover kept of the target
    memory: np.ndarray  # a MEMORY for each slot, then the fixed one
    aims: np.ndarray  # an AIM for each place in P


@inline
def _cauchy(rng: Rng) -> float:
    """Standard Cauchy. The ratio of two normal numbers is quicker than a tangent."""
    return one_normal(rng) / one_normal(rng)


@jit
def _linear_rank(rng: Rng, size: int, top: int) -> int:
    """A rank r below `top`, with the weight size - r. That is the law of the lesser of two uniform ranks."""
    while True:
        first, second = two_below(rng, size, size + 1)
        if min(first, second) < top:
            return min(first, second)


@inline
def _exponential_rank(rng: Rng, size: int, pressure: float) -> int:
    """A rank r below `size`, with the weight exp(-pressure r / size). Wrapping round keeps that law."""
    rank = int(-math.log(1 - uniform(rng)) * size / pressure)
    return rank if rank < size else rank % size


@hot
def _donors(rng: Rng, p: Packed, ranks: Ranks, i: int, ordered: bool, spent: float) -> tuple[int, int, int]:
    """a from the best of Q, b from P and c from Q. Their positions must differ, even between the two populations."""
    size = len(ranks.P)
    top = max(2, int(0.4 * size * (1 - 0.35 * spent)) if ordered else size // 2)
    a = i
    while a == i:
        a = ranks.Q[_linear_rank(rng, size, top) if ordered else below(rng, top)]
    b = c = a
    while b == a:
        b = ranks.P[_linear_rank(rng, size, size) if ordered else _exponential_rank(rng, size, p.pressure)]
    while (c == a) | (c == b):
        c = ranks.Q[_linear_rank(rng, size, size) if ordered else below(rng, size)]
    return a, b, c


@hot
def _settings(rng: Rng, memory: np.ndarray, mean_F: float, ordered: bool) -> tuple[float, float]:
    """A trial's F and CR. Only the ordered mutant takes F from the memory, and only it may use the fixed slot."""
    M, F = memory[below(rng, len(memory) if ordered else len(memory) - 1)], -1.0
    while not 0 <= F <= 1:
        F = M.F + 0.14 * _cauchy(rng) if ordered else mean_F + 0.05 * one_normal(rng)
    return F, min(max(M.CR + 0.09 * one_normal(rng), 0.0), 1.0)


@hot
def _mutate(mutant: Vector, x: Vector, a: Vector, b: Vector, c: Vector, pull: float, F: float) -> None:
    for j in range(len(x)):
        mutant[j] = x[j] + pull * (a[j] - x[j]) + F * (b[j] - c[j])


@hot
def _cross(
    ev: State, rng: Rng, p: Packed, trial: Vector, x: Vector, kept: np.ndarray, CR: float, noise: float
) -> float:
    """Turn the mutant into a trial inside the box. Returns the share of its coordinates that are the mutant's."""
    forced, count = below(rng, ev.n), 0
    for j in range(ev.n):  # listing them first leaves no branch to mispredict
        kept[count] = j
        count += (uniform(rng) >= CR) & (j != forced)
    for j in kept[:count]:
        trial[j] = x[j] + noise * _cauchy(rng) if noise > 0 else x[j]
    lower, upper = box(ev)
    if outside(trial, lower, upper):
        for j in range(ev.n):
            inside = min(max(trial[j], lower[j]), upper[j])
            trial[j] = inside if inside == trial[j] else x[j] + p.approach * (inside - x[j])
    return (ev.n - count) / ev.n


@hot
def _second_donors(rng: Rng, ranks: Ranks, i: int) -> tuple[int, int, int]:
    """q, another of the best of P if seven draws find one, and c1 and c2 from Q."""
    other, c1, c2 = de.three_others(rng, len(ranks.P), i)
    for _ in range(7):
        q = ranks.P[below(rng, max(1, int(0.27 * len(ranks.P) + 0.5)))]
        if q != i:
            return q, c1, c2
    return other, c1, c2


@hot
def _rank_anew(order: np.ndarray, P: de.Population, i: int, epsilon: float) -> None:
    """Move member i, which has changed, to its place in the order."""
    r = 0
    while order[r] != i:
        r += 1
    while r > 0 and epsilon_less(P.f[i], P.phi[i], P.f[order[r - 1]], P.phi[order[r - 1]], epsilon):
        order[r], r = order[r - 1], r - 1
    while r + 1 < len(order) and epsilon_less(P.f[order[r + 1]], P.phi[order[r + 1]], P.f[i], P.phi[i], epsilon):
        order[r], r = order[r + 1], r + 1
    order[r] = i


@inline
def _gain(f: float, v: float, target_f: float, target_v: float, epsilon: float) -> float:
    """The gain of a success: its drop in f, if f did not rise and v is level or within ε, and else its drop in v."""
    if f <= target_f and (v <= epsilon or v == target_v):
        return target_f - f
    return target_v - (v if v > epsilon else 0.0)


@hot
def _try_target(
    ev: State, rng: Rng, p: Packed, now: Any, P: de.Population, Q: de.Population, ranks: Ranks, work: Workspace
) -> None:
    """Draw a target from P, and give it one trial or two."""
    i, spent, trial = below(rng, now.N), ev.evaluations / ev.budget, work.trial
    ordered = spent >= p.ordered_from and uniform(rng) < now.rho
    a, b, c = _donors(rng, p, ranks, i, ordered, spent)
    F, CR = _settings(rng, work.memory, now.mean_F, ordered)
    best, middle, worst = (Q.f[a], Q.x[a]), (P.f[b], P.x[b]), (Q.f[c], Q.x[c])
    if ordered:  # by f alone
        best, middle = (middle, best) if middle[0] < best[0] else (best, middle)
        middle, worst = (worst, middle) if worst[0] < middle[0] else (middle, worst)
        best, middle = (middle, best) if middle[0] < best[0] else (best, middle)
    _mutate(trial, P.x[i], best[1], middle[1], worst[1], F, F)
    taken = _cross(ev, rng, p, trial, P.x[i], work.kept, CR, p.noise_scale if uniform(rng) < p.noise else 0.0)
    f, v = evaluate_mean(ev, trial)

    leading = False
    if spent < p.second_until and now.feasible > 0.48:
        for r in range(max(1, int(0.08 * now.N + 0.5))):
            leading |= ranks.P[r] == i
    if leading:
        q, c1, c2 = _second_donors(rng, ranks, i)
        _mutate(work.second, P.x[i], P.x[q], Q.x[c1], Q.x[c2], 0.62 * F, 1.16 * F)
        second_taken = _cross(ev, rng, p, work.second, P.x[i], work.kept, min(max(CR, 0.26), 0.85), 0.0)
        second_f, second_v = evaluate_mean(ev, work.second)
        if not epsilon_less(f, v, second_f, second_v, now.epsilon):
            trial, f, v, taken = work.second, second_f, second_v, second_taken

    work.aims[i].trial, work.aims[i].ordered = f, ordered
    if f < math.inf and not epsilon_less(P.f[i], P.phi[i], f, v, now.epsilon):
        gain = _gain(f, v, P.f[i], P.phi[i], now.epsilon)
        now.gain += gain
        now.F, now.F_squared = now.F + gain * F, now.F_squared + gain * F * F
        now.CR, now.CR_squared = now.CR + gain * taken, now.CR_squared + gain * taken * taken
        de.put(Q, now.N + now.successes, trial, f, v)
        de.put(P, now.pointer, trial, f, v)  # not over the target
        _rank_anew(ranks.P, P, now.pointer, now.epsilon)
        now.successes, now.pointer = now.successes + 1, (now.pointer + 1) % now.N


@jit
def _begin_generation(p: Packed, now: Any, P: de.Population, aims: np.ndarray, spent: float) -> None:
    rank = int(p.theta * now.N * (1 - spent) ** 2)
    now.epsilon = ranked_violation(P.phi[: now.N], rank) if spent <= p.Tc else 0.0
    feasible = 0
    for i in range(now.N):
        feasible += P.phi[i] < 1e-4
        aims[i].start = P.f[i]
    now.feasible, now.successes = feasible / now.N, 0
    now.gain = now.F = now.F_squared = now.CR = now.CR_squared = 0.0


@jit
def _learn(p: Packed, now: Any, memory: np.ndarray, aims: np.ndarray) -> None:
    """Set ρ and the standard mutant's mean F, and move a slot towards the weighted Lehmer means of the successes."""
    standard = ordered = 0.0
    for aim in aims[: now.N]:
        drop = aim.start - aim.trial if aim.trial < aim.start < math.inf else 0.0
        standard, ordered = standard + drop * (1 - aim.ordered), ordered + drop * aim.ordered
    now.rho = ordered / (ordered + standard) if min(ordered, standard) > 0 else _RHO
    now.mean_F = (now.successes / now.N) ** 0.4
    if now.successes > 0:
        M = memory[now.slot]
        M.F += p.learning_rate * ((now.F_squared / now.F if now.F / now.gain > 1e-8 else 1.0) - M.F)
        M.CR += p.learning_rate * ((now.CR_squared / now.CR if now.CR / now.gain > 1e-8 else 1.0) - M.CR)
        now.slot = (now.slot + 1) % p.memory


@jit
def _drop_worst(P: de.Population, order: np.ndarray, size: int) -> None:
    """Keep the best `size` members, in the order in which they are stored."""
    for r in range(size, len(order)):
        P.phi[order[r]] = -1.0  # marks them
    count = 0
    for i in range(len(order)):
        if P.phi[i] >= 0:
            de.put(P, count, P.x[i], P.f[i], P.phi[i])
            count += 1


@kernel
def _evolve(ev: State, rng: Rng, p: Packed, now: Any, memory: np.ndarray, aims: np.ndarray) -> None:
    size = p.population
    P, Q, spare = de.new_population(size, ev.n), de.new_population(2 * size, ev.n), de.new_population(2 * size, ev.n)
    work = Workspace(np.empty(ev.n), np.empty(ev.n), np.empty(ev.n, np.int64), memory, aims)
    for i in range(size):
        sample_box(ev, rng, P.x[i])
        P.f[i], P.phi[i] = evaluate_mean(ev, P.x[i])
        de.put(Q, i, P.x[i], P.f[i], P.phi[i])

    order, epsilon = np.empty(0, np.int64), 0.0
    while running(ev):
        now.N, now.pointer = size, now.pointer % size
        _begin_generation(p, now, P, aims, ev.evaluations / ev.budget)
        if now.epsilon != epsilon or size != len(order):  # otherwise P's order still holds
            order, epsilon = epsilon_order(P.f[:size], P.phi[:size], now.epsilon), now.epsilon
        ranks = Ranks(order, epsilon_order(Q.f[:size], Q.phi[:size], epsilon))
        for _ in range(size):
            _try_target(ev, rng, p, now, P, Q, ranks, work)
        _learn(p, now, memory, aims)

        size = int(p.population + (p.final_population - p.population) * ev.evaluations / ev.budget)
        if size < now.N:
            _drop_worst(P, order, size)
        if now.successes > 0:
            rivals = size + now.successes  # as in the authors' code, a smaller N leaves out the last successes
            de.gather(Q, epsilon_order(Q.f[:rivals], Q.phi[:rivals], epsilon)[:size], spare)
            Q, spare = spare, Q


def search(evaluator: Evaluator, seed: int, parameters: Rde26Parameters) -> None:
    p, now = pack(parameters), np.zeros(1, PROGRESS)[0]
    now["mean_F"], now["rho"] = 0.5**0.4, _RHO
    memory = np.array([(p["F"], p["CR"])] * p["memory"] + [_FIXED_SLOT], MEMORY)
    aims = np.full(p["population"], np.array((math.inf, math.inf, 0), AIM))
    _evolve(evaluator.state, new_rng(seed), p, now, memory, aims)


ALGORITHM = Algorithm(
    name="rde26",
    title="RDE26, the winner of the CEC 2026 constrained competition",
    source="Tao, Hu, Zhao, Zhang, Yang, Wang, Kawai and Takizawa (2026), their code for the CEC 2026 competition",
    parameters=Rde26Parameters,
    search=search,
    notes="Its constants are those that its authors set for CEC 2017 at 30 variables. noise_scale ignores the size of "
    "the box, and the default population is small for a few variables. Its schedules are shares of the budget, so a "
    "larger budget slows its early progress.",
)
