"""Finds the documents and sentences behind some of a network's nodes or links."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.domains import DOCUMENTS, Domain, entity_domains, find_domain
from clew.core.evidence import Side
from clew.core.windows import find_windows, ones
from clew.features.grid.analysis.links import shared_windows, support
from clew.features.grid.analysis.model import DOCUMENT, Network
from clew.features.grid.analysis.nodes import holdings, list_items
from mining.integer_sets import pair_keys

Chosen = Mapping[str, np.ndarray]  # for some kinds, a mask or the indices of some of their links


def node_sides(corpus: Corpus, network: Network, nodes: np.ndarray) -> list[Side]:
    """For `find_evidence`, or as a `Pick`'s parts: each side has a domain.

    `nodes` is a mask or indices. With documents among them, the evidence is whole documents.
    """
    items, count = list_items(corpus), len(corpus.documents)
    chosen = np.zeros(len(items), dtype=bool)
    chosen[_items(corpus, network)[nodes]] = True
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
        source, target = _ends(corpus, network, key, which)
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


def _items(corpus: Corpus, network: Network) -> np.ndarray:
    def make() -> np.ndarray:
        return np.flatnonzero(list_items(corpus).of_types(pd.unique(network.types)))

    return remember((network.key, "items"), make)


def _ends(
    corpus: Corpus, network: Network, key: str, which: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    links, item = network.links[key], _items(corpus, network)
    return item[links.source[which]], item[links.target[which]]


def _documents(corpus: Corpus, key: str, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    if key == "together":
        held = shared_windows(corpus)
        pairs = ones(source, target, (held.shape[1], held.shape[1]))
        near = np.flatnonzero(np.diff(held[:, np.unique(target)].indptr))
        met = [np.empty(0, dtype=int)]
        for windows in np.array_split(near, 1 + len(near) // 2_000):  # bounds the product
            met.append(windows[(held[windows] @ pairs).multiply(held[windows]).sum(axis=1) > 0])
        return find_windows(corpus).document[np.concatenate(met)]
    rows = support(corpus, key)
    keys = pd.Series(pair_keys(rows["source"].to_numpy(), rows["target"].to_numpy()))
    documents = rows["document"].to_numpy()[keys.isin(pair_keys(source, target))]
    return documents[documents >= 0]
