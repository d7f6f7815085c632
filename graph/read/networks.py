"""Reads what a network needs beyond the mention table: citations, and entities' attributes."""

from contextlib import suppress

import pyarrow as pa
import pyarrow.parquet as pq

from graph.cache.parts import _LONGEST_VALUE, _as_text, list_parts, save_table
from graph.db.schema import read_marker
from graph.db.store import Store
from graph.model.properties import ATTRIBUTE

_CITATIONS = pa.schema({"id": pa.string(), "reply": pa.bool_(), "cited": pa.list_(pa.string())})
_FACTS = pa.schema(dict.fromkeys(("id", "attribute", "value"), pa.string()))
_CITING = """
MATCH (d:Document {_part: $number})
WITH d, [(d)-[:CITES]->(cited:Document) | cited.id] AS cited WHERE size(cited) > 0
RETURN collect(d.id) AS id, collect(d._mail IS NOT NULL) AS reply, collect(cited) AS cited
"""
_DESCRIBED = """
MATCH (e:Entity) UNWIND [key IN keys(e) WHERE key STARTS WITH $prefix] AS key
UNWIND e[key] AS value
WITH key, e.id AS id, value WHERE size(toStringOrNull(value)) <= $longest
RETURN key, collect(id) AS ids, collect(value) AS values
"""


def read_citations(store: Store) -> pa.Table:
    """id, reply, cited: each document that cites others, or is a mail that answers one."""
    marker = read_marker(store)
    path = store.folder / "cache" / f"citations-{marker.edition}-{marker.stamp}.parquet"
    with suppress(OSError, pa.ArrowException):
        return pq.ParquetFile(path).read()
    tables = [_CITATIONS.empty_table()]
    if store.read("RETURN EXISTS { ()-[:CITES]->() } AS any")[0]["any"]:
        found = (store.read(_CITING, number=part.number)[0] for part in list_parts(store))
        tables += [pa.table(columns, schema=_CITATIONS) for columns in found]
    table = pa.concat_tables(tables)
    if not marker.unresolved:  # else citations are still being drawn, under the same marker
        save_table(table, path, replaces="citations-*.parquet")
    return table


def read_entity_attributes(store: Store) -> pa.Table:
    """id, attribute, value: as text, with a row for each of several values."""
    tables = [_FACTS.empty_table()]
    for row in store.read(_DESCRIBED, prefix=ATTRIBUTE, longest=_LONGEST_VALUE):
        names = [row["key"].removeprefix(ATTRIBUTE)] * len(row["ids"])
        tables.append(pa.table([row["ids"], names, [*map(_as_text, row["values"])]], schema=_FACTS))
    return pa.concat_tables(tables)
