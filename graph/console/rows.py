"""Reads the driver's records, up to the caps, into plain values."""

from collections.abc import Iterator, Mapping
from typing import Any

import neo4j
from neo4j import graph, spatial, time

from graph.console.values import Link, Node, Path, QueryResult
from graph.model.errors import RefusedError

_ENDS = """
MATCH (n) WHERE elementId(n) IN $ids
RETURN elementId(n), labels(n), n {.id, .name, .type, .title, .path}
"""
_VALUE_BYTES = 8


def read_rows(
    transaction: neo4j.Transaction, result: neo4j.Result, *, max_rows: int, max_bytes: int
) -> QueryResult:
    columns = tuple(result.keys())
    records: list[tuple[Any, ...]] = []
    ends: list[graph.Node] = []
    size, truncated = 0, False
    for record in result:
        row = tuple(record.values())
        for part in _parts(row):
            size += _size(part)
            if isinstance(part, graph.Relationship):
                ends += filter(lambda end: end is not None, part.nodes)  # type: ignore[arg-type]
        if len(records) == max_rows or size > max_bytes:
            truncated = True
            break
        records.append(row)
    # Otherwise the driver would read all the remaining rows before it ran the next statement.
    result.consume()
    if truncated and not records:
        raise RefusedError(
            f"The first row alone is over the limit of {max_bytes:,} bytes. "
            "Return fewer properties, or rows instead of one collected list."
        )
    looked_up = _look_up(transaction, {end.element_id for end in ends if not end.labels})
    rows = [tuple(_plain(value, looked_up) for value in row) for row in records]
    return QueryResult(columns, rows, truncated)


def _look_up(transaction: neo4j.Transaction, element_ids: set[str]) -> dict[str, Node]:
    """Name the ends of links, which Neo4j sends as bare internal ids."""
    if not element_ids:
        return {}
    return {
        element_id: Node(
            tuple(sorted(labels)),
            {key: _plain(value, {}) for key, value in names.items() if value is not None},
        )
        for element_id, labels, names in transaction.run(_ENDS, ids=list(element_ids))
    }


def _public(entity: graph.Node | graph.Relationship) -> dict[str, Any]:
    return {key: value for key, value in entity.items() if not key.startswith("_")}


def _parts(row: tuple[Any, ...]) -> Iterator[Any]:
    """Yield every value in a row, at any depth."""
    pending = list(row)
    while pending:
        yield (value := pending.pop())
        if isinstance(value, list):
            pending += value
        elif isinstance(value, dict):
            pending += [*value, *value.values()]
        elif isinstance(value, graph.Node | graph.Relationship):
            pending.append(_public(value))
        elif isinstance(value, graph.Path):
            pending += [*value.nodes, *value.relationships]


def _size(value: Any) -> int:
    if isinstance(value, str) and not value.isascii():
        value = value.encode()
    return _VALUE_BYTES + (len(value) if isinstance(value, str | bytes | bytearray) else 0)


def _plain(value: Any, ends: Mapping[str, Node]) -> Any:
    match value:
        case None | str() | int() | float():
            return value
        case list():
            return [_plain(item, ends) for item in value]
        case dict():
            return {key: _plain(item, ends) for key, item in value.items()}
        case graph.Node():
            return ends.get(value.element_id) or Node(
                tuple(sorted(value.labels)), _plain(_public(value), ends)
            )
        case graph.Relationship():
            start, end = _plain(list(value.nodes), ends)
            return Link(value.type, start, end, _plain(_public(value), ends))
        case graph.Path():
            nodes, links = _plain([list(value.nodes), list(value.relationships)], ends)
            return Path(tuple(nodes), tuple(links))
        case time.Date() | time.DateTime() | time.Time():
            return value.to_native()
        case time.Duration():
            return value.iso_format()  # A timedelta cannot hold months.
        case spatial.Point():
            return {"srid": value.srid, **dict(zip("xyz", value, strict=False))}
        case bytes() | bytearray():
            return bytes(value)
    return str(value)
