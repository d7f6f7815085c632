"""Which documents count."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Scope:
    """A document counts if it passes every filter that is set."""

    collections: tuple[str, ...] = ()  # any of them
    since: str | None = None  # ISO 8601, at any precision; both ends are included
    until: str | None = None
    where: tuple[tuple[str, str], ...] = ()  # (attribute, value); one attribute's values are ORed
    matching: str | None = None  # a search
    cypher: str | None = None  # a query that returns documents or entities, or their ids
    entities: tuple[str, ...] = ()  # a set: documents that mention any of these ids...
    documents: tuple[str, ...] = ()  # ...or are among these
