"""Stores in each document's `_meant` whom its short names mean, by what other documents say.

A correction of a short name lists the documents that had it then, and there it is left alone.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from operator import itemgetter
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from graph.cache.digests import count_spellings, parts_naming
from graph.cache.groups import among, rows
from graph.cache.parts import amend_part, list_parts, read_columns_of
from graph.db.batches import change_documents
from graph.db.schema import mark_changed
from graph.db.store import Store, Transaction, run
from graph.decisions.record import Decision
from graph.identity.short_names import Named, Text, find_meanings, may_be_short
from graph.model.properties import ACRONYM
from graph.model.types import entity_key
from graph.resolve.entities import split_spelling
from graph.write.properties import RELINK, Spelling, encode

_TYPES = ("Person", "Organization", "Location")
_MENTIONED = ["document", "passage", "type", "name", "key", "origin", "confidence", "short"]
_READ = """
MATCH (d:Document) WHERE d._stage >= 0
RETURN collect([d.id, d._part, d.thread, head([(d)-[:PART_OF]->(p:Document) | p.id]), d._meant,
                CASE WHEN d._facts CONTAINS $acronym THEN d._facts END]) AS rows
"""
_WRITE = f"""
UNWIND $rows AS row MATCH (d:Document {{id: row[0]}}) SET d._meant = row[1], d._stage = {RELINK}
"""


class _Stored(NamedTuple):
    id: str
    part: int
    thread: str | None
    parent: str | None
    meant: str | None
    facts: str | None


def link_short_names(store: Store, decisions: Sequence[Decision]) -> set[Spelling]:
    """Call it after known names and threads. Returns what some document gained or lost."""
    found = store.read(_READ, acronym=encode(ACRONYM))[0]["rows"]
    prose = {row[0]: _Stored(*row) for row in found}
    if not prose or not pc.any(count_spellings(store, list_parts(store))["guessed"]).as_py():
        return set()
    meanings, is_pinned = find_meanings(list(_texts(store, prose))), _pins(decisions)
    changes, touched = [], set()
    for id, stored in prose.items():
        meant = {
            "\x1f".join(short): list(full)
            for short, full in sorted(meanings.get(id, {}).items())
            if not is_pinned(short, id)
        }
        before = json.loads(stored.meant) if stored.meant else {}
        if meant != before:
            changes.append([id, encode(meant) if meant else None, stored.part])
            for short, full in (*meant.items(), *before.items()):
                touched |= {split_spelling(short), (full[0], full[1])}
    if changes:
        _write(store, changes)
    return touched


def pin(store: Store, decisions: Sequence[Decision]) -> list[Decision]:
    """The decisions. A new one about a short name gains the documents that have it now."""
    fresh = {one.id: short_names(one) for one in decisions if not (one.documents or one.withdrawn)}
    names = {name for spellings in fresh.values() for _, name in spellings}
    users = defaultdict(set)
    for part in parts_naming(store, list_parts(store), names) if names else ():
        documents, mentions = read_columns_of(store, part, documents=["id"], mentions=_MENTIONED)
        mentions = among(mentions.filter(_is_open(mentions)), "name", names)
        ids = documents["id"].take(mentions["document"]).to_pylist()
        for spelling, id in zip(rows(mentions, "type", "name"), ids, strict=True):
            users[spelling].add(id)
    return [
        replace(one, documents=tuple(sorted(set().union(*(users[s] for s in fresh[one.id])))))
        if fresh.get(one.id)
        else one
        for one in decisions
    ]


def short_names(decision: Decision) -> list[Spelling]:
    """Those that it decides on. A split by spellings says nothing of whom they mean."""
    by_spellings = decision.kind == "split" and not decision.documents
    if decision.kind == "add" or not decision.is_about_identity or by_spellings:
        return []
    return [one for one in (*decision.spellings, *decision.others) if may_be_short(one)]


def _pins(decisions: Sequence[Decision]) -> Callable[[Spelling, str], bool]:
    """A decision that lists no documents holds in all."""
    pinned = {
        (entity_key(*spelling), document)
        for one in decisions
        if not one.withdrawn
        for spelling in short_names(one)
        for document in one.documents or ("",)
    }
    return lambda short, id: any((entity_key(*short), one) in pinned for one in (id, ""))


def _texts(store: Store, prose: dict[str, _Stored]) -> Iterator[Text]:
    """With the names that each had before any was linked."""
    numbers = {stored.part for stored in prose.values()}
    for part in (part for part in list_parts(store) if part.number in numbers):
        documents, mentions = read_columns_of(
            store, part, documents=["id", "collections"], mentions=_MENTIONED
        )
        mentions = among(mentions, "type", _TYPES)
        columns = ["document", "passage", "type", "name", "key", "open", "short"]
        distinct = mentions.append_column("open", _is_open(mentions)).group_by(columns)
        names = defaultdict(set)
        for row, passage, type, name, key, open, short in rows(distinct.aggregate([]), *columns):
            if short:
                type, name = split_spelling(short)
                key = entity_key(type, name)
            names[row].add(Named(passage, type, name, key, open))
        for row, (id, collections) in enumerate(rows(documents, "id", "collections")):
            if stored := prose.get(id):
                acronyms = [
                    (value, (type, name))
                    for type, name, attribute, value, _ in json.loads(stored.facts or "[]")
                    if attribute == ACRONYM
                ]
                yield Text(id, list(names[row]), _circles(stored, prose), collections, acronyms)


def _is_open(mentions: pa.Table) -> pa.ChunkedArray:
    """Mentions that were stored with no confidence keep their names until they are read again."""
    return pc.and_(pc.equal(mentions["origin"], "model"), pc.less(mentions["confidence"], 1))


def _circles(stored: _Stored, prose: dict[str, _Stored]) -> list[str]:
    """A mail and its attachments are one circle. An archive's members are not."""
    mail = stored if stored.thread else prose.get(stored.parent or "")
    return [f"mail {mail.id}", f"thread {mail.thread}"] if mail and mail.thread else []


def _write(store: Store, changes: list[list[Any]]) -> None:
    def work(tx: Transaction, some: list[list[Any]]) -> None:
        run(tx, _WRITE, rows=some)
        mark_changed(tx, {part for *_, part in some})

    before = {part.number: part for part in list_parts(store)}
    change_documents(store, work, changes, itemgetter(0))
    changed = defaultdict(list)
    for id, _, number in changes:
        changed[number].append(id)
    for part in list_parts(store):
        if part.number in changed:
            amend_part(store, before[part.number], part, changed[part.number])
