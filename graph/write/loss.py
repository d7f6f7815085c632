"""Tells which documents, names and words only one collection has. Ask before it is removed."""

from collections.abc import Collection, Iterable
from functools import cached_property

from graph.cache.parts import list_parts
from graph.db.store import Store
from graph.decisions.named import find_uses
from graph.model import quoting
from graph.model.properties import ATTRIBUTE
from graph.read.citations import Cited
from graph.read.provenance import Holder
from graph.read.sources import SourceKey, read_sources
from graph.resolve.entities import split_spelling
from graph.saved.annotations import successors
from graph.search.lucene import phrase
from graph.write.properties import Spelling

_BATCH = 200  # searches
_STAYS = "EXISTS { (d)<-[:HOLDS]-(other:Source) WHERE other.collection <> $collection }"
_HITS = "CALL db.index.fulltext.queryNodes('clew_search', lucene) YIELD node AS d"
_SEARCH = f"""
UNWIND $batch AS lucene
RETURN lucene, CASE WHEN EXISTS {{ {_HITS} WHERE {_STAYS} RETURN d }} THEN true
                    WHEN EXISTS {{ {_HITS} RETURN d }} THEN false END AS stays
"""
_DOCUMENTS = f"""
UNWIND $ids AS id MATCH (d:Document {{id: id}})
RETURN id, {_STAYS} AS stays
"""
_ENTITIES = f"""
MATCH (:Source {{collection: $collection}})-[:HOLDS]->()-[:MENTIONS]->(e:Entity) WITH DISTINCT e
RETURN e.name AS name, e._spellings AS spellings,
       EXISTS {{ (e)<-[:MENTIONS]-(d) WHERE {_STAYS} }} AS stays
"""
_VALUES = f"""
MATCH (d:Document) WHERE d[$key] IS NOT NULL
UNWIND d[$key] AS value RETURN toString(value) AS value, max({_STAYS}) AS stays
"""
_CITED = """
MATCH (d:Document {id: $id})<-[h:HOLDS]-(s:Source) WHERE s.collection <> $collection
WITH d, h, s ORDER BY s.name, s.path, h.member, h.row LIMIT 1
RETURN CASE WHEN d._titled OR d._title IS NOT NULL THEN d.title
            ELSE coalesce(split(h.member, '/')[-1], s.name) END AS title,
       d.date AS date, [s.path, s.collection, s.hash, h.member, h.row] AS holder
"""

# Of a document, a name or a phrase: true if another collection has it, false if only this one
# has, and None if the case does not have it at all.
Stays = bool | None


