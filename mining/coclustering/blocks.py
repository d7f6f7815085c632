"""Co-clustering by modularity: blocks of rows and columns that deal mostly with each other."""

import numpy as np
from scipy import sparse

from mining.arrays import Matrix
from mining.coclustering.inputs import as_shares, check_whole
from mining.coclustering.result import Coclustering, between, ranked

MAX_AUTOMATIC_K = 10
_SPARED = 0.002  # the share of modularity that automatic k gives up to have fewer clusters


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


def find_groups(matrix: Matrix, *, seed: int = 0) -> Coclustering:
    """As `cocluster`, but as many groups as score best, each of them connected.

    A limit on their number packs unrelated groups together, since even clusters score highest.
    Every row and column needs a link.
    """
    from mining.coclustering.multilevel import as_graph, search  # loads Numba

    check_whole(seed, "seed", least=0)
    shares = as_shares(matrix)
    if not (shares.nnz and shares.sum(axis=0).all() and shares.sum(axis=1).all()):
        raise ValueError("matrix has a row or a column without a link. Drop those first.")
    labels = search(as_graph(shares), sum(shares.shape), np.random.default_rng(seed))
    rows, cols = np.split(labels, shares.shape[:1])
    found = connect(shares, rows, cols)
    return found if found.modularity > 0 else connect(shares, 0 * rows, 0 * cols)


def connect(matrix: Matrix, rows: np.ndarray, cols: np.ndarray) -> Coclustering:
    """Splits clusters into their connected parts. Whoever is left alone joins its main partner."""
    from scipy.sparse.csgraph import connected_components

    shares = as_shares(matrix)
    height, size = shares.shape[0], sum(shares.shape)
    cells = shares.tocoo()
    ends = cells.row, cells.col + height
    kept = rows[cells.row] == cols[cells.col]
    alone = np.bincount(np.concatenate([end[kept] for end in ends]), minlength=size) == 0
    for end in ends:
        own = np.flatnonzero(alone[end])
        own = own[np.argsort(-cells.data[own], kind="stable")]
        kept[own[np.unique(end[own], return_index=True)[1]]] = True
    links = sparse.coo_array((cells.data[kept], (ends[0][kept], ends[1][kept])), (size, size))
    parts = connected_components(links, directed=False)[1]
    return ranked(shares, parts[:height], parts[height:])


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    cocluster(np.eye(2))


def _cluster_linked(
    shares: sparse.csr_array, k: int | None, random: np.random.Generator
) -> Coclustering:
    from mining.coclustering.multilevel import as_graph, search, settle  # loads Numba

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
