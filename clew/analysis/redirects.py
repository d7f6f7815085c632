"""Follows ids that are no longer in use to what has taken their place."""

from collections.abc import Iterable

import pandas as pd

from clew.analysis.cache import remember
from clew.analysis.corpus import Corpus
from graph.documents import follow_redirect
from graph.entities import read_entities
from graph.identity import own_id
from graph.model.types import entity_key


def current_ids(corpus: Corpus, ids: Iterable[str]) -> dict[str, str]:
    """Today's id for each id of an entity, document or other member. A lost one stays as it is.

    An entity that was joined to another is found by its own key, which the other now lists.
    """
    current = {id: id for id in ids}
    entities = remember((corpus.edition, "entity ids"), lambda: pd.Index(corpus.entities["id"]))
    for id in current:
        bare = id.removeprefix("document:")
        if id.startswith("attribute:") or id in entities or corpus.document_rows([bare])[0] >= 0:
            continue
        successor = follow_redirect(corpus.store, bare)
        if successor != bare:
            current[id] = id.removesuffix(bare) + successor
        elif id == bare:
            current[id] = _joined(corpus).get(id, id)
    return current


def _joined(corpus: Corpus) -> dict[str, str]:
    def make() -> dict[str, str]:
        return {
            own_id((type, entity_key(type, name))): entity.id
            for entity in read_entities(corpus.store)
            if len(entity.spellings) > 1
            for type, name in entity.spellings
        }

    return remember((corpus.edition, "joined entities"), make)
