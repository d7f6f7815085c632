"""The passages of a scope by their terms, which are words and entities.

An inquiry calls them all documents, since a short document is one passage.

As Python lists and a dict, a million of them take 300 MB, and pandas is slow at single look-ups.
"""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from clew.core.corpus import Corpus, load_corpus
from clew.core.domains import QUANTITIES
from clew.core.entity_lookup import spellings_of
from clew.core.terms.phrase_ids import WORD
from clew.core.terms.words import split_words
from clew.features.forage.analysis.passages import Part, split_id
from clew.features.forage.analysis.steps import Side
from clew.features.forage.analysis.word_counts import Progress, Words, count_words, skipped_repeats
from graph.cache.snapshot import Snapshot
from graph.console.near_misses import say_value
from graph.model.english.calendar import MONTHS
from graph.model.english.vague import NOUNS_IN_ED_OR_LY, VAGUE
from graph.model.structure import COUNTED
from graph.model.types import VALUES
from mining.forage.ranking import Collection
from mining.forage.ranking.collection import column_sizes

# The share of a word's documents that an entity must be in for the word to mean it, and for a
# word that is only part of its name to say nothing else.
_MEANS, _REPEATS = 0.5, 0.9
_INFLECTED = r"^...+(?:ed|ly)$"  # mostly verbs and adverbs
_ALIKE = 0.75  # the similarity from which a word may be a slip for another
_FILE_NAME = re.compile(r"\.(?!com$|org$|net$)[a-z]{3,7}$")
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
    parts: those of the documents that are passages of a long one, by place
    name_row: what a table's row says, by its `row`. It is empty for any other document
    spell: the spellings of the entities with some ids
    """

    key: Hashable
    counts: sparse.csr_array
    documents: pd.DataFrame
    terms: pd.DataFrame
    stopped: frozenset[str] = frozenset()
    notes: tuple[str, ...] = ()
    parts: Mapping[int, Part] = field(default_factory=dict)
    name_row: Callable[[int], str] = lambda row: ""
    spell: Callable[[list[str]], list[str]] = lambda ids: []

    @property
    def nbytes(self) -> int:
        """For the cache, with what is made on first use."""
        return 16 * self.counts.nnz + 100 * sum(self.counts.shape) + 600 * len(self.parts)

    @property
    def unit(self) -> str:
        return "passage" if self.parts else "document"

    @cached_property
    def is_entity(self) -> np.ndarray:
        return (self.terms["type"] != "").to_numpy()

    @cached_property
    def is_actor(self) -> np.ndarray:
        """People, bodies and a user's own types, as against places, dates and other values."""
        return self.is_entity & ~self.terms["type"].isin(VALUES).to_numpy()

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
        names = self.terms["name"].astype("string[pyarrow]")
        vague = names.isin(VAGUE) | (
            names.str.contains(_INFLECTED) & ~names.isin(NOUNS_IN_ED_OR_LY)
        )
        return Collection(
            self.counts,
            entities=self.is_entity,
            quantities=quantities,
            vague=vague.to_numpy(bool, na_value=False) & ~self.is_entity,
            namesakes=self._namesakes,
        )

    @cached_property
    def divided(self) -> dict[str, list[int]]:
        """The places of each long document's passages, in order, by its id."""
        places = defaultdict(list)
        for place, part in self.parts.items():
            places[part.document].append(place)
        return dict(places)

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

    def spelt_like(self, text: str) -> str:
        """The name or word that this may be a slip for, or nothing."""
        from rapidfuzz.distance import OSA
        from rapidfuzz.process import extract

        names = self.terms["name"].fillna("").tolist()
        found = extract(
            text, names, scorer=OSA.normalized_similarity, processor=str.lower, score_cutoff=_ALIKE
        )
        found.sort(key=lambda one: (-one[1], -self.collection.frequency[one[2]]))
        for name, score, column in found:
            if score < 1:
                return self.names("terms", [*self.meant(name, column), column])[0]
        return ""

    def place(self, side: Side, id: str) -> int | None:
        """The row of a document or the column of a term, if it is here."""
        place = self._labels[side].place(id)
        if place is not None or side == "terms":
            return place
        document, point = split_id(id)
        if point and (own := self.divided.get(document)):
            at = bisect_right(own, point, key=lambda place: self.parts[place].first) - 1
            return own[at] if at >= 0 and point < self.parts[own[at]].after else None
        return self._labels[side].place(document)

    def document_id(self, place: int) -> str:
        return split_id(self._labels["documents"].id(place))[0]

    def ids(self, side: Side, places: Iterable[int]) -> list[str]:
        return list(map(self._labels[side].id, places))

    def names(self, side: Side, places: Iterable[int]) -> list[str]:
        """A passage's place comes first, where a long title cannot push it out of sight."""
        name, parts = self._labels[side].name, self.parts
        if side == "terms":
            return list(map(name, places))
        return [
            f"{parts[at].place.capitalize()} of {name(at)}"
            if at in parts
            else self.stand_in_title(at) or name(at)
            for at in places
        ]

    def title(self, place: int) -> str:
        return self._labels["documents"].name(place)

    def is_untitled(self, place: int) -> bool:
        """Whether a document has only its file's name."""
        return bool(_FILE_NAME.search(self.title(place)))

    def stand_in_title(self, place: int) -> str:
        """For a row that has only its table's name, as all the others have."""
        return self.name_row(self.documents["row"].iloc[place]) if self.is_untitled(place) else ""


