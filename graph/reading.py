"""What people do as they read: read marks, titles of their own, highlights and notes.

Each is a node that names its document by id, so that it outlasts a load.
"""

import secrets
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from graph.model.properties import storable
from graph.schema import new_stamp
from graph.search import searchable
from graph.store import Store, Transaction, run

_MAX_REDIRECTS = 100


@dataclass(frozen=True)
class Note:
    """A highlight, with a remark if `text` has one. `before` and `after` surround its quote."""

    id: str
    document: str
    start: int
    quote: str
    before: str
    after: str
    text: str = ""


def read_ids(store: Store) -> frozenset[str]:
    """The documents that are marked as read."""
    found = store.transact(lambda tx: _latest(tx, "ClewRead", "read"), read_only=True)
    return frozenset(id for id, read in found.items() if read)


def mark_read(store: Store, ids: Sequence[str], read: bool) -> None:
    store.write(
        "UNWIND $ids AS id MERGE (m:ClewRead {id: id}) SET m.read = $read, m.at = datetime()",
        ids=list(ids),
        read=read,
    )


def set_title(store: Store, id: str, title: str) -> None:
    """An empty title brings back the document's own."""

    def work(tx: Transaction) -> None:
        query = "MERGE (m:ClewTitle {id: $id}) SET m.title = $title, m.at = datetime()"
        run(tx, query, id=id, title=storable(title))
        if apply_titles(tx):  # any cached result may show the title; the revision stays
            run(tx, "MATCH (m:Clew {id: 'clew'}) SET m._edition = $stamp", stamp=new_stamp())

    store.transact(work)


def apply_titles(tx: Transaction) -> bool:
    """Put people's titles on the documents and in the index. Says whether any changed.

    `_title` keeps the title that a load gave, and `_lead` the length of what was put before the
    indexed text.
    """
    rows = [
        [id, title or None, f"{searchable(title)} | " if title else ""]
        for id, title in _latest(tx, "ClewTitle", "title").items()
    ]
    if not rows:
        return False
    changed = run(
        tx,
        """
        UNWIND $rows AS row MATCH (d:Document {id: row[0]})
        WITH d, row, coalesce(row[1], d._title, d.title) AS title WHERE d.title <> title
        WITH d, row, title, coalesce(d._title, d.title) AS own,
             row[2] + substring(d._search, coalesce(d._lead, 0)) AS indexed
        SET d._title = CASE WHEN title <> own THEN own END, d.title = title,
            d._search = indexed, d._lead = size(row[2])
        WITH DISTINCT d._part AS number MATCH (p:ClewPart {number: number}) SET p.stamp = $stamp
        RETURN number
        """,
        rows=rows,
        stamp=new_stamp(),
    )
    return bool(changed)


def read_notes(store: Store, document: str) -> list[Note]:
    """Those made on a document, or on one whose place it took."""

    def work(tx: Transaction) -> list[Note]:
        query = "MATCH (n:ClewNote) RETURN collect(DISTINCT n.document) AS ids"
        current = _successors(tx, run(tx, query)[0]["ids"])
        rows = run(
            tx,
            """
            MATCH (n:ClewNote) WHERE n.document IN $ids
            RETURN n {.id, .document, .start, .quote, .before, .after, .text} AS note ORDER BY n.at
            """,
            ids=[old for old, new in current.items() if new == document],
        )
        return [Note(**row["note"]) for row in rows]

    return store.transact(work, read_only=True)


def reading_stamp(store: Store) -> int:
    """Within one process, a number that changes with any read mark, highlight or note."""
    query = "MATCH (n:ClewNote) RETURN n.id AS id, n.text AS text"
    notes = store.transact(lambda tx: run(tx, query), read_only=True)
    return hash((read_ids(store), frozenset((note["id"], note["text"]) for note in notes)))


def new_note_id() -> str:
    return secrets.token_hex(10)


def save_note(store: Store, note: Note) -> None:
    store.write(
        "MERGE (n:ClewNote {id: $note.id}) ON CREATE SET n.at = datetime() SET n += $note",
        note={key: storable(value) for key, value in asdict(note).items()},
    )


def set_note_text(store: Store, id: str, text: str) -> None:
    store.write("MATCH (n:ClewNote {id: $id}) SET n.text = $text", id=id, text=storable(text))


def delete_note(store: Store, id: str) -> None:
    store.write("MATCH (n:ClewNote {id: $id}) DELETE n", id=id)


def successors(store: Store, ids: Sequence[str]) -> dict[str, str]:
    """Today's id for each document's id."""
    return store.transact(lambda tx: _successors(tx, ids), read_only=True)


def _latest(tx: Transaction, label: str, key: str) -> dict[str, Any]:
    """The last value given for each document, under the id that it has today."""
    query = f"MATCH (m:{label}) WITH m ORDER BY m.at RETURN collect([m.id, m.{key}]) AS marks"
    marks = run(tx, query)[0]["marks"]
    current = _successors(tx, [id for id, _ in marks])
    return {current[id]: value for id, value in marks}


def _successors(tx: Transaction, ids: Sequence[str]) -> dict[str, str]:
    """`graph.documents.follow_redirect` for many ids at once."""
    current = {id: id for id in ids}
    moving = list(current)
    for _ in range(_MAX_REDIRECTS):
        if not moving:
            break
        query = """
            UNWIND $ids AS id MATCH (r:ClewRedirect {id: id})
            WHERE NOT EXISTS { (:Document {id: id}) } RETURN collect([id, r.to]) AS steps
        """
        steps = dict(run(tx, query, ids=moving)[0]["steps"])
        current = {old: steps.get(now, now) for old, now in current.items()}
        moving = list(set(steps.values()))
    return current
