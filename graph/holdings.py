"""Changes which files hold which documents. A document lasts as long as a file holds it."""

from collections.abc import Sequence

from graph.schema import mark_changed
from graph.store import Store, Transaction, run

_BATCH = 5_000


def release(
    store: Store, path: str, ids: Sequence[str], successors: dict[str, str] | None = None
) -> None:
    """The file no longer holds these documents. A deleted one redirects to its successor."""
    for start in range(0, len(ids), _BATCH):
        batch = list(ids[start : start + _BATCH])
        store.transact(lambda tx, batch=batch: _release(tx, path, batch, successors or {}))  # type: ignore[misc]


def move(store: Store, paths: Sequence[str], collection: str) -> None:
    def work(tx: Transaction) -> None:
        found = run(
            tx,
            """
            UNWIND $paths AS path MATCH (s:Source {path: path}) SET s.collection = $collection
            WITH s MATCH (s)-[:HOLDS]->(d) RETURN collect(DISTINCT d._part) AS parts
            """,
            paths=list(paths),
            collection=collection,
        )
        mark_changed(tx, set(found[0]["parts"]))

    store.transact(work)


def retitle(tx: Transaction, ids: Sequence[str]) -> set[int]:
    """Name each untitled document after the first of its files. Returns the documents' parts."""
    found = run(
        tx,
        """
        UNWIND $ids AS id MATCH (d:Document {id: id})<-[:HOLDS]-(s:Source)
        WITH d, min(s.name) AS first
        SET d.title = CASE WHEN d._titled THEN d.title ELSE first END
        RETURN collect(DISTINCT d._part) AS parts
        """,
        ids=list(ids),
    )
    return set(found[0]["parts"])


def _release(tx: Transaction, path: str, ids: list[str], successors: dict[str, str]) -> None:
    found = run(
        tx,
        """
        MATCH (s:Source {path: $path})
        UNWIND $ids AS id MATCH (d:Document {id: id}) WITH s, d
        MATCH (d)<-[h:HOLDS]-(s) DELETE h
        WITH DISTINCT d
        RETURN collect(DISTINCT d._part) AS parts,
               collect(CASE WHEN NOT EXISTS { (d)<-[:HOLDS]-(:Source) } THEN d.id END) AS orphans
        """,
        path=path,
        ids=ids,
    )[0]
    orphans = found["orphans"]
    # A document that someone else has linked to stays, as theirs, without Clew's label.
    run(
        tx,
        """
        UNWIND $ids AS id MATCH (d:Document {id: id})
        CALL (d) { MATCH (d)<-[:CITES]-(citing:Document) SET citing._waiting = true }
        CALL (d) { MATCH (d)-[r:MENTIONS|CITES|PART_OF]-(:Document|Entity) DELETE r }
        WITH d, EXISTS { (d)--() } AS linked
        FOREACH (_ IN CASE WHEN linked THEN [1] ELSE [] END | REMOVE d:Document)
        FOREACH (_ IN CASE WHEN linked THEN [] ELSE [1] END | DELETE d)
        """,
        ids=orphans,
    )
    run(
        tx,
        "UNWIND $pairs AS pair MERGE (r:ClewRedirect {id: pair[0]}) SET r.to = pair[1]",
        pairs=[[id, successors[id]] for id in orphans if id in successors],
    )
    retitle(tx, sorted(set(ids) - set(orphans)))
    mark_changed(tx, set(found["parts"]))
