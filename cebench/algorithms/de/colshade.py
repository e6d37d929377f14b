"""COLSHADE: L-SHADE with a second, Lévy flight mutation, and a shrinking tolerance for each equality.

It follows the code that its authors submitted to the CEC 2020 competition on real-world problems. Only the rule for
shrinking the tolerances is their paper's, since that is the one which gives their published runs.

>>> import cebench
>>> round(cebench.solve("g06", "colshade", budget=20_000, seed=1).f, 3)
-6961.814
"""

import math
from typing import Any, Self

import numpy as np
from pydantic import Field

from cebench.algorithms.de._shrinking import ShrinkingParameters
from cebench.algorithms.operators.bounds import sample_box
from cebench.algorithms.operators.sorting import order_by
from cebench.algorithms.operators.violation import evaluate_member
from cebench.core.algorithm import Algorithm, Packed, pack
from cebench.core.evaluator.compiled import State, box, running
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions
from cebench.jit.decorators import hot, jit, kernel
from cebench.jit.rng import Rng, below, new_rng, normal, uniform
from cebench.jit.simd import copy
from cebench.support.arrays import Matrix, Vector
from cebench.support.number_parsing import Real, Whole

# A member is a row: its violation at the run's tolerances, then x, f and each constraint's share of that violation.
VIOLATION, X = range(2)
NOTE = np.dtype([(name, float) for name in ("mutation", "F", "CR", "gain_f", "gain_v")])
"""What is noted of a trial: its settings, and its gain in f and in violation."""
MEMORY = np.dtype([("F", float), ("CR", float)])
PBEST, LEVY = range(2)

_LOCKED = -1.0  # a slot of M_CR whose successes all had CR = 0
_TIGHTEST = 1e-12  # a geometric decay cannot aim at a tolerance of 0


class ColshadeParameters(ShrinkingParameters):
    population: Whole | None = Field(None, ge=4, le=1_000_000, description="N at the start; default: 18 n")
    final_population: Whole = Field(4, ge=3, le=1_000_000, description="N once the budget is spent")
    archive: Real = Field(2.6, ge=0, le=100, description="the size of the archive, as a multiple of N")
    pbest: Real = Field(0.11, gt=0, le=1, description="the top share of the population that attracts mutants")
    memory: Whole = Field(6, ge=1, le=1_000_000, description="H, the slots in each mutation's memory of F and CR")
    F: Real = Field(0.5, gt=0, le=1, description="the memories' F at the start")
    CR: Real = Field(0.5, ge=0, le=1, description="the memories' CR at the start")
    spread: Real = Field(0.1, ge=0.001, le=1, description="the scale of the Cauchy draw of F and the normal one of CR")
    levy: Real = Field(0.5, ge=0, le=1, description="the probability of the Lévy mutation at the start")
    levy_scale: Real = Field(0.01, gt=0, description="the scale of the Lévy distribution")
    momentum: Real = Field(0.25, ge=0, le=1, description="the weight of the old probability in its update")
    least_probability: Real = Field(0.001, ge=0, le=0.5, description="neither mutation gets rarer than this")
    rebound: Real = Field(0.1, ge=0, le=1, description="the most of the way from a passed bound back to the parent")
    relaxation: Real = Field(0.6, ge=0, le=1, description="the share of the budget during which equalities are relaxed")
    quorum: Real = Field(
        0.2, ge=0, le=1, description="the share of members that must meet the tolerances to shrink them"
    )

    def resolve(self, n: int, conditions: Conditions) -> Self:
        return self.with_defaults(population=max(18 * n, self.final_population))


@hot
def _assess(ev: State, member: Vector) -> None:
    """Evaluate a member's x, and fill in the rest of its row."""
    evaluate_member(ev, member[X:])
    member[VIOLATION] = 0.0 if member[X + ev.n] < math.inf else math.inf
    for j in range(X + ev.n + 1, len(member)):
        member[VIOLATION] += member[j]


@hot
def _relaxed_violation(member: Vector, slack: Vector) -> float:
    """`slack` is how far each constraint's tolerance lies above the run's: 0 for every g."""
    violation, first = 0.0, len(member) - len(slack)
    for j in range(len(slack)):
        violation += max(member[first + j] - slack[j], 0.0)
    return violation if member[VIOLATION] < math.inf else math.inf


