"""Which members of a group are closest to one entity, and by what path.

A step costs 1 - ln(w), where w is the weight of the pair's best place. Each entity on the way costs
ln(1 + n), where n counts its passages that do not name the source: a hub is dear, but someone who
is well known only as part of the source is not. The ends cost nothing, so that a member is not put
further away for being in many passages. One search serves the whole group.
"""

from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from mining.network.meetings import Meetings
from mining.network.paths import Hop, Route

_STEP = 1.0


def nearest_routes(
    meetings: Meetings, source: int, targets: np.ndarray, *, count: int
) -> tuple[list[Route], int]:
    """The best route to each of the `count` nearest targets, and how many targets have one.

    Of equally near ones, that whose last step has more witnesses comes first. No route passes
    through a hub. A hop's witnesses do not include pairs from `Meetings.with_pairs`.
    """
    size = len(meetings.named)
    apart, own = meetings.frequency.copy(), meetings.links_of(source)
    apart[own.right] -= own.witnesses
    toll = np.where(meetings.named, np.log1p(np.maximum(apart, 0)), np.inf)
    toll[source] = 0
    out, back, places = meetings.crossings()
    crossing = (_STEP - np.log(meetings.weight[places])) / 2
    costs = [
        np.repeat(toll, np.diff(out.indptr)) + crossing[out.indices],
        np.repeat(crossing, np.diff(back.indptr)),
    ]
    ends = np.concatenate([out.indices + size, back.indices]).astype(np.int32)
    starts = np.concatenate([out.indptr, back.indptr[1:] + out.nnz]).astype(np.int32)
    graph = sparse.csr_array((np.concatenate(costs), ends, starts), shape=(len(starts) - 1,) * 2)
    distance, before = dijkstra(graph, indices=source, return_predecessors=True)

    reached = np.unique(targets)
    reached = reached[np.isfinite(distance[reached]) & (reached != source)]
    cost = distance[reached].round(9)
    near = reached[cost <= np.sort(cost)[:count].max(initial=0)]
    last = before[before[near]]
    witnesses = np.zeros(len(near), dtype=int)
    for entity in np.unique(last).tolist():
        links = meetings.links_of(entity)
        known = np.zeros(size, dtype=int)
        known[links.right] = links.witnesses
        witnesses[last == entity] = known[near[last == entity]]
    routes = []
    for target in near[np.lexsort((-witnesses, distance[near].round(9)))][:count].tolist():
        line = [target]  # entities and places in turn
        while line[-1] != source:
            line.append(int(before[line[-1]]))
        line.reverse()
        steps = zip(pairwise(line[::2]), line[1::2], strict=True)
        hops = tuple(_hop(meetings, pair, int(places[node - size])) for pair, node in steps)
        routes.append(Route(tuple(line[::2]), hops, float(distance[target])))
    return routes, len(reached)


def _hop(meetings: Meetings, pair: tuple[int, int], place: int) -> Hop:
    left, right = (meetings.places[[one]] for one in pair)
    shared = np.concatenate([np.intersect1d(a.indices, b.indices) for a, b in left.factors(right)])
    shared = shared[meetings.witness[shared] >= 0]
    witnesses, documents = meetings.witness[shared], meetings.original[shared]
    return Hop(len(np.unique(witnesses)), len(np.unique(documents)), place)
