"""Turns a relation into the itemset problem that is cheapest to search.

One side of the matrix becomes the *items*, whose subsets are searched, and the other the
*baskets* that hold them. An itemset's *support* is the number of baskets that hold all of it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import gammaln, logsumexp

# Peeling only saves work, and a path-shaped relation would lose just its two ends in each round.
_PEELING_ROUNDS = 8


class Incidence(NamedTuple):
    """The relation in both directions, as sorted CSR lists. Unsigned indices compile tighter."""

    basket_start: np.ndarray
    basket_items: np.ndarray
    item_start: np.ndarray
    item_baskets: np.ndarray


@dataclass(frozen=True)
class Problem:
    """Items are numbered rarest first, and baskets shortest first."""

    incidence: Incidence
    basket_index: np.ndarray  # each basket's place in the caller's matrix
    item_index: np.ndarray
    shape: tuple[int, int]  # of the caller's matrix
    items_are_rows: bool
    min_support: int
    min_size: int


def pose(links: sparse.csr_array, min_rows: int, min_cols: int) -> Problem:
    """Drop what is too rare to be in a bicluster, choose the side to search, and renumber."""
    shape = links.shape
    min_rows, min_cols = min(min_rows, shape[0] + 1), min(min_cols, shape[1] + 1)
    links, rows, cols = _peel(links, min_rows, min_cols)
    row_sums, col_sums = _sums(links)
    flip = _log_cost(col_sums, len(rows), min_rows) < _log_cost(row_sums, len(cols), min_cols)
    if flip:
        links, rows, cols, row_sums, col_sums = links.T.tocsr(), cols, rows, col_sums, row_sums
    baskets, items = np.argsort(row_sums, kind="stable"), np.argsort(col_sums, kind="stable")
    by_item = links[baskets].T.tocsr()[items]  # transposing sorts each list
    by_basket = by_item.T.tocsr()
    incidence = Incidence(
        by_basket.indptr.astype(np.int64),
        by_basket.indices.astype(np.uint32),
        by_item.indptr.astype(np.int64),
        by_item.indices.astype(np.uint32),
    )
    min_support, min_size = (min_cols, min_rows) if flip else (min_rows, min_cols)
    return Problem(incidence, rows[baskets], cols[items], shape, flip, min_support, min_size)


def _sums(links: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    return np.diff(links.indptr), np.bincount(links.indices, minlength=links.shape[1])


def _peel(
    links: sparse.csr_array, min_rows: int, min_cols: int
) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
    rows, cols = np.arange(links.shape[0]), np.arange(links.shape[1])
    for _ in range(_PEELING_ROUNDS):
        row_sums, col_sums = _sums(links)
        keep_rows, keep_cols = row_sums >= min_cols, col_sums >= min_rows
        before = links.nnz
        if not keep_rows.all():
            links, rows = links[keep_rows], rows[keep_rows]
        if not keep_cols.all():
            links, cols = links[:, keep_cols], cols[keep_cols]
        if links.nnz >= 0.95 * before:
            break
    return links, rows, cols


def _log_cost(lengths: np.ndarray, items: int, min_size: int) -> float:
    """A rough cost of searching baskets of these lengths, apart from what is returned.

    Each basket is read once for each of its items, and the search has to pass through the
    itemsets that are still smaller than `min_size`.
    """
    if not lengths.any():
        return 0.0
    baskets = np.bincount(lengths)
    length = np.flatnonzero(baskets)
    reading = np.log((baskets[length] * length.astype(np.float64) ** 2).sum())
    held = logsumexp(_log_subsets(length, min_size - 1), b=baskets[length])
    too_small = min(held, _log_subsets(np.array(items), min_size - 1))
    # Rounded, so that the last bit of a logarithm doesn't decide the order of the result.
    return round(float(np.logaddexp(reading, np.log(50) + too_small)), 6)


def _log_subsets(n: np.ndarray, up_to: int) -> np.ndarray:
    """The logarithm of the largest C(n, k) with k <= up_to."""
    k = np.minimum(up_to, n // 2)
    return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)