def load_index(corpus: Corpus, progress: Progress | None = None) -> Index:
    """`progress` hears of each part of the workspace, when words have to be counted or loaded."""
    return corpus.remember(
        "foraging index", lambda: _build(with_texts(corpus), progress).prepared()
    )


def with_texts(corpus: Corpus) -> Corpus:
    """For a relation's rows that name no document, those that name their entities stand in."""
    if not corpus.result or not corpus.included[corpus.result.real :].any():
        return corpus
    real, mentions = corpus.result.real, corpus.mentions
    named = corpus.entities["id"].iloc[mentions["entity"][mentions["document"] >= real].unique()]
    documents = corpus.documents["id"][:real][corpus.included[:real]]
    scope = replace(corpus.scope, cypher=None, entities=tuple(named), documents=tuple(documents))
    return load_corpus(corpus.store, scope)


def _build(corpus: Corpus, progress: Progress | None) -> Index:
    words = count_words(corpus, progress)
    sizes = corpus.documents["passages"].to_numpy()
    document = np.repeat(np.arange(len(sizes)), sizes)
    kept = corpus.includes(document, np.arange(len(document)) - words.firsts[document])
    long = sizes[document] > 1
    # A passage that is all notes or repeated text has nothing to be fetched for.
    kept[long] &= np.diff(words.counts.indptr)[long] > 0
    rows = np.flatnonzero(kept)
    counts = sparse.hstack([words.counts[rows], _named(corpus, words)[rows]], format="csr")
    used = np.flatnonzero(column_sizes(counts))
    if len(used) < counts.shape[1]:
        counts = counts[:, used]
    counts.sort_indices()
    spelt = pd.DataFrame({"id": WORD + words.stems, "name": words.names, "type": ""})
    terms = pd.concat([spelt, corpus.entities[["id", "name", "type"]]]).iloc[used]
    parts = {at: words.parts[rows[at]] for at in np.flatnonzero(long[rows]).tolist()}
    document = document[rows]
    documents = corpus.documents.iloc[document][["id", "title", "date"]].reset_index(drop=True)
    if parts:
        documents.loc[list(parts), "id"] = [part.id for part in parts.values()]
    return Index(
        corpus.key,
        counts,
        documents.assign(row=document, original=_originals(corpus, document, long[rows])),
        terms.reset_index(drop=True),
        words.stopped,
        corpus.notes,
        parts,
        partial(_name_row, corpus.snapshot),
        partial(spellings_of, corpus),
    )


def _name_row(snapshot: Snapshot, row: int) -> str:
    document, mentions = snapshot.documents.iloc[row], snapshot.mentions
    if document["kind"] != "row":
        return ""
    own = mentions["entity"].iloc[slice(*mentions["document"].searchsorted([row, row + 1]))]
    named = snapshot.entities.iloc[own.unique()]
    names = named["name"][~named["type"].isin(QUANTITIES)].tolist()
    currency = "" if pd.isna(document["currency"]) else f" {document['currency']}"
    amount = (
        [] if pd.isna(document["weight"]) else [say_value(float(document["weight"])) + currency]
    )
    return " · ".join([*amount, *names]) if names else ""


def _named(corpus: Corpus, words: Words) -> sparse.csr_array:
    """Passages by entities, in the text whose words count. A document's tags go to its first."""
    mentions = corpus.snapshot.mentions
    if not corpus.scope.all_zones:
        repeated = skipped_repeats(corpus).holds(mentions["document"], mentions["start"])
        counted = mentions["zone"].isin(list(COUNTED)).to_numpy() & ~repeated
        mentions = mentions if counted.all() else mentions[counted]
    rows = words.firsts[mentions["document"]] + np.maximum(mentions["passage"].to_numpy(), 0)
    place, shape = (
        (rows, mentions["entity"].to_numpy()),
        (words.counts.shape[0], len(corpus.entities)),
    )
    return sparse.csr_array((np.ones(len(mentions), dtype=np.float32), place), shape=shape)


def _originals(corpus: Corpus, rows: np.ndarray, long: np.ndarray) -> np.ndarray:
    """Where a group's original is outside the scope, its first copy inside stands for it.

    A passage stands for itself: what long documents share is left out as repeated text.
    """
    original = np.where(
        long, -1 - np.arange(len(rows)), corpus.documents["original"].to_numpy()[rows]
    )
    order = np.argsort(original != rows, kind="stable")
    groups, first = np.unique(original[order], return_index=True)
    return order[first][np.searchsorted(groups, original)]
