"""εMAg-ES: the matrix adaptation evolution strategy, with the ε level order and gradient-based repair.

It follows its authors' program epsMAgES.m.

>>> import cebench
>>> round(cebench.solve("g09", "emag-es", budget=40_000, seed=1).f, 2)
680.63
"""

import math
from typing import NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from cebench.algorithms.es._matrices import add_product, pseudo_inverse, set_diagonal
from cebench.algorithms.operators.bounds import reflect_into_box, sample_box
from cebench.algorithms.operators.epsilon import epsilon_level, epsilon_order
from cebench.algorithms.operators.newton_repair import absolute_steps, jacobian
from cebench.algorithms.operators.pseudo_inverse import subtract_solution
from cebench.algorithms.operators.violation import evaluate_mean
from cebench.core.algorithm import Algorithm, Packed, Parameters, pack
from cebench.core.evaluator.compiled import State, last_constraints, running
from cebench.core.evaluator.python import Evaluator
from cebench.core.result import Conditions
from cebench.jit.decorators import hot, jit, kernel
from cebench.jit.rng import Rng, new_rng, uniform
from cebench.jit.simd import dot
from cebench.jit.ziggurat import one_normal
from cebench.support.arrays import Matrix, Vector
from cebench.support.number_parsing import Real, Whole

_LEAST_SIGMA = 1e-150  # a step is divided by σ


