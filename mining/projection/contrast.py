"""What sets a group of rows apart from the rest, and the groups on a map that something does."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from mining.arrays import Floats, Indices, Matrix
from mining.projection.inputs import as_points, dense, sample

MAX_ROWS = 1500  # from which groups are found. The others join their nearest.
LEAST_STRENGTH = 0.25
LARGEST_SHARE = 0.6  # of the rows. A larger group is the rest.
LEAST_HOLDERS = 0.6  # of a group, for a column of 0 and 1 to be said of it
NEIGHBOURS = 5
LOW = 0.7  # to have little of something says less than to have much


@dataclass(frozen=True, eq=False)
class Group:
    rows: Indices
    columns: Indices  # those that mark it, the strongest first


def variances(table: Matrix) -> Floats:
    if sparse.issparse(table):
        return np.maximum((table * table).mean(axis=0) - table.mean(axis=0) ** 2, 0)
    return np.asarray(table.var(axis=0))


def contrast(table: Matrix, rows: ArrayLike) -> tuple[Floats, Floats]:
    """For each column, how far the rows' mean lies above the table's, and how that sets them apart.

    The second is the square of the first, less the rows' disagreement. So a column on which they
    agree only because nearly every row does is near 0, and one on which they differ is negative.
    """
    part = dense(table[np.asarray(rows)])
    gaps = part.mean(axis=0) - table.mean(axis=0)
    disagreement = part.var(axis=0, ddof=1) if len(part) > 1 else 0.0
    return gaps, np.where(gaps > 0, 1, LOW) * gaps**2 - (0.5 + 1 / len(part)) * disagreement


def describe_group(values: Floats, rows: ArrayLike) -> Group:
    """With the columns that mark these rows nearly as strongly as the strongest, if any does."""
    members = np.asarray(rows, dtype=np.intp)
    sums = values[members].sum(axis=0, dtype=float)
    [strengths] = _strengths(values, sums[None], np.array([len(members)]))
    order = np.argsort(-strengths, kind="stable")
    return Group(members, order[strengths[order] >= max(LEAST_STRENGTH, 0.6 * strengths.max())])


def find_groups(values: Floats, positions: ArrayLike, *, most: int) -> list[Group]:
    """Groups that lie together on the map and that some column marks, the most telling first.

    They are the branches of Ward's tree of the positions with the greatest sum of
    √size · strength², and share no row. A map with no such group gives none.
    """
    from scipy.cluster.hierarchy import linkage
    from scipy.spatial import KDTree

    points = as_points(positions, len(values), "positions")
    if len(points) < 4:
        return []
    taken = sample(len(points), MAX_ROWS)
    n, some = len(taken), values[taken]
    merges = linkage(points[taken], "ward")[:, :2].astype(np.intp)
    sums, sizes = np.vstack([some, np.zeros((n - 1, some.shape[1]))]), np.ones(2 * n - 1)
    for node, (a, b) in enumerate(merges, n):
        sums[node], sizes[node] = sums[a] + sums[b], sizes[a] + sizes[b]
    strength = _strengths(some, sums, sizes).max(axis=1)
    fits = (sizes >= max(2 + (n >= 20), np.sqrt(n) / 3)) & (sizes <= LARGEST_SHARE * n)
    worth = np.sqrt(sizes) * strength**2 * (fits & (strength >= LEAST_STRENGTH))
    best = worth.copy()
    for node, (a, b) in enumerate(merges, n):
        best[node] = max(worth[node], best[a] + best[b])
    chosen = np.where((worth > 0) & (worth == best), np.arange(len(worth)), -1)
    for node in range(2 * n - 2, n - 1, -1):  # a chosen branch takes in all that is under it
        if chosen[node] >= 0:
            chosen[merges[node - n]] = chosen[node]
    labels = chosen[:n] if n == len(points) else chosen[KDTree(points[taken]).query(points)[1]]
    groups: dict[int, Group] = {}
    for node in sorted(np.unique(labels[labels >= 0]), key=lambda node: -worth[node]):
        if len(groups) < most:
            group = describe_group(values, np.flatnonzero(labels == node))
            if len(group.columns):
                groups.setdefault(int(group.columns[0]), group)
    return list(groups.values())


def neighbour_agreement(labels: Indices, positions: Floats) -> tuple[float, float]:
    """The share of each point's nearest neighbours that have its label, and the share by chance."""
    from scipy.spatial import KDTree

    n, sizes = len(labels), np.bincount(labels)
    nearest = KDTree(positions).query(positions, min(NEIGHBOURS + 1, n))[1]
    others = nearest != np.arange(n)[:, None]
    same = (labels[nearest] == labels[:, None])[others]
    return float(same.mean()), float((sizes * (sizes - 1)).sum() / (n * (n - 1)))


def _strengths(values: Floats, sums: Floats, sizes: Floats) -> Floats:
    """Groups by columns: the share of the column's variance that being in the group explains."""
    n, spread, sizes = len(values), values.var(axis=0), sizes[:, None]
    means = sums / sizes
    gaps = means - values.mean(axis=0)
    shares = gaps**2 * (sizes / np.maximum(n - sizes, 1)) / np.where(spread > 0, spread, np.inf)
    is_flag = ((values == 0) | (values == 1)).all(axis=0)
    said = np.where(is_flag, (gaps > 0) & (means >= LEAST_HOLDERS), np.where(gaps > 0, 1, LOW))
    return np.asarray(shares * said)
