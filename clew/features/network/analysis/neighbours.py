"""A small part of the network, as a NetworkX graph with communities and centralities."""

from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy import sparse

from clew.core.corpus import Corpus
from clew.core.meetings import find_meetings
from mining.network import louvain
from mining.network.measures import pagerank

MOST_NODES = 200
_LINKS_PER_NODE = 1.8  # more make a tangle


class Neighbourhood(NamedTuple):
    graph: nx.Graph  # nodes are rows of the entities; edges have `witnesses`, `documents` and
    # `strength`. An edge with no witness is only asserted.
    nodes: int  # how many there would be without the caps
    links: int  # among those in the graph, likewise


def grow(
    corpus: Corpus,
    centres: Sequence[tuple[int, int]],
    *,
    allowed: np.ndarray,
    least: int,
    kept: Sequence[int] = (),
    pairs: Sequence[tuple[int, int]] = (),
    asserted: Sequence[tuple[int, int]] = (),
) -> Neighbourhood:
    """`kept`, and for each (entity, count) of `centres`, so many of its best neighbours as are new.

    So a centre that is named again gets more. Neighbours are `allowed`, and links rest on at
    `least` so many passages, but for `pairs`, which are the only links among their own.
    Those that are `asserted` to be linked to a centre come before its other neighbours.
    """
    meetings = find_meetings(corpus)
    everyone = dict.fromkeys(kept)
    nodes = dict.fromkeys(list(everyone)[:MOST_NODES])
    needed = {frozenset(pair) for pair in pairs}
    lined = {entity for pair in pairs for entity in pair}
    for centre, each in centres:
        everyone[centre] = None
        if centre not in nodes and len(nodes) == MOST_NODES:
            continue
        nodes[centre] = None
        links = meetings.links_of(centre)
        others = links.right[allowed[links.right] & (links.witnesses >= least)].tolist()
        linked = [a + b - centre for a, b in asserted if centre in (a, b)]
        others = list(dict.fromkeys([*(other for other in linked if allowed[other]), *others]))
        everyone |= dict.fromkeys(others)
        new = [other for other in others if other not in nodes]
        new = new[: min(each, MOST_NODES - len(nodes))]
        nodes |= dict.fromkeys(new)
        needed |= {frozenset((centre, other)) for other in new if other not in linked}
    links = meetings.links_among(np.array(list(nodes), dtype=int))
    graph = nx.Graph()
    graph.add_nodes_from(nodes)
    room = _LINKS_PER_NODE * len(nodes) - len(needed)
    total = 0
    columns = (links.left, links.right, links.witnesses, links.documents, links.strength)
    for a, b, witnesses, documents, strength in zip(
        *(column.tolist() for column in columns), strict=True
    ):
        wanted = frozenset((a, b)) in needed
        if wanted or (witnesses >= least and not (a in lined and b in lined)):
            total += 1
            if wanted or room > 0 or not (graph.degree[a] and graph.degree[b]):
                room -= not wanted
                graph.add_edge(a, b, witnesses=witnesses, documents=documents, strength=strength)
    for a, b in asserted:
        if a in nodes and b in nodes and not graph.has_edge(a, b):
            graph.add_edge(a, b, witnesses=0, strength=1.0)
    return Neighbourhood(graph, len(everyone), total)


def communities(graph: nx.Graph) -> dict[int, int]:
    """Louvain's, numbered from the largest. A node with no link is a community of its own."""
    nodes, strengths = _strengths(graph)
    labels = louvain.communities(strengths.log1p())
    alone = labels < 0
    labels[alone] = labels.max(initial=-1) + 1 + np.arange(alone.sum())
    return dict(zip(nodes, labels.tolist(), strict=True))


def centralities(graph: nx.Graph, measure: str) -> dict[int, float]:
    """Within the graph as it is drawn."""
    if measure == "betweenness":
        return nx.betweenness_centrality(graph)
    if measure == "pagerank":
        nodes, strengths = _strengths(graph)
        return dict(zip(nodes, pagerank(strengths).tolist(), strict=True))
    return dict(graph.degree)


def _strengths(graph: nx.Graph) -> tuple[list[int], sparse.csr_array]:
    nodes = sorted(graph)
    return nodes, sparse.csr_array(nx.to_numpy_array(graph, nodes, weight="strength"))
