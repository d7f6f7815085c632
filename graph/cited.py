"""Reads what a citation says of a document: its title, its date and the files that hold it."""

from collections.abc import Iterable
from dataclasses import dataclass

from graph.provenance import Holder
from graph.store import Store


@dataclass(frozen=True)
class Cited:
    title: str
    date: str | None
    holder: Holder | None  # the first in sort order, as in `graph.documents.Layout`


def read_cited(store: Store, ids: Iterable[str]) -> dict[str, Cited]:
    rows = store.read(
        """
        UNWIND $ids AS id MATCH (d:Document {id: id})
        RETURN id, coalesce(d.title, 'Untitled') AS title, d.date AS date,
               COLLECT {
                   MATCH (d)<-[h:HOLDS]-(s:Source)
                   RETURN [s.path, s.collection, s.hash, h.member, h.row]
                   ORDER BY s.name, s.path, h.member, h.row LIMIT 1
               }[0] AS holder
        """,
        ids=list(ids),
    )
    return {
        row["id"]: Cited(row["title"], row["date"], row["holder"] and Holder(*row["holder"]))
        for row in rows
    }


def read_hashes(store: Store, paths: Iterable[str], hashes: Iterable[str]) -> dict[str, str]:
    """Today's hash by path, for the loaded files that have one of these paths or hashes."""
    rows = store.read(
        """
        MATCH (s:Source) WHERE s.hash IS NOT NULL AND (s.path IN $paths OR s.hash IN $hashes)
        RETURN collect([s.path, s.hash]) AS found
        """,
        paths=list(paths),
        hashes=list(hashes),
    )
    return dict(rows[0]["found"])
