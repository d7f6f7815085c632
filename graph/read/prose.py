"""Reads documents' running text with its divisions."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from graph.db.store import Store

_BATCH = 1_000


class Prose(NamedTuple):
    id: str
    text: str
    sentences: Sequence[int] = ()  # where each one after the first starts
    paragraphs: Sequence[int] = ()
    quoted: Sequence[int] = ()  # in a mail, the starts and ends of what the sender did not write


def read_prose(store: Store, ids: Sequence[str]) -> Iterator[Prose]:
    """Rows that only list their columns are left out."""
    for first in range(0, len(ids), _BATCH):
        rows = store.read(
            """
            UNWIND $ids AS id MATCH (d:Document {id: id})
            WHERE d.kind <> 'row' OR coalesce(d._stage, d._sketch, d._sentences) IS NOT NULL
            RETURN id, d.text AS text, coalesce(d._sentences, []) AS sentences,
                   coalesce(d._paragraphs, []) AS paragraphs, coalesce(d._quoted, []) AS quoted
            """,
            ids=list(ids[first : first + _BATCH]),
        )
        yield from (Prose(**row) for row in rows)
