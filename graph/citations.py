"""Draws CITES between documents, whichever of the two was loaded first."""

from graph.store import Store

_BATCH = 2_000


def link_citations(store: Store) -> None:
    """A document keeps the ids that it cites, and waits until all of them are in the graph."""
    waiting = store.read("MATCH (d:Document {_waiting: true}) RETURN collect(d.id) AS ids")[0][
        "ids"
    ]
    for start in range(0, len(waiting), _BATCH):
        store.write(
            """
            UNWIND $ids AS id MATCH (d:Document {id: id})
            CALL (d) {
                UNWIND d._cites AS target MATCH (cited:Document {id: target})
                MERGE (d)-[:CITES]->(cited)
                RETURN count(*) AS found
            }
            WITH d WHERE found = size(d._cites) REMOVE d._waiting
            """,
            ids=waiting[start : start + _BATCH],
        )
