"""Following the trend of a rugged or noisy problem: a response surface method (Box and Wilson, 1951).

Each round draws points around a centre, and fits f and each constraint by least squares with a parabola in each
variable. Ripples and noise average out of that fit. The centre moves to the optimum of the fit, and the spread shrinks.
"""

import math
from collections.abc import Iterator

import numpy as np

from cebench.algorithms.auto._coordinates import FROM, HIGH, LOW, TO
from cebench.algorithms.auto._points import F, Subspace, Z, points_at
from cebench.algorithms.auto._quadratic_model import Model, solve_model
from cebench.algorithms.operators.quadratic_program import inverse_factor
from cebench.core.evaluator.compiled import State, stands_in
from cebench.jit.decorators import jit, kernel
from cebench.jit.rng import Rng
from cebench.jit.simd import add_multiple, inner
from cebench.jit.ziggurat import one_normal
from cebench.support.arrays import Matrix, Vector

_FIRST_SPREAD, _SHRINK, _LEAST_SPREAD = 0.2, 0.8, 1e-6  # as shares of each variable's range
_LONGEST_STEP = 2.0  # in spreads
POOR, _EXACT = 0.3, 0.999  # shares of the variance that a fit explains


@kernel
def _draw(rng: Rng, space: Subspace, centre: Vector, zs: Matrix) -> None:
    """Normal points around the centre, mirrored into the bounds. A discrete variable is drawn like any other."""
    for i in range(len(zs)):
        for j in range(len(centre)):
            zs[i, j] = centre[j]
        for k, j in enumerate(space.free):
            z = centre[j] + space.scale[k] * one_normal(rng)
            zs[i, j] = min(max(z, 2 * space.transform[j, LOW] - z), 2 * space.transform[j, HIGH] - z)


@jit
def _least_squares(terms: Matrix, values: Matrix, fit: Matrix, explained: Vector) -> bool:
    """Fit each row of values by the rows of terms, the first of which is all ones."""
    size, count = terms.shape
    gram, L, J, moments = np.empty((size, size)), np.empty((size, size)), np.empty((size, size)), np.empty(size)
    for a in range(size):
        for b in range(a + 1):
            gram[a, b] = inner(terms[a], terms[b])
    if not inverse_factor(gram, L, J):
        return False
    for i in range(len(values)):
        mean, fitted = inner(values[i], terms[0]) / count, 0.0
        add_multiple(values[i], terms[0], -mean)
        for a in range(size):
            moments[a], fit[i, a] = inner(terms[a], values[i]), 0.0 if a else mean
        for a in range(size):
            along = inner(J[a], moments)
            add_multiple(fit[i], J[a], along)
            fitted += along * along
        explained[i] = fitted / inner(values[i], values[i]) if fitted > 0 else 1.0
    return True


