"""Reads and writes entity nodes. Each lists the spellings that stand for it."""

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from graph.db.schema import LONGEST_NAME, retire
from graph.db.store import Store, Transaction, run
from graph.identity.resolution import Entity
from graph.model.properties import ACRONYM, ATTRIBUTE
from graph.write.properties import Spelling

_PAGE = 50_000
_JOIN = "\x1f"  # between a spelling's type and its name
_STORED = """
[e.id, e.type, e.name, e._spellings, coalesce(e._print, ''), id(e), e._within, e._namesake]
"""
_UNTIE = """
UNWIND $ids AS id MATCH (:Entity {id: id})-[t:!MENTIONS]-() WHERE t._tie IS NOT NULL
WITH DISTINCT t DELETE t
WITH count(*) AS lost WHERE lost > 0
MATCH (m:Clew {id: 'clew'}) SET m._ties_lost = coalesce(m._ties_lost, 0) + lost
"""


class StoredEntity(NamedTuple):
    id: str
    type: str
    name: str
    spellings: list[Spelling]
    fingerprint: str
    node: int  # Neo4j's own id, good only while the writer's lock is held
    within: list[tuple[str, str, str]]
    family: str = ""
    anchor: str = ""
    detail: str = ""


def split_spelling(joined: str) -> Spelling:
    """One of an entity node's `_spellings`."""
    return joined.partition(_JOIN)[::2]


def read_entities(store: Store) -> Iterator[StoredEntity]:
    after = ""
    while page := store.read(
        f"""
        MATCH (e:Entity) WHERE e.id > $after AND e._spellings IS NOT NULL
        WITH e ORDER BY e.id LIMIT $size
        RETURN collect({_STORED}) AS page
        """,
        after=after,
        size=_PAGE,
    )[0]["page"]:
        yield from map(_stored, page)
        if len(page) < _PAGE:
            return
        after = page[-1][0]


def find_entities(store: Store, ids: Collection[str]) -> list[StoredEntity]:
    """Those of these that exist."""
    query = f"""
    UNWIND $ids AS id MATCH (e:Entity {{id: id}}) WHERE e._spellings IS NOT NULL
    RETURN collect({_STORED}) AS rows
    """
    return list(map(_stored, store.read(query, ids=list(ids))[0]["rows"]))


def find_owners(
    entities: Iterable[StoredEntity],
) -> tuple[dict[Spelling, str], dict[tuple[Spelling, str], str]]:
    """The id that has each spelling, and each id that has one in a certain document only."""
    usual, placed = {}, {}
    for entity in entities:
        spellings: Iterable[Spelling] = entity.spellings
        if entity.within:
            placed.update({((type, name), id): entity.id for type, name, id in entity.within})
            spellings = set(spellings) - {use[:2] for use in entity.within}
        usual.update(dict.fromkeys(spellings, entity.id))
    return usual, placed


def read_acronyms(store: Store) -> list[tuple[str, str]]:
    """An organisation's id with each acronym that documents define for it."""
    query = """
    MATCH (e:Organization) WHERE e[$key] IS NOT NULL UNWIND e[$key] AS letters
    RETURN collect([e.id, toString(letters)]) AS rows
    """
    return list(map(tuple, store.read(query, key=ATTRIBUTE + ACRONYM)[0]["rows"]))


def merge_entities(tx: Transaction, entities: Sequence[Entity]) -> dict[str, int]:
    """Create or overwrite entities, and return each one's node."""
    by_type: dict[str, list[dict[str, Any]]] = {}
    for entity in entities:
        by_type.setdefault(entity.type, []).append(_properties(entity))
    nodes: dict[str, int] = {}
    for label, rows in by_type.items():
        # Properties that someone else put on the node stay.
        found = run(
            tx,
            """
            UNWIND $rows AS row
            MERGE (e:Entity {id: row.id}) SET e += row, e:$($label)
            RETURN collect([row.id, id(e)]) AS nodes
            """,
            rows=rows,
            label=label,
        )
        nodes.update(found[0]["nodes"])
    return nodes


def clear_entities(tx: Transaction, ids: Sequence[str]) -> None:
    """Take away their attributes, their details and the label of their type."""
    run(
        tx,
        """
        UNWIND $ids AS id MATCH (e:Entity {id: id})
        WITH e, coalesce(e.type, []) AS label REMOVE e:$(label), e._namesake, e.detail
        WITH e UNWIND [key IN keys(e) WHERE key STARTS WITH $prefix] AS key
        SET e[key] = null
        """,
        ids=list(ids),
        prefix=ATTRIBUTE,
    )


def delete_entities(tx: Transaction, ids: Sequence[str]) -> None:
    run(tx, _UNTIE, ids=list(ids))
    run(
        tx,
        f"""
        UNWIND $ids AS id MATCH (n:Entity {{id: id}})
        CALL (n) {{ MATCH (n)<-[m:MENTIONS]-(:Document) DELETE m }}
        CALL (n) {{ MATCH (n)<-[h:HAS]-(:Bundle|NamedSet) DELETE h }}
        CALL (n) {{ MATCH (n)-[l:LINKED]-() WHERE l._asserted WITH DISTINCT l DELETE l }}
        {retire("Entity")}
        """,
        ids=list(ids),
    )


def _stored(row: list[Any]) -> StoredEntity:
    id, type, name, joined, fingerprint, node, within, namesake = row
    apart = list(map(tuple, json.loads(within))) if within else []
    spellings = list(map(split_spelling, joined))
    return StoredEntity(id, type, name, spellings, fingerprint, node, apart, *namesake or ())


def _properties(entity: Entity) -> dict[str, Any]:
    return {
        "id": entity.id,
        "type": entity.type,
        "name": entity.name[:LONGEST_NAME],
        "aliases": entity.aliases,
        "_spellings": [_JOIN.join(spelling) for spelling in entity.spellings],
        "_print": entity.fingerprint or None,
        "_within": json.dumps(entity.within) if entity.within else None,
        **(
            {"_namesake": [entity.family, entity.anchor, entity.detail]}
            | {"detail": entity.detail or None}
            if entity.family
            else {}
        ),
        **{ATTRIBUTE + name: value for name, value in entity.attributes.items()},
    }
