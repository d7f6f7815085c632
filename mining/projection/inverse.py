"""Inverse weighted MDS: from the places given to some points to the weights that explain them.

The dissertation's equation 4.3 depends on the screen's unit. Here the weights v are free in scale,
which makes the problem convex, and are pulled towards the prior w:

    minimise  Σ (t_ij - d_ij(v))² / Σ t_ij²  +  pull · Σ v_k log(v_k / (w_k Σv))
"""

import numpy as np
from numpy.typing import ArrayLike

from mining.arrays import Floats, Indices, Matrix
from mining.projection.contrast import contrast, variances
from mining.projection.inputs import as_points, as_table, as_weights, dense, sample, spread

PULL = 0.003
# "Nearer" or "further" says far less than an arrangement does, so the prior counts for more.
GESTURE_PULL = 0.05
# Points are gathered when their spread is under these shares of the map's, and of what it was.
GATHERED, TIGHTER = 0.4, 0.8
# One group teaches at most this share of the prior's entropy, or a single column would take all.
MOST_TAUGHT = 0.5
MAX_POINTS = 300
# A weight of 0 could never grow, so the prior is at least this share of an even weight.
FLOOR = 1e-3


def inverse_mds(
    data: Matrix,
    positions: ArrayLike,
    *,
    prior: ArrayLike | None = None,
    moved: ArrayLike | None = None,
    before: ArrayLike | None = None,
    by_contrast: bool = True,
) -> Floats:
    """The weights, summing to 1 and near `prior`, under which rows lie as in `positions`.

    `positions` has an x and a y for each row of `data`, or for each index in `moved` if that is
    given. Only their shape counts, not their unit, place or direction.
    The prior is even by default.

    Two points, or one heap, have no shape. For them give the whole table, `moved`, and `before`:
    the map of every row before the move, in the unit of `positions`. Points that were brought
    together raise the columns that set them apart from the other rows, and two that were parted
    raise those in which they differ. Without `by_contrast`, a heap raises those in which it agrees.

    A move that says nothing returns the prior. Of more than 300 points, 300 are used: those moved
    furthest and a sample of the others. Bad input raises ValueError.
    """
    table = as_table(data)
    n, width = table.shape
    weights = as_weights(np.ones(width) if prior is None else prior, width, "prior")
    rows = np.arange(n) if moved is None else _as_rows(moved, n)
    points = as_points(positions, len(rows), "positions")
    old = None if before is None else as_points(before, n, "before")
    # Units don't count, and extreme ones could not be squared.
    table, screen = table / _magnitude(table), _magnitude(points if old is None else old)
    points, old = points / screen, None if old is None else old / screen
    is_everything = len(rows) == n
    if len(rows) > MAX_POINTS:
        kept = _thin(points, None if old is None else old[rows])
        rows, points = rows[kept], points[kept]
    if len(rows) < 2:
        return weights
    part = dense(table[rows])
    part = part - part[0]
    floored = np.maximum(weights, FLOOR / width)
    floored /= floored.sum()
    apart, shown = _distances(part, floored), _on_map(points)
    if not apart.any():
        return weights
    kinds = len(rows) - np.triu(apart == 0, 1).any(axis=0).sum()
    if old is not None and spread(old) > 0:
        was = _on_map(old[rows])
        if np.allclose(shown, was, rtol=1e-9, atol=0) and kinds == 2:
            return weights
        is_nearer = kinds == 2 and shown.sum() < was.sum()
        if by_contrast and (is_nearer or is_gathered(points, rows, old)):
            closer = shown.sum() / was.sum()
            return weights if is_everything else _set_apart(table, rows, floored, closer)
        if kinds == 2 or spread(points) < GATHERED * min(spread(old[rows]), spread(old)):
            typical = 2 * variances(table)  # the mean square difference of all pairs
            # A map shortens distances unevenly, so carry over the change and not the distance.
            unit = np.sqrt(typical @ floored / 2) / spread(old)
            nearer = apart * shown / np.where(was > 0, was, 1)
            targets = np.where(shown < was, nearer, apart + (shown - was) * unit)
            return _solve(part, targets, floored, typical, GESTURE_PULL)
    if kinds == 2 or not shown.any():
        return weights
    targets = shown * (np.linalg.norm(apart) / np.linalg.norm(shown))
    return _solve(part, targets, floored, np.zeros(width), PULL)


