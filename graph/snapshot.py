"""The whole graph as three tables, read from the cached parts and the entities."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from graph.copies import read_near_copies
from graph.entities import read_entities
from graph.identity import own_id
from graph.parts import empty_table, list_parts, read_attributes, read_part, save_table
from graph.schema import Marker
from graph.store import Store

_PLACE = ("paragraph", "sentence", "start", "end")
_SPELLINGS = pa.schema(dict.fromkeys(("spelling", "id", "name", "type"), pa.string()))


@dataclass(frozen=True)
class Snapshot:
    """Documents and entities are in the order of their ids, so no result depends on load order.

    documents: id, title, kind, date, precision, weight, original (the row of the document that
        this one is a near-copy of, or else its own)
    collections: document, collection
    entities: id, name, type
    mentions: document, entity, role, paragraph, sentence, start, end. The first two are rows of
        those tables; the last four are -1 for a mention that belongs to the whole document.
    """

    documents: pd.DataFrame
    collections: pd.DataFrame
    entities: pd.DataFrame
    mentions: pd.DataFrame


def read_snapshot(store: Store, marker: Marker) -> Snapshot:
    documents, mentions = [empty_table("documents")], [empty_table("mentions")]
    first = 0
    for part in list_parts(store):
        tables = read_part(store, part)
        shifted = pc.add(tables["mentions"]["document"], pa.scalar(first, pa.int32()))
        mentions.append(tables["mentions"].set_column(0, "document", shifted))
        documents.append(tables["documents"])
        first += len(tables["documents"])
    described, raw = pa.concat_tables(documents), pa.concat_tables(mentions)
    order = pc.sort_indices(described["id"]).to_numpy()
    described = described.take(order)
    entities, entity = _apply_entities(raw, read_spellings(store, marker))
    table = pd.DataFrame(
        {
            "document": np.argsort(order).astype(np.int32)[raw["document"].to_numpy()],
            "entity": entity,
            "role": raw["role"].to_pandas().astype("category"),
            **{column: raw[column].to_numpy() for column in _PLACE},
        }
    )
    table = table.iloc[np.lexsort((table["entity"], table["start"], table["document"]))]
    held = described["collections"].combine_chunks()
    collections = pd.DataFrame(
        {
            "document": pc.list_parent_indices(held).to_numpy(),
            "collection": pc.list_flatten(held).to_pandas().astype("category"),
        }
    )
    frame = described.drop_columns(["collections", "sketch"]).to_pandas()
    original = pd.Index(frame["id"]).get_indexer(frame["id"].map(read_near_copies(store)))
    return Snapshot(
        frame.assign(original=np.where(original < 0, frame.index, original)),
        collections,
        entities,
        table.reset_index(drop=True),
    )


def read_attribute_table(store: Store, snapshot: Snapshot) -> pd.DataFrame:
    """Documents' attributes, as text: document, attribute, value."""
    parts = [read_attributes(store, part) for part in list_parts(store)]
    table = pa.concat_tables([empty_table("attributes"), *parts])
    ids = pa.array(snapshot.documents["id"], pa.string())
    table = table.set_column(0, "document", pc.index_in(table["id"], ids)).drop_null()
    frame = table.to_pandas()
    return frame.assign(attribute=frame["attribute"].astype("category"))


def _apply_entities(raw: pa.Table, spellings: pa.Table) -> tuple[pd.DataFrame, np.ndarray]:
    """The entities, and each raw mention's row among them."""
    spelt = pc.binary_join_element_wise(raw["type"], raw["name"], "\x1f")
    found = pc.index_in(spelt, spellings["spelling"])
    if found.null_count:  # a load is under way: show these as the graph does until it ends
        new = raw.filter(found.is_null()).group_by(["type", "name", "key"]).aggregate([])
        rows = [
            {"spelling": f"{r['type']}\x1f{r['name']}", "id": own_id((r["type"], r["key"]))} | r
            for r in new.to_pylist()
        ]
        spellings = pa.concat_tables([spellings, pa.Table.from_pylist(rows, _SPELLINGS)])
        found = pc.index_in(spelt, spellings["spelling"])
    listed = spellings.drop_columns("spelling").to_pandas()
    entities = listed.drop_duplicates("id").sort_values("id", ignore_index=True)
    rows_of = pd.Index(entities["id"]).get_indexer(listed["id"]).astype(np.int32)
    return entities, rows_of[found.to_numpy().astype(np.int64)]


def read_spellings(store: Store, marker: Marker) -> pa.Table:
    folder = store.folder / "cache"
    path = folder / f"entities-{marker.stamp}.parquet"
    with suppress(OSError, pa.ArrowException):
        return pq.ParquetFile(path).read()
    columns: tuple[list[str], ...] = ([], [], [], [])
    for entity in read_entities(store):
        for spelling in entity.spellings:
            values = ("\x1f".join(spelling), entity.id, entity.name, entity.type)
            for column, value in zip(columns, values, strict=True):
                column.append(value)
    table = pa.table(list(columns), schema=_SPELLINGS)
    save_table(table, path, replaces="entities-*.parquet")
    return table
