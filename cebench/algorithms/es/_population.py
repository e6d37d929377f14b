"""What the self-adaptive evolution strategies share: a population, its mutation, and the equalities' tolerance.

The mutation is that of Runarsson's program sres.m.
"""

import math
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from cebench.algorithms.operators.bounds import sample_box
from cebench.core.algorithm import Parameters
from cebench.core.evaluator.compiled import State, box, evaluate, excess, last_constraints
from cebench.core.result import Conditions
from cebench.jit.decorators import hot, inline, jit
from cebench.jit.rng import Rng, below
from cebench.jit.simd import copy
from cebench.jit.ziggurat import exponentiate, normals, one_normal
from cebench.support.arrays import Matrix, Vector
from cebench.support.number_parsing import Real, Whole

_MOST = 10_000
_GENERATIONS, _FEWEST_OFFSPRING = 250, 30  # on a small budget the default λ falls, to leave this many generations


def first_step(default: float) -> Any:
    return Field(default, gt=0, le=1, description="the first σ, as a share of its limit (upper - lower) / √n")


class StrategyParameters(Parameters):
    SIZES: ClassVar[tuple[int, int]]
    """μ and λ on a full budget."""
    PLUS: ClassVar[bool]
    """Whether parents compete with their offspring."""

    parents: Whole | None = Field(None, ge=1, le=_MOST, description="μ; default: in the title's ratio to λ")
    offspring: Whole | None = Field(
        None, ge=1, le=_MOST, description="λ; default: as in the title, or budget / 250 if less, but at least 30"
    )
    step: Real = first_step(1.0)
    learning_rate: Real = Field(1.0, ge=0, le=4, description="τ and τ' are this over √(2√n) and √(2n)")
    retries: Whole = Field(10, ge=0, le=1000, description="redraws of a coordinate that leaves the box")
    delta: Real | None = Field(None, ge=0, description="δ, the tolerance of |h|; default: equality_tolerance")

    @model_validator(mode="after")
    def _enough_offspring(self) -> Self:
        if not self.PLUS and self.parents and self.offspring and self.parents > self.offspring:
            raise ValueError(f"{self.parents} parents cannot be chosen from {self.offspring} offspring")
        return self

    def resolve(self, n: int, conditions: Conditions) -> Self:
        mu, lam = self.SIZES
        affordable = min(lam, max(conditions.budget // _GENERATIONS, _FEWEST_OFFSPRING))
        offspring = self.offspring or (min(round(self.parents * lam / mu), _MOST) if self.parents else affordable)
        parents = max(round(offspring * mu / lam), 1)
        return self.with_defaults(parents=parents, offspring=offspring, delta=conditions.equality_tolerance)


class ShrinkingParameters(StrategyParameters):
    """For `tolerance`."""

    delta0: Real = Field(3.0, ge=0, description="the tolerance of |h| at the start; it falls geometrically to δ")
    Tc: Real = Field(0.8, ge=0, le=1, description="the share of the budget after which the tolerance is δ")


class Population(NamedTuple):
    """A row for each member: its point, its step sizes, each g then each h, and f."""

    x: Matrix
    sigma: Matrix
    constraints: Matrix
    f: Vector


@jit
def new_population(ev: State, size: int) -> Population:
    constraints = np.empty((size, ev.inequalities + ev.equalities))
    return Population(np.empty((size, ev.n)), np.empty((size, ev.n)), constraints, np.empty(size))


@jit
def first_population(ev: State, rng: Rng, size: int, step: float) -> Population:
    """Uniform points, evaluated."""
    members, (lower, upper) = new_population(ev, size), box(ev)
    for i in range(size):
        sample_box(ev, rng, members.x[i])
        for j in range(ev.n):
            members.sigma[i, j] = step * (upper[j] - lower[j]) / math.sqrt(ev.n)
    evaluate_all(ev, members)
    return members


@hot
def evaluate_all(ev: State, members: Population) -> None:
    for i in range(len(members.f)):
        members.f[i] = evaluate(ev, members.x[i])[0]
        copy(last_constraints(ev), members.constraints[i])


@jit
def new_pool(ev: State, lam: int, mu: int) -> tuple[Population, Population, Population]:
    """For (μ + λ) selection: a pool, a view of its λ offspring, and a view of the μ parents that follow them."""
    pool = new_population(ev, lam + mu)
    x, sigma, constraints, f = pool
    offspring = Population(x[:lam], sigma[:lam], constraints[:lam], f[:lam])
    return pool, offspring, Population(x[lam:], sigma[lam:], constraints[lam:], f[lam:])


@hot
def _copy_member(source: Population, i: int, target: Population, k: int) -> None:
    copy(source.x[i], target.x[k])
    copy(source.sigma[i], target.sigma[k])
    copy(source.constraints[i], target.constraints[k])
    target.f[k] = source.f[i]


@hot
def take(members: Population, positions: np.ndarray, taken: Population) -> None:
    """Fill `taken` with copies of the members at the first of these positions."""
    for k in range(len(taken.f)):
        _copy_member(members, positions[k], taken, k)


@hot
def repeat(parents: Population, offspring: Population) -> None:
    """Make offspring k a copy of parent k mod μ."""
    for k in range(len(offspring.f)):
        _copy_member(parents, k % len(parents.f), offspring, k)


@hot
def average_steps(rng: Rng, sigma: Matrix, parents: Population) -> None:
    """Global intermediate recombination: each σ_ij is averaged with that of a parent drawn anew."""
    for i in range(sigma.shape[0]):
        for j in range(sigma.shape[1]):
            sigma[i, j] = (sigma[i, j] + parents.sigma[below(rng, len(parents.f)), j]) / 2


@inline
def tolerance(ev: State, delta0: float, delta: float, Tc: float) -> float:
    """How far |h| may now be from 0. Towards a δ of 0 it falls by 15 powers of ten, and then vanishes."""
    if ev.evaluations >= Tc * ev.budget or delta0 <= delta:
        return delta
    return delta0 * max(delta / delta0, 1e-15) ** (ev.evaluations / (Tc * ev.budget))


@jit
def violations(ev: State, members: Population, delta: float, squared: bool) -> Vector:
    """φ of each member: the sum of its excesses or of their squares. It is infinite where f is."""
    phis = np.empty(len(members.f))
    for i in range(len(phis)):
        total = squares = 0.0
        for j in range(members.constraints.shape[1]):
            amount = excess(ev, j, members.constraints[i, j], delta)
            total += amount
            squares += amount * amount
        phi = max(squares, min(total, 1e-300)) if squared else total  # a violation must not underflow to none
        phis[i] = phi if members.f[i] < math.inf else math.inf
    return phis


@inline
def feasible_share(phis: Vector) -> float:
    feasible = 0
    for i in range(len(phis)):
        feasible += phis[i] == 0
    return feasible / len(phis)


@jit
def adapt_steps(ev: State, rng: Rng, sigma: Matrix, learning_rate: float) -> None:
    """Multiply each σ_ij by exp(τ' N_i + τ N_ij), up to its limit."""
    (size, n), (lower, upper) = sigma.shape, box(ev)
    tau, tau_prime = learning_rate / math.sqrt(2 * math.sqrt(n)), learning_rate / math.sqrt(2 * n)
    common, factors, limits = normals(rng, size), normals(rng, size * n), np.empty(n)
    for j in range(n):
        limits[j] = (upper[j] - lower[j]) / math.sqrt(n)
    for i in range(size):
        for j in range(n):
            factors[i * n + j] = tau_prime * common[i] + tau * factors[i * n + j]
    exponentiate(factors)
    for i in range(size):
        for j in range(n):
            sigma[i, j] = min(sigma[i, j] * factors[i * n + j], limits[j])


@jit
def redraw(rng: Rng, origin: float, sigma: float, low: float, high: float, retries: int) -> float:
    """The first of some more Gaussian steps from the origin that stays within the bounds; else the origin."""
    for _ in range(retries):
        value = origin + sigma * one_normal(rng)
        if low <= value <= high:
            return value
    return origin


@jit
def move(ev: State, rng: Rng, x: Matrix, sigma: Matrix, retries: int) -> None:
    """Add σ_ij N_ij to each x_ij, within the box."""
    size, n = x.shape
    (lower, upper), steps = box(ev), normals(rng, size * n)
    for i in range(size):
        for j in range(n):
            value = x[i, j] + sigma[i, j] * steps[i * n + j]
            if not lower[j] <= value <= upper[j]:
                value = redraw(rng, x[i, j], sigma[i, j], lower[j], upper[j], retries)
            x[i, j] = value


@inline
def mutate_and_evaluate(ev: State, rng: Rng, offspring: Population, learning_rate: float, retries: int) -> None:
    adapt_steps(ev, rng, offspring.sigma, learning_rate)
    move(ev, rng, offspring.x, offspring.sigma, retries)
    evaluate_all(ev, offspring)
