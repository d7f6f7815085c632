"""What a corpus holds: its counts and entities."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.lookup import find_name
from graph.model.periods import period
from graph.model.types import BUILT_IN
from mining.integer_sets import distinct


@dataclass(frozen=True)
class Overview:
    documents: int
    entities: int
    mentions: int  # one for each document, entity and role
    types: dict[str, int]  # entities of each type, commonest first
    collections: dict[str, int]  # documents in each
    dated: pd.DataFrame  # date (the first day that a document's date covers), documents
    undated: int


def summarise(corpus: Corpus) -> Overview:
    def make() -> Overview:
        dates = corpus.documents["date"][corpus.included]
        held = corpus.snapshot.collections
        collections = held["collection"][corpus.included[held["document"]]].value_counts()
        entities = list_entities(corpus)
        days = dates.dropna().str[:10].value_counts()
        first_days = np.array([period(day)[0] for day in days.index], dtype="datetime64[s]")
        dated = days.groupby(first_days).sum().rename_axis("date").reset_index(name="documents")
        return Overview(
            documents=len(dates),
            entities=len(entities),
            mentions=_count_mentions(corpus),
            types=_commonest_first(entities["type"].value_counts()),
            collections=_commonest_first(collections),
            dated=dated,
            undated=int(dates.isna().sum()),
        )

    return corpus.remember("overview", make)


def list_entities(corpus: Corpus, *, type: str | None = None) -> pd.DataFrame:
    """id, name, type, documents: the entities in the most documents first."""

    def make() -> pd.DataFrame:
        table = corpus.entities.assign(documents=entity_documents(corpus))
        return table[table["documents"] > 0].sort_values(
            ["documents", "name", "id"], ascending=[False, True, True], ignore_index=True
        )

    table = corpus.remember("entities", make)
    if type is None:
        return table
    types = dict.fromkeys([*sorted(corpus.entities["type"].unique()), *BUILT_IN])
    return table[table["type"] == find_name(type, types, "entity type")].reset_index(drop=True)


def entity_documents(corpus: Corpus) -> np.ndarray:
    """For each entity, how many documents in the scope mention it."""

    def make() -> np.ndarray:
        entities = distinct(_pairs(corpus), nearly_sorted=True) % max(len(corpus.entities), 1)
        return np.bincount(entities, minlength=len(corpus.entities))

    return corpus.remember("entity documents", make)


def _count_mentions(corpus: Corpus) -> int:
    roles, names = pd.factorize(corpus.mentions["role"])  # no role is -1
    return len(distinct(_pairs(corpus) * (len(names) + 1) + roles, nearly_sorted=True))


def _pairs(corpus: Corpus) -> np.ndarray:
    """Each mention's document and entity, as one number."""
    documents = corpus.mentions["document"].to_numpy(dtype=np.int64)
    return documents * len(corpus.entities) + corpus.mentions["entity"].to_numpy()


def _commonest_first(counts: pd.Series) -> dict[str, int]:
    counts = counts[counts > 0].sort_index().sort_values(ascending=False, kind="stable")
    return {str(name): int(count) for name, count in counts.items()}
