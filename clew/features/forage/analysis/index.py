"""The documents of a scope by their terms, which are words and entities.

As Python lists and a dict, a million of them take 300 MB, and pandas is slow at single look-ups.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.domains import QUANTITIES
from clew.core.terms.phrase_ids import WORD
from clew.core.terms.words import MAX_CHARACTERS, split_words
from clew.features.forage.analysis.steps import Side
from clew.features.forage.analysis.word_counts import Progress, count_words
from graph.model.english.calendar import MONTHS
from mining.forage.ranking import Collection
from mining.forage.ranking.collection import column_sizes

# The share of a word's documents that an entity must be in for the word to mean it, and for a
# word that is only part of its name to say nothing else.
_MEANS, _REPEATS = 0.5, 0.9
_SUFFIX = re.compile(r"(\.[a-z]{2,4})?")


class Labels:
    def __init__(self, ids: pd.Series, names: pd.Series) -> None:
        self._ids, self._names = _strings(ids), _strings(names)
        self._by_id = pc.sort_indices(self._ids).to_numpy()

    def id(self, place: int) -> str:
        return str(self._ids[place].as_py())

    def name(self, place: int) -> str:
        return self._names[place].as_py() or ""

    def place(self, id: str) -> int | None:
        # Arrow sorts by UTF-8 bytes, which is Python's order of code points.
        rank = bisect_left(self._by_id, id, key=self.id)
        if rank < len(self._by_id) and self.id(self._by_id[rank]) == id:
            return int(self._by_id[rank])
        return None


def _strings(column: pd.Series) -> pa.Array:
    found = pa.array(column.astype("string[pyarrow]"))
    return found.combine_chunks() if isinstance(found, pa.ChunkedArray) else found


@dataclass(frozen=True, eq=False)
class Index:
    """`counts` is documents by terms. Every term is in at least one document.

    documents: id, title, date, row (in `Corpus.documents`), original (the place here of the
        document that stands for this one's near-copies, which may be its own)
    terms: id, name, type (an entity's, or "" for a word)
    """

    key: Hashable
    counts: sparse.csr_array
    documents: pd.DataFrame
    terms: pd.DataFrame
    stopped: frozenset[str] = frozenset()
    notes: tuple[str, ...] = ()

    @property
    def nbytes(self) -> int:
        """For the cache, with what is made on first use."""
        return 16 * self.counts.nnz + 100 * sum(self.counts.shape)

    @cached_property
    def is_entity(self) -> np.ndarray:
        return (self.terms["type"] != "").to_numpy()

    @cached_property
    def _labels(self) -> dict[Side, Labels]:
        documents = Labels(self.documents["id"], self.documents["title"])
        return {"documents": documents, "terms": Labels(self.terms["id"], self.terms["name"])}

    @cached_property
    def _bearers(self) -> dict[str, list[int]]:
        """For each word, the columns of the entities that have it in their names."""
        found = defaultdict(list)
        columns = np.flatnonzero(self.is_entity).tolist()
        for column, name in zip(columns, self.names("terms", columns), strict=True):
            for word in set(split_words(name)):
                found[word].append(column)
        return dict(found)

    @cached_property
    def collection(self) -> Collection:
        months = self.terms["name"].isin(MONTHS) & ~self.is_entity
        quantities = (self.terms["type"].isin(QUANTITIES) | months).to_numpy()
        return Collection(
            self.counts, entities=self.is_entity, quantities=quantities, namesakes=self._namesakes
        )

    @cached_property
    def _titles(self) -> pd.Series:
        return self.documents["title"].astype("string[pyarrow]").fillna("").str.lower()

    def prepared(self) -> "Index":
        """Makes now what the first search and the first mark would otherwise wait for."""
        _ = self._labels, self._bearers, self._titles
        _ = self.collection.lengths, self.collection.postings
        return self

    def meant(self, word: str, column: int, share: float = _MEANS) -> list[int]:
        """The entities with a word in their names that are in this share of its documents."""
        holders = self.holders(column)
        least = share * len(holders)
        return [
            entity
            for entity in self._bearers.get(word, ())
            if len(own := self.holders(entity)) >= least
            and len(np.intersect1d(own, holders, assume_unique=True)) >= least
        ]

    def _namesakes(self, column: int) -> list[int]:
        if self.is_entity[column]:
            return []
        name = self._labels["terms"].name
        word = name(column).lower()
        whole = [one for one in self.meant(word, column) if split_words(name(one)) == [word]]
        return whole or self.meant(word, column, _REPEATS)

    def holders(self, column: int) -> np.ndarray:
        """The rows of the documents that have a term."""
        return self.collection.holders(column)

    def titled(self, title: str) -> list[int]:
        """The rows of the documents with this title, in any case, with or without a suffix."""
        wanted = title.strip().lower()
        rows = np.flatnonzero(self._titles.str.startswith(wanted)).tolist() if wanted else []
        titles = zip(rows, self._titles.iloc[rows].tolist(), strict=True)
        return [row for row, one in titles if _SUFFIX.fullmatch(one, len(wanted))]

    def place(self, side: Side, id: str) -> int | None:
        """The row of a document or the column of a term, if it is here."""
        return self._labels[side].place(id)

    def ids(self, side: Side, places: Iterable[int]) -> list[str]:
        return list(map(self._labels[side].id, places))

    def names(self, side: Side, places: Iterable[int]) -> list[str]:
        return list(map(self._labels[side].name, places))


def load_index(corpus: Corpus, progress: Progress | None = None) -> Index:
    """`progress` hears of each part of the workspace, when words have to be counted or loaded."""
    return corpus.remember("foraging index", lambda: _build(corpus, progress).prepared())


def _build(corpus: Corpus, progress: Progress | None) -> Index:
    words = remember((corpus.edition, "foraging words"), lambda: count_words(corpus, progress))
    rows = np.flatnonzero(corpus.included)
    mentions = corpus.snapshot.mentions
    if corpus.result:  # the rows of a query that name no document have no text
        rows = rows[rows < corpus.result.real]
    place = mentions["document"].to_numpy(), mentions["entity"].to_numpy()
    shape = len(corpus.documents), len(corpus.entities)
    named = sparse.csr_array((np.ones(len(mentions), dtype=np.float32), place), shape=shape)
    counts = sparse.hstack([words.counts[rows], named[rows]], format="csr")
    used = np.flatnonzero(column_sizes(counts))
    if len(used) < counts.shape[1]:
        counts = counts[:, used]
    counts.sort_indices()
    spelt = pd.DataFrame({"id": WORD + words.stems, "name": words.names, "type": ""})
    terms = pd.concat([spelt, corpus.entities[["id", "name", "type"]]]).iloc[used]
    notes = corpus.notes
    if cut := np.isin(words.cut, rows).sum():
        notes += (f"Only the first {MAX_CHARACTERS:,} characters count in {cut:,} long documents.",)
    documents = corpus.documents.iloc[rows][["id", "title", "date"]].reset_index(drop=True)
    return Index(
        corpus.key,
        counts,
        documents.assign(row=rows, original=_originals(corpus, rows)),
        terms.reset_index(drop=True),
        words.stopped,
        notes,
    )


def _originals(corpus: Corpus, rows: np.ndarray) -> np.ndarray:
    """Where a group's original is outside the scope, its first copy inside stands for it."""
    original = corpus.documents["original"].to_numpy()[rows]
    order = np.argsort(original != rows, kind="stable")
    groups, first = np.unique(original[order], return_index=True)
    return order[first][np.searchsorted(groups, original)]
