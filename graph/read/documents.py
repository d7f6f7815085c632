"""Reads documents: their text, their relatives, and the totals of the graph."""

import json
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from graph.db.store import Store
from graph.model.chats import CHAT_KINDS
from graph.model.properties import ATTRIBUTE
from graph.model.quoting import Words
from graph.model.structure import Structure
from graph.model.ties import RawTie
from graph.model.wording import say_place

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
    sheet: str | None = None  # if its workbook has several
    page: int | None = None  # on which it stands, if it is a row of a PDF

    @property
    def row_place(self) -> str:
        return say_place([self.page] if self.page else [], self.sheet, self.row)

    def page_at(self, offset: int) -> int | None:
        return bisect_right(self.pages, offset) + 1 if self.paged else self.page

    def pages_of(self, words: Words) -> tuple[int, ...]:
        if not self.paged:
            return (self.page,) if self.page else ()
        ends = [
            (self.page_at(run.start) or 1, self.page_at(run.end - 1) or 1) for run in words.runs
        ]
        return tuple(sorted({page for first, last in ends for page in range(first, last + 1)}))


def read_stats(store: Store) -> Stats:
    found = store.read(
        """
        CALL () { MATCH (d:Document) RETURN count(d) AS documents }
        CALL () { MATCH (:Document)-[m:MENTIONS]->() RETURN count(m) AS mentions }
        CALL () {
            MATCH (e:Entity) WHERE e.type IS NOT NULL WITH e.type AS type, count(*) AS entities
            ORDER BY entities DESC, type RETURN collect([type, entities]) AS types
        }
        CALL () {
            MATCH (d:Document) WHERE d.copy_of IS NOT NULL
            RETURN count(d) AS copies, sum(COUNT { (d)-[:MENTIONS]->() }) AS copied
        }
        RETURN documents - copies AS documents, mentions - copied AS mentions, types
        """
    )[0]
    types = dict(found["types"])
    return Stats(found["documents"], sum(types.values()), found["mentions"], types)


def read_layouts(store: Store, ids: Sequence[str]) -> dict[str, Layout]:
    return {id: layout for id, _, layout in _read_layouts(store, ids, "''")}


def read_raw_ties(store: Store, ids: Sequence[str]) -> dict[str, tuple[RawTie, ...]]:
    """The ties that each row's mapping gives it, also those with a blank cell at one end."""
    if not ids:
        return {}
    groups = store.read(
        """
        UNWIND $ids AS id MATCH (d:Document {id: id}) WHERE d._ties IS NOT NULL
        RETURN d._ties AS ties, collect(id) AS ids
        """,
        ids=list(ids),
    )
    found: dict[str, tuple[RawTie, ...]] = {}
    for group in groups:
        ties = tuple(RawTie(*one) for one in json.loads(group["ties"]))
        found |= dict.fromkeys(group["ids"], ties)
    return found


def read_laid_out(store: Store, ids: Sequence[str]) -> Iterator[tuple[str, str, Layout]]:
    """Each document's id, whole text and layout."""
    for first in range(0, len(ids), _BATCH):
        yield from _read_layouts(store, ids[first : first + _BATCH], "d.text")


def _read_layouts(store: Store, ids: Sequence[str], text: str) -> Iterator[tuple[str, str, Layout]]:
    (found,) = store.read(
        f"""
        UNWIND $ids AS id MATCH (d:Document {{id: id}})
        WITH id, d, COLLECT {{
            MATCH (d)<-[h:HOLDS]-(s) RETURN h.row ORDER BY s.name, s.path, h.member, h.row
        }}[0] AS row
        RETURN collect([id, {text}, size(d.text), d.kind, d._stage IS NOT NULL, row, d._sheet,
            d.page, {", ".join(f"d.{key}" for key in Structure.PROPERTIES)}]) AS rows
        """,
        ids=list(ids),
    )
    for id, words, length, kind, prose, row, sheet, page, *lists in found["rows"]:
        stored = dict(zip(Structure.PROPERTIES, lists, strict=True))
        row = None if kind in CHAT_KINDS else row
        layout = Layout.from_properties(
            stored,
            length=length,
            row=row,
            sheet=sheet,
            page=page,
            paged=bool(stored["_pages"]) or kind == "pdf",
            listing=bool(row) and not (prose or stored["_sentences"]),
        )
        yield id, words, layout


def read_spans(
    store: Store, spans: Mapping[str, Sequence[tuple[int, int]]]
) -> dict[str, list[str]]:
    """The text from start to end of each span."""
    # The server walks a text from its start for each cut, so it makes one that covers them all.
    covers = {
        id: (min((start for start, _ in own), default=0), max((end for _, end in own), default=0))
        for id, own in spans.items()
    }
    rows = store.read(
        """
        UNWIND $wanted AS wanted MATCH (d:Document {id: wanted[0]})
        RETURN wanted[0] AS id, substring(d.text, wanted[1], wanted[2] - wanted[1]) AS text
        """,
        wanted=[[id, *cover] for id, cover in covers.items()],
    )
    texts = ((row["id"], row["text"], covers[row["id"]][0]) for row in rows)
    return {id: [text[a - at : b - at] for a, b in spans[id]] for id, text, at in texts}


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


def find_redirected(store: Store, ids: Sequence[str]) -> list[str]:
    """Those of these ids for which `follow_redirect` may give another."""
    query = "UNWIND $ids AS id MATCH (r:ClewRedirect {id: id}) RETURN collect(id) AS ids"
    return store.read(query, ids=list(ids))[0]["ids"]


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
