"""Checks the lines that `graph.dumping` wrote, and makes them the whole graph again.

Clew's marker says `_restoring` from before the first deletion until after the last write.
"""

import json
from array import array
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from graph.dumping_paths import attach
from graph.dumping_values import check_name, decode
from graph.model.errors import ClewError
from graph.schema import new_stamp
from graph.store import Store

_BATCH_LINES = 10_000
_BATCH_BYTES = 4 * 2**20
_MARKER_KEYS = {"format", "revision", "_edition", "_stamp", "_unresolved"}
_MARKER = "MATCH (m:Clew {id: 'clew'})"
_CONTENT = "MATCH (n) WHERE NOT (n:Clew AND coalesce(n.id, '') IN ['clew', 'writer'])"

_NODES = """
UNWIND range(0, size($rows) - 1) AS place
CREATE (n) SET n = $rows[place][1], n:$($rows[place][0])
RETURN collect([place, id(n)]) AS made
"""
_RELATIONSHIPS = """
UNWIND $rows AS row
MATCH (a) WHERE id(a) = row[0]
MATCH (b) WHERE id(b) = row[1]
CREATE (a)-[r:$(row[2])]->(b) SET r = row[3]
"""


def check_lines(nodes: Iterable[bytes], relationships: Iterable[bytes]) -> dict[str, Any]:
    """Returns the marker's properties. Raises `ValueError` unless the lines make a graph."""
    markers, count = [], 0
    try:
        for labels, properties in map(_node, nodes):
            count += 1
            if _is_marker(labels, properties):
                markers.append(properties)
        for line in relationships:
            if not all(type(end) is int and 1 <= end <= count for end in _relationship(line)[:2]):
                raise ValueError("a relationship names a node that is not there")
    except (LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise ValueError("a line is not a node or a relationship") from error
    if len(markers) != 1 or not markers[0].keys() >= _MARKER_KEYS:
        raise ValueError("its graph lacks Clew's marker")
    return markers[0]


def is_restoring(store: Store) -> bool:
    return any(row["found"] for row in store.read(f"{_MARKER} RETURN m._restoring AS found"))


def count_work(store: Store) -> int:
    """The nodes that a restore would delete, people's own too, but not Clew's bookkeeping."""
    return int(store.read("MATCH (n:!Clew&!ClewPart) RETURN count(n) AS nodes")[0]["nodes"])


@contextmanager
def restoring(store: Store, marker: dict[str, Any]) -> Iterator[None]:
    """Mark the graph as unfinished. Only if the block succeeds does `marker` take that away."""
    store.write(
        f"{_MARKER} SET m._restoring = true, m._edition = $stamp, m._stamp = $stamp",
        stamp=new_stamp(),
    )
    yield
    store.write(f"{_MARKER} WITH m, m._schema AS kept SET m = $m, m._schema = kept", m=marker)


def replace_graph(store: Store, nodes: Iterable[bytes], relationships: Iterable[bytes]) -> None:
    """Call it within `restoring`, while holding `graph.locking.writing`."""
    _delete(store, "MATCH ()-[n]->()", 50_000)
    _delete(store, _CONTENT, 1_000)
    ids = array("q", [-1])  # the server's id for each line, counted from 1
    for lines in _batches(nodes):
        ids.extend(_create_nodes(store, [_node(line) for line in lines]))
    count = 0
    for lines in _batches(relationships):
        rows = [[ids[a], ids[b], type, held] for a, b, type, held in map(_relationship, lines)]
        store.write(_RELATIONSHIPS, rows=rows)
        count += len(rows)
    # A batch is written twice if the connection is lost just as it commits.
    found = store.read(f"RETURN [COUNT {{ {_CONTENT} }}, COUNT {{ ()-->() }}] AS counts")
    if found[0]["counts"] != [len(ids) - 2, count]:
        raise ClewError("The graph changed while it was being restored. Run the command again.")


def _create_nodes(store: Store, rows: list[tuple[list[str], dict[str, Any]]]) -> list[int]:
    marker = next((place for place, row in enumerate(rows) if _is_marker(*row)), None)
    if marker is not None:
        del rows[marker]
    for labels, properties in rows:
        attach(labels, properties, store.folder)
    ids = [id for _, id in sorted(store.write(_NODES, rows=rows)[0]["made"])]
    if marker is not None:
        ids.insert(marker, store.read(f"{_MARKER} RETURN id(m) AS id")[0]["id"])
    return ids


def _delete(store: Store, match: str, limit: int) -> None:
    query = f"{match} WITH n LIMIT {limit} DETACH DELETE n RETURN count(*) AS gone"
    while store.write(query)[0]["gone"] == limit:
        pass


def _batches(lines: Iterable[bytes]) -> Iterator[list[bytes]]:
    batch, size = [], 0
    for line in lines:
        batch.append(line)
        size += len(line)
        if len(batch) == _BATCH_LINES or size >= _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _node(line: bytes) -> tuple[list[str], dict[str, Any]]:
    node = json.loads(line.decode())
    return [check_name(label) for label in node["labels"]], decode(node["properties"])


def _relationship(line: bytes) -> tuple[int, int, str, dict[str, Any]]:
    link = json.loads(line.decode())
    return link["start"], link["end"], check_name(link["type"]), decode(link["properties"])


def _is_marker(labels: list[str], properties: dict[str, Any]) -> bool:
    return "Clew" in labels and properties.get("id") == "clew"
