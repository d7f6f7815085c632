"""Groups of points on a map: k-means with a maximum radius, and the outline of each group."""

import numpy as np
from numpy.typing import ArrayLike

from mining.arrays import Floats, Indices
from mining.projection.inputs import as_points, sample, spread
from mining.silhouette import silhouette

MAX_AUTOMATIC = 8
SAMPLE = 500
STARTS = 4
# The automatic radius is this many times the median distance to a centre, and at least MIN_RADIUS.
REACH = 2.5
MIN_RADIUS = 0.25


def cluster(positions: ArrayLike, *, k: int | None = None, radius: float | None = None) -> Indices:
    """Each point's cluster, numbered from the largest, or -1 for a point that is in none.

    A point further than `radius` from every centre stays out and pulls on no centre. The radius is
    a multiple of the map's spread (the root mean square distance from its middle); by default it
    follows how tight the clusters are. Without `k`, the count from 2 to 8 with the best silhouette
    is used. A cluster has two points or more, so there may be fewer than `k`.
    """
    points = as_points(positions, None, "positions")
    if k is not None and k < 1:
        raise ValueError(f"k must be 1 or more, not {k}.")
    if radius is not None and not radius > 0:
        raise ValueError(f"radius must be more than 0, not {radius}.")
    if len(points) < 2 or not np.ptp(points, axis=0).any():
        return np.full(len(points), -1 if len(points) < 2 else 0, dtype=np.intp)
    points = (points - points.mean(axis=0)) / spread(points)
    some = points[sample(len(points), max(SAMPLE, 10 * (k or 0)))]
    if k is None:
        apart = _between(some, some)
        counts = range(2, max(2, min(MAX_AUTOMATIC, len(some) // 2)) + 1)
        tried = [_centres(some, count) for count in counts]
        centres = max(tried, key=lambda found: silhouette(apart, _nearest(some, found)[0]))
    else:
        centres = _centres(some, k)
    if radius is None:
        radius = max(REACH * float(np.median(_nearest(points, centres)[1])), MIN_RADIUS)
    labels, distances = _nearest(points, _lloyd(points, centres, radius))
    inside = distances <= radius
    sizes = np.bincount(labels[inside], minlength=len(centres))
    ranks = np.argsort(np.argsort(-sizes, kind="stable"))
    return np.where(inside & (sizes[labels] > 1), ranks[labels], -1)


def hulls(positions: ArrayLike, labels: ArrayLike) -> list[Indices]:
    """For each cluster from 0 up, the indices of its convex hull's corners, anticlockwise.

    Points on a line give its two ends, points in one place give one, and an unused label none.
    """
    from scipy.spatial import ConvexHull, QhullError

    groups = np.asarray(labels, dtype=np.intp)
    points = as_points(positions, len(groups), "positions")
    outlines = []
    for label in range(groups.max(initial=-1) + 1):
        members = np.flatnonzero(groups == label)
        if len(members) > 1:
            own = points[members]
            try:
                members = members[ConvexHull(own).vertices]
            except QhullError:
                along = own[:, np.ptp(own, axis=0).argmax()]
                members = members[np.unique([along.argmin(), along.argmax()])]
        outlines.append(members)
    return outlines


def _centres(points: Floats, k: int) -> Floats:
    """The best of a few k-means++ runs, tried again without any point that took a centre alone."""
    random = np.random.default_rng(0)
    for _ in range(3):
        runs = [_lloyd(points, _seeds(points, k, random), np.inf) for _ in range(STARTS)]
        centres = min(runs, key=lambda found: round((_nearest(points, found)[1] ** 2).sum(), 9))
        labels = _nearest(points, centres)[0]
        alone = np.bincount(labels)[labels] == 1
        if not alone.any() or (~alone).sum() < 2 * k:
            break
        points = points[~alone]
    return centres


def _seeds(points: Floats, k: int, random: np.random.Generator) -> Floats:
    seeds = [points[random.integers(len(points))]]
    squares = ((points - seeds[0]) ** 2).sum(axis=1)
    while len(seeds) < k and squares.any():
        seeds.append(points[random.choice(len(points), p=squares / squares.sum())])
        squares = np.minimum(squares, ((points - seeds[-1]) ** 2).sum(axis=1))
    return np.array(seeds)


def _lloyd(points: Floats, centres: Floats, radius: float) -> Floats:
    for _ in range(50):
        labels, distances = _nearest(points, centres)
        inside = distances <= radius
        sizes, xs, ys = (
            np.bincount(labels, inside * column, len(centres)) for column in (1.0, *points.T)
        )
        means = np.column_stack([xs, ys]) / np.maximum(sizes, 1)[:, None]
        last, centres = centres, np.where(sizes[:, None] > 0, means, centres)
        if np.abs(centres - last).max() < 5e-3:
            break
    return centres


def _between(points: Floats, others: Floats) -> Floats:
    from scipy.spatial.distance import cdist

    return cdist(points, others)


def _nearest(points: Floats, centres: Floats) -> tuple[Indices, Floats]:
    apart = _between(points, centres)
    labels = apart.argmin(axis=1)
    return labels, apart[np.arange(len(points)), labels]
