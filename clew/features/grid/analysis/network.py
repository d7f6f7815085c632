"""The network that a substrate lays out: chosen kinds of node and of link, in a scope."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from clew.core.attribute_values import Values
from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.domains import DOCUMENTS, Domain, entity_domains, find_domain
from clew.core.evidence import Side
from clew.core.tie_support import ties_key
from clew.core.units import unit_name
from clew.core.windows import find_windows, ones
from clew.features.grid.analysis.attributes import basic_offers, column_offers, related_offers
from clew.features.grid.analysis.links import (
    TIE,
    find_kind,
    link_amounts,
    link_kinds,
    scope_links,
    shared_windows,
    support,
    tie_notes,
    workspace_kinds,
)
from clew.features.grid.analysis.measures import count_offers, structure_offers
from clew.features.grid.analysis.model import DOCUMENT, OWN, Attribute, Kind, Links, Network, Offer
from clew.features.grid.analysis.nodes import find_nodes, holdings, list_items, node_kinds
from mining.integer_sets import pair_keys

Chosen = Mapping[str, np.ndarray]  # for some kinds, a mask or the indices of some of their links
__all__ = [
    "DOCUMENT",
    "Attribute",
    "Kind",
    "Links",
    "Network",
    "Values",
    "build_network",
    "link_kinds",
    "link_sides",
    "node_kinds",
    "node_sides",
    "plain_network",
]


def node_sides(corpus: Corpus, network: Network, nodes: np.ndarray) -> list[Side]:
    """For `find_evidence`, or as a `Pick`'s parts: each side has a domain.

    `nodes` is a mask or indices. With documents among them, the evidence is whole documents.
    """
    items, count = list_items(corpus), len(corpus.documents)
    chosen = np.zeros(len(items), dtype=bool)
    chosen[network.items[nodes]] = True
    types = items.types_of(np.flatnonzero(chosen))
    if len(types) == 1:
        return [Side(_domain(corpus, types[0]), items.ids[chosen].tolist())]
    item, document = holdings(corpus)
    behind = chosen[:count].copy()
    behind[document[chosen[item]]] = True
    return _sides(corpus, behind, chosen & (DOCUMENT not in types))


def link_sides(corpus: Corpus, network: Network, chosen: Chosen) -> list[Side]:
    """The same for links: the documents that make them, and the entities at their ends.

    A citation or a reply is made by the document that it starts at.
    """
    behind = np.zeros(len(corpus.documents), dtype=bool)
    ends = np.zeros(len(list_items(corpus)), dtype=bool)
    named = True  # whether every document names one of the ends
    for key, which in chosen.items():
        links = network.links[key]
        source, target = network.items[links.source[which]], network.items[links.target[which]]
        if len(source):
            behind[_documents(corpus, key, source, target)] = True
            ends[source] = ends[target] = True
            named &= key not in ("cites", "replies")
    return _sides(corpus, behind, ends & named)


def _sides(corpus: Corpus, behind: np.ndarray, marked: np.ndarray) -> list[Side]:
    """Evidence is where neighbouring sides meet, so the documents stand between any two types."""
    items, count = list_items(corpus), len(behind)
    documents = Side(find_domain(corpus, DOCUMENTS), items.ids[:count][behind].tolist())
    sides = []
    for type in items.types_of(count + np.flatnonzero(marked[count:])):
        ids = items.ids[marked & items.of_types([type])].tolist()
        sides += [Side(_domain(corpus, type), ids), documents]
    return sides[:-1] if len(sides) > 2 else sides or [documents]


def _domain(corpus: Corpus, type: str) -> Domain:
    """A query's columns hold documents as they hold entities."""
    types = {domain.key: domain for domain in entity_domains(corpus)}
    return types.get(type) or find_domain(corpus, DOCUMENTS)