class Loss:
    """It remembers its answers, so they hold after the documents have gone."""

    def __init__(self, store: Store, collection: str) -> None:
        self._store, self.collection = store, collection
        sources = read_sources(store).values()
        self.sources = [one for one in sources if one.collection == collection]
        self.others = [one for one in sources if one.collection != collection]
        self.digests = {digest for one in self.sources for digest in one.digests}
        self.digests -= {digest for one in self.others for digest in one.digests}
        # Documents that have left a changed file, and that someone had quoted.
        self._former: dict[str, bool] = {}
        query = "MATCH (s:Source) UNWIND s._former AS id RETURN id, s.collection AS collection"
        for row in store.read(query):
            self._former[row["id"]] = self._former.get(row["id"]) or row["collection"] != collection
        self._now: dict[str, str] = {}
        self._documents: dict[str, Stays] = {}
        self._searches: dict[str, Stays] = {}
        self._values: dict[str, dict[str, bool]] = {}

    def count_documents(self) -> int:
        query = f"""
        MATCH (:Source {{collection: $collection}})-[:HOLDS]->(d) WITH DISTINCT d
        WHERE NOT {_STAYS} RETURN count(d) AS documents
        """
        return int(self._read(query)[0]["documents"])

    def overwritten(self) -> list[SourceKey]:
        """Other collections' files that share rows' ids with a different file of this one.

        Such a row has the text of whichever was loaded last.
        """
        query = """
        MATCH (own:Source {collection: $collection})-[:HOLDS]->(:Document {kind: 'row'})
              <-[:HOLDS]-(s:Source)
        WHERE s.collection <> $collection AND s.hash <> own.hash
        RETURN DISTINCT s.path AS path, s.collection AS collection ORDER BY path
        """
        return [SourceKey(**row) for row in self._read(query)]

    def look_up(self, documents: Iterable[str]) -> None:
        """Saves `quote_stays` from asking about each of these by itself."""
        if new := list(set(documents) - self._now.keys()):
            self._now |= (now := successors(self._store, new))
            asked = set(now.values()) - self._documents.keys()
            self._documents |= dict.fromkeys(asked)
            for row in self._read(_DOCUMENTS, ids=list(asked)):
                self._documents[row["id"]] = row["stays"]

    def quote_stays(self, document: str, text: str) -> Stays:
        """Of words that were taken from this document, which may have changed since."""
        self.look_up([document])
        now = self._now[document]
        stays = self._documents[now]
        if stays is False:
            return False
        former = self._former.get(document, self._former.get(now))
        if former is False:
            return bool(stays and self.words_stay(text))
        return stays or former

    def words_stay(self, quotation: str) -> bool:
        return all(map(self.phrase_stays, quoting.parts(quotation)))

    def phrase_stays(self, text: str) -> Stays:
        clause = phrase(text)
        return self._search([clause.text])[clause.text] if clause else True

    def lost_words(self, words: Collection[str]) -> set[str]:
        """Of folded words. One that ends in * stands for all that begin so."""
        stays = self._search(words)
        return {word for word in words if stays[word] is False}

    def lost_name(self, name: str) -> bool:
        stays = self.phrase_stays(name)
        if stays:
            return False
        return stays is False if (listed := self.names.get(name)) is None else not listed

    def lost_spellings(self, spellings: Collection[Spelling]) -> set[Spelling]:
        """Unlike `lost_name`, it knows hidden names that no text spells that way."""
        if not spellings:
            return set()
        uses = find_uses(self._store, list_parts(self._store), spellings)
        self.look_up(use.document for use in uses)
        staying = {use.spelling for use in uses if self._documents[self._now[use.document]]}
        used = {use.spelling for use in uses}
        stays = {one: self.phrase_stays(one[1]) for one in set(spellings) - staying}
        return {one for one, said in stays.items() if said is False or (one in used and not said)}

    def lost_attribute(self, name: str) -> bool:
        values = self._attribute(name)
        return bool(values) and not any(values.values()) and not self.phrase_stays(name)

    def lost_value(self, attribute: str, value: str) -> bool:
        listed = self._attribute(attribute).get(value)
        return self.lost_name(value) if listed is None else not (listed or self.phrase_stays(value))

    def cite_elsewhere(self, document: str) -> Cited | None:
        """The document as a file of another collection holds it."""
        self.look_up([document])
        rows = self._read(_CITED, id=self._now[document])
        return next(
            (Cited(row["title"], row["date"], Holder(*row["holder"])) for row in rows), None
        )

    @cached_property
    def names(self) -> dict[str, bool | None]:
        """The names that the collection uses. False for those of entities that go with it."""
        names: dict[str, bool | None] = {}
        for row in self._read(_ENTITIES):
            for name in (row["name"], *(split_spelling(one)[1] for one in row["spellings"] or ())):
                if row["stays"] or name not in names:
                    names[name] = None if row["stays"] else False
        return names

    def _attribute(self, name: str) -> dict[str, bool]:
        if name not in self._values:
            rows = self._read(_VALUES, key=ATTRIBUTE + name)
            self._values[name] = {row["value"]: row["stays"] for row in rows}
        return self._values[name]

    def _search(self, queries: Iterable[str]) -> dict[str, Stays]:
        new = sorted(set(queries) - self._searches.keys())
        for start in range(0, len(new), _BATCH):
            for row in self._read(_SEARCH, batch=new[start : start + _BATCH]):
                self._searches[row["lucene"]] = row["stays"]
        return self._searches

    def _read(self, query: str, **parameters: object) -> list[dict]:
        return self._store.read(query, collection=self.collection, **parameters)
