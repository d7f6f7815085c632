"""Combines sets of members, grows them, and says which domain each member belongs to."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus, find_set
from clew.core.domains import DOCUMENTS, PHRASES, find_domain, members_of
from clew.core.redirects import current_ids
from clew.core.windows import entity_incidence, incidence
from graph.read.documents import find_redirected
from graph.saved.sets import DOCUMENT, link_set, read_sets

OPERATIONS = ("union", "intersection", "difference")


def set_members(whole: Corpus, name: str) -> list[str]:
    """Today's ids of a named set's members."""
    return list(dict.fromkeys(current_ids(whole, find_set(whole.store, name)).values()))


def link_sets(whole: Corpus) -> None:
    """Have each set's HAS lead to today's members. Hold `writing`, after `resolve`."""
    for name, saved in read_sets(whole.store).items():
        ids = pd.Index(saved)
        # Following ids one by one is slow, and a set may have a whole table's rows.
        of_documents = ids.str.startswith(DOCUMENT)
        moved = find_redirected(whole.store, list(ids[of_documents].str.removeprefix(DOCUMENT)))
        gone = ids[~of_documents & ~ids.isin(whole.entities["id"])]
        today = current_ids(whole, [*gone, *(DOCUMENT + id for id in moved)])
        link_set(whole.store, name, (today.get(id, id) for id in saved))


def combine(operation: str, first: Sequence[str], second: Sequence[str]) -> list[str]:
    if operation == "union":
        return list(dict.fromkeys([*first, *second]))
    other = set(second)
    return [id for id in first if (id in other) == (operation == "intersection")]


def grow(corpus: Corpus, ids: Sequence[str], *, types: Iterable[str] = ()) -> list[str]:
    """These members, and the entities (of these types) that share a window with one in scope."""
    entities = entity_incidence(corpus)
    sides = [entities[:, np.flatnonzero(corpus.entities["id"].isin(ids))]]
    for key in {_whole_domain(id) for id in ids} - {""}:
        members = members_of(corpus, find_domain(corpus, key))
        sides.append(incidence(corpus, members)[:, np.flatnonzero(np.isin(members.ids, list(ids)))])
    met = sum(own.sum(axis=1) @ others for side in sides for own, others in side.factors(entities))
    near = corpus.entities.iloc[np.flatnonzero(met)]
    if types := list(types):
        near = near[near["type"].isin(types)]
    return combine("union", ids, list(near.sort_values(["name", "id"])["id"]))


def domains_of(corpus: Corpus, ids: Sequence[str]) -> dict[str, str]:
    """The key of each member's domain. One that the corpus does not know is left out."""
    entities = corpus.entities[corpus.entities["id"].isin(ids)]
    types = dict(zip(entities["id"], entities["type"], strict=True))
    types |= {id: PHRASES.key for id in ids if id.startswith("phrase:")}
    found = {id: _whole_domain(id) or types.get(id) for id in ids}
    return {id: key for id, key in found.items() if key}


def _whole_domain(id: str) -> str:
    """The domain of a member that belongs to whole documents, or else nothing."""
    if id.startswith("attribute:"):
        return id.partition("=")[0]
    return DOCUMENTS if id.startswith("document:") else ""
