"""The search: coarsen the graph, then move nodes among k clusters on the way back down."""

import numpy as np
from scipy import sparse

from mining.coclustering.kernels import Graph, contract, move, pair_up

_STARTS = 12  # on the coarsest graph
_MIN_CYCLES, _MAX_CYCLES = 2, 10
_WORK = 3_000_000  # links times cycles: counted, not timed, so that results repeat
_SHRINK = 0.98  # a level that keeps more of the nodes than this is not worth having


def as_graph(shares: sparse.csr_array) -> Graph:
    """Rows are the first nodes, and columns the rest."""
    by_col = shares.tocsc()
    rows, cols = shares.shape
    return (
        np.concatenate([shares.indptr[:-1], by_col.indptr.astype(np.int64) + shares.nnz]),
        np.concatenate([shares.indices + rows, by_col.indices]).astype(np.uint32),
        np.concatenate([shares.data, by_col.data]),
        np.concatenate([shares.sum(axis=1), np.zeros(cols)]),
        np.concatenate([np.zeros(rows), shares.sum(axis=0)]),
    )


def search(graph: Graph, k: int, random: np.random.Generator) -> np.ndarray:
    """A label below k for each node."""
    labels = improve(graph, np.full(len(graph[3]), k), k, random)
    links = len(graph[2]) // 2
    for _ in range(min(max(_WORK // links, _MIN_CYCLES), _MAX_CYCLES) - 1):
        labels = improve(graph, labels, k, random)
    return labels


def improve(graph: Graph, labels: np.ndarray, k: int, random: np.random.Generator) -> np.ndarray:
    """One cycle, which never lowers modularity. Labels of k throughout ask for a first answer.

    Groups form inside the clusters, so a coarse move shifts a whole part of one.
    """
    levels = []
    while True:
        order = random.permutation(len(labels))
        group, groups = pair_up(graph, labels, order)
        if groups > _SHRINK * len(labels):
            break
        levels.append((graph, group, order))
        graph, coarse = contract(graph, group, groups), np.empty(groups, dtype=np.int64)
        coarse[group] = labels
        labels = coarse
    if labels[0] == k:
        labels = _best_start(graph, k, random)
    move(graph, labels, k, order)
    for graph, group, order in reversed(levels):
        labels = labels[group]
        move(graph, labels, k, order)
    return labels


def _best_start(graph: Graph, k: int, random: np.random.Generator) -> np.ndarray:
    """Place the nodes one by one, roughly heaviest first, several times over."""
    weights = graph[3] + graph[4]
    best, most = np.zeros(len(weights), dtype=np.int64), -np.inf
    for _ in range(_STARTS):
        labels = np.full(len(weights), k)
        gained = move(graph, labels, k, np.argsort(-weights * random.random(len(weights))))
        if gained > most:
            best, most = labels, gained
    return best
