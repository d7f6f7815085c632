"""Brings entities and MENTIONS into line with the documents' raw mentions.

It works out the whole answer, writes only the difference, and stores the spellings that it is
about to move before it moves any, so that the next run finishes an interrupted one.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

import pyarrow as pa
import pyarrow.compute as pc

from graph.citations import link_citations
from graph.entities import clear_attributes, delete_entities, merge_entities, read_entities
from graph.identity import Entity, Fact, Key, identify, own_id
from graph.model.types import KEY_VERSION
from graph.packing import Spelling
from graph.parts import Part, list_parts, read_part
from graph.schema import new_stamp
from graph.store import Store, Transaction, run

T = TypeVar("T")
_BATCH = 5_000

# Only the relationships that differ are touched.
_RELINK = """
UNWIND $rows AS row
MATCH (d:Document {id: row[0]})
CALL (d, row) {
    MATCH (d)-[m:MENTIONS]->(e:Entity)
    WHERE NOT [id(e), coalesce(m.role, ''), m.count] IN row[1] DELETE m
}
WITH d, row, [(d)-[m:MENTIONS]->(e) | [id(e), coalesce(m.role, ''), m.count]] AS kept
UNWIND [mention IN row[1] WHERE NOT mention IN kept] AS mention
MATCH (e) WHERE id(e) = mention[0]
CREATE (d)-[:MENTIONS {role: nullIf(mention[1], ''), count: mention[2]}]->(e)
"""


def resolve(store: Store) -> None:
    """Call it while holding `graph.locking.writing`. With nothing to do, it writes nothing."""
    marker = store.read("MATCH (m:Clew {id: 'clew'}) RETURN properties(m) AS m")[0]["m"]
    new_keys = marker.get("_keys", KEY_VERSION) != KEY_VERSION
    if not marker["_unresolved"] and not new_keys:
        return
    parts = list_parts(store)
    spellings, facts = _gather(store, parts)
    entities = identify(spellings, facts)
    wanted = {spelling: entity.id for entity in entities for spelling in entity.spellings}

    stored = {entity.id: entity for entity in read_entities(store)}
    applied = {spelling: entity.id for entity in stored.values() for spelling in entity.spellings}
    moving = {(type, name) for type, name in json.loads(marker.get("_pending", "[]"))}
    for key, names in spellings.items():
        for spelling in ((key[0], name) for name in names):
            if new_keys or wanted[spelling] != (applied.get(spelling) or own_id(key)):
                moving.add(spelling)
    if moving:
        _mark(store, _pending=json.dumps(sorted(moving)), _unresolved=True)

    nodes = {id: entity.node for id, entity in stored.items()}
    changed = [
        entity
        for entity in entities
        if (old := stored.get(entity.id)) is None
        or (old.fingerprint, old.name) != (entity.fingerprint, entity.name)
    ]
    for born in _in_batches(store, _overwrite, changed):
        nodes.update(born)
    for part in parts if moving else ():
        rows = _mentions_to_write(read_part(store, part), moving, wanted, nodes)
        list(_in_batches(store, lambda tx, batch: run(tx, _RELINK, rows=batch), rows))
    list(_in_batches(store, delete_entities, sorted(stored.keys() - set(wanted.values()))))
    link_citations(store)
    _mark(
        store,
        revision=marker["revision"] + 1,
        _edition=new_stamp(),
        _pending=None,
        _unresolved=False,
        _keys=KEY_VERSION,
    )


def _gather(store: Store, parts: Sequence[Part]) -> tuple[dict[Key, Counter[str]], set[Fact]]:
    """Each key's spellings with their numbers of documents, and what tables say of the keys."""
    spellings: dict[Key, Counter[str]] = defaultdict(Counter)
    facts: set[Fact] = set()
    for part in parts:
        tables = read_part(store, part)
        counted = (
            tables["mentions"]
            .group_by(["type", "key", "name"], use_threads=False)
            .aggregate([("document", "count_distinct")])
        )
        for type, key, name, count in _rows(
            counted, "type", "key", "name", "document_count_distinct"
        ):
            spellings[type, key][name] += count
        for type, key, attribute, value in _rows(
            tables["facts"], "type", "key", "attribute", "value"
        ):
            facts.add(((type, key), attribute, json.loads(value)))
    return spellings, facts


def _mentions_to_write(
    tables: Mapping[str, pa.Table],
    moving: set[Spelling],
    wanted: Mapping[Spelling, str],
    nodes: Mapping[str, int],
) -> list[list[Any]]:
    """All the MENTIONS of each document that uses a moving spelling."""
    mentions = tables["mentions"]
    names = pa.array({name for _, name in moving}, pa.string())
    touched = mentions.filter(pc.is_in(mentions["name"], names))["document"].unique()
    mentions = mentions.filter(pc.is_in(mentions["document"], touched))
    counts: dict[int, Counter[tuple[int, str]]] = defaultdict(Counter)
    for document, type, name, role in _rows(mentions, "document", "type", "name", "role"):
        counts[document][nodes[wanted[type, name]], role or ""] += 1
    ids = tables["documents"]["id"].to_pylist()
    return [
        [ids[document], [[node, role, count] for (node, role), count in links.items()]]
        for document, links in counts.items()
    ]


def _overwrite(tx: Transaction, entities: Sequence[Entity]) -> dict[str, int]:
    clear_attributes(tx, [entity.id for entity in entities])
    return merge_entities(tx, entities)


def _in_batches(
    store: Store, work: Callable[[Transaction, list[Any]], T], items: list[Any]
) -> Iterator[T]:
    def apply(batch: list[Any], tx: Transaction) -> T:
        return work(tx, batch)

    for start in range(0, len(items), _BATCH):
        yield store.transact(partial(apply, items[start : start + _BATCH]))


def _rows(table: pa.Table, *columns: str) -> Iterator[tuple[Any, ...]]:
    return zip(*(table[column].to_pylist() for column in columns), strict=True)


def _mark(store: Store, **properties: object) -> None:
    store.write(
        "MATCH (m:Clew {id: 'clew'}) SET m += $properties, m._stamp = $stamp",
        properties=properties,
        stamp=new_stamp(),
    )
