"""Changes which files hold which documents. A document lasts as long as a file holds it."""

from collections.abc import Mapping, Sequence
from operator import attrgetter, itemgetter
from typing import Any

from graph.db.batches import change_documents
from graph.db.schema import mark_changed, retire
from graph.db.store import Store, Transaction, run
from graph.read.sources import SourceKey
from graph.saved import annotations
from graph.write.properties import Place
from graph.write.titles import index_titles

_BATCH = 2_000  # files
_HOLDINGS = 20_000  # that are listed at a time
_SOURCES = "UNWIND $keys AS key MATCH (s:Source {path: key[0], collection: key[1]})"
_LET_GO = """
DELETE h
WITH DISTINCT d
WITH d, EXISTS { (d)<-[:HOLDS]-(:Source) } AS held
RETURN collect(DISTINCT d._part) AS parts, collect(CASE WHEN held THEN d.id END) AS kept,
       collect(CASE WHEN NOT held THEN d.id END) AS orphans
"""
# An attachment that could not be read this time is still a part of its mail.
_SUCCEED = """
UNWIND $pairs AS pair MERGE (r:ClewRedirect {id: pair[0]}) SET r.to = pair[1]
WITH pair MATCH (:Document {id: pair[0]})<-[:PART_OF]-(part:Document), (new:Document {id: pair[1]})
WHERE part <> new MERGE (part)-[:PART_OF]->(new)
"""


def release(
    store: Store,
    source: SourceKey,
    places: Sequence[Place],
    successors: Mapping[str, str] | None = None,
) -> None:
    """The file no longer holds these. A document that is deleted redirects to its successor.

    The file lists those that someone has quoted as `_former`, so that a removal finds the quotes.
    """
    quoted = _quoted(store) if places else set()

    def work(tx: Transaction, batch: list[Place]) -> None:
        found = run(
            tx,
            f"""
            UNWIND $places AS place MATCH (d:Document {{id: place[0]}}) WITH d, place
            MATCH (d)<-[h:HOLDS]-(s) WHERE s.path = $path AND s.collection = $collection
              AND coalesce(h.row, 0) = coalesce(place[1], 0)
              AND coalesce(h.member, '') = coalesce(place[2], '')
            {_LET_GO}
            """,
            **source._asdict(),
            places=[list(place) for place in batch],
        )
        _tidy(tx, found[0], source.collection, successors or {})
        if former := sorted(quoted.intersection(found[0]["orphans"])):
            query = f"{_SOURCES} SET s._former = coalesce(s._former, []) + $former"
            run(tx, query, keys=[list(source)], former=former)

    change_documents(store, work, places, attrgetter("id"))


def drop_sources(store: Store, keys: Sequence[SourceKey]) -> int:
    """Take one collection's files out of the graph. Returns how many documents went with them."""
    held = f"""
    {_SOURCES} MATCH (s)-[h:HOLDS]->(d) WITH h, d LIMIT {_HOLDINGS}
    RETURN collect([d.id, id(h)]) AS held
    """

    def work(tx: Transaction, batch: list[list[Any]]) -> int:
        query = f"UNWIND $held AS one MATCH (:Source)-[h:HOLDS]->(d) WHERE id(h) = one[1] {_LET_GO}"
        found = run(tx, query, held=batch)[0]
        _tidy(tx, found, keys[0].collection, {})
        return len(found["orphans"])

    deleted = 0
    for start in range(0, len(keys), _BATCH):
        batch = [list(key) for key in keys[start : start + _BATCH]]
        outdate(store, keys[start : start + _BATCH])
        while some := store.read(held, keys=batch)[0]["held"]:
            deleted += sum(change_documents(store, work, some, itemgetter(0)))
        store.write(f"{_SOURCES} WITH s AS n {retire('Source')}", keys=batch)
    return deleted


def outdate(store: Store, keys: Sequence[SourceKey]) -> None:
    """The next load reads these files again, even if they have not changed."""
    store.write(f"{_SOURCES} REMOVE s._recipe", keys=[list(key) for key in keys])


def move(store: Store, keys: Sequence[SourceKey], collection: str) -> None:
    def work(tx: Transaction) -> None:
        found = run(
            tx,
            f"""
            {_SOURCES} SET s.collection = $collection
            WITH s MATCH (s)-[:HOLDS]->(d) RETURN collect(DISTINCT d._part) AS parts
            """,
            keys=[list(key) for key in keys],
            collection=collection,
        )
        mark_changed(tx, set(found[0]["parts"]))

    store.transact(work)


def mark_finished(store: Store, keys: Sequence[SourceKey]) -> None:
    """The load of these files has read all that it was given."""

    def work(tx: Transaction) -> None:
        run(tx, f"{_SOURCES} REMOVE s._unfinished", keys=[list(key) for key in keys])
        mark_changed(tx, set())  # a cached corpus says that documents may be missing

    if keys:
        store.transact(work)


def retitle(tx: Transaction, ids: Sequence[str]) -> set[int]:
    """Name each untitled document after the first of its files. Returns the documents' parts."""
    found = run(
        tx,
        """
        UNWIND $ids AS id MATCH (d:Document {id: id})<-[h:HOLDS]-(s:Source)
        WITH d, min(coalesce(split(h.member, '/')[-1], s.name)) AS first
        SET d.title = CASE WHEN d._titled THEN d.title ELSE first END,
            d._title = CASE WHEN d._titled THEN d._title END
        RETURN collect(DISTINCT d._part) AS parts,
               collect(CASE WHEN d._titled IS NULL AND d.kind <> 'row' THEN d.id END) AS named
        """,
        ids=list(ids),
    )
    if found[0]["named"]:
        index_titles(tx, found[0]["named"])
    return set(found[0]["parts"])


def _quoted(store: Store) -> set[str]:
    query = "MATCH (n:ClewNote|ClewLink) RETURN collect(DISTINCT n.document) AS ids"
    return set(annotations.successors(store, store.read(query)[0]["ids"]).values())


def _tidy(
    tx: Transaction, found: Mapping[str, Any], collection: str, successors: Mapping[str, str]
) -> None:
    """A document that stays for someone else's link to it says which collection it `_left`."""
    pairs = [[id, successors[id]] for id in found["orphans"] if id in successors]
    if pairs:
        run(tx, _SUCCEED, pairs=pairs)
    run(
        tx,
        f"""
        UNWIND $ids AS id MATCH (n:Document {{id: id}})
        CALL (n) {{
            MATCH (n)<-[:CITES]-(d:Document) WHERE d._cites IS NOT NULL SET d._waiting = true
        }}
        CALL (n) {{ MATCH (n)-[r:MENTIONS|CITES|PART_OF]-(:Document|Entity) DELETE r }}
        CALL (n) {{ MATCH (n)<-[h:HAS]-(:Bundle|NamedSet) DELETE h }}
        CALL (n) {{ WITH n WHERE EXISTS {{ (n)--() }} SET n._left = $collection }}
        {retire("Document")}
        """,
        collection=collection,
        ids=found["orphans"],
    )
    retitle(tx, found["kept"])
    mark_changed(tx, set(found["parts"]))
