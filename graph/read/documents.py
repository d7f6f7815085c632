"""Reads documents: their text, their relatives, and the totals of the graph."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from graph.db.store import Store
from graph.model.properties import ATTRIBUTE
from graph.model.structure import Structure

_MAX_REDIRECTS = 100
_BATCH = 1_000
_STRUCTURE = ", ".join(f"d.{key} AS {key}" for key in Structure.PROPERTIES)


@dataclass(frozen=True)
class Stats:
    documents: int
    entities: int
    mentions: int  # MENTIONS relationships: one for each document, entity and role
    types: dict[str, int]  # entities of each type, commonest first


@dataclass(frozen=True, kw_only=True)
class Layout(Structure):
    """A stored document's structure, with what a citation needs."""

    length: int
    row: int | None
    paged: bool
    listing: bool = False  # a row, with a line for each column

    def page_at(self, offset: int) -> int | None:
        return bisect_right(self.pages, offset) + 1 if self.paged else None


def read_stats(store: Store) -> Stats:
    found = store.read(
        """
        CALL () { MATCH (d:Document) RETURN count(d) AS documents }
        CALL () { MATCH (:Document)-[m:MENTIONS]->() RETURN count(m) AS mentions }
        CALL () {
            MATCH (e:Entity) WHERE e.type IS NOT NULL WITH e.type AS type, count(*) AS entities
            ORDER BY entities DESC, type RETURN collect([type, entities]) AS types
        }
        RETURN documents, mentions, types
        """
    )[0]
    types = dict(found["types"])
    return Stats(found["documents"], sum(types.values()), found["mentions"], types)


def read_layouts(store: Store, ids: Sequence[str]) -> dict[str, Layout]:
    rows = store.read(
        f"""
        UNWIND $ids AS id MATCH (d:Document {{id: id}})
        RETURN id, size(d.text) AS length, d.kind AS kind, d._stage IS NOT NULL AS prose,
            COLLECT {{ MATCH (d)<-[h:HOLDS]-(s) RETURN h.row ORDER BY s.name, s.path }}[0] AS row,
            {_STRUCTURE}
        """,
        ids=list(ids),
    )
    return {
        row["id"]: Layout.from_properties(
            row,
            length=row["length"],
            row=row["row"],
            paged=bool(row["_pages"]) or row["kind"] == "pdf",
            listing=bool(row["row"]) and not (row["prose"] or row["_sentences"]),
        )
        for row in rows
    }


def read_spans(
    store: Store, spans: Mapping[str, Sequence[tuple[int, int]]]
) -> dict[str, list[str]]:
    """The text from start to end of each span, cut on the server so that long texts stay there."""
    rows = store.read(
        """
        UNWIND $wanted AS wanted MATCH (d:Document {id: wanted[0]})
        WITH wanted, d.text AS text
        RETURN wanted[0] AS id,
               [span IN wanted[1] | substring(text, span[0], span[1] - span[0])] AS pieces
        """,
        wanted=[[id, [list(span) for span in pairs]] for id, pairs in spans.items()],
    )
    return {row["id"]: row["pieces"] for row in rows}


def follow_redirect(store: Store, id: str) -> str:
    """The id of the document that took this one's place when its file changed, else `id`."""
    for _ in range(_MAX_REDIRECTS):
        found = store.read(
            """
            MATCH (r:ClewRedirect {id: $id}) WHERE NOT EXISTS { (:Document {id: $id}) }
            RETURN r.to AS to
            """,
            id=id,
        )
        if not found:
            break
        id = found[0]["to"]
    return id


class Prose(NamedTuple):
    id: str
    text: str
    structure: Structure


def read_prose(store: Store, ids: Sequence[str]) -> Iterator[Prose]:
    """Rows that only list their columns are left out."""
    for first in range(0, len(ids), _BATCH):
        rows = store.read(
            f"""
            UNWIND $ids AS id MATCH (d:Document {{id: id}})
            WHERE d.kind <> 'row' OR coalesce(d._stage, d._sketch, d._sentences) IS NOT NULL
            RETURN id, d.text AS text, {_STRUCTURE}
            """,
            ids=list(ids[first : first + _BATCH]),
        )
        yield from (Prose(row["id"], row["text"], Structure.from_properties(row)) for row in rows)


@dataclass(frozen=True)
class Details:
    own_title: str | None  # what a load called it, if someone has changed that
    attributes: dict[str, str]
    parents: list[str]  # ids, as are the next two
    children: list[str]
    thread: list[str]


def read_details(store: Store, id: str) -> Details:
    rows = store.read(
        """
        MATCH (d:Document {id: $id})
        RETURN d._title AS own_title,
               [key IN keys(d) WHERE key STARTS WITH $prefix
                | [substring(key, size($prefix)), left(toStringOrNull(d[key]), 300)]] AS attributes,
               [(d)-[:PART_OF]->(p:Document) | p.id] AS parents,
               [(d)<-[:PART_OF]-(c:Document) | c.id] AS children,
               COLLECT { MATCH (m:Document {thread: d.thread}) RETURN m.id } AS thread
        """,
        id=id,
        prefix=ATTRIBUTE,
    )
    if not rows:
        return Details(None, {}, [], [], [])
    attributes = dict(sorted(rows[0].pop("attributes")))
    return Details(attributes=attributes, **rows[0])
