"""Brings entities and MENTIONS into line with the documents' raw mentions and the decisions.

It works out the answer, writes only the difference, and stores the spellings that it is about to
move before it moves any, so that the next run finishes an interrupted one.
"""

import json
from collections.abc import Callable, Collection, Sequence
from typing import Any

import pyarrow as pa

from graph.cache import assignments
from graph.cache.groups import among, gather, group, read_grouping, regroup, rows
from graph.cache.parts import Part, list_parts
from graph.db.batches import write_documents
from graph.db.schema import new_stamp
from graph.db.store import Store
from graph.decisions.named import select_named
from graph.decisions.record import UNDECIDED, Decision, Use
from graph.decisions.replay import Automatic, apply_decisions
from graph.decisions.seals import unseal
from graph.decisions.storage import follow_documents, read_decisions, write_decisions
from graph.identity.namesakes import find_contested
from graph.identity.resolution import Entity, own_id
from graph.model.gc import seldom_collecting
from graph.model.types import KEY_VERSION, entity_key
from graph.model.wording import some
from graph.resolve.chats import link_chats
from graph.resolve.copies import mark_near_copies
from graph.resolve.entities import find_entities, find_owners, read_entities
from graph.resolve.following import follow_names
from graph.resolve.inheritance import anchor_decisions, find_heirs, hand_down
from graph.resolve.known_names import match_known_names
from graph.resolve.reconcile import Assigned, relink, retire_entities, write_entities
from graph.resolve.row_copies import mark_copied_rows
from graph.resolve.short_names import link_short_names, pin, short_names
from graph.resolve.threads import link_threads
from graph.saved.annotations import apply_titles
from graph.saved.bundles import relink_kept
from graph.saved.links import relink_links
from graph.write.properties import RELINK, RELINK_TAGGED, Spelling
from graph.write.titles import index_file_names

_LINK = """
UNWIND $rows AS id MATCH (d:Document {id: id})
CALL (d) {
    UNWIND d._cites AS target MATCH (cited:Document {id: target})
    MERGE (d)-[:CITES]->(cited)
    RETURN count(*) AS found
}
WITH d WHERE found = size(d._cites) REMOVE d._waiting
"""


def link_citations(store: Store) -> None:
    """A document keeps the ids that it cites, and waits until all of them are in the graph."""
    waiting = store.read("MATCH (d:Document {_waiting: true}) RETURN collect(d.id) AS ids")
    write_documents(store, _LINK, waiting[0]["ids"])


@seldom_collecting()
def resolve(store: Store, progress: Callable[[], None] = lambda: None) -> list[str]:
    """Call it while holding `graph.db.lock.writing`. With nothing to do, it writes nothing.

    Returns a warning if some uses of a name fit several of its bearers, or new rows are copies.
    """
    marker = _read_marker(store)
    if not marker["_unresolved"] and marker.get("_keys", KEY_VERSION) == KEY_VERSION:
        return []
    store.transact(apply_titles)
    if not marker.get("_file_names"):
        index_file_names(store)
        _mark(store, _file_names=True)
    link_citations(store)
    link_threads(store)
    link_chats(store)
    warnings, assigned = _resolve_all(store, marker, progress)
    parts = list_parts(store)
    mark_near_copies(store, parts)
    warnings += mark_copied_rows(store, parts)
    _finish(store, marker, assigned)
    return warnings


@seldom_collecting()
def decide(store: Store, decisions: Sequence[Decision]) -> None:
    """Store new or withdrawn decisions, and leave the graph as `resolve` would.

    Call it while holding `graph.db.lock.writing`, when `resolve` has nothing to do.
    """
    marker, parts = _read_marker(store), list_parts(store)
    grouping = read_grouping(store, parts)
    before = assignments.read_assignments(store, marker["_stamp"])
    pinned = pin(store, decisions)
    write_decisions(store, pinned)
    if not any(one.is_about_identity for one in decisions):
        assigned = before
    elif grouping is None:
        _, assigned = _resolve_all(store, marker, lambda: None)
    else:
        # A decision that was pinned just now finds its short name where it was.
        unchanged = (one for one, old in zip(pinned, decisions, strict=True) if one == old)
        rematching = any(one.kind == "add" or short_names(one) for one in unchanged)
        assigned = _resolve_named(store, parts, grouping, before, rematching=rematching)
    _finish(store, marker, assigned)


