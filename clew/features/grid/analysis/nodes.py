"""Numbers a corpus's documents and entities together, and chooses some as a network's nodes.

An *item* is a document's row, or an entity's row plus the number of documents.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.lookup import find_name
from clew.features.grid.analysis.model import DOCUMENT, Kind
from graph.model.types import BUILT_IN
from mining.integer_sets import distinct_pairs

DOCUMENTS, ENTITIES = "documents", "entities"
ROLE = "role:"  # before a role, for all that have it
_PLURALS = {"Person": "People", "Money": "Amounts of money", "Medium": "Media"}


@dataclass(frozen=True, eq=False)
class Items:
    ids: pd.Index
    names: pd.Index
    types: pd.Categorical
    present: np.ndarray  # whether each is in the scope
    of_entity: np.ndarray  # each entity's item. A query's column may hold documents.
    held: pd.DataFrame  # document, item, role, count: the mentions, for each of the first three

    def __len__(self) -> int:
        return len(self.ids)

    def of_types(self, types: Iterable[str]) -> np.ndarray:
        return self.present & self.types.categories.isin(list(types))[self.types.codes]

    def types_of(self, items: np.ndarray) -> tuple[str, ...]:
        counts = np.bincount(self.types.codes[items], minlength=len(self.types.categories))
        return tuple(self.types.categories[counts > 0])


def list_items(corpus: Corpus) -> Items:
    def make() -> Items:
        documents, entities, mentions = corpus.documents, corpus.entities, corpus.mentions
        count = len(documents)
        of_entity = count + np.arange(len(entities))
        present = np.concatenate([corpus.included, np.zeros(len(entities), dtype=bool)])
        if corpus.result:
            present[corpus.result.real : count] = False  # stand-ins for rows
            listed = entities["id"].str.startswith("document:").to_numpy(dtype=bool)
            ids = entities["id"][listed].str.removeprefix("document:")
            of_entity[listed] = corpus.document_rows(ids)
        held = mentions[["document", "role"]].assign(item=of_entity[mentions["entity"]])
        present[held["item"]] = True
        counts = held.groupby(["document", "item", "role"], dropna=False, observed=True).size()
        codes, types = pd.factorize(
            pd.concat([pd.Series([DOCUMENT]), entities["type"].astype(str)]), sort=True
        )
        return Items(
            ids=pd.Index(pd.concat(["document:" + documents["id"], entities["id"]])),
            names=pd.Index(pd.concat([documents["title"].fillna(""), entities["name"]])),
            types=pd.Categorical.from_codes(np.r_[np.full(count, codes[0]), codes[1:]], types),
            present=present,
            of_entity=of_entity,
            held=counts.reset_index(name="count"),
        )

    return corpus.remember("items", make)


def holdings(corpus: Corpus) -> tuple[np.ndarray, np.ndarray]:
    """Each entity's item and each document that mentions it, in the order of the items."""

    def make() -> tuple[np.ndarray, np.ndarray]:
        held = list_items(corpus).held
        return distinct_pairs(held["item"].to_numpy(), held["document"].to_numpy())

    return corpus.remember("holdings", make)


def node_kinds(corpus: Corpus) -> list[Kind]:
    """Those with nodes in the scope: documents, all entities, and each type, commonest first."""
    items = list_items(corpus)
    sizes = pd.Series(items.types[items.present]).value_counts(sort=False)
    documents = int(sizes.pop(DOCUMENT))
    sizes = sizes.sort_values(ascending=False, kind="stable")
    kinds = [
        Kind(DOCUMENTS, "Documents", documents),
        Kind(ENTITIES, "All entities", int(sizes.sum())),
        *(Kind(str(type), plural(str(type)), int(size)) for type, size in sizes.items()),
    ]
    return [kind for kind in kinds if kind.size]


def find_nodes(corpus: Corpus, nodes: Iterable[str]) -> tuple[tuple[str, ...], np.ndarray]:
    """The types that these kinds of node stand for, and a mask of their items.

    A kind with no node in the scope is found.
    """
    items = list_items(corpus)
    types = [type for type in items.types.categories if type != DOCUMENT]
    kinds = {DOCUMENTS: [DOCUMENT], ENTITIES: types} | {t: [t] for t in (*types, *BUILT_IN)}
    known = [*items.held["role"].cat.categories, *corpus.snapshot.mentions["role"].cat.categories]
    roles = {ROLE + role: role for role in known}
    nodes = (DOCUMENTS if node.casefold() == "document" else node for node in nodes)
    keys = [find_name(node, kinds | dict.fromkeys(roles), "node kind") for node in nodes]
    whole = {type for key in keys for type in kinds.get(key, ())}
    chosen = items.of_types(whole)
    if wanted := [roles[key] for key in keys if key in roles]:
        having = items.held["item"][items.held["role"].isin(wanted)].to_numpy()
        chosen[having] = True
        whole.update(items.types_of(having))
    return tuple(sorted(whole)), chosen


def find_types(corpus: Corpus, nodes: Iterable[str]) -> tuple[str, ...]:
    return find_nodes(corpus, nodes)[0]


def plural(type: str) -> str:
    if type in _PLURALS:
        return _PLURALS[type]
    if type.endswith("y") and type[-2:-1] not in "aeiou":
        return type[:-1] + "ies"
    if type.endswith(("ss", "x", "ch", "sh")):
        return type + "es"
    return type if type.endswith("s") else type + "s"
