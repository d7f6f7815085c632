"""One document's own details, and the documents that belong with it."""

from dataclasses import dataclass

from graph.db.store import Store
from graph.model.properties import ATTRIBUTE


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
