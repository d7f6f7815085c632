"""The places in a corpus where entities meet, and the entities as the network pages name them."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.hubs import find_hubs
from clew.core.independence import originals
from clew.core.reach import Reach, reaching_mentions
from clew.core.summary import entity_documents, entity_passages
from clew.core.units import number_passages, say_extent
from clew.core.windows import entity_incidence, find_windows, ones
from mining.integer_sets import pair_keys
from mining.network.meetings import Meetings, gather

QUANTITIES = ("Date", "Money")  # sharing one says little
_APART = 0.5  # two names in one piece of prose, but in different sentences


class Named(NamedTuple):
    id: str
    name: str
    type: str
    documents: int  # in the scope
    passages: int

    @property
    def extent(self) -> str:
        return say_extent(self.passages, self.documents)


def find_meetings(corpus: Corpus, *, hubs: bool = False) -> Meetings:
    """The places are the windows, and then the sentences of prose that hold two entities.

    With `hubs`, paths may pass through any of them but dates and amounts.
    """
    if hubs:
        return replace(find_meetings(corpus), named=of_types(corpus, (), hubs=True))

    def make() -> Meetings:
        mentions, windows = reaching_mentions(corpus), find_windows(corpus)
        entity, document = mentions["entity"].to_numpy(), mentions["document"].to_numpy()
        roled = mentions["role"].notna().to_numpy()
        prose = np.flatnonzero(~roled & (mentions["reach"].to_numpy() == Reach.PLACE))
        keys = pair_keys(document[prose], mentions["sentence"].to_numpy()[prose])
        _, first, sentence = np.unique(keys, return_index=True, return_inverse=True)
        sentences = ones(sentence, entity[prose], (len(first), len(corpus.entities)))
        shared = np.flatnonzero(np.diff(sentences.indptr) > 1)
        first = prose[first[shared]]
        # The parties to a row or a message are as close as names in a sentence.
        closeness = np.where(np.isin(windows.document, document[roled]), 1, _APART)
        documents = np.concatenate([windows.document, document[first]])
        passages = np.concatenate([windows.passage, mentions["passage"].to_numpy()[first]])
        original = originals(corpus)[documents]
        return gather(
            entity_incidence(corpus).followed_by(sentences[shared]),
            documents,
            original,
            number_passages(corpus, original, passages),
            np.concatenate([closeness, np.ones(len(shared))]),
            ~find_hubs(corpus),
            sentences=len(shared),
        )

    return corpus.remember("meetings", make)


def entity_rows(corpus: Corpus, ids: Iterable[str]) -> np.ndarray:
    """The row of each id, or -1."""
    index = remember((corpus.edition, "entity ids"), lambda: pd.Index(corpus.entities["id"]))
    return index.get_indexer(list(ids))


def known_rows(corpus: Corpus, ids: Iterable[str]) -> list[int]:
    """The rows of those that are entities, each once. Retired and succeeded ids are followed."""
    from clew.core.redirects import current_ids

    own = (id for id in ids if not id.startswith(("document:", "attribute:")))
    ids = current_ids(corpus, own).values()
    rows = entity_rows(corpus, (corpus.followed.get(id, id) for id in ids))
    return list(dict.fromkeys(rows[rows >= 0].tolist()))


def describe(corpus: Corpus, rows: Iterable[int]) -> list[Named]:
    ids, names, types = (corpus.entities[name].array for name in ("id", "name", "type"))
    counts = entity_documents(corpus), entity_passages(corpus)
    return [Named(ids[r], names[r], types[r], *(int(each[r]) for each in counts)) for r in rows]


def of_types(corpus: Corpus, types: Iterable[str], *, hubs: bool = False) -> np.ndarray:
    """For each entity, whether it has one of these types; with none, whether it is no hub.

    With `hubs`, only dates and amounts are left out.
    """
    if wanted := list(types):
        return corpus.entities["type"].isin(wanted).to_numpy()
    return ~(corpus.entities["type"].isin(QUANTITIES).to_numpy() if hubs else find_hubs(corpus))
