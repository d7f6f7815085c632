"""Measures of the nodes of a large network, whose links are given as two arrays of indices."""

import numpy as np
from scipy import sparse

_DAMPING = 0.85
_ROUNDS = 200  # the error shrinks by the damping in each, so these are always enough
_TOLERANCE = 1e-9


def h_index(owner: np.ndarray, citations: np.ndarray, size: int) -> np.ndarray:
    """For each owner, the largest h such that h of its works have h citations or more.

    The arrays have an item for each owner and work. Hirsch, PNAS 102(46), 2005.
    """
    order = np.lexsort((-citations, owner))
    works = np.bincount(owner, minlength=size)
    owner = owner[order]
    rank = np.arange(1, len(owner) + 1) - (np.cumsum(works) - works)[owner]
    return np.bincount(owner[citations[order] >= rank], minlength=size)


def adjacency(source: np.ndarray, target: np.ndarray, size: int) -> sparse.csr_array:
    """1 from each source to its target, however often the pair is given. Loops are left out."""
    apart = source != target
    places = source[apart].astype(np.int32), target[apart].astype(np.int32)
    matrix = sparse.csr_array((np.ones(len(places[0])), places), shape=(size, size))
    matrix.data[:] = 1
    return matrix


def pagerank(matrix: sparse.csr_array) -> np.ndarray:
    """Sums to 1. A node with no outgoing link shares its rank among all, as in NetworkX."""
    size = matrix.shape[0]
    rank = np.full(size, 1 / max(size, 1))
    leaving = matrix.sum(axis=1)
    share = np.divide(_DAMPING, leaving, out=np.zeros(size), where=leaving > 0)
    for _ in range(_ROUNDS if size else 0):
        before, rank = rank, matrix.T @ (rank * share)
        rank += (1 - rank.sum()) / size
        if np.abs(rank - before).sum() < _TOLERANCE:
            break
    return rank
