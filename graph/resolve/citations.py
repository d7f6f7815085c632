"""Draws CITES between documents, whichever of the two was loaded first."""

from graph.db.batches import write_documents
from graph.db.store import Store

_LINK = """
UNWIND $rows AS id MATCH (d:Document {id: id})
CALL (d) {
    UNWIND d._cites AS target MATCH (cited:Document {id: target})
    MERGE (d)-[:CITES]->(cited)
    RETURN count(*) AS found
}
WITH d WHERE found = size(d._cites) REMOVE d._waiting
"""


def link_citations(store: Store) -> None:
    """A document keeps the ids that it cites, and waits until all of them are in the graph."""
    waiting = store.read("MATCH (d:Document {_waiting: true}) RETURN collect(d.id) AS ids")
    write_documents(store, _LINK, waiting[0]["ids"])
