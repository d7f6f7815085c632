"""Keeps in the full-text index the titles that were not packed with their documents.

These are a title that someone gave, and a file's name that stands in for a title. Either is put
before the indexed text, and `_lead` is its length there. A row is not found by its table's name,
which all its rows share.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from graph.db.batches import change_documents
from graph.db.store import Store, Transaction, run
from graph.search import searchable

_NAMED_BY_FILE = "d._titled IS NULL AND d.kind <> 'row'"


def with_file_name(properties: Mapping[str, Any], name: str) -> dict[str, Any]:
    """A packed document's properties, with this file's name if it has no title of its own."""
    if properties.get("_titled") or properties["kind"] == "row":
        return {"title": name, **properties}
    lead = _lead(name)
    return {
        **properties,
        "title": name,
        "_search": lead + properties["_search"],
        "_lead": len(lead),
    }


def index_titles(tx: Transaction, ids: Sequence[str]) -> None:
    """Call it when these documents' titles may have changed."""
    found = run(
        tx,
        f"""
        UNWIND $ids AS id MATCH (d:Document {{id: id}})
        WITH d, d._title IS NOT NULL OR ({_NAMED_BY_FILE}) AS leads WHERE leads OR d._lead > 0
        RETURN collect([d.id, CASE WHEN leads THEN d.title END]) AS titles
        """,
        ids=list(ids),
    )
    if rows := [[id, _lead(title) if title else ""] for id, title in found[0]["titles"]]:
        run(
            tx,
            """
            UNWIND $rows AS row MATCH (d:Document {id: row[0]})
            WITH d, row[1] AS lead, coalesce(d._lead, 0) AS old WHERE left(d._search, old) <> lead
            SET d._search = lead + substring(d._search, old), d._lead = size(lead)
            """,
            rows=rows,
        )


def index_file_names(store: Store) -> None:
    """For documents that were loaded by a version that did not index their files' names."""
    query = f"""
        MATCH (d:Document) WHERE {_NAMED_BY_FILE} AND coalesce(d._lead, 0) = 0
        RETURN collect(d.id) AS ids
    """
    change_documents(store, index_titles, store.read(query)[0]["ids"])


def _lead(title: str) -> str:
    return f"{searchable(title)} | "
