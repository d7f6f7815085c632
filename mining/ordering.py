"""Orders the layers of a layered drawing, such as lists with biclusters between them.

`edges[n]` is a matrix of layer n's nodes by layer n + 1's, not zero where two are joined. An
order lists a layer's nodes from top to bottom.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from mining.jit import kernel

_STARTS = 40
_SWEEPS = 8
_SIFTS = 12
_WORK = 4e8  # steps of sifting for one drawing: counted, not timed, so that results repeat

Edges = Sequence[sparse.csr_array]


def count_crossings(edges: Edges, orders: Sequence[np.ndarray]) -> int:
    """The pairs of edges that cross. Two edges with a common end do not."""
    total = 0
    for n, matrix in enumerate(_joined(edges)):
        placed = matrix[orders[n]]
        ends = np.argsort(orders[n + 1])[placed.indices]
        total += _count(placed.indptr.astype(np.int64), ends, matrix.shape[1])
    return total


def order_by_size(edges: Edges) -> list[np.ndarray]:
    """BiSet's Algorithm 1 (Sun et al., 2016), for layers that alternate lists and biclusters.

    Biclusters go by their number of members, largest first, and an entity by the mean rank of
    its biclusters on both sides. Ties keep their order, and entities in no bicluster come last.
    """
    edges = _joined(edges)
    if len(edges) % 2:
        raise ValueError("The layers must alternate lists and biclusters, with a list at each end.")
    orders = [np.arange(size) for size in _sizes(edges)]
    for n in range(1, len(orders), 2):
        members = edges[n - 1].sum(axis=0) + edges[n].sum(axis=1)
        orders[n] = np.argsort(-members, kind="stable")
    ranks = np.concatenate([np.argsort(order) for order in orders])
    graph = _Graph(edges)
    for n in range(0, len(orders), 2):
        orders[n] = np.argsort(graph.mean(n, ranks), kind="stable")
    return orders


def order_by_crossings(
    edges: Edges,
    *,
    fixed: Mapping[int, np.ndarray] | None = None,
    top: tuple[int, int] | None = None,
) -> list[np.ndarray]:
    """Orders with few crossings. A heuristic, since finding the fewest is NP-hard.

    Barycentre sweeps and then sifting, which moves each node to its best place in its layer, from
    several seeded starts; a large drawing gets fewer. Nodes with no edge come last, as they were.
    The layers in `fixed` keep the orders given. If there are none, the node `top` (layer, index)
    is brought up as far as that costs no crossing.
    """
    edges, fixed = _joined(edges), fixed or {}
    graph = _Graph(edges)
    free = [n for n in range(len(graph.sizes)) if n not in fixed]
    cost = sum(int(graph.linked(n).sum()) * (graph.layers[n].nnz + graph.sizes[n]) for n in free)
    passes = int(_WORK // max(cost, 1))
    rng = np.random.default_rng(0)
    tries = []
    for start in range(min(max(passes // _SIFTS, 1), _STARTS)):
        orders = [rng.permutation(size) if start else np.arange(size) for size in graph.sizes]
        orders = [np.asarray(fixed.get(n, order), np.int64) for n, order in enumerate(orders)]
        graph.settle(orders, free, min(passes, _SIFTS))
        tries.append((count_crossings(edges, orders), orders))
        if not tries[-1][0]:
            break
    best = min(tries, key=lambda found: found[0])[1]
    return best if fixed else graph.tidy(best, top)


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    order_by_crossings([sparse.csr_array(np.ones((2, 2)))])


class _Graph:
    """All the layers' nodes, numbered through."""

    def __init__(self, edges: Edges) -> None:
        self.sizes = _sizes(edges)
        self.starts = np.cumsum([0, *self.sizes])
        pairs = [matrix.tocoo() for matrix in edges]
        rows = np.concatenate([pair.row + self.starts[n] for n, pair in enumerate(pairs)])
        cols = np.concatenate([pair.col + self.starts[n + 1] for n, pair in enumerate(pairs)])
        half = sparse.csr_array((np.ones(len(rows)), (rows, cols)), shape=(self.starts[-1],) * 2)
        self.whole = sparse.csr_array(half + half.T)
        self.layers = [self.whole[self.span(n)] for n in range(len(self.sizes))]

    def span(self, n: int) -> slice:
        return slice(self.starts[n], self.starts[n + 1])

    def linked(self, n: int) -> np.ndarray:
        return np.diff(self.layers[n].indptr) > 0

    def mean(self, n: int, values: np.ndarray) -> np.ndarray:
        """For each node of a layer, the mean over its neighbours, or infinity."""
        degree = np.diff(self.layers[n].indptr)
        nowhere = np.full(len(degree), np.inf)
        return np.divide(self.layers[n] @ values, degree, out=nowhere, where=degree > 0)

    def settle(self, orders: list[np.ndarray], free: list[int], sifts: int) -> None:
        """Improve the free layers' orders in place."""
        # Between 0 and 1, so that long and short layers pull alike.
        levels = np.concatenate([self._levels(n, order) for n, order in enumerate(orders)])
        for n in (free + free[::-1]) * _SWEEPS:
            orders[n] = np.argsort(self.mean(n, levels), kind="stable")
            levels[self.span(n)] = self._levels(n, orders[n])
        places = np.concatenate([np.argsort(o) + self.starts[n] for n, o in enumerate(orders)])
        for _ in range(sifts):
            saved = 0
            for n in free:
                layer = self.layers[n]
                bounds = self.starts[np.clip(np.arange(n - 1, n + 3), 0, len(self.sizes))]
                moving = orders[n][: self.linked(n).sum()]
                saved += _sift(layer.indptr.astype(np.int64), places[layer.indices], moving, bounds)
                places[self.span(n)] = np.argsort(orders[n]) + self.starts[n]
            if not saved:
                break

    def tidy(self, orders: list[np.ndarray], top: tuple[int, int] | None) -> list[np.ndarray]:
        """Put unconnected parts one under another, `top`'s first, and turn it the best way up."""
        parts = csgraph.connected_components(self.whole, directed=False)[1]
        turn = False
        if top is not None:
            layer, node = top
            parts[parts == parts[self.starts[layer] + node]] = -1
            peers = orders[layer][parts[self.span(layer)][orders[layer]] == -1]
            turn = 2 * int(np.flatnonzero(peers == node)[0]) >= len(peers)
        tidied = []
        for n, order in enumerate(orders):
            linked = self.linked(n)
            moving = order[linked[order]][:: -1 if turn else 1]
            moving = moving[np.argsort(parts[self.span(n)][moving], kind="stable")]
            tidied.append(np.concatenate([moving, np.flatnonzero(~linked)]))
        return tidied

    def _levels(self, n: int, order: np.ndarray) -> np.ndarray:
        linked = self.linked(n)[order]
        return ((np.cumsum(linked) - 0.5) / max(linked.sum(), 1))[np.argsort(order)]


