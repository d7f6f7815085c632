"""Communities by Louvain's method: Blondel et al., J. Stat. Mech. P10008, 2008.

After a move only the node's neighbours are tried again, as in Traag et al., Sci. Rep. 9, 2019.
"""

import numpy as np
from scipy import sparse

from mining.jit import kernel

_LEAST_GAIN = 1e-10  # as a share of a node's strength; a smaller one is rounding


def communities(matrix: sparse.csr_array, *, seed: int = 0) -> np.ndarray:
    """Each node's community, with directions ignored, numbered from 0 with the largest first.

    Of two of one size, the one with the earlier node is first. A node with no link has -1.
    """
    both = matrix.maximum(matrix.T).astype(np.float64).tocsr()
    both.eliminate_zeros()
    linked = np.flatnonzero(np.diff(both.indptr))
    labels = np.full(matrix.shape[0], -1)
    if len(linked):
        found = _search(both[linked][:, linked], np.random.default_rng(seed))
        _, first, sizes = np.unique(found, return_index=True, return_counts=True)
        labels[linked] = np.argsort(np.lexsort((first, -sizes)))[found]
    return labels


def _search(matrix: sparse.csr_array, random: np.random.Generator) -> np.ndarray:
    """Moves nodes, makes each community one node, and repeats until nothing moves."""
    labels = np.arange(matrix.shape[0])
    while True:
        size = matrix.shape[0]
        starts, ends = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32)
        moved = np.arange(size)
        _move(starts, ends, matrix.data, matrix.sum(axis=1), random.permutation(size), moved)
        kept, moved = np.unique(moved, return_inverse=True)
        if len(kept) == size:
            return labels
        labels = moved[labels]
        members = sparse.csr_array((np.ones(size), (moved, np.arange(size))))
        matrix = members @ matrix @ members.T.tocsr()


@kernel
def _move(
    starts: np.ndarray,
    ends: np.ndarray,
    weights: np.ndarray,
    strength: np.ndarray,
    queue: np.ndarray,
    labels: np.ndarray,
) -> None:
    """Gives each node, alone at first, the neighbouring label that adds most modularity."""
    size, total = len(queue), strength.sum()
    volume = strength.copy()  # of each community
    shared = np.zeros(size)  # the weight from the node in hand to each community
    near = np.empty(size, np.int64)
    queued = np.ones(size, np.bool_)
    head, waiting = 0, size  # the queue is a ring
    while waiting:
        node = queue[head]
        head, waiting, queued[node] = (head + 1) % size, waiting - 1, False
        count = 0
        for link in range(starts[node], starts[node + 1]):
            if ends[link] != node:
                label = labels[ends[link]]
                if shared[label] == 0:
                    near[count] = label
                    count += 1
                shared[label] += weights[link]
        own = best = labels[node]
        share = strength[node] / total
        volume[own] -= strength[node]
        most = shared[own] - share * volume[own] + _LEAST_GAIN * strength[node]
        for label in near[:count]:
            gain = shared[label] - share * volume[label]
            if gain > most:
                best, most = label, gain
            shared[label] = 0
        volume[best] += strength[node]
        if best != own:
            labels[node] = best
            for other in ends[starts[node] : starts[node + 1]]:
                if not queued[other] and labels[other] != best:
                    queue[(head + waiting) % size] = other
                    waiting, queued[other] = waiting + 1, True
