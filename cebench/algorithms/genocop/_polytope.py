"""The points that satisfy a problem's bounds and linear constraints, in the variables that Genocop searches.

Each independent equality eliminates a variable. The others, y, are the genes, and x follows from them.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from cebench.support.arrays import Matrix, Vector

Rows: TypeAlias = Mapping[int, Sequence[float]]

LOW, HIGH = range(2)  # the rows of a box
LIMIT, LEEWAY = -2, -1  # the last two columns of `rows`
_EPSILON = float(np.finfo(float).eps)
_FLAT = 1e-10  # the share of a row's size below which a coefficient or a slack counts as 0


class Contradiction(Exception):
    """No point satisfies the linear constraints."""


class Polytope(NamedTuple):
    """A convex set of m genes.

    Attributes:
        genes: The position in x of each gene.
        box: The genes' lower and upper bounds, shape (2, m).
        rows: (c1, ..., cm, limit, leeway) for each c @ y <= limit. The limit is drawn in by two leeways, and one
            covers all rounding, so a point may pass it by a leeway and still satisfy the problem's own formula.
        lift: x = lift @ (y, 1), shape (n, m + 1).
        centre: The genes of a point well inside.
    """

    genes: np.ndarray
    box: Matrix
    rows: Matrix
    lift: Matrix
    centre: Vector

    def nearest(self, x: Sequence[float]) -> Vector:
        """The genes of x, moved towards the centre as far as it takes to be inside."""
        step = np.clip(np.asarray(x, float)[self.genes], *self.box) - self.centre
        rates, slack = self.rows[:, :LIMIT] @ step, self.rows[:, LIMIT] - self.rows[:, :LIMIT] @ self.centre
        blocking = rates > np.maximum(slack, 0)
        if not blocking.any():
            return np.clip(np.asarray(x, float)[self.genes], *self.box)
        return self.centre + max(min(slack[blocking] / rates[blocking]), 0) * step


def polytope(lower: Vector, upper: Vector, discrete: np.ndarray, inequalities: Rows, equalities: Rows) -> Polytope:
    """From rows (a1, ..., an, b) of a @ x + b, as in Problem. Raises Contradiction."""
    g, h = (tuple(tuple(map(float, row)) for row in rows.values()) for rows in (inequalities, equalities))
    return _polytope(tuple(lower.tolist()), tuple(upper.tolist()), tuple(discrete.tolist()), g, h)


@lru_cache(maxsize=64)
def _polytope(lower: tuple, upper: tuple, discrete: tuple, inequalities: tuple, equalities: tuple) -> Polytope:
    n, box, rounded = len(lower), np.array([lower, upper]), np.array(discrete)
    g, h = np.reshape(inequalities, (-1, n + 1)), np.reshape(equalities, (-1, n + 1))
    sides = np.block([[-np.eye(n), box[LOW, :, None]], [np.eye(n), -box[HIGH, :, None]]])
    rows, is_side = np.vstack([g, sides]), np.arange(len(g) + 2 * n) >= len(g)

    while True:
        genes, lift = _eliminate(h, box, rounded)
        extent = np.append(np.abs(box[:, genes]).max(axis=0), 1.0)
        reduced = np.column_stack([rows[:, :-1] @ lift[:, :-1], rows[:, :-1] @ lift[:, -1] + rows[:, -1]])
        terms = np.abs(rows[:, :-1]) @ np.abs(lift)
        size = terms @ extent + np.abs(rows[:, -1])
        constant = (np.abs(reduced[:, :-1]) <= _FLAT * terms[:, :-1]).all(axis=1)
        if (reduced[constant, -1] > _FLAT * size[constant]).any():
            raise Contradiction
        kept = ~constant & ~(is_side & rows[:, genes].any(axis=1))  # the box has the genes' own bounds
        if not kept.any():
            centre = box[:, genes].mean(axis=0)
            break
        centre, tight = _deepest(reduced[~constant], box[:, genes], 4 * (n + 2) * _EPSILON * size[~constant])
        if not tight.any():
            break
        h = np.vstack([h, rows[~constant][tight]])  # inequalities that leave no room are equalities

    leeway = (n + 2) * _EPSILON * size[kept]
    limit = -reduced[kept, -1] - 2 * leeway
    leeway[~rows[kept, :-1][:, ~rounded & (box[LOW] < box[HIGH])].any(axis=1)] *= 2  # whole numbers may meet a limit
    parts = box[:, genes], np.column_stack([reduced[kept, :-1], limit, leeway]), lift, centre
    return Polytope(genes, *map(np.ascontiguousarray, parts))


def _eliminate(h: Matrix, box: Matrix, discrete: np.ndarray) -> tuple[np.ndarray, Matrix]:
    """Gauss-Jordan elimination. The pivot is the variable that moves its row most, and is continuous if it can be."""
    n, width = box.shape[1], box[HIGH] - box[LOW]
    h, extent = h.copy(), np.append(np.abs(box).max(axis=0), 1.0)
    terms, pivots = np.abs(h), {}
    for i, row in enumerate(h):
        row[:-1][np.abs(row[:-1]) <= _FLAT * terms[i, :-1]] = 0.0
        reach = np.abs(row[:-1]) * width
        if not reach.any():
            if abs(row[:-1] @ box[LOW] + row[-1]) > _FLAT * (terms[i] @ extent):
                raise Contradiction
            continue
        j = int(np.argmax(reach * ~discrete if reach[~discrete].any() else reach))
        terms[i], h[i], pivots[j] = terms[i] / abs(row[j]), row / row[j], i
        factors = np.where(np.arange(len(h)) == i, 0.0, h[:, j])
        h -= np.outer(factors, h[i])
        terms += np.outer(np.abs(factors), terms[i])

    genes = np.array([j for j in range(n) if width[j] > 0 and j not in pivots], np.int64)
    lift = np.column_stack([np.eye(n)[:, genes], np.where(width > 0, 0.0, box[LOW])])
    for j, i in pivots.items():
        lift[j] = [*-h[i, genes], -h[i, -1] - h[i, :-1] @ np.where(width > 0, 0.0, box[LOW])]
    return genes, lift


def _deepest(rows: Matrix, box: Matrix, rounding: Vector) -> tuple[Vector, np.ndarray]:
    """The point furthest inside the rows (c, b) of c @ y + b <= 0, by linear programming in the unit cube.

    If it is no further inside than rounding reaches, the rows that hold it there are marked.
    """
    from scipy.optimize import linprog  # slow to import, and most runs do without

    c, b, width = rows[:, :-1], rows[:, -1], box[HIGH] - box[LOW]
    norms = np.linalg.norm(c * width, axis=1)
    solved = linprog(
        [0] * len(width) + [-1],
        A_ub=np.column_stack([c * width / norms[:, None], np.ones(len(c))]),
        b_ub=-(b + c @ box[LOW]) / norms,
        bounds=(None, None),
        options={"primal_feasibility_tolerance": 1e-10},
    )
    if not solved.success or solved.x[-1] < -_FLAT:
        raise Contradiction
    centre = np.clip(box[LOW] + solved.x[:-1] * width, *box)
    thin = c @ centre + b > -rounding
    holding = thin & (solved.ineqlin.marginals < -_FLAT)
    return centre, holding if holding.any() else thin
