"""Weighted multidimensional scaling: from a table and its attributes' weights to a map."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from mining.arrays import Floats, Indices, Matrix
from mining.projection.inputs import as_points, as_table, as_weights, dense, sample, spread

MAX_EXACT = 2500
LANDMARKS = 1000
# A fresh map replaces the one grown from `start` only if its squared error is under this share.
FRESH_SHARE = 0.98


def align(new: ArrayLike, old: ArrayLike) -> Floats:
    """`new` shifted, turned and if need be mirrored to lie nearest `old` (Procrustes).

    Distances are kept. A row of NaN in `old` is a point that was not on the earlier map.
    """
    points = as_points(new, None, "new")
    earlier = as_points(old, len(points), "old", gaps=True)
    shared = ~np.isnan(earlier).any(axis=1)
    if not shared.any():
        return points.copy()
    centred = points - points[shared].mean(axis=0)
    centre = earlier[shared].mean(axis=0)
    left, _, right = np.linalg.svd(centred[shared].T @ (earlier[shared] - centre))
    return centred @ (left @ right) + centre


@dataclass(frozen=True)
class Layout:
    """A map, centred on the origin, in the units of the weighted distances."""

    positions: Floats  # items by 2
    fit: float  # as `fit` gives it
    landmarks: int  # how many items the rest were placed against; 0 if every pair counted


def weighted_mds(data: Matrix, weights: ArrayLike, *, start: ArrayLike | None = None) -> Floats:
    """An x and a y for each row, such that distances on the map match those in the table.

    Rows i and j are sqrt(Σ_k w_k (x_ik - x_jk)²) apart. The weights need not sum to 1.
    `data` is dense or sparse and is used as it is, so standardise columns that differ in unit.
    `start` is an earlier map in any unit, with NaN for new rows; the result is aligned to it.
    Equal rows share a place, and equal input gives equal output. Past 2,500 rows, 1,000 are mapped
    as landmarks and the rest are placed against those. Bad input raises ValueError.
    """
    positions = layout(data, weights, start=start).positions
    roots = np.sqrt(np.asarray(weights, dtype=np.float64))
    return positions * np.hypot.reduce(roots)  # the root of their sum, without overflow


def layout(values: Matrix, weights: ArrayLike, *, start: ArrayLike | None = None) -> Layout:
    """`weighted_mds` under weights scaled to sum to 1, with the fit and the landmarks."""
    table, unit = _weighted(values, weights)
    n = table.shape[0]
    old = None if start is None else as_points(start, n, "start", gaps=True)
    if n < 2 or unit == 0:
        return Layout(np.zeros((n, 2)), 1.0, 0)
    if n <= MAX_EXACT:
        points, quality = _map_all(table, old)
    else:
        marks = sample(n, LANDMARKS)
        places, _ = _map_all(table[marks], None if old is None else old[marks])
        points = _place(table, marks, places)
        quality = _fit(table, points)
    if old is not None:
        points = align(points, old)
    return Layout((points - points.mean(axis=0)) * unit, quality, LANDMARKS * (n > MAX_EXACT))


def fit(values: Matrix, weights: ArrayLike, positions: ArrayLike) -> float:
    """How well a map keeps the weighted distances, from 0 to 1, whatever its unit.

    This is 1 - sqrt(Σ(d - δ)² / Σδ²) over pairs, with the map at the scale that suits it best.
    Past 2,500 rows it is estimated from 1,000, taken without regard to the landmarks.
    """
    table, _ = _weighted(values, weights)
    return _fit(table, as_points(positions, table.shape[0], "positions"))


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    table = np.eye(4)
    _place(table, np.arange(4), weighted_mds(table, np.ones(4)))


def _weighted(values: Matrix, weights: ArrayLike) -> tuple[Matrix, float]:
    """Rows whose plain distances, times the unit, are the weighted ones."""
    table = as_table(values)
    roots = np.sqrt(as_weights(weights, table.shape[1], "weights"))
    if table.shape[0] == 0:
        return table, 0.0
    if sparse.issparse(table) and table.nnz > 0.2 * table.shape[0] * table.shape[1]:
        table = table.toarray()
    if sparse.issparse(table):
        varies = dense(table.max(axis=0) - table.min(axis=0)).ravel() > 0
        table.data *= (roots * varies)[table.indices]
        cells = table.data
    else:
        # Taking a row away first leaves constant columns at exactly 0.
        cells = table = table - table[0]
        table -= table.mean(axis=0)
        table *= roots
    unit = float(max(cells.max(initial=0), -cells.min(initial=0)))
    if unit:
        cells /= unit
    return table, unit


def _map_all(table: Matrix, old: Floats | None) -> tuple[Floats, float]:
    from mining.projection import kernels, stress

    n = table.shape[0]
    if not sparse.issparse(table):
        table = table - table.mean(axis=0)
    gram = np.ascontiguousarray(dense(table @ table.T))
    if sparse.issparse(table):
        means = gram.mean(axis=0)
        gram -= means
        gram -= (means - means.mean())[:, None]
    unit = float(np.sqrt(max(2 * np.trace(gram) / (n - 1), 0)))  # the root mean square distance
    if unit < 1e-12:
        return np.zeros((n, 2)), 1.0
    targets, twins = np.empty(n * (n - 1) // 2, np.float32), np.arange(n)
    kernels.pair_distances(gram, unit, targets, twins)
    # Unequal rows that start in one place, or on one line, may feel no force that parts them.
    nudge = np.random.default_rng(0).normal(scale=1e-5, size=(n, 2))
    points, error = stress.relax(targets, _classical(table, gram) / unit + nudge)
    if old is not None:
        guess = np.where(np.isnan(old), align(points * _ratio(old, points), old), old)
        if size := spread(guess):
            guess = (guess - guess.mean(axis=0)) * (spread(points) / size)
            grown, grown_error = stress.relax(targets, guess + nudge)
            if error >= FRESH_SHARE * grown_error:
                points, error = grown, grown_error
    return points[twins] * unit, 1 - float(np.sqrt(error / len(targets)))


def _ratio(old: Floats, points: Floats) -> float:
    """How much larger the earlier map is, judged by the points that it has."""
    shared = ~np.isnan(old).any(axis=1)
    size = spread(points[shared])
    return spread(old[shared]) / size if size else 0.0


def _classical(table: Matrix, gram: Floats) -> Floats:
    """The first two principal components, each with its largest value positive."""
    n, width = table.shape
    if not sparse.issparse(table) and width <= min(n, 128):
        points = table @ np.linalg.eigh(table.T @ table)[1][:, :-3:-1]
    else:
        basis = np.random.default_rng(0).normal(size=(n, min(n, 12)))
        for _ in range(8):
            basis = np.linalg.qr(gram @ basis)[0]
        sizes, axes = np.linalg.eigh(basis.T @ gram @ basis)
        points = basis @ axes[:, :-3:-1] * np.sqrt(np.maximum(sizes[:-3:-1], 0))
    if width == 1:
        points = np.column_stack([points[:, 0], np.zeros(n)])
    return points * np.sign(points[np.abs(points).argmax(axis=0), [0, 1]])


def _place(table: Matrix, marks: Indices, places: Floats) -> Floats:
    """Every row's place among the landmarks, sought from the nearest one."""
    from mining.projection import kernels

    norms = (table * table).sum(axis=1)
    landmarks = table[marks].T
    unit = spread(places) or 1.0
    xs, ys = np.ascontiguousarray(places.T / unit, dtype=np.float32)
    points = np.empty((table.shape[0], 2))
    for at in range(0, len(points), 1024):
        rows = slice(at, at + 1024)
        squares = norms[rows, None] + norms[marks] - 2 * dense(table[rows] @ landmarks)
        targets = np.ascontiguousarray(np.sqrt(np.maximum(squares, 0)) / unit, dtype=np.float32)
        # Off the landmark itself, where the direction away from it is undefined.
        points[rows] = places[targets.argmin(axis=1)] / unit + 1e-4
        kernels.settle(targets, xs, ys, points[rows])
    return points * unit


def _fit(table: Matrix, points: Floats) -> float:
    from scipy.spatial.distance import pdist, squareform

    n = len(points)
    if n < 2:
        return 1.0
    if n > MAX_EXACT:
        rows = np.random.default_rng(1).choice(n, LANDMARKS, replace=False)
        table, points = table[rows], points[rows]
    gram = dense(table @ table.T)
    norms = gram.diagonal()
    wanted = np.sqrt(np.maximum(squareform(norms[:, None] + norms - 2 * gram, checks=False), 0))
    shown = pdist(points)
    if not wanted.any() or not shown.any():
        return float(wanted.any() == shown.any())
    cosine = (wanted @ shown) / (np.linalg.norm(wanted) * np.linalg.norm(shown))
    return 1 - float(np.sqrt(max(1 - cosine**2, 0)))