def _resolve_all(
    store: Store, marker: dict[str, Any], progress: Callable[[], None]
) -> tuple[list[str], pa.Table]:
    decisions = follow_documents(store, read_decisions(store))
    match_known_names(store, decisions, progress)
    link_short_names(store, decisions)
    parts = list_parts(store)
    found = gather(store, parts)
    if traced := marker.get("_traced"):
        follow_names(store, traced, found, decisions)
        decisions = follow_documents(store, read_decisions(store))
    if returned := unseal(read_decisions(store), found.spellings):
        write_decisions(store, returned)
        decisions = follow_documents(store, read_decisions(store))
    entities, grouping = group(store, parts, found)
    contested = find_contested(found.spellings, found.facts, found.heads)
    named = select_named(store, parts, grouping, decisions, contested)
    stored = {entity.id: entity for entity in read_entities(store)}
    # Before its first load a case has no id that anyone could hold.
    heirs = find_heirs(store, stored.values(), named) if marker["revision"] or decisions else {}
    decisions = anchor_decisions(store, decisions, stored.values(), named, heirs)
    outcome = apply_decisions(named, decisions)
    entities = [one for one in entities if one.spellings[0] not in named.spellings]
    wanted = {(spelling, ""): one.id for one in entities for spelling in one.spellings}
    wanted.update(outcome.assigned.items())
    entities += outcome.entities
    alive = {entity.id for entity in entities}

    applied, placed = find_owners(stored.values())
    hidden = {use for use, id in outcome.assigned.items() if not id}
    was_hidden = assignments.read_hidden(store)
    moving = {(type, name) for type, name in json.loads(marker.get("_pending", "[]"))}
    # The writer knows nothing of hidden spellings.
    moving.update(use.spelling for use in was_hidden - hidden)
    due_placed = {(use, id) for use, id in outcome.assigned.items() if use.document}
    moving.update(spelling for (spelling, _), _ in due_placed ^ placed.items())
    new_keys = marker.get("_keys", KEY_VERSION) != KEY_VERSION
    for key, names in found.spellings.items():
        for spelling in ((key[0], name) for name in names):
            now, due = applied.get(spelling) or own_id(key), wanted.get((spelling, ""))
            if new_keys or (due != now and (due or now in alive)):
                moving.add(spelling)
    hand_down(store, stored, stored.keys() - alive, heirs, wanted)
    _begin(store, moving, hidden, was_hidden)

    nodes = write_entities(store, stored, entities)
    moved, rematched = {name for _, name in moving}, _rematched(store)
    relink(store, parts, wanted, nodes, names=moved, documents=rematched, progress=progress)
    retire_entities(store, stored.keys() - alive)
    _relink_work(store, wanted, named)
    return _warn_of_undecided(outcome.entities), assignments.tabulate(entities, hidden)


def _warn_of_undecided(entities: Sequence[Entity]) -> list[str]:
    if not (names := sorted(one.name for one in entities if one.anchor == UNDECIDED)):
        return []
    return [
        f"These names have several bearers, and some documents do not say which: "
        f"{some(names, 10)}. They count as undecided until you settle them."
    ]


def _resolve_named(
    store: Store, parts: Sequence[Part], grouping: pa.Table, table: pa.Table, *, rematching: bool
) -> pa.Table:
    """Only the entities that decisions name can change, and those whose mentions are rematched."""
    decisions = follow_documents(store, read_decisions(store))
    touched = match_known_names(store, decisions, lambda: None) if rematching else set()
    touched |= link_short_names(store, decisions) if rematching else set()
    keys = {spelling: entity_key(*spelling) for spelling in touched}
    if touched:
        parts = list_parts(store)
        grouping, regrouped = regroup(store, parts, grouping)
        keys |= regrouped
        # Any name that moved may have been a namesake's companion.
        families = set(table["family"].unique().to_pylist())
        namesakes = rows(among(grouping, "id", families), "type", "name", "key")
        keys |= {(type, name): key for type, name, key in namesakes}
    named = select_named(store, parts, grouping, decisions, {(s[0], k) for s, k in keys.items()})
    spellings = {*named.spellings, *keys}
    before = assignments.look_up(table, spellings)
    stored = {entity.id: entity for entity in find_entities(store, set(before.values()))}
    heirs = find_heirs(store, stored.values(), named)
    decisions = anchor_decisions(store, decisions, stored.values(), named, heirs)
    outcome = apply_decisions(named, decisions)
    wanted = outcome.assigned
    alive = set(wanted.values()) - {""}

    moving, between = set(), set()
    for use in before.keys() | wanted.keys():
        old, new = (side.get(use, side.get(Use(use.spelling), "")) for side in (before, wanted))
        if old != new and (new or old in alive):  # a retired entity's mentions go with it
            moving.add(use)
        if use in moving or use.spelling in touched:
            between.update({old, new} & alive)
    hidden = {use for use, id in wanted.items() if not id}
    hand_down(store, stored, stored.keys() - alive, heirs, wanted)
    _begin(store, {use.spelling for use in moving}, hidden, assignments.read_hidden(store))

    nodes = write_entities(store, stored, outcome.entities)
    names = {use.spelling[1] for use in moving if not use.document}
    documents = {use.document for use in moving}.union(_rematched(store) if rematching else ())
    relink(store, parts, wanted, nodes, names=names, documents=documents - {""}, only=between)
    retire_entities(store, stored.keys() - alive)
    _relink_work(store, wanted, named)
    return assignments.patch(table, spellings, outcome.entities, hidden)


def _begin(store: Store, moving: Collection[Spelling], hidden: set[Use], before: set[Use]) -> None:
    if moving:
        _mark(store, _pending=json.dumps(sorted(moving)), _unresolved=True, _stamp=new_stamp())
    if hidden != before:
        assignments.write_hidden(store, hidden)


def _relink_work(store: Store, wanted: Assigned, named: Automatic) -> None:
    relink_kept(store, wanted, named.is_shared)
    relink_links(store)


def _finish(store: Store, marker: dict[str, Any], assigned: pa.Table) -> None:
    stamp = new_stamp()
    assignments.keep_assignments(store, stamp, assigned)
    _mark(
        store,
        revision=marker["revision"] + 1,
        _edition=new_stamp(),
        _pending=None,
        _unresolved=False,
        _keys=KEY_VERSION,
        _stamp=stamp,
    )


def _rematched(store: Store) -> list[str]:
    query = "MATCH (d:Document) WHERE d._stage IN $stages RETURN collect(d.id) AS ids"
    return store.read(query, stages=[RELINK, RELINK_TAGGED])[0]["ids"]


def _read_marker(store: Store) -> dict[str, Any]:
    return store.read("MATCH (m:Clew {id: 'clew'}) RETURN properties(m) AS m")[0]["m"]


def _mark(store: Store, **properties: object) -> None:
    store.write("MATCH (m:Clew {id: 'clew'}) SET m += $properties", properties=properties)
