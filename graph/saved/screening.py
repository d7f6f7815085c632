"""Verdicts on the hits of a list of names, and which hits a saved list has had.

Both keep hashes and ids alone, so a collection that is removed leaves none of its text in them.
"""

import json
import secrets
from collections.abc import Sequence
from typing import Literal, NamedTuple

from graph.db.store import Store
from graph.model.people import current_person
from graph.saved.library import Kind, name_key

LISTS = Kind("ClewList", "list")

Ruling = Literal["confirmed", "dismissed", "open"]


class Trace(NamedTuple):
    """What a hit is known by again, after its entity or its documents have changed."""

    listed: str  # the id of the list's entry
    entity: str  # empty for words that are no entity's name
    spellings: Sequence[str]  # a hash of each
    documents: Sequence[str]


class Verdict(NamedTuple):
    trace: Trace
    ruling: Ruling
    author: str
    at: str  # ISO 8601


def add_verdicts(store: Store, traces: Sequence[Trace], ruling: Ruling) -> list[str]:
    """Returns their ids. An earlier verdict stays, and is in force again once these are deleted."""
    rows = [{"id": secrets.token_hex(10), "trace": json.dumps(trace)} for trace in traces]
    query = """
    UNWIND $rows AS row MERGE (v:ClewVerdict {id: row.id})
    ON CREATE SET v.trace = row.trace, v.ruling = $ruling, v.author = $author, v.at = datetime()
    """
    store.write(query, rows=rows, ruling=ruling, author=current_person().name)
    return [row["id"] for row in rows]


def delete_verdicts(store: Store, ids: Sequence[str]) -> None:
    store.write("UNWIND $ids AS id MATCH (v:ClewVerdict {id: id}) DETACH DELETE v", ids=list(ids))


def read_verdicts(store: Store) -> list[Verdict]:
    """Oldest first."""
    query = """
    MATCH (v:ClewVerdict) WITH v ORDER BY v.at, v.id
    RETURN collect([v.trace, v.ruling, v.author, toString(v.at)]) AS rows
    """
    rows = store.read(query)[0]["rows"]
    return [Verdict(Trace(*json.loads(trace)), *rest) for trace, *rest in rows]


def read_traces(store: Store, name: str, which: Literal["seen", "checked"]) -> list[Trace] | None:
    """A saved list's hits when someone last took note of them, or after the last load."""
    query = f"MATCH (n:ClewList {{id: $id}}) RETURN n.{which} AS text"
    texts = [row["text"] for row in store.read(query, id=name_key(name)) if row["text"]]
    return [Trace(*one) for one in json.loads(texts[0])] if texts else None


def write_traces(store: Store, name: str, **traces: Sequence[Trace] | None) -> None:
    texts = {key: None if own is None else json.dumps(own) for key, own in traces.items()}
    store.write("MATCH (n:ClewList {id: $id}) SET n += $texts", id=name_key(name), texts=texts)
