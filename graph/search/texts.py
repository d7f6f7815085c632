"""Reads the texts in which hits are marked."""

from collections.abc import Sequence
from typing import NamedTuple

from graph.db.store import Store


class Text(NamedTuple):
    text: str
    length: int  # of the whole document
    quoted: list[tuple[int, int]]  # in a mail, the spans that are not the sender's words
    titled: bool  # whether the index holds its title, which it does not for a table's name


def read_texts(
    store: Store, ids: Sequence[str], *, start: int = 0, size: int = 2**30
) -> dict[str, Text]:
    rows = store.read(
        """
        UNWIND $ids AS id MATCH (d:Document {id: id})
        RETURN id, substring(d.text, $start, $size) AS text,
               size(d.text) AS length, coalesce(d._quoted, []) AS quoted,
               coalesce(d._titled, d._lead > 0, false) AS titled
        """,
        ids=list(ids),
        start=start,
        size=size,
    )
    return {
        row["id"]: Text(
            row["text"],
            row["length"],
            list(zip(row["quoted"][::2], row["quoted"][1::2], strict=True)),
            row["titled"],
        )
        for row in rows
    }
