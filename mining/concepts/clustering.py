"""Builds the tree of merges and turns its branches so that near items lie side by side."""

from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from mining.arrays import Matrix
from mining.concepts.inputs import as_amounts, as_lists, rescaled
from mining.concepts.tree import ConceptTree

if TYPE_CHECKING:
    from mining.concepts.kernels import Forest

_NODES_PER_CALL = 64


def foil_cluster(vectors: Matrix) -> ConceptTree:
    """Cluster and order the rows of a dense or sparse matrix of amounts, as ConceptMap does.

    The two nearest clusters merge until one is left. A cluster is the mean of its rows, and the
    distance is Bray-Curtis, `sum(|a - b|) / sum(a + b)`, to 12 decimals. At each merge the two
    clusters are turned so that the nearest of their four pairs of end rows touch (First, Outer,
    Inner, Last).

    A merge can be lower than an earlier one, and keeps its true distance. Among tied pairs, the
    one whose higher node number is least goes first, then the one whose lower number is least.
    A row of zeros is at distance 1 from every row. Negative, missing and infinite cells raise
    ValueError. Memory grows with the non-zero cells; time, as a rule, with rows times those.
    """
    from mining.concepts import kernels  # here, since it loads Numba

    rows = as_amounts(vectors, "vectors")
    n = rows.shape[0]
    if n < 2:
        return ConceptTree(np.empty((0, 4)), np.arange(n, dtype=np.int64))
    if rows.shape[1] > rows.nnz:  # as with hashed features: empty columns would cost memory
        used, indices = np.unique(rows.indices, return_inverse=True)
        rows = sparse.csr_array((rows.data, indices, rows.indptr), shape=(n, len(used)))
    rows.data = rescaled(rows.data)
    rows.eliminate_zeros()
    lists = as_lists(rows)
    linkage = _merge(kernels.Forest.of(lists, as_lists(rows.tocsc())))
    return ConceptTree(linkage, _turn(linkage, kernels.choose_flips(lists, linkage)))


def _merge(forest: "Forest") -> np.ndarray:
    from mining.concepts import kernels

    n = len(forest.rows[0]) - 1
    linkage = np.empty((n - 1, 4))
    # In steps, because Ctrl-C is not seen inside a kernel.
    for first in range(0, 2 * n - 1, _NODES_PER_CALL):
        kernels.grow(forest, linkage, first, min(first + _NODES_PER_CALL, 2 * n - 1))
    return linkage


def _turn(linkage: np.ndarray, flips: np.ndarray) -> np.ndarray:
    """Swap children in place, from the root down, and return the items from left to right."""
    n = len(linkage) + 1
    children, flipped = linkage[:, :2].astype(np.int64).tolist(), flips.tolist()
    order, pending = [], [(2 * n - 2, False)]
    while pending:
        node, backwards = pending.pop()
        if node < n:
            order.append(node)
            continue
        pair = children[node - n]
        if backwards:
            pair.reverse()
        pending += [(child, backwards != flipped[child]) for child in reversed(pair)]
    linkage[:, :2] = children
    return np.array(order, np.int64)
