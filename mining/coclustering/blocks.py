"""Co-clustering by modularity: blocks of rows and columns that deal mostly with each other."""

import numpy as np
from scipy import sparse

from mining.arrays import Matrix
from mining.coclustering.inputs import as_shares, check_whole
from mining.coclustering.kernels import Graph, contract, move, pair_up
from mining.coclustering.result import Coclustering, between, ranked

_STARTS = 12  # on the coarsest graph
_TRIAL_CYCLES, _MAX_CYCLES = 3, 10
_MAX_TRIES = 12
_RETRY_WORK = 60_000  # links times tries
_WORK = 1_500_000  # links times cycles: counted, not timed, so that results repeat
_SHRINK = 0.98  # a level that keeps more of the nodes than this is not worth having
MAX_AUTOMATIC_K = 10
_SPARED = 0.002  # the share of modularity that automatic k gives up to have fewer clusters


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
        # Coarsening first suits sparse graphs, but can join two dense blocks for good.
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


def cocluster(matrix: Matrix, *, k: int | None = None, seed: int = 0) -> Coclustering:
    """Split rows and columns into at most `k` clusters with high Barber modularity.

    `matrix` is dense or sparse. Zero, NaN and masked cells are no link; negative and infinite
    ones raise ValueError. There are fewer than `k` clusters where more would score no higher.
    Without `k` there are at most 10, less those that together add under 0.2% to the score.

    Labels run from 0, heaviest first. If there is any link, every cluster has rows and columns.
    Rows and columns without links join the last. Equal input and seed give equal labels.
    """
    if k is not None:
        check_whole(k, "k", least=1)
    check_whole(seed, "seed", least=0)
    shares = as_shares(matrix)
    rows, cols = (np.zeros(size, dtype=np.int64) for size in shares.shape)
    if not shares.nnz:
        return Coclustering(rows, cols, 0.0)
    linked_rows, linked_cols = shares.sum(axis=1) > 0, shares.sum(axis=0) > 0
    if not (linked_rows.all() and linked_cols.all()):
        shares = shares[linked_rows][:, linked_cols]
    found = _cluster_linked(shares, k, np.random.default_rng(seed))
    rows[:] = cols[:] = found.k - 1
    rows[linked_rows], cols[linked_cols] = found.row_labels, found.col_labels
    return Coclustering(rows, cols, found.modularity)


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    cocluster(np.eye(2))


def _cluster_linked(
    shares: sparse.csr_array, k: int | None, random: np.random.Generator
) -> Coclustering:
    # loads Numba

    graph, height = as_graph(shares), shares.shape[0]
    most = int(min(k or MAX_AUTOMATIC_K, *shares.shape))
    labels = search(graph, most, random)
    if k is None:
        merged = _merge_cheapest(between(shares, labels[:height], labels[height:], most))
        if (fewer := int(merged.max()) + 1) < most:
            labels = settle(graph, merged[labels], fewer, random)
    # A cluster with only one side adds nothing to the score, and has no flow of its own to draw.
    rows, cols = labels[:height], labels[height:]
    whole = np.intersect1d(rows, cols)
    if not len(whole):
        labels[:] = 0
    elif (stray := ~np.isin(labels, whole)).any():
        labels[stray] = whole[0]
    found = ranked(shares, rows, cols)
    return found if found.modularity > 0 else ranked(shares, 0 * rows, 0 * cols)


def _merge_cheapest(flows: np.ndarray) -> np.ndarray:
    """A new label for each cluster, after merging pairs while little modularity is lost."""
    excess = flows - np.outer(flows.sum(axis=1), flows.sum(axis=0))
    spare = _SPARED * np.trace(excess)
    merged = np.arange(len(flows))
    while len(excess) > 1:
        first, second = np.triu_indices(len(excess), 1)
        losses = -(excess + excess.T)[first, second]
        cheapest = losses.argmin()
        spare -= losses[cheapest]
        if spare < 0:
            break
        step = np.insert(np.arange(len(excess) - 1), second[cheapest], first[cheapest])
        member = np.eye(len(excess) - 1)[step]
        excess, merged = member.T @ excess @ member, step[merged]
    return merged
