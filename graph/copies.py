"""Marks documents that are nearly the same text as an earlier one."""

from collections.abc import Sequence

import numpy as np

from graph.model.sketches import PLACES, group_similar
from graph.parts import Part, read_part
from graph.store import Store

_BATCH = 10_000


def mark_near_copies(store: Store, parts: Sequence[Part]) -> None:
    """`near_copy_of` is the id of its group's first document, by date and then by id."""
    sketched = []
    for part in parts:
        table = read_part(store, part)["documents"]
        table = table.filter(table["sketch"].is_valid()).select(["date", "id", "sketch"])
        for date, id, sketch in zip(*table.to_pydict().values(), strict=True):
            sketched.append((date or "~", id, sketch))
    sketched.sort()
    wanted = {}
    if len(sketched) > 1:
        sketches = np.frombuffer(b"".join(s for *_, s in sketched), "<u2").reshape(-1, PLACES)
        for row, first in enumerate(group_similar(sketches).tolist()):
            if row != first:
                wanted[sketched[row][1]] = sketched[first][1]
    stored = read_near_copies(store)
    changes = [
        [id, wanted.get(id)] for id in {*stored, *wanted} if stored.get(id) != wanted.get(id)
    ]
    for start in range(0, len(changes), _BATCH):
        store.write(
            "UNWIND $rows AS row MATCH (d:Document {id: row[0]}) SET d.near_copy_of = row[1]",
            rows=changes[start : start + _BATCH],
        )


def read_near_copies(store: Store) -> dict[str, str]:
    found = store.read(
        """
        MATCH (d:Document) WHERE d.near_copy_of IS NOT NULL
        RETURN collect([d.id, d.near_copy_of]) AS copies
        """
    )
    return dict(found[0]["copies"])
