"""The places in a corpus where entities meet, and the entities as the network pages name them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.independence import originals
from clew.core.summary import entity_documents
from clew.core.windows import find_windows, ones
from mining.network.meetings import Meetings, gather

QUANTITIES = ("Date", "Money")  # sharing one says little
_APART = 0.5  # two names in one piece of prose, but in different sentences


class Named(NamedTuple):
    id: str
    name: str
    type: str
    documents: int  # in the scope


def find_meetings(corpus: Corpus) -> Meetings:
    """The places are the windows, and then the sentences of prose that hold two entities."""

    def make() -> Meetings:
        mentions, windows = corpus.mentions, find_windows(corpus)
        entity, document = mentions["entity"].to_numpy(), mentions["document"].to_numpy()
        roled = mentions["role"].notna().to_numpy()
        prose = ~roled & (mentions["start"].to_numpy() >= 0)
        keys = (document[prose].astype(np.int64) << 32) + mentions["sentence"].to_numpy()[prose]
        sentences, sentence = np.unique(keys, return_inverse=True)
        window, rows = windows.place(mentions)
        count = len(windows.keys)
        held = ones(
            np.concatenate([window, count + sentence]),
            np.concatenate([entity[rows], entity[prose]]),
            (count + len(sentences), len(corpus.entities)),
        )
        # The parties to a row or a message are as close as names in a sentence.
        closeness = np.where(np.isin(windows.document, document[roled]), 1, _APART)
        closeness = np.concatenate([closeness, np.ones(len(sentences))])
        kept = np.flatnonzero((np.diff(held.indptr) > 1) | (np.arange(len(closeness)) < count))
        documents = np.concatenate([windows.document, sentences >> 32])
        named = ~corpus.entities["type"].isin(QUANTITIES).to_numpy()
        return gather(held[kept], documents[kept], originals(corpus), closeness[kept], named)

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
    documents = entity_documents(corpus)
    return [Named(ids[row], names[row], types[row], int(documents[row])) for row in rows]


def of_types(corpus: Corpus, types: Iterable[str]) -> np.ndarray:
    """For each entity, whether it has one of these types; with none, whether it is no quantity."""
    if wanted := list(types):
        return corpus.entities["type"].isin(wanted).to_numpy()
    return find_meetings(corpus).named