def _joined(edges: Edges) -> list[sparse.csr_array]:
    matrices = [sparse.csr_array(sparse.csr_array(each) != 0, dtype=np.int64) for each in edges]
    if not matrices or [m.shape[0] for m in matrices] != _sizes(matrices)[:-1]:
        raise ValueError("Give one or more matrices, each with a row per column of the one before.")
    return matrices


def _sizes(edges: Edges) -> list[int]:
    return [edges[0].shape[0], *(matrix.shape[1] for matrix in edges)]


@kernel
def _count(indptr: np.ndarray, ends: np.ndarray, size: int) -> int:
    """Inversions among the far ends of the nodes' edges, with a Fenwick tree."""
    tree = np.zeros(size + 1, np.int64)
    total = 0
    for node in range(len(indptr) - 1):
        for edge in range(indptr[node], indptr[node + 1]):
            total += indptr[node]
            at = ends[edge] + 1
            while at > 0:
                total -= tree[at]
                at -= at & -at
        for edge in range(indptr[node], indptr[node + 1]):
            at = ends[edge] + 1
            while at <= size:
                tree[at] += 1
                at += at & -at
    return total


@kernel
def _sift(indptr: np.ndarray, ends: np.ndarray, order: np.ndarray, bounds: np.ndarray) -> int:
    """Move each node of `order` to its best place, and return the crossings saved.

    `ends` are the places of the edges' far ends. Those in the layer before lie between the first
    two `bounds`, and those in the layer after between the last two.
    """
    own = np.zeros(bounds[3], np.int64)
    # What an edge to each place adds, once the node has passed from above it to below it.
    change = np.zeros(bounds[3], np.int64)
    saved = 0
    for node in order.copy():
        for edge in range(indptr[node], indptr[node + 1]):
            own[ends[edge]] = 1
        for side in range(0, 4, 2):
            balance = 0
            for place in range(bounds[side], bounds[side + 1]):
                balance -= own[place]
            for place in range(bounds[side], bounds[side + 1]):
                change[place] = balance + own[place]
                balance += 2 * own[place]
                own[place] = 0
        cost = least = now = best = old = passed = 0
        for other in order:
            if other == node:
                now, old = cost, passed
                continue
            for edge in range(indptr[other], indptr[other + 1]):
                cost += change[ends[edge]]
            passed += 1
            if cost < least:
                least, best = cost, passed
        if least < now:
            saved += now - least
            step = 1 if best > old else -1
            for place in range(old, best, step):
                order[place] = order[place + step]
            order[best] = node
    return saved
