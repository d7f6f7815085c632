"""Sends stored documents through the reader of events, which no load has to wait for."""

from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from graph.cache.parts import Part, read_columns
from graph.db.store import Store
from graph.model.documents import Document, RawMention, When
from graph.model.events import Report
from graph.model.periods import local_time
from graph.read.documents import read_prose

DESCRIBED = ("id", "kind", "date", "precision", "time_zone")
_MENTIONED = ("type", "name", "start", "end", "role")


def read_reports(
    store: Store, part: Part, documents: pa.Table
) -> Iterator[tuple[str, list[Report]]]:
    """The id and the reports of those that have prose. `documents` has the columns `DESCRIBED`."""
    described = {row[0]: row[1:] for row in zip(*documents.to_pydict().values(), strict=True)}
    named: dict[str, list[RawMention]] | None = None
    for id, text, structure in read_prose(store, list(described)):
        from ingest.events.reader import find_reports  # which a table has no use for

        named = _read_mentions(store, part) if named is None else named
        kind, date, precision, zone = described[id]
        document = Document(
            id,
            text,
            kind=kind,
            date=When(local_time(date, zone), precision) if date else None,
            mentions=tuple(named.get(id, ())),
            **vars(structure),
        )
        yield id, find_reports(document)


def _read_mentions(store: Store, part: Part) -> dict[str, list[RawMention]]:
    ids = read_columns(store, part, "documents", "id")["id"].to_pylist()
    table = read_columns(store, part, "mentions", "document", *_MENTIONED)
    table = table.filter(pc.greater_equal(table["start"], 0))
    named: dict[str, list[RawMention]] = {}
    for document, *mention in zip(*table.to_pydict().values(), strict=True):
        named.setdefault(ids[document], []).append(RawMention(*mention))
    return named
