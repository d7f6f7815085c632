"""For each link of a relation: the documents that support it, and how many chance would give."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mining.integer_sets import distinct

_FEW = 10  # windows


@dataclass(frozen=True, eq=False)
class Support:
    """Links are in the order of their rows, then of their columns."""

    shape: tuple[int, int]
    keys: np.ndarray  # row * columns + column
    rows: np.ndarray
    cols: np.ndarray
    expected: np.ndarray
    documents: sparse.csr_array  # links by documents
    sizes: np.ndarray  # for each document, how many links it supports
    common: np.ndarray  # for each link, whether one of its ends is in a quarter of all windows

    def links_in(self, rows: sparse.csr_array, cols: sparse.csr_array) -> sparse.csr_array:
        """Biclusters by links, given biclusters by rows and by columns. Every cell is a link."""
        group, row, col = pair_up(rows, cols)
        links = np.searchsorted(self.keys, row.astype(np.int64) * self.shape[1] + col)
        starts = np.searchsorted(group, np.arange(rows.shape[0] + 1))
        ones = np.ones(len(links), dtype=np.int8)
        return sparse.csr_array((ones, links, starts), shape=(rows.shape[0], len(self.rows)))

    def matrix(self, links: np.ndarray) -> sparse.csr_array:
        ones = np.ones(len(links), dtype=np.int8)
        return sparse.csr_array((ones, (self.rows[links], self.cols[links])), shape=self.shape)


def find_support(
    matrix: sparse.csr_array,
    left: sparse.csr_array,
    right: sparse.csr_array,
    document: np.ndarray,
    original: np.ndarray,
) -> Support:
    """`left` and `right` are windows by members, and `matrix` has the pairs that count as links.

    `document` gives each window's document, and `original` each document's stand-in: copies
    support a link once, and add nothing to anyone's frequency.

    Chance keeps each member's frequency and each window's size, and deals the mentions anew. A
    pair then expects f(a) f(b) sum(n_left n_right) / (N_left N_right) windows. One that meets
    only in short documents expects only as many of those.
    """
    links = matrix.tocoo()
    keys = distinct(links.row.astype(np.int64) * matrix.shape[1] + links.col)
    rows, cols = np.divmod(keys, max(matrix.shape[1], 1))
    window, row, col = pair_up(left, right)
    wanted = row.astype(np.int64) * matrix.shape[1] + col
    link = np.searchsorted(keys, wanted)
    real = np.append(keys, -1)[link] == wanted
    documents = sparse.csr_array(
        (np.ones(real.sum(), dtype=bool), (link[real], original[document[window[real]]])),
        shape=(len(keys), len(original)),
    )
    # Windows that lack one of the domains, such as payments between firms, say nothing here.
    both = (np.diff(left.indptr) > 0) & (np.diff(right.indptr) > 0)
    counted = (both & (original[document] == document)).astype(float)
    f_left, f_right = np.maximum(counted @ left, 1), np.maximum(counted @ right, 1)
    pairs = (counted * np.diff(left.indptr) * np.diff(right.indptr)).sum()
    rate = max(pairs, 1) / max(f_left.sum() * f_right.sum(), 1)
    sizes = np.bincount(documents.indices, minlength=len(original))
    expected = f_left[rows] * f_right[cols] * rate * _share_as_short(documents, sizes)
    common = np.maximum(f_left[rows], f_right[cols]) > max(_FEW, counted.sum() / 4)
    return Support(matrix.shape, keys, rows, cols, expected, documents, sizes, common)


def _share_as_short(documents: sparse.csr_array, sizes: np.ndarray) -> np.ndarray:
    """For each link, the share of all meetings that are in documents no longer than its longest.

    It is raised fourfold, up to 1, to pay for having chosen that length after looking.
    """
    if not documents.nnz:
        return np.ones(documents.shape[0])
    lengths, counts = np.unique(sizes, return_counts=True)
    shares = np.cumsum(lengths * counts) / documents.nnz
    longest = np.maximum.reduceat(sizes[documents.indices], documents.indptr[:-1])
    return np.minimum(1, 4 * shares[np.searchsorted(lengths, longest)])


def pair_up(
    left: sparse.csr_array, right: sparse.csr_array
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each row of the two matrices, every column of the one with every column of the other."""
    widths = np.diff(right.indptr).astype(np.int64)
    counts = np.diff(left.indptr) * widths
    row = np.repeat(np.arange(len(counts)), counts)
    a, b = np.divmod(np.arange(len(row)) - (np.cumsum(counts) - counts)[row], widths[row])
    return row, left.indices[left.indptr[row] + a], right.indices[right.indptr[row] + b]
