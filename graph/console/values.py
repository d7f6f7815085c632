"""The result of a user's query, as plain values that need no driver and outlive the session."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Node:
    labels: tuple[str, ...]  # sorted
    properties: Mapping[str, Any]

    def __hash__(self) -> int:
        return hash((self.labels, str(self.properties.get("id"))))


@dataclass(frozen=True)
class Link:
    """A relationship. An end that the query did not return has only its naming properties."""

    type: str
    start: Node
    end: Node
    properties: Mapping[str, Any]

    def __hash__(self) -> int:
        return hash((self.type, self.start, self.end))


@dataclass(frozen=True)
class Path:
    """`links[i]` joins `nodes[i]` and `nodes[i + 1]`, in either direction."""

    nodes: tuple[Node, ...]
    links: tuple[Link, ...]


@dataclass(frozen=True)
class QueryResult:
    """Rows in the order of `columns`. `truncated` says that a cap left some out."""

    columns: tuple[str, ...]
    rows: list[tuple[Any, ...]]
    truncated: bool

    def records(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows)
