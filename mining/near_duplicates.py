"""Finds biclusters that are nearly the same, and the links that their union lacks."""

import numpy as np
from scipy import sparse


def similarity(rows: sparse.csr_array, cols: sparse.csr_array) -> np.ndarray:
    """For each two biclusters, the mean of their sides' Jaccard indices; 0 if they share no link.

    `rows` and `cols` have a row for each bicluster, with its members on that side.
    """
    left, right = _jaccard(rows), _jaccard(cols)
    return np.where((left > 0) & (right > 0), (left + right) / 2, 0.0)


def group_similar(rows: sparse.csr_array, cols: sparse.csr_array, least: float) -> list[list[int]]:
    """Sets of biclusters in which every two have at least this similarity, by first member.

    Complete linkage: a run of small differences never joins two unlike biclusters, and lowering
    `least` only ever joins sets. Time and memory grow with the square of the biclusters.
    """
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import squareform

    if not 0 < least <= 1:
        raise ValueError(f"The least similarity must be above 0 and at most 1, not {least}.")
    if rows.shape[0] < 2:
        return [[index] for index in range(rows.shape[0])]
    tree = linkage(squareform(1 - similarity(rows, cols), checks=False), "complete")
    sets: dict[int, list[int]] = {}
    for index, label in enumerate(fcluster(tree, 1 - least + 1e-12, "distance")):
        sets.setdefault(label, []).append(index)
    return list(sets.values())


def missing_links(matrix: sparse.csr_array, rows: np.ndarray, cols: np.ndarray) -> np.ndarray:
    """The pairs (row, column) among these that the matrix does not link, as an n by 2 array."""
    row, col = np.nonzero(matrix[rows][:, cols].toarray() == 0)
    return np.column_stack([rows[row], cols[col]])


def _jaccard(members: sparse.csr_array) -> np.ndarray:
    held = sparse.csr_array(members != 0, dtype=np.int64)
    shared = (held @ held.T).toarray()
    sizes = shared.diagonal()
    return shared / np.maximum(sizes[:, None] + sizes - shared, 1)