@jit
def _sort(ev: State, members: Matrix, spare: Matrix, size: int) -> None:
    """Feasible members by f, then the others by violation."""
    violations, objectives = np.empty(size), np.empty(size)
    for i in range(size):
        violations[i], objectives[i] = members[i, VIOLATION], members[i, X + ev.n]
        copy(members[i], spare[i])
    order = order_by(violations, objectives)
    for i in range(size):
        copy(spare[order[i]], members[i])


@jit
def _tighten(ev: State, p: Packed, members: Matrix, size: int, slack: Vector) -> None:
    """Eq. (9): if enough members are feasible, shrink the tolerances at the rate that ends the relaxation on time."""
    left, final = p.relaxation * ev.budget - ev.evaluations, max(ev.equality_tolerance, _TIGHTEST)
    feasible = 0
    for i in range(size if left > 0 and ev.equalities else 0):
        feasible += _relaxed_violation(members[i], slack) == 0
    for j in range(ev.inequalities, len(slack)):
        if left <= 0:
            slack[j] = 0.0
        elif feasible >= p.quorum * size:
            tolerance = final + slack[j]
            slack[j] = max(tolerance * (final / tolerance) ** (size / left) - final, 0.0)


@hot
def _draw_settings(rng: Rng, p: Packed, memories: np.ndarray, levy: float, size: int, note: Any) -> None:
    """Choose a trial's mutation, and its F and CR from a slot of that mutation's memory."""
    mutation = LEVY if uniform(rng) < levy else PBEST
    M = memories[mutation, below(rng, p.memory)]
    CR = 0.0 if M.CR == _LOCKED else min(max(M.CR + p.spread * normal(rng), 0.0), 1.0)
    F = 0.0
    F_critical = math.sqrt((1 - CR / 2) / size)
    while F_critical >= F:
        F = M.F + p.spread * math.tan(math.pi * (uniform(rng) - 0.5))
    note.mutation, note.F, note.CR = mutation, min(F, 1.0), CR


@hot
def _vary(ev: State, rng: Rng, p: Packed, members: Matrix, archive: Matrix, i: int, note: Any, trial: Vector) -> None:
    """Mutation, the return into the box, and binomial crossover."""
    size = len(members)
    best, a = below(rng, math.ceil(p.pbest * size)), below(rng, size - 1)
    a += a >= i
    b = below(rng, size + len(archive) - 2)
    b += b >= min(i, a)
    b += b >= max(i, a)
    other = members[b] if b < size else archive[b - size]
    (lower, upper), forced, F = box(ev), below(rng, ev.n), note.F
    for j in range(ev.n):
        value = parent = members[i, X + j]
        if j == forced or uniform(rng) < note.CR:
            towards = members[best, X + j] - parent
            if note.mutation == LEVY:
                value += F * towards * p.levy_scale / normal(rng) ** 2
            else:
                value += F * towards + F * (members[a, X + j] - other[X + j])
            if not lower[j] <= value <= upper[j]:
                passed = lower[j] if value < lower[j] else upper[j]
                value = passed + p.rebound * uniform(rng) * (parent - passed)
        trial[X + j] = value


@hot
def _tournament(ev: State, trial: Vector, parent: Vector, slack: Vector, relaxed: bool, note: Any) -> bool:
    """Whether the trial wins. Its gain is noted."""
    new, old = trial[VIOLATION], parent[VIOLATION]
    if relaxed:
        new, old = _relaxed_violation(trial, slack), _relaxed_violation(parent, slack)
    note.gain_f = note.gain_v = 0.0
    if new < old:
        note.gain_v = old - new
    elif new == old == 0 and trial[X + ev.n] < parent[X + ev.n]:
        note.gain_f = parent[X + ev.n] - trial[X + ev.n]
    elif trial[VIOLATION] < parent[VIOLATION]:
        note.gain_v = parent[VIOLATION] - trial[VIOLATION]
    return note.gain_f + note.gain_v > 0