def is_gathered(positions: Floats, moved: Indices, before: Floats) -> bool:
    """Whether a move makes one group of its points: a heap, or a pair that has come nearer."""
    now, was = spread(positions), spread(before[moved])
    if len(moved) == 2:
        return now < was * (1 - 1e-9)
    return now < min(GATHERED * spread(before), TIGHTER * was)


def _set_apart(table: Matrix, rows: Indices, prior: Floats, closer: float) -> Floats:
    """The prior times exp(rate · contrast), at the lowest rate that draws the rows so much closer.

    Fitting the heap's own distances would reward any column in which its rows agree, and that is
    mostly one that they lack, as most rows do.
    """
    from scipy.special import entr, rel_entr, softmax

    gaps, scores = contrast(table, rows)
    if not np.ptp(scores):
        return prior
    own = dense(table[rows]).var(axis=0)
    rates = np.geomspace(0.01, 100, 200)[:, None] / (max(scores.max(), 0) or np.ptp(scores))
    tried = np.vstack([prior, softmax(np.log(prior) + rates * scores, axis=1)])
    tried = tried[rel_entr(tried, prior).sum(axis=1) <= max(1, MOST_TAUGHT * entr(prior).sum())]
    # The mean square distance among the rows, against that from them to all rows.
    looseness = (tried @ own) / np.maximum(tried @ (own + variances(table) + gaps**2), 1e-300)
    enough = np.flatnonzero(looseness <= closer**2 * looseness[0])
    return np.asarray(tried[enough[0] if len(enough) else -1])


def _solve(part: Floats, targets: Floats, prior: Floats, typical: Floats, pull: float) -> Floats:
    """L-BFGS on the roots of the weights.

    Unless it is 0, `typical` is one more pair that stands for the whole map. It is to keep its
    length, and counts as much as the others together.
    """
    from scipy.optimize import minimize

    pairs = len(part) * (len(part) - 1)
    unit = np.sqrt((targets**2).sum() / pairs + typical @ prior)
    part, targets, typical = part / unit, targets / unit, typical / unit**2
    length = np.sqrt(typical @ prior)

    def cost(roots: Floats) -> tuple[float, Floats]:
        weights = roots**2 + 1e-300
        apart = _distances(part, weights)
        miss = apart - targets
        pulls = np.divide(miss, apart, out=np.zeros_like(miss), where=apart > 0)
        laplacian = np.diag(pulls.sum(axis=1)) - pulls
        surprise = pull * np.log(weights / (prior * weights.sum()))
        total = (miss**2).sum() / pairs + weights @ surprise
        slope = 2 * np.einsum("ik,ik->k", part, laplacian @ part) / pairs + surprise
        if length:
            now = np.sqrt(typical @ weights)
            total += (now - length) ** 2
            slope += (1 - length / now) * typical
        return total, 2 * roots * slope

    options = {"maxiter": 400, "gtol": 1e-6, "ftol": 1e-11}
    found = minimize(cost, np.sqrt(prior), jac=True, method="L-BFGS-B", options=options).x ** 2
    return found / found.sum()


def _magnitude(numbers: Matrix) -> float:
    """A power of two near the largest number, so that dividing by it rounds nothing."""
    largest = abs(numbers).max() if numbers.shape[0] else 0.0
    return float(np.ldexp(0.5, np.frexp(largest)[1]))


def _distances(part: Floats, weights: Floats) -> Floats:
    scaled = part * np.sqrt(weights)
    gram = scaled @ scaled.T
    sums = gram.diagonal()[:, None] + gram.diagonal()
    squares = sums - 2 * gram
    return np.sqrt(np.where(squares > 1e-13 * sums, squares, 0))


def _on_map(points: Floats) -> Floats:
    return np.linalg.norm(points[:, None] - points, axis=2)


def _thin(points: Floats, old: Floats | None) -> Indices:
    if old is None:
        return sample(len(points), MAX_POINTS)
    travel = np.linalg.norm(points - old, axis=1)
    order = np.argsort(-travel, kind="stable")
    first = min(int(np.count_nonzero(travel)), MAX_POINTS // 2)
    rest = order[first:]
    return np.concatenate([order[:first], rest[sample(len(rest), MAX_POINTS - first)]])


def _as_rows(moved: ArrayLike, count: int) -> Indices:
    rows = np.asarray(moved)
    if rows.ndim != 1 or (rows.size and rows.dtype.kind not in "iu"):
        raise ValueError("moved must be a list of row indices.")
    if ((rows < 0) | (rows >= count)).any() or len(np.unique(rows)) < len(rows):
        raise ValueError(f"moved must name rows from 0 to {count - 1}, each at most once.")
    return rows.astype(np.intp)
