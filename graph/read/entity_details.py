"""Reads what an entity's node says of it."""

from typing import NamedTuple

from graph.db.store import Store
from graph.model.properties import ATTRIBUTE


class Details(NamedTuple):
    aliases: list[str]
    attributes: dict[str, list[str]]


def read_details(store: Store, id: str) -> Details:
    rows = store.read(
        """
        MATCH (e:Entity {id: $id})
        RETURN coalesce(e.aliases, []) AS aliases,
               [key IN keys(e) WHERE key STARTS WITH $prefix | [key, e[key]]] AS attributes
        """,
        id=id,
        prefix=ATTRIBUTE,
    )
    if not rows:
        return Details([], {})
    attributes = {
        key.removeprefix(ATTRIBUTE): list(map(str, value if isinstance(value, list) else [value]))
        for key, value in sorted(rows[0]["attributes"])
    }
    return Details(rows[0]["aliases"], attributes)