def _documents(corpus: Corpus, key: str, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    if key == "together":
        held = shared_windows(corpus)
        pairs = ones(source, target, (held.held.shape[1],) * 2)
        near = np.flatnonzero(np.diff(held.held[:, np.unique(target)].indptr))
        met = [np.empty(0, dtype=int)]
        for windows in np.array_split(near, 1 + len(near) // 2_000):  # bounds the product
            for left, right in held[windows].factors(held[windows]):
                met.append(windows[(left @ pairs).multiply(right).sum(axis=1) > 0])
        return find_windows(corpus).document[np.concatenate(met)]
    rows = support(corpus, key)
    keys = pd.Series(pair_keys(rows["source"].to_numpy(), rows["target"].to_numpy()))
    documents = rows["document"].to_numpy()[keys.isin(pair_keys(source, target))]
    return documents[documents >= 0]


def build_network(corpus: Corpus, nodes: tuple[str, ...], links: tuple[str, ...]) -> Network:
    """Documents come first, then entities, each in the order of their ids.

    The result's `links` has the keys of `link_kinds`, however these were spelt.
    """
    said = hash(ties_key(corpus))
    key = (corpus.key, "network", tuple(nodes), tuple(links), said)

    def make() -> Network:
        items, (types, chosen) = list_items(corpus), find_nodes(corpus, nodes)
        kinds = {kind.key: kind for kind in (find_kind(corpus, name) for name in links)}
        node = np.where(chosen, np.cumsum(chosen) - 1, -1).astype(np.int32)  # of each item
        drawn = {}
        notes: list[str] = []
        for kind in kinds.values():
            whole = scope_links(corpus, kind.key, types)
            source, target = node[whole.source], node[whole.target]
            kept = (source >= 0) & (target >= 0)
            label = kind.label
            if amounts := link_amounts(corpus, kind.key):
                notes += amounts.notes
                label += f", in {amounts.currency}" * bool(amounts.currency)
            currency = (amounts.currency or "") if amounts else None
            unit = "document" * ("->" in kind.key and not corpus.result)
            unit = unit_name(corpus) if kind.key == "together" else unit
            unit = "statement" if kind.key.startswith(TIE) else unit
            drawn[kind.key] = Links(
                source[kept], target[kept], whole.weight[kept], kind.directed, label, currency, unit
            )
            if kind.key.startswith(TIE):
                notes += tie_notes(corpus, kind.key)
            if not kept.any():
                notes.append(_why_none(kind, types))
        if "together" in kinds:
            notes += find_windows(corpus).notes
        ids, names, each = (
            a[chosen].to_numpy(object) for a in (items.ids, items.names, items.types)
        )
        offers = partial(_offers, corpus, types, node, kinds, drawn)
        said = tuple(dict.fromkeys(notes))
        return Network(ids, names, each, drawn, said, offers, key, np.flatnonzero(chosen))

    return remember(key, make)


def plain_network(
    types: Sequence[str] | np.ndarray,
    links: Mapping[str, Links],
    values: Mapping[str, Values] | None = None,
    *,
    ids: Sequence[str] | np.ndarray | None = None,
    names: Sequence[str] | np.ndarray | None = None,
) -> Network:
    """A network from arrays, with `values` and the attributes that need no corpus."""
    types = np.asarray(types, dtype=object)
    nodes = np.arange(len(types))
    ids = np.asarray([f"n{node}" for node in nodes] if ids is None else ids, dtype=object)
    names = ids if names is None else np.asarray(names, dtype=object)
    given = {"type": Values(nodes, types, "text"), "name": Values(nodes, names, "text")}
    given |= values or {}

    def offer(name: str, one: Values) -> Offer:
        several = bool((np.diff(one.node) == 0).any())
        return Offer(Attribute(name, name.capitalize(), one.kind, several), lambda: one)

    offers = [*structure_offers(len(types), links), *(offer(*one) for one in given.items())]
    return Network(ids, names, types, links, offers=lambda: offers)


def _why_none(kind: Kind, types: tuple[str, ...]) -> str:
    for ends in (kind.sources, kind.targets):
        if ends and not set(ends) & set(types):
            needed = "documents" if ends == (DOCUMENT,) else " or ".join(ends)
            return f'To see the links "{kind.label}", add {needed} to the nodes.'
    return f'No link of the kind "{kind.label}" joins two of these nodes.'


def _offers(
    corpus: Corpus,
    types: tuple[str, ...],
    node: np.ndarray,
    drawn: Mapping[str, Kind],
    links: Mapping[str, Links],
) -> list[Offer]:
    def by_node(offer: Offer) -> Values:
        values = offer.make()
        kept = node[values.node] >= 0
        return Values(node[values.node[kept]], values.value[kept], values.kind)

    kinds = dict(drawn) | {kind.key: kind for kind in workspace_kinds(corpus)}
    basic, columns = list(basic_offers(corpus, types)), list(column_offers(corpus, types))
    if types == (DOCUMENT,) and any(one.attribute.name == "type" for one in columns):
        basic = basic[1:]  # Clew's own would be the same for every node
    measures = list(count_offers(corpus, types, kinds.values()))
    counted = [key for key, kind in drawn.items() if "->" in key and not kind.weighted]
    structure = list(structure_offers(int((node >= 0).sum()), links, counted))
    related = list(related_offers(corpus, types))
    taken = {one.attribute.name for one in (*basic, *measures, *structure, *related)}
    for at, (one, make) in enumerate(columns):
        if one.name in taken:
            columns[at] = Offer(
                replace(one, name=OWN + one.name, label=f"{one.label} (column)"), make
            )
    first, last = (
        [Offer(one.attribute, partial(by_node, one)) for one in some]
        for some in ([*basic, *columns, *measures], related)
    )
    return [*first, *structure, *last]
