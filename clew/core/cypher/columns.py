"""Reads the columns of a Cypher result: which name entities, and whether they form a relation."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from clew.core.filters import ids_in
from graph.cache.snapshot import Snapshot
from graph.console import Link, Node, Path, QueryResult
from graph.console.forms import as_text

RESERVED = ("weight", "time", "document")
VALUE = "Value"  # the type of a member that is neither an entity nor a document


@dataclass(frozen=True, eq=False)
class Column:
    """`cells` has row, id, name and type, for each item in the column that is not null."""

    name: str
    kind: Literal["entities", "documents", "text", "numbers", "other"]
    cells: pd.DataFrame


def reserved_columns(result: QueryResult) -> dict[str, str]:
    """The columns that describe a row, by what they are for. A currency goes with a weight."""
    named = {name.casefold(): name for name in result.columns}
    wanted = (*RESERVED, *["currency"] * ("weight" in named))
    return {use: named[use] for use in wanted if use in named}


def find_lists(result: QueryResult, snapshot: Snapshot) -> list[Column]:
    """The columns that are the result's lists, in order: none if it is only a plain scope."""
    names = [name for name in result.columns if name not in reserved_columns(result).values()]
    sides = [name for side in ("left", "right") for name in names if name.casefold() == side]
    if len(names) < 2:
        return []
    if len(sides) == 2 and len(names) == 2:
        return [read_column(result, name, snapshot) for name in sides]
    columns = [read_column(result, name, snapshot) for name in names]
    if len(sides) == 2:
        if any(c.kind == "entities" for c in columns if c.name not in sides):
            return columns
        return [columns[names.index(side)] for side in sides]
    known = [c for c in columns if c.kind in ("entities", "documents")]
    lists = [c for c in columns if c in known or not any(_describes(c, k) for k in known)]
    kinds = [column.kind for column in lists]
    if kinds.count("entities") < 2 and ("documents" in kinds or "other" in kinds):
        return []
    if known or kinds.count("text") > 1:  # then a number is a count or a measure
        lists = [column for column in lists if column.kind not in ("numbers", "other")]
    return lists if len(lists) > 1 else []


def read_column(result: QueryResult, name: str, snapshot: Snapshot) -> Column:
    at = result.columns.index(name)
    items = [(n, item) for n, row in enumerate(result.rows) for item in items_in(row[at])]
    texts = [as_text(item) for _, item in items]
    keys = [
        str(item.properties.get("id", text)) if isinstance(item, Node) else text
        for (_, item), text in zip(items, texts, strict=True)
    ]
    cells = pd.DataFrame({"row": [n for n, _ in items], "key": keys, "name": texts})
    cells = cells.astype({"row": int, "key": str, "name": str})
    cells = cells.assign(id="value:" + cells["name"], type=VALUE)
    entities, documents = snapshot.entities, snapshot.documents
    documents = documents[["id", "title"]][_among(documents["id"], cells["key"])]
    titled = pd.DataFrame({"id": "document:" + documents["id"], "name": documents["title"]})
    kind: Any = "text"
    if _identify(cells, entities, entities["id"]):
        kind = "entities"
    if _identify(cells, titled.assign(type="Document"), documents["id"]) and kind == "text":
        kind = "documents"
    if any(isinstance(item, Link | Path | dict) for _, item in items):
        kind = "other"
    elif items and all(isinstance(item, int | float) for _, item in items):
        kind = "numbers"
    elif kind == "text" and _among(cells["key"], entities["name"]).all():  # as from RETURN e.name
        unique = entities.drop_duplicates("name", keep=False)
        _identify(cells, unique, unique["name"])
    return Column(name, kind, cells.drop(columns="key"))


def members_in(result: QueryResult, snapshot: Snapshot) -> list[str]:
    """The entities that a result returns, as nodes or ids, or else its documents."""
    ids = pd.Series(list(dict.fromkeys(ids_in(result.rows))), dtype=str)
    entities = list(ids[_among(ids, snapshot.entities["id"])])
    return entities or list("document:" + ids[_among(ids, snapshot.documents["id"])])


def items_in(value: Any) -> Iterator[Any]:
    if isinstance(value, list):
        for item in value:
            yield from items_in(item)
    elif value is not None and value != "":
        yield value


def _among(texts: pd.Series, others: pd.Series) -> np.ndarray:
    """`texts.isin(others)`, which would convert each of the others to a Python object."""
    own, known = (pa.array(one.astype(str), pa.large_string()) for one in (texts, others))
    if len(own) < len(known):  # the second is hashed, so make it short
        known = known.filter(pc.is_in(known, own))
    return np.asarray(pc.is_in(own, known), dtype=bool)


def _identify(cells: pd.DataFrame, table: pd.DataFrame, keys: pd.Series) -> bool:
    rows = pd.Index(keys).get_indexer(cells["key"])
    for column in ("id", "name", "type"):
        cells.loc[rows >= 0, column] = table[column].iloc[rows[rows >= 0]].to_numpy()
    return bool((rows >= 0).any())


def _describes(column: Column, other: Column) -> bool:
    """Whether it is only a property of the other, as in RETURN e.id, e.name."""
    if column.name.partition(".")[0] == other.name.partition(".")[0]:
        return True
    return any(list(column.cells["name"]) == list(other.cells[part]) for part in ("name", "type"))