@kernel
def _step(ev: State, space: Subspace, sample: Matrix, centre: Vector, ignored: np.ndarray, explained: Vector) -> bool:
    """Move the centre, which is a point, to the optimum of the fit. Returns whether there is a fit.

    A constraint is `ignored` while its fit is poor. An equality stays so, for its ripples make feasible shells that lie
    apart, and a centre that is held to one of them can no longer follow f.
    """
    (_, _, free, scale), count = space, 0
    m, n, first = len(ignored), len(free), Z + ev.n
    defined = np.empty(len(sample), np.int64)
    for s in range(len(sample)):
        defined[count] = s
        count += sample[s, F] < math.inf and not stands_in(ev, sample[s, F])
    terms, values, fit = np.empty((2 * n + 1, count)), np.empty((m + 1, count)), np.empty((m + 1, 2 * n + 1))
    for s in range(count):
        terms[0, s] = 1.0
        for k in range(n):
            terms[1 + k, s] = (sample[defined[s], Z + free[k]] - centre[Z + free[k]]) / scale[k]
            terms[1 + n + k, s] = terms[1 + k, s] * terms[1 + k, s]
        for i in range(m + 1):
            values[i, s] = sample[defined[s], first + i if i < m else F]
    if count < 4 * n or not _least_squares(terms, values, fit, explained):
        return False
    for i in range(m):
        ignored[i] = not explained[i] > POOR or (ignored[i] and i >= ev.inequalities)

    model = Model(np.empty((m + 1, n)), np.zeros((n, n)), np.empty(n), np.zeros(m + n), np.empty(m), False)
    u, size = np.zeros(n), math.sqrt(inner(fit[m, 1:], fit[m, 1:]))
    size = size if size > 0 else 1.0
    for _ in range(3):  # steps of SQP on the fit, in which a curvature is at least half the typical one
        for i in range(m + 1):
            value = fit[i, 0]
            for k in range(n):
                model.jacobian[i, k] = 0.0 if i < m and ignored[i] else fit[i, 1 + k] + 2 * fit[i, 1 + n + k] * u[k]
                value += (fit[i, 1 + k] + fit[i, 1 + n + k] * u[k]) * u[k]
            centre[first + i if i < m else F] = value
        typical = 0.0
        for k in range(n):
            model.B[k, k] = 2 * fit[m, 1 + n + k]
            for i in range(m):
                model.B[k, k] += 2 * model.multipliers[i] * fit[i, 1 + n + k]
            typical += abs(model.B[k, k]) / n
        for k in range(n):
            model.B[k, k] = max(model.B[k, k], 0.5 * typical, 0.02 * size)
        if solve_model(ev, space, centre, model, 0.0, 100 * size) < 0:
            return False
        for k in range(n):
            u[k] += model.d[k]
            centre[Z + free[k]] += model.d[k] * scale[k]
    return True


def follow_trend(ev: State, rng: Rng, space: Subspace, best: Vector) -> Iterator[tuple[Vector, float]]:
    """The centre after each round, from the middle of the box on, with the share of f's variance that the fit explains.

    A fit takes in the rounds of the last three spreads. The spread stays while the centre keeps going one way, and for
    up to three rounds where ripples have begun to blur the fit. The descent ends early once the fit shows one smooth
    basin, since SQP does better there. `best` keeps the best point drawn.
    """
    transform, memory, free, width = space
    m, n = ev["inequalities"] + ev["equalities"], len(transform)
    centre = np.r_[0.0, 0.0, transform[:, FROM] / 2 + transform[:, TO] / 2, np.zeros(m)]
    z, zs = centre[Z : Z + n], np.empty((min(160 + 10 * len(free), 26 * len(free)), n))
    ignored, explained, last = np.zeros(m, bool), np.empty(m + 1), np.zeros(len(free))
    spread, smooth = _FIRST_SPREAD, _EXACT
    rounds: list[tuple[float, Matrix]] = []  # each with its spread
    while spread > _LEAST_SPREAD:
        around, before = Subspace(transform, memory, free, spread * width), z[free]
        _draw(rng, around, z, zs)
        rounds = [each for each in rounds[-7:] if each[0] < spread / _SHRINK**2.5]
        rounds.append((spread, points_at(ev, around, zs, best)))
        near = transform.copy()
        near[free, LOW] = np.maximum(transform[free, LOW], before - _LONGEST_STEP * around.scale)
        near[free, HIGH] = np.minimum(transform[free, HIGH], before + _LONGEST_STEP * around.scale)
        sample = np.vstack([points for _, points in rounds])
        if not _step(ev, around._replace(transform=near), sample, centre, ignored, explained):
            return
        fit = explained.item(m)
        ends = explained.min() > smooth and not ignored.any()
        if len(rounds) > 2 or fit > 0.9 or ends:  # the first fits have too few points to be worth a local search
            yield z.copy(), fit
        if ends:
            return
        step = (z[free] - before) / around.scale
        onward = math.fsum(step * last) > 0.3 * math.sqrt(math.fsum(step * step) * math.fsum(last * last))
        uncertain = 0.4 < fit < 0.75 and [each[0] for each in rounds].count(spread) < 3
        if not (onward or uncertain):
            spread *= _SHRINK
        smooth, last = 0.8 if fit < 0.5 else smooth, step  # past the ripples, a fair fit already means one basin
