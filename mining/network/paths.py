"""The best few distinct paths between two entities.

A step costs 1 + ln(sqrt(f(a) f(b)) / w) - ln(1 + ln(strength / w)), where f counts an entity's
passages and w is the weight of the pair's best place. So each entity on the way costs the log of
its frequency, and a long list the log of its length. Repeated meetings earn only a little back:
at their full count they would cancel the cost of a hub, which meets everyone often. A pair that
was added by `Meetings.with_pairs` costs 1, the least that a step can.

Two searches over entities and places, one from each end, cost time in proportion to the mentions.
They price each step by its one best place, and so find a corridor of promising entities. Only
among those are links added up over passages. A path is always found if there is one, but one
whose merit lies in many repeated meetings far from both ends can be missed.
"""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from mining.network.meetings import Meetings

_STEP = 1.0
_CORRIDOR = 120  # entities
_CONSIDERED = 5_000
_PER_CROSSING = 2  # entities that join the same two places
_PARTNERS = 15  # of each end
_TOLL = 1.5  # on each step that was tried, so that the next try goes another way
_TRIES = 25  # for each path wanted


class Hop(NamedTuple):
    witnesses: int
    documents: int
    place: int  # the best


class Route(NamedTuple):
    entities: tuple[int, ...]
    hops: tuple[Hop, ...]
    cost: float


def best_routes(meetings: Meetings, source: int, target: int, *, count: int) -> list[Route]:
    """Cheapest first. Each rests on a passage that no earlier try did, and none passes through
    a hub or merely adds a detour to another."""
    graph = _link(meetings, _corridor(meetings, source, target))
    if source not in graph or target not in graph or not nx.has_path(graph, source, target):
        return []
    routes: list[Route] = []
    used: set[int] = set()
    for _ in range(_TRIES * count):
        path = nx.bidirectional_dijkstra(graph, source, target, weight="tolled")[1]
        for pair in pairwise(path):
            graph.edges[pair]["tolled"] += _TOLL
        path = _straighten(graph, path)
        steps = [graph.edges[pair] for pair in pairwise(path)]
        witnesses = {step["witness"] for step in steps}
        known = (set(route.entities) for route in routes)
        if witnesses <= used or any(len(own) > 2 and own <= set(path) for own in known):
            continue
        used |= witnesses
        hops = tuple(step["hop"] for step in steps)
        routes.append(Route(tuple(path), hops, sum(step["cost"] for step in steps)))
        if len(routes) == 2 * count:
            break
    return sorted(routes, key=lambda route: round(route.cost, 9))[:count]


def _corridor(meetings: Meetings, source: int, target: int) -> np.ndarray:
    size = len(meetings.named)
    passable = meetings.named.copy()
    passable[[source, target]] = True
    toll = np.where(passable, np.log(np.maximum(meetings.frequency, 1)) / 2, np.inf)
    out, back, places = meetings.crossings()
    crossing, added = (_STEP - np.log(meetings.weight[places])) / 2, meetings.witness[places] < 0

    def price(entity: np.ndarray, place: np.ndarray) -> np.ndarray:
        free = added[place] & passable[entity]
        return np.where(free, 0, toll[entity]) + crossing[place]

    costs = [
        price(np.repeat(np.arange(size), np.diff(out.indptr)), out.indices),
        price(back.indices, np.repeat(np.arange(len(crossing)), np.diff(back.indptr))),
    ]
    ends = np.concatenate([out.indices + size, back.indices]).astype(np.int32)
    starts = np.concatenate([out.indptr, back.indptr[1:] + out.nnz]).astype(np.int32)
    graph = sparse.csr_array((np.concatenate(costs), ends, starts), shape=(len(starts) - 1,) * 2)
    distance, before = dijkstra(graph, indices=[source, target], return_predecessors=True)
    through = distance[:, :size].sum(axis=0)
    if not np.isfinite(through[source]):
        return np.zeros(0, dtype=int)
    chosen = {source, target}
    crossings: Counter[tuple[int, ...]] = Counter()
    for entity in np.argsort(through, kind="stable")[:_CONSIDERED].tolist():
        if len(chosen) >= _CORRIDOR or not np.isfinite(through[entity]):
            break
        crossings[key := tuple(before[:, entity])] += 1
        if crossings[key] <= _PER_CROSSING:
            for tree in before:
                node = entity
                while node >= 0:
                    chosen.add(int(node))
                    node = tree[tree[node]] if tree[node] >= 0 else -1
    for end in (source, target):
        partners = meetings.links_of(end).right
        chosen.update(partners[meetings.named[partners]][:_PARTNERS].tolist())
    return np.array(sorted(chosen))


def _link(meetings: Meetings, entities: np.ndarray) -> nx.Graph:
    links = meetings.links_among(entities)
    spread = np.sqrt(meetings.frequency[links.left] * meetings.frequency[links.right].astype(float))
    best = meetings.weight[links.place]
    costs = _STEP + np.log(spread / best) - np.log1p(np.log(links.strength / best))
    costs[meetings.witness[links.place] < 0] = _STEP
    hops = map(Hop, links.witnesses.tolist(), links.documents.tolist(), links.place.tolist())
    columns = (links.left, links.right, costs, meetings.witness[links.place])
    graph = nx.Graph()
    for hop, a, b, cost, witness in zip(hops, *(one.tolist() for one in columns), strict=True):
        graph.add_edge(a, b, cost=cost, tolled=cost, hop=hop, witness=witness)
    return graph


def _straighten(graph: nx.Graph, path: list[int]) -> list[int]:
    """Without bystanders: those between two that meet anyway, reached and left by one passage."""
    kept = path[:1]
    for here, after in pairwise(path[1:]):
        same = graph.edges[kept[-1], here]["witness"] == graph.edges[here, after]["witness"]
        if not (same and graph.has_edge(kept[-1], after)):
            kept.append(here)
    return [*kept, path[-1]]
