"""The whole graph as three tables, read from the cached parts and the entities."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from graph.assignments import SCHEMA, read_assignments
from graph.copies import read_near_copies
from graph.identity import own_id
from graph.model.types import entity_key
from graph.parts import empty_table, list_parts, read_attributes, read_columns_of
from graph.schema import Marker
from graph.store import Store

_PLACE = ("paragraph", "sentence", "start", "end")
_DESCRIBED = ["id", "title", "kind", "date", "precision", "weight", "collections"]
_MENTIONED = ["document", "type", "name", "role", *_PLACE]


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
    documents = [empty_table("documents").select(_DESCRIBED)]
    mentions = [empty_table("mentions").select(_MENTIONED)]
    first = 0
    for part in list_parts(store):
        own, named = read_columns_of(store, part, documents=_DESCRIBED, mentions=_MENTIONED)
        shifted = pc.add(named["document"], pa.scalar(first, pa.int32()))
        mentions.append(named.set_column(0, "document", shifted))
        documents.append(own)
        first += len(own)
    described, raw = pa.concat_tables(documents), pa.concat_tables(mentions)
    order = pc.sort_indices(described["id"]).to_numpy()
    entities, entity = _apply_entities(raw, described["id"], read_assignments(store, marker.stamp))
    described = described.take(order)
    document = np.argsort(order).astype(np.int32)[raw["document"].to_numpy()]
    shown = np.flatnonzero(entity >= 0)
    shown = shown[_in_order(document[shown], raw["start"].to_numpy()[shown], entity[shown])]
    table = pd.DataFrame(
        {
            "document": document[shown],
            "entity": entity[shown],
            "role": raw["role"].to_pandas().astype("category").array[shown],
            **{column: raw[column].to_numpy()[shown] for column in _PLACE},
        }
    )
    held = described["collections"].combine_chunks()
    collections = pd.DataFrame(
        {
            "document": pc.list_parent_indices(held).to_numpy(),
            "collection": pc.list_flatten(held).to_pandas().astype("category"),
        }
    )
    frame = described.drop_columns("collections").to_pandas()
    original = pd.Index(frame["id"]).get_indexer(frame["id"].map(read_near_copies(store)))
    return Snapshot(
        frame.assign(original=np.where(original < 0, frame.index, original)),
        collections,
        entities,
        table,
    )


def read_attribute_table(store: Store, snapshot: Snapshot) -> pd.DataFrame:
    """Documents' attributes, as text: document, attribute, value."""
    parts = [read_attributes(store, part) for part in list_parts(store)]
    table = pa.concat_tables([empty_table("attributes"), *parts])
    ids = pa.array(snapshot.documents["id"], pa.string())
    table = table.set_column(0, "document", pc.index_in(table["id"], ids)).drop_null()
    frame = table.to_pandas()
    return frame.assign(attribute=frame["attribute"].astype("category"))


def _in_order(document: np.ndarray, start: np.ndarray, entity: np.ndarray) -> np.ndarray:
    """What `np.lexsort` gives. These keys come in sorted runs, which makes it far quicker."""
    place = (document.astype(np.int64) << 32) + start
    order = np.argsort(place, kind="stable")
    if (tied := place[order][1:] == place[order][:-1]).any():
        run = np.concatenate([[0], np.cumsum(~tied)])
        order = order[np.argsort((run << 32) + entity[order], kind="stable")]
    return order


def _apply_entities(
    raw: pa.Table, ids: pa.ChunkedArray, assigned: pa.Table
) -> tuple[pd.DataFrame, np.ndarray]:
    """The entities, and each raw mention's row among them, or -1 if it is hidden."""
    spelt = pc.binary_join_element_wise(raw["type"], raw["name"], "\x1f")
    apart = assigned.filter(pc.not_equal(assigned["document"], ""))
    if len(apart):  # these are looked up by spelling and document
        listed = pc.binary_join_element_wise(assigned["spelling"], assigned["document"], "\x1f")
        plain = pc.if_else(pc.equal(assigned["document"], ""), assigned["spelling"], listed)
        assigned = assigned.set_column(0, "spelling", plain)
        divided = pc.is_in(spelt, apart["spelling"]).combine_chunks()
        own, documents = spelt.filter(divided), ids.take(raw["document"].filter(divided))
        placed = pc.binary_join_element_wise(own, documents, "\x1f")
        placed = pc.if_else(pc.is_in(placed, plain), placed, own)
        spelt = pc.replace_with_mask(spelt.combine_chunks(), divided, placed.combine_chunks())
    found = pc.index_in(spelt, assigned["spelling"])
    if found.null_count:  # a load is under way: show these as the graph does until it ends
        new = raw.filter(found.is_null()).group_by(["type", "name"]).aggregate([])
        rows = [
            {"spelling": f"{type}\x1f{name}", "name": name, "type": type}
            | {"id": own_id((type, entity_key(type, name)))}
            for type, name in zip(new["type"].to_pylist(), new["name"].to_pylist(), strict=True)
        ]
        assigned = pa.concat_tables([assigned, pa.Table.from_pylist(rows, SCHEMA)])
        found = pc.index_in(spelt, assigned["spelling"])
    shown = assigned.filter(pc.not_equal(assigned["id"], ""))
    distinct = shown["id"].unique().sort()
    entities = shown.take(pc.index_in(distinct, shown["id"])).select(["id", "name", "type"])
    rows_of = pc.index_in(assigned["id"], distinct).fill_null(-1)
    return entities.to_pandas(), rows_of.take(found).to_numpy()


def read_spellings(store: Store, marker: Marker) -> pa.Table:
    """Each way in which an entity is written: see `graph.assignments.SCHEMA`."""
    assigned = read_assignments(store, marker.stamp)
    return assigned.filter(pc.not_equal(assigned["id"], ""))
