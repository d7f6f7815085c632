"""The network that a substrate lays out: chosen kinds of node and of link, in a scope."""

from collections.abc import Mapping, Sequence

import numpy as np

from clew.analysis.substrates.model import DOCUMENT, Attribute, Kind, Links, Network, Offer, Values

__all__ = ["DOCUMENT", "Attribute", "Kind", "Links", "Network", "Values", "plain_network"]

# Coming within minutes, in this module:
#   node_kinds(corpus) -> list[Kind]; link_kinds(corpus) -> list[Kind]
#   build_network(corpus, nodes: tuple[str, ...], links: tuple[str, ...]) -> Network
#   node_sides(corpus, network, nodes) -> list[Side]   (for find_evidence, or a Pick's parts)
#   link_sides(corpus, network, {kind: mask or indices of its links}) -> list[Side]
#   link_evidence(corpus, network, {kind: mask or indices}, limit=30) -> Evidence


def plain_network(
    types: Sequence[str] | np.ndarray,
    links: Mapping[str, Links],
    values: Mapping[str, Values] | None = None,
    *,
    ids: Sequence[str] | np.ndarray | None = None,
    names: Sequence[str] | np.ndarray | None = None,
) -> Network:
    """A network from arrays, with "type", "name" and `values`. Ids default to n0, n1..."""
    types = np.asarray(types, dtype=object)
    nodes = np.arange(len(types))
    ids = np.asarray([f"n{node}" for node in nodes] if ids is None else ids, dtype=object)
    names = ids if names is None else np.asarray(names, dtype=object)
    given = {"type": Values(nodes, types, "text"), "name": Values(nodes, names, "text")}
    given |= values or {}

    def offer(name: str, one: Values) -> Offer:
        several = bool((np.diff(one.node) == 0).any())
        return Offer(Attribute(name, name.capitalize(), one.kind, several), lambda: one)

    return Network(ids, names, types, links, offers=lambda: [offer(*one) for one in given.items()])
