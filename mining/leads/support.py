"""For each link of a relation: what supports it, and how much of that chance would give."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mining.incidence import Incidence, pair_up
from mining.integer_sets import distinct, distinct_pairs

_FEW = 10  # windows
PASSAGE_WORTH = 2 / 3  # of the evidence that as many independent documents would give


class Witnesses(NamedTuple):
    """The documents, or the passages, that support each link."""

    held: sparse.csr_array  # links by witnesses
    sizes: np.ndarray  # for each witness, how many links it supports
    expected: np.ndarray  # for each link
    worth: float = 1.0


@dataclass(frozen=True, eq=False)
class Support:
    """Links are in the order of their rows, then of their columns."""

    shape: tuple[int, int]
    keys: np.ndarray  # row * columns + column
    rows: np.ndarray
    cols: np.ndarray
    witnesses: tuple[Witnesses, ...]  # the documents and then, if some have several, the passages
    common: np.ndarray  # for each link, whether one of its ends is in a quarter of all windows
    passing: np.ndarray  # for each link, whether it rests on one passage of a longer document alone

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
    left: Incidence,
    right: Incidence,
    document: np.ndarray,
    original: np.ndarray,
    passage: np.ndarray | None = None,
) -> Support:
    """`matrix` has the pairs that count as links.

    `document` and `passage` give each window's, and `original` each document's stand-in: copies
    support a link once, and add nothing to anyone's frequency.

    Chance keeps each member's frequency and each window's size, and deals the mentions anew. A
    pair then expects f(a) f(b) sum(n_left n_right) / (N_left N_right) windows. One that meets
    only in short documents expects only as many of those.

    Passages are also held against a deal within each document alone. So two names that are all
    over one article gain nothing from its length.
    """
    links = matrix.tocoo()
    keys = distinct(links.row.astype(np.int64) * matrix.shape[1] + links.col)
    rows, cols = np.divmod(keys, max(matrix.shape[1], 1))
    window, row, col = left.pairs(right)
    wanted = row.astype(np.int64) * matrix.shape[1] + col
    link = np.searchsorted(keys, wanted)
    real = np.append(keys, -1)[link] == wanted
    link, window = link[real], window[real]
    # Windows that lack one of the domains, such as payments between firms, say nothing here.
    pairs = left.pair_counts(right) * (original[document] == document)
    counted = (pairs > 0).astype(float)
    f_left, f_right = np.maximum(counted @ left.held, 1), np.maximum(counted @ right.held, 1)
    rate = max(pairs.sum(), 1) / max(f_left.sum() * f_right.sum(), 1)
    expected = f_left[rows] * f_right[cols] * rate

    def witnesses(witness: np.ndarray, count: int, expected: np.ndarray) -> Witnesses:
        entries = np.ones(len(link), dtype=bool), (link, witness[window])
        held = sparse.csr_array(entries, shape=(len(keys), count))
        sizes = np.bincount(held.indices, minlength=count)
        return Witnesses(held, sizes, expected * _share_as_short(held, sizes))

    found = [witnesses(original[document], len(original), expected)]
    passing = np.zeros(len(keys), dtype=bool)
    if passage is not None:
        within = _expected_within(found[0].held, (rows, cols), (left, right), document, pairs)
        passages = witnesses(passage, passage.max(initial=0) + 1, np.maximum(expected, within))
        found.append(passages._replace(worth=PASSAGE_WORTH))
        long = np.bincount(distinct_pairs(document, passage)[0], minlength=len(original)) > 1
        passing = (np.diff(passages.held.indptr) == 1) & (found[0].held @ long)
    common = np.maximum(f_left[rows], f_right[cols]) > max(_FEW, counted.sum() / 4)
    return Support(matrix.shape, keys, rows, cols, tuple(found), common, passing)


def _expected_within(
    documents: sparse.csr_array,
    ends: tuple[np.ndarray, np.ndarray],
    sides: tuple[Incidence, Incidence],
    document: np.ndarray,
    pairs: np.ndarray,
) -> np.ndarray:
    """For each link, what its documents of several windows would give it, each dealt anew."""
    count, counted = documents.shape[1], np.flatnonzero(pairs)
    grouping = (np.ones(len(counted)), (document[counted], counted))
    by_document = sparse.csr_array(grouping, shape=(count, len(document)))
    link, own = documents.nonzero()
    long = np.diff(by_document.indptr)[own] > 1
    link, own = link[long], own[long]
    if not len(link):
        return np.zeros(documents.shape[0])
    expected = np.bincount(document, pairs, count)[own]
    for side, members in zip(sides, ends, strict=True):
        frequency = (by_document @ side.held).sorted_indices()
        expected *= frequency[own, members[link]] / frequency.sum(axis=1)[own]
    return np.bincount(link, expected, documents.shape[0])


def _share_as_short(held: sparse.csr_array, sizes: np.ndarray) -> np.ndarray:
    """For each link, the share of all meetings that are in witnesses no longer than its longest.

    It is raised fourfold, up to 1, to pay for having chosen that length after looking.
    """
    if not held.nnz:
        return np.ones(held.shape[0])
    lengths, counts = np.unique(sizes, return_counts=True)
    shares = np.cumsum(lengths * counts) / held.nnz
    longest = np.maximum.reduceat(sizes[held.indices], held.indptr[:-1])
    return np.minimum(1, 4 * shares[np.searchsorted(lengths, longest)])