class EmagParameters(Parameters):
    offspring: Whole | None = Field(None, ge=1, le=1_000_000, description="λ; default: 4 n, and at least μ")
    parents: Whole | None = Field(None, ge=1, le=1_000_000, description="μ; default: λ / 3")
    sigma: Real = Field(1.0, gt=0, description="σ at the start, in the variables' own units")
    theta: Real = Field(0.9, gt=0, le=1, description="ε(0) is the mean v of the top θλ initial points")
    T: Whole | None = Field(
        None, ge=0, le=10**15, description="the generation from which ε is 0; default: budget / (20 n), up to 1,000"
    )
    repair: Real = Field(0.2, ge=0, le=1, description="the rate of gradient-based repair, in every n-th generation")
    repair_steps: Whole = Field(3, ge=0, le=1_000_000, description="the most Newton steps of one repair")
    difference: Real = Field(1e-4, gt=0, description="the absolute step of the finite differences")

    @model_validator(mode="after")
    def _selects(self) -> Self:
        if self.parents and self.offspring and self.parents > self.offspring:
            raise ValueError(f"parents is above offspring ({self.offspring})")
        return self

    def resolve(self, n: int, conditions: Conditions) -> Self:
        offspring = self.offspring or max(4 * n, self.parents or 1)
        T = min(1000, conditions.budget // (20 * n))
        return self.with_defaults(offspring=offspring, parents=max(1, offspring // 3), T=T)


class Constants(NamedTuple):
    w: Vector  # the parents' weights
    m: float  # their effective number
    cs: float
    c1: float
    cmu: float
    largest_sigma: float


class Distribution(NamedTuple):
    y: Vector  # the centre
    M: Matrix
    s: Vector  # the path


class Offspring(NamedTuple):
    """z and d have a column for each, since the long rows suit vector instructions."""

    z: Matrix
    d: Matrix
    f: Vector
    v: Vector
    moved: np.ndarray  # whether it was reflected or repaired, so that its z is yet to be found from its d


def _constants(n: int, mu: int, widest: float) -> Constants:
    w = np.array([math.log(mu + 0.5) - math.log(i) for i in range(1, mu + 1)])
    w /= math.fsum(w)
    m = 1 / math.fsum(w * w)
    c1 = 2 / ((n + 1.3) ** 2 + m)
    return Constants(w, m, (m + 2) / (n + m + 5), c1, min(1 - c1, 2 * (m - 2 + 1 / m) / ((n + 2) ** 2 + m)), widest / 2)


@jit
def _start(ev: State, rng: Rng, p: Packed, y: Vector) -> float:
    """Put the centre at the mean of the best μ of λ uniform points, and return ε(0)."""
    x, f, v = np.empty((p.offspring, ev.n)), np.empty(p.offspring), np.empty(p.offspring)
    for i in range(p.offspring):
        sample_box(ev, rng, x[i])
        f[i], v[i] = evaluate_mean(ev, x[i])
    order, total, count = epsilon_order(f, v, 0.0), 0.0, 0
    for i in range(math.ceil(p.theta * p.offspring)):
        if v[order[i]] < math.inf:
            total += v[order[i]]
            count += 1
    initial = total / max(count, 1)
    order = epsilon_order(f, v, initial)
    for j in range(ev.n):
        y[j] = 0.0
        for i in range(p.parents):
            y[j] += x[order[i], j] / p.parents
    return initial


@jit
def _newton_step(ev: State, x: Vector, steps: Vector) -> bool:
    """x -= pinv(J) C at the last point evaluated. J has every constraint, so a g that holds is kept where it is."""
    values = last_constraints(ev)
    every, C = np.empty(len(values), np.int64), np.empty(len(values))
    for k in range(len(values)):
        every[k], C[k] = k, max(values[k], 0.0) if k < ev.inequalities else values[k]
    return subtract_solution(jacobian(ev, x, every, steps), C, x)


@jit
def _sample(rng: Rng, M: Matrix, z: Matrix, d: Matrix) -> None:
    """z ~ N(0, I) and d = M z."""
    for j in range(z.shape[0]):
        for i in range(z.shape[1]):
            z[j, i], d[j, i] = one_normal(rng), 0.0
    add_product(M, z, d)


@hot
def _evaluate(
    ev: State, rng: Rng, p: Packed, y: Vector, sigma: float, offspring: Offspring, g: int, x: Vector, steps: Vector
) -> None:
    """Evaluate each y + σ d inside the box, and repair some. The d of one that moves follows it."""
    _, d, f, v, moved = offspring
    for i in range(p.offspring):
        for j in range(ev.n):
            x[j] = y[j] + sigma * d[j, i]
        moved[i] = reflect_into_box(ev, x)
        f[i], v[i] = evaluate_mean(ev, x)
        for _ in range(p.repair_steps if g % ev.n == 0 and uniform(rng) < p.repair else 0):
            if not (0 < v[i] < math.inf and _newton_step(ev, x, steps)):
                break
            reflect_into_box(ev, x)
            f[i], v[i] = evaluate_mean(ev, x)
            moved[i] = True
        if moved[i]:
            for j in range(ev.n):
                d[j, i] = (x[j] - y[j]) / sigma


@hot
def _any_moved(moved: np.ndarray, parents: np.ndarray) -> bool:
    count = 0
    for i in range(len(parents)):
        count += moved[parents[i]]
    return count > 0


@hot
def _find_z(inverse: Matrix, offspring: Offspring, parents: np.ndarray, d: Vector) -> None:
    """z = pinv(M) d for each parent that moved. The argument d is room to work in."""
    for i in parents:
        if offspring.moved[i]:
            for j in range(len(d)):
                d[j] = offspring.d[j, i]
            for j in range(len(d)):
                offspring.z[j, i] = dot(inverse[j], d)


@jit
def _adapt(c: Constants, now: Distribution, sigma: float, offspring: Offspring, parents: np.ndarray) -> float:
    """Move y, s and M towards the parents, and return the new σ."""
    (y, M, s), n, mu = now, len(now.y), len(parents)
    left, right = np.empty((n, mu + 1)), np.empty((mu + 1, n))  # M gains left @ right: a term a parent, and the path's
    for j in range(n):
        mean_d = mean_z = 0.0
        for i in range(mu):
            d, z = offspring.d[j, parents[i]], offspring.z[j, parents[i]]
            mean_d, mean_z = mean_d + c.w[i] * d, mean_z + c.w[i] * z
            left[j, i], right[i, j] = c.cmu / 2 * c.w[i] * d, z
        y[j] += sigma * mean_d
        s[j] = (1 - c.cs) * s[j] + math.sqrt(c.m * c.cs * (2 - c.cs)) * mean_z
    for j in range(n):
        left[j, mu], right[mu, j] = c.c1 / 2 * dot(M[j], s), s[j]
        for k in range(n):
            M[j, k] *= 1 - c.c1 / 2 - c.cmu / 2
    add_product(left, right, M)

    if _has_diverged(M):
        set_diagonal(M, 1.0)
        for j in range(n):
            s[j] = 1.0
    return max(min(sigma * math.exp(c.cs / 2 * (dot(s, s) / n - 1)), c.largest_sigma), _LEAST_SIGMA)


@jit
def _has_diverged(M: Matrix) -> bool:
    """Whether two entries lie above 1e12, two lie below -1e12, or one is not finite."""
    above = below = undefined = 0
    for j in range(len(M)):
        for k in range(len(M)):
            above += M[j, k] > 1e12
            below += M[j, k] < -1e12
            undefined += not abs(M[j, k]) < math.inf
    return above > 1 or below > 1 or undefined > 0


@kernel
def _evolve(ev: State, rng: Rng, p: Packed, c: Constants, now: Distribution, steps: Vector) -> None:
    n, lam = ev.n, p.offspring
    offspring = Offspring(np.empty((n, lam)), np.empty((n, lam)), np.empty(lam), np.empty(lam), np.empty(lam, np.bool_))
    initial, sigma, x = _start(ev, rng, p, now.y), p.sigma, np.empty(n)
    gamma = max(3.0, (-5 - math.log(initial)) / math.log(0.05))
    for g in range(ev.budget):
        if not running(ev):
            break
        _sample(rng, now.M, offspring.z, offspring.d)
        _evaluate(ev, rng, p, now.y, sigma, offspring, g, x, steps)
        epsilon = epsilon_level(initial, g if g > 1 else 0, p.T, gamma)
        parents = epsilon_order(offspring.f, offspring.v, epsilon)[: p.parents]
        if _any_moved(offspring.moved, parents):  # most generations need no inverse
            _find_z(pseudo_inverse(now.M), offspring, parents, x)
        sigma = _adapt(c, now, sigma, offspring, parents)


def search(evaluator: Evaluator, seed: int, parameters: EmagParameters) -> None:
    p, n = pack(parameters), len(evaluator.lower)
    constants = _constants(n, int(p["parents"]), float(np.max(evaluator.upper - evaluator.lower)))
    start = Distribution(np.empty(n), np.eye(n), np.zeros(n))
    _evolve(evaluator.state, new_rng(seed), p, constants, start, absolute_steps(evaluator, parameters.difference))


ALGORITHM = Algorithm(
    name="emag-es",
    title="εMAg-ES, a matrix adaptation evolution strategy with ε levels and gradient-based repair",
    source="Hellwig and Beyer (2018), A matrix adaptation evolution strategy for constrained real-parameter "
    "optimization",
    parameters=EmagParameters,
    search=search,
    notes="It makes no restarts, and σ starts at 1 whatever the size of the box. T is the authors' 1,000 from their "
    "budget of 20,000 n up. Each Jacobian is charged one evaluation a continuous variable.",
)
