"""A clustering of both sides, and its score."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from mining.arrays import Matrix
from mining.coclustering.inputs import as_shares


@dataclass(frozen=True, eq=False)
class Coclustering:
    """Rows and columns with one label face each other. Labels run from 0, heaviest first."""

    row_labels: np.ndarray
    col_labels: np.ndarray
    modularity: float

    @property
    def k(self) -> int:
        return int(max(self.row_labels.max(initial=-1), self.col_labels.max(initial=-1))) + 1


def modularity(matrix: Matrix, row_labels: ArrayLike, col_labels: ArrayLike) -> float:
    """Barber's: the share of weight inside clusters, less the share that totals alone predict."""
    shares, rows, cols = as_shares(matrix), np.asarray(row_labels), np.asarray(col_labels)
    if (rows.shape, cols.shape) != (shares.shape[:1], shares.shape[1:]):
        raise ValueError(f"A matrix of shape {shares.shape} needs a label for each row and column.")
    labels = np.unique(np.concatenate([rows, cols]), return_inverse=True)[1]
    return ranked(shares, labels[: len(rows)], labels[len(rows) :]).modularity


def ranked(shares: sparse.csr_array, rows: np.ndarray, cols: np.ndarray) -> Coclustering:
    """Score the labels and renumber them by weight, without gaps. Ties go to the first member."""
    used, first = np.unique(np.concatenate([rows, cols]), return_index=True)
    size = used.max(initial=-1) + 1
    sent = np.bincount(rows, shares.sum(axis=1), size)
    received = np.bincount(cols, shares.sum(axis=0), size)
    inside = shares.data[np.repeat(rows, np.diff(shares.indptr)) == cols[shares.indices]].sum()
    rank = np.zeros(size, dtype=np.int64)
    rank[used[np.lexsort((first, -(sent + received)[used].round(12)))]] = np.arange(len(used))
    # Rounded, so that one cluster scores 0 and not -2e-16.
    return Coclustering(rank[rows], rank[cols], round(float(inside - sent @ received), 12) + 0.0)


def between(shares: sparse.csr_array, rows: np.ndarray, cols: np.ndarray, k: int) -> np.ndarray:
    """The weight from each cluster of rows to each cluster of columns, k by k."""
    pair = np.repeat(rows, np.diff(shares.indptr)) * k + cols[shares.indices]
    return np.bincount(pair, shares.data, k * k).reshape(k, k)
