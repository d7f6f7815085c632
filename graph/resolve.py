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
from graph.copies import mark_near_copies
from graph.entities import clear_attributes, delete_entities, merge_entities, read_entities
from graph.identity import Entity, find_namesakes, identify, own_id
from graph.joins import Fact, Key
from graph.kept import relink_kept
from graph.known import match_known_names
from graph.model.types import KEY_VERSION
from graph.packing import RELINK, Spelling
from graph.parts import Part, list_parts, read_part
from graph.reading import apply_titles
from graph.schema import new_stamp
from graph.store import Store, Transaction, run
from graph.threads import link_threads

T = TypeVar("T")
_BATCH = 5_000

# Only the relationships that differ are touched. A stage that is null stays null.
_RELINK = """
UNWIND $rows AS row
MATCH (d:Document {id: row[0]})
SET d._stage = d._stage * 0
WITH d, row
CALL (d, row) {
    MATCH (d)-[m:MENTIONS]->(e:Entity)
    WHERE NOT [id(e), coalesce(m.role, ''), m.count] IN row[1] DELETE m
}
WITH d, row, [(d)-[m:MENTIONS]->(e) | [id(e), coalesce(m.role, ''), m.count]] AS kept
UNWIND [mention IN row[1] WHERE NOT mention IN kept] AS mention
MATCH (e) WHERE id(e) = mention[0]
CREATE (d)-[:MENTIONS {role: nullIf(mention[1], ''), count: mention[2]}]->(e)
"""


def resolve(store: Store, progress: Callable[[], None] = lambda: None) -> list[str]:
    """Call it while holding `graph.locking.writing`. With nothing to do, it writes nothing.

    Returns warnings of names that may stand for more than one entity.
    """
    marker = store.read("MATCH (m:Clew {id: 'clew'}) RETURN properties(m) AS m")[0]["m"]
    new_keys = marker.get("_keys", KEY_VERSION) != KEY_VERSION
    if not marker["_unresolved"] and not new_keys:
        return []
    store.transact(apply_titles)
    match_known_names(store, progress)
    parts = list_parts(store)
    spellings, facts, guessed = _gather(store, parts)
    entities = identify(spellings, facts, guessed)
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
    query = "MATCH (d:Document {_stage: $stage}) RETURN collect(d.id) AS ids"
    rematched = pa.array(store.read(query, stage=RELINK)[0]["ids"], pa.string())
    names = pa.array({name for _, name in moving}, pa.string())
    for part in parts if moving or len(rematched) else ():
        progress()
        rows = _mentions_to_write(read_part(store, part), names, rematched, wanted, nodes)
        list(_in_batches(store, lambda tx, batch: run(tx, _RELINK, rows=batch), rows))
    list(_in_batches(store, delete_entities, sorted(stored.keys() - set(wanted.values()))))
    relink_kept(store, wanted)
    link_citations(store)
    link_threads(store)
    mark_near_copies(store, parts)
    _mark(
        store,
        revision=marker["revision"] + 1,
        _edition=new_stamp(),
        _pending=None,
        _unresolved=False,
        _keys=KEY_VERSION,
    )
    return find_namesakes(spellings, facts)


def _gather(
    store: Store, parts: Sequence[Part]
) -> tuple[dict[Key, Counter[str]], set[Fact], set[Key]]:
    """The arguments of `identify`."""
    spellings: dict[Key, Counter[str]] = defaultdict(Counter)
    facts: set[Fact] = set()
    vouched: set[Key] = set()
    for part in parts:
        tables = read_part(store, part)
        given = tables["mentions"].filter(pc.not_equal(tables["mentions"]["origin"], "model"))
        given = given.group_by(["type", "key"], use_threads=False).aggregate([])
        vouched.update(_rows(given, "type", "key"))
        counted = (
            tables["mentions"]
            .group_by(["type", "key", "name"], use_threads=False)
            .aggregate([("document", "count_distinct")])
        )
        for type, key, name, count in _rows(
            counted, "type", "key", "name", "document_count_distinct"
        ):
            spellings[type, key][name] += count
        for type, key, attribute, value, identifies in _rows(
            tables["facts"], *tables["facts"].column_names
        ):
            facts.add(Fact((type, key), attribute, json.loads(value), identifies))
    return spellings, facts, spellings.keys() - vouched


def _mentions_to_write(
    tables: Mapping[str, pa.Table],
    names: pa.Array,
    documents: pa.Array,
    wanted: Mapping[Spelling, str],
    nodes: Mapping[str, int],
) -> list[list[Any]]:
    """All the MENTIONS of each of these documents, and of each that uses one of these names."""
    mentions = tables["mentions"]
    listed = pc.indices_nonzero(pc.is_in(tables["documents"]["id"], documents)).to_pylist()
    naming = mentions.filter(pc.is_in(mentions["name"], names))["document"].unique().to_pylist()
    counts: dict[int, Counter[tuple[int, str]]] = {row: Counter() for row in (*listed, *naming)}
    mentions = mentions.filter(pc.is_in(mentions["document"], pa.array(counts, pa.int32())))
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
