"""The search: coarsen the graph, then move nodes among k clusters on the way back down."""

import numpy as np
from scipy import sparse

from mining.coclustering.kernels import Graph, contract, move, pair_up

_STARTS = 12  # on the coarsest graph
_TRIAL_CYCLES, _MAX_CYCLES = 3, 10
_MAX_TRIES = 12
_RETRY_WORK = 60_000  # links times tries
_WORK = 1_500_000  # links times cycles: counted, not timed, so that results repeat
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
    nodes, links = len(graph[3]), len(graph[2]) // 2
    cycles = min(max(_WORK // links, 1), _MAX_CYCLES)
    tries = min(max(_RETRY_WORK // links, 1), _MAX_TRIES)
    found = []
    for attempt in range(tries):
        # Coarsening first suits sparse graphs, but can tie two dense blocks together for good.
        labels = np.full(nodes, k)
        if attempt % 2:
            labels = settle(graph, random.integers(k, size=nodes), k, random)
        for _ in range(min(cycles, _TRIAL_CYCLES)):
            labels = improve(graph, labels, k, random)
        found.append(labels)
    labels = max(found, key=lambda labels: _score(graph, labels)) if tries > 1 else found[0]
    for _ in range(cycles - _TRIAL_CYCLES):
        labels = improve(graph, labels, k, random)
    return labels


def settle(graph: Graph, labels: np.ndarray, k: int, random: np.random.Generator) -> np.ndarray:
    """Move single nodes only, in place."""
    move(graph, labels, k, random.permutation(len(labels)))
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


def _score(graph: Graph, labels: np.ndarray) -> float:
    start, neighbour, weight, sent, received = graph
    inside = weight[np.repeat(labels, np.diff(start)) == labels[neighbour]].sum() / 2
    return float(inside - np.bincount(labels, sent) @ np.bincount(labels, received))