@jit
def _learn(p: Packed, notes: np.ndarray, memories: np.ndarray, slots: np.ndarray, levy: float) -> float:
    """Write each mutation's successes to its next slot, as weighted Lehmer means. Returns the new Lévy probability."""
    largest_f = largest_v = total = gain = 0.0  # each kind of gain is divided by its largest finite value
    for note in notes:
        largest_f = max(largest_f, note.gain_f) if note.gain_f < math.inf else largest_f
        largest_v = max(largest_v, note.gain_v) if note.gain_v < math.inf else largest_v

    for mutation in (PBEST, LEVY):
        gain = F = F_squared = CR = CR_squared = 0.0
        for note in notes:
            if note.mutation == mutation and note.gain_f + note.gain_v > 0:
                weight = min(note.gain_f / largest_f if note.gain_f > 0 else note.gain_v / largest_v, 1.0)
                gain += weight
                F, F_squared = F + weight * note.F, F_squared + weight * note.F**2
                CR, CR_squared = CR + weight * note.CR, CR_squared + weight * note.CR**2
        if F > 0:
            M = memories[mutation, slots[mutation]]
            M.F, M.CR = F_squared / F, _LOCKED if M.CR == _LOCKED or CR == 0 else CR_squared / CR
            slots[mutation] = (slots[mutation] + 1) % p.memory
        total += gain
    if total == 0:
        return levy
    levy = p.momentum * levy + (1 - p.momentum) * gain / total  # the last gain is the Lévy mutation's
    return min(max(levy, p.least_probability), 1 - p.least_probability)


@kernel
def _evolve(ev: State, rng: Rng, p: Packed, memories: np.ndarray, slots: np.ndarray) -> None:
    size, constraints, levy, archived = p.population, ev.inequalities + ev.equalities, p.levy, 0
    width = X + ev.n + 1 + constraints
    members, trials, notes = np.empty((size, width)), np.empty((size, width)), np.empty(size, NOTE)
    archive, slack = np.empty((int((p.archive + 1) * size) + 1, width)), np.empty(constraints)

    for i in range(size):
        sample_box(ev, rng, members[i][X : X + ev.n])
        _assess(ev, members[i])
    for j in range(constraints):  # an equality's tolerance starts at its largest |h|
        slack[j] = 0.0
        for i in range(size if j >= ev.inequalities else 0):
            slack[j] = max(slack[j], members[i, X + ev.n + 1 + j])
    _sort(ev, members, trials, size)

    while running(ev):
        _tighten(ev, p, members, size, slack)
        for i in range(size):
            _draw_settings(rng, p, memories, levy, size, notes[i])
            _vary(ev, rng, p, members[:size], archive[:archived], i, notes[i], trials[i])
            _assess(ev, trials[i])
        for i in range(size):  # the best member is challenged at the run's own tolerances
            if _tournament(ev, trials[i], members[i], slack, i > 0 and ev.equalities > 0, notes[i]):
                copy(members[i], archive[archived])
                copy(trials[i], members[i])
                archived += 1
        levy = _learn(p, notes[:size], memories, slots, levy)

        _sort(ev, members, trials, size)
        size = int(p.final_population + (1 - ev.evaluations / ev.budget) * (p.population - p.final_population) + 0.5)
        while archived > int(p.archive * size + 0.5):
            archived -= 1
            copy(archive[archived], archive[below(rng, archived + 1)])


def search(evaluator: Evaluator, seed: int, parameters: ColshadeParameters) -> None:
    memories = np.full((2, parameters.memory), np.array((parameters.F, parameters.CR), MEMORY))
    _evolve(evaluator.state, new_rng(seed), pack(parameters), memories, np.zeros(2, np.int64))


ALGORITHM = Algorithm(
    name="colshade",
    title="COLSHADE, the best gradient-free entrant of the CEC 2020 real-world competition",
    source="Gurrola-Ramos, Hernández-Aguirre and Dalmau-Cedeño (2020), COLSHADE for real-world single-objective "
    "constrained optimization problems",
    parameters=ColshadeParameters,
    search=search,
    notes="Its population shrinks over the whole budget, so a larger budget slows its early progress. "
    "The run's equality_tolerance takes the place of the competition's 1e-4.",
)
