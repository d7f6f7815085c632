"""Clusters each side by the shape of its time series, then sets the clusters face to face."""

from dataclasses import dataclass

import numpy as np

from mining.arrays import Floats, Matrix
from mining.coclustering.inputs import as_series, as_shares, check_whole
from mining.coclustering.result import Coclustering, between, ranked
from mining.silhouette import silhouette

_MAX_AUTOMATIC_K = 6  # each cluster needs room for a sparkline
_TREE_SIZE = 800  # distinct shapes; the tree's time and memory grow with the square
_DECIMALS = 9  # series that agree this far, relative to their size, are equal


@dataclass(frozen=True, eq=False)
class Band:
    """By time bin: the mean of some series, and the 95% confidence interval of that mean."""

    mean: Floats
    low: Floats
    high: Floats


def cocluster_series(
    matrix: Matrix, row_series: Matrix, col_series: Matrix, *, k: int | None = None
) -> Coclustering:
    """Cluster each side as `cluster_series` does, and pair the clusters to put most weight inside.

    `matrix` is as for `cocluster`, and the series have a row for each of its rows and columns.
    Where one side has fewer clusters, some labels are used only by the other.
    """
    shares = as_shares(matrix)
    rows, cols = cluster_series(row_series, k=k), cluster_series(col_series, k=k)
    if (len(rows), len(cols)) != shares.shape:
        raise ValueError(
            f"A matrix of shape {shares.shape} needs a series for each row and column, "
            f"not {len(rows)} and {len(cols)}."
        )
    from scipy.optimize import linear_sum_assignment

    size = max(rows.max(initial=0), cols.max(initial=0)) + 1
    facing = linear_sum_assignment(between(shares, rows, cols, size), maximize=True)[1]
    return ranked(shares, facing[rows], cols)


def cluster_series(series: Matrix, *, k: int | None = None) -> np.ndarray:
    """A label below `k` for each row of `series`, entities by time bins, by correlation.

    NaN counts as 0. Constant series have no correlation, so they share the last label. Without
    `k`, the number with the best silhouette is used, up to 6. Nothing here is random.
    """
    if k is not None:
        check_whole(k, "k", least=1)
    values = as_series(series)
    labels = np.zeros(len(values), dtype=np.int64)
    if not values.size or k == 1:
        return labels
    peaks = np.abs(values).max(axis=1)
    values /= np.where(peaks, peaks, 1)[:, None]
    sizes = np.abs(values).sum(axis=1) * (peaks / (peaks.max() or 1))
    values -= values.mean(axis=1, keepdims=True)
    lengths = np.linalg.norm(values, axis=1)
    varies = lengths > 10.0**-_DECIMALS
    if varies.any():
        # On these unit vectors a dot product is a correlation r, and a squared distance 2 - 2r.
        shapes = values[varies] / lengths[varies, None]
        most = int(k or _MAX_AUTOMATIC_K) - int(not varies.all())
        found = _cluster_shapes(shapes, sizes[varies], most, choose=k is None)
        labels[:] = found.max() + 1
        labels[varies] = found
    return labels


def series_band(series: Matrix) -> Band:
    """The mean of the rows, with Student's interval. One row has no width; none gives zeros."""
    from scipy.special import stdtrit

    values = as_series(series)
    count = len(values)
    mean = values.sum(axis=0) / max(count, 1)
    if count < 2:
        return Band(mean, mean.copy(), mean.copy())
    reach = stdtrit(count - 1, 0.975) * values.std(axis=0, ddof=1) / np.sqrt(count)
    return Band(mean, mean - reach, mean + reach)


def _cluster_shapes(shapes: Floats, sizes: Floats, most: int, *, choose: bool) -> np.ndarray:
    """Ward's tree of the heaviest distinct shapes. The rest join the best correlated mean."""
    import pandas as pd
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import pdist, squareform

    rounded = pd.DataFrame(shapes.round(_DECIMALS) + 0.0)  # adding 0 turns -0.0 into 0.0
    keys = pd.util.hash_pandas_object(rounded, index=False).to_numpy()
    _, first, shape_of = np.unique(keys, return_index=True, return_inverse=True)
    if len(first) == 1 or most == 1:
        return np.zeros(len(shapes), dtype=np.int64)
    chosen = np.lexsort((first, -np.bincount(shape_of, sizes)))[:_TREE_SIZE]
    sample, copies = shapes[first[chosen]], np.bincount(shape_of)[chosen]
    distances = pdist(sample)
    tree = linkage(distances, "ward")
    most = min(most, len(sample))
    counts = range(2 if choose else most, most + 1)
    cuts = [fcluster(_ranked_heights(tree), count, "maxclust") - 1 for count in counts]
    apart = squareform(distances**2 / 2)
    cut = max(cuts, key=lambda labels: silhouette(apart, labels, copies))
    means = np.eye(cut.max() + 1)[cut].T @ sample
    means /= np.maximum(np.linalg.norm(means, axis=1, keepdims=True), 1e-12)
    labels = (shapes[first] @ means.T).argmax(axis=1)
    labels[chosen] = cut
    return labels[shape_of].astype(np.int64)


def _ranked_heights(tree: Floats) -> Floats:
    """Merges at one height, as between single payments in different bins, can then be cut apart."""
    return np.column_stack([tree[:, :2], np.arange(1.0, len(tree) + 1), tree[:, 3]])
