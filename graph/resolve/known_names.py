"""Looks in prose for the names that tables, mail headers, watch lists and decisions give.

What a document gets depends only on its text and on the names known now, so it does not matter
which was loaded first. Its `_stage` says what is still to do, and survives an interruption.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from graph.cache.digests import count_spellings
from graph.cache.groups import rows
from graph.cache.parts import amend_part, list_parts
from graph.db.batches import by_size, write_documents
from graph.db.schema import mark_changed
from graph.db.store import Store, Transaction, run
from graph.decisions.record import Decision
from graph.identity.matcher import Known, Matcher, added_phrases, phrases, within_reach
from graph.model.documents import RawMention
from graph.search import documents_naming
from graph.write.properties import (
    DONE,
    MATCH,
    RELINK,
    RELINK_TAGGED,
    Spelling,
    encode,
    encode_mentions,
)

_SAMPLE = 10  # documents
_LITTLE_CHARACTERS = 500_000
_LOOKUPS_PER_DOCUMENT = 2  # past this, reading every document is quicker than asking the index


class _Change(NamedTuple):
    part: int
    document: str
    spellings: set[Spelling]  # those that it gained or lost somewhere


def match_known_names(
    store: Store, decisions: Sequence[Decision], progress: Callable[[], None]
) -> set[Spelling]:
    """Returns the spellings that some document gained or lost."""
    before = {part.number: part for part in list_parts(store)}
    spellings: set[Spelling] = set()
    changed: dict[int, list[str]] = defaultdict(list)
    for change in _match_all(store, decisions, progress):
        spellings |= change.spellings
        changed[change.part].append(change.document)
    for part in list_parts(store) if changed else ():
        if part.number in changed:
            amend_part(store, before[part.number], part, changed[part.number])
    return spellings


def _match_all(
    store: Store, decisions: Sequence[Decision], progress: Callable[[], None]
) -> Iterator[_Change]:
    adding = [one for one in decisions if one.kind == "add"]
    latest = {one.spellings[0][1]: one.spellings[0] for one in adding if not one.withdrawn}
    added = {known for spelling in latest.values() for known in added_phrases(*spelling)}
    if ever := {known.phrase for one in adding for known in added_phrases(*one.spellings[0])}:
        yield from _match_tagged(store, documents_naming(store, sorted(ever)), Matcher(added))
    prose = store.read("MATCH (d:Document) WHERE d._stage >= 0 RETURN count(d) AS n")[0]["n"]
    if not prose:
        # With no prose to match, the list would only keep the names of tables that have gone.
        store.write("MATCH (n:Clew {id: 'names'}) DELETE n")
        return
    known = _known_names(store) | added
    stored = store.read("MATCH (n:Clew {id: 'names'}) RETURN n.names AS names")
    before = {Known(*one) for one in json.loads(stored[0]["names"])} if stored else set()
    if changed := {one.phrase for one in known ^ before}:
        if len(changed) > _LOOKUPS_PER_DOCUMENT * prose:
            ids = _ids(store, DONE, RELINK)
        else:
            ids = documents_naming(store, sorted(changed))
        _in_batches(store, f"d._stage IN [{DONE}, {RELINK}] SET d._stage = d._stage + {MATCH}", ids)
        store.write("MERGE (n:Clew {id: 'names'}) SET n.names = $all", all=encode(sorted(known)))
    due = _ids(store, MATCH, MATCH + RELINK)
    if not known:  # then only documents that had a known name need be read
        unmatched = f"d._known IS NULL SET d._stage = d._stage - {MATCH}"
        _in_batches(store, unmatched, due)
        due = _ids(store, MATCH, MATCH + RELINK)
    batches = by_size(store, due)
    # For little text, preparing to find every name would be most of the work.
    if len(batches) == 1 and sum(map(len, texts := _texts(store, due))) <= _LITTLE_CHARACTERS:
        known = set(within_reach(known, texts))
    matcher = Matcher(known if due else ())
    for batch in batches:
        yield from store.transact(partial(_match, matcher, batch))
        progress()


def occurs(store: Store, type: str, name: str) -> bool:
    """Whether some document has the name where adding it would find it."""
    known = added_phrases(type, name)
    matcher, ids = Matcher(known), documents_naming(store, sorted(one.phrase for one in known))
    return any(
        matcher.apply(text, ())
        for start in range(0, len(ids), _SAMPLE)
        for text in _texts(store, ids[start : start + _SAMPLE])
    )


def _match_tagged(store: Store, ids: list[str], matcher: Matcher) -> Iterator[_Change]:
    """Rows, and documents whose file lists their entities, get only the names that people add."""
    query = """
    UNWIND $ids AS id MATCH (d:Document {id: id}) WHERE coalesce(d._stage, -1) < 0
    RETURN collect(id) AS ids
    """
    for batch in by_size(store, store.read(query, ids=ids)[0]["ids"]):
        yield from store.transact(partial(_match, matcher, batch))


def _known_names(store: Store) -> set[Known]:
    counted = count_spellings(store, list_parts(store))
    spellings = rows(counted.filter(counted["listed"]), "type", "name", "key", "watched")
    return {known for spelling in spellings for known in phrases(*spelling)}


def _match(matcher: Matcher, ids: list[str], tx: Transaction) -> list[_Change]:
    found = run(
        tx,
        """
        UNWIND $ids AS id MATCH (d:Document {id: id})
        RETURN collect([id, d.text, d._raw, d._known, d._part, d._stage]) AS rows
        """,
        ids=ids,
    )[0]["rows"]
    updates: list[list[Any]] = []
    changes = []
    for id, text, raw, before, part, stage in found:
        mentions = [RawMention(*mention) for mention in json.loads(raw)]
        matched = matcher.apply(text, mentions)
        known = None if matched == mentions else encode_mentions(matched)
        if known != before:
            earlier = [RawMention(*one) for one in json.loads(before)] if before else mentions
            changes.append(_Change(part, id, {m[:2] for m in set(earlier) ^ set(matched)}))
        if stage is None or stage == RELINK_TAGGED:
            updates.append([id, known, RELINK_TAGGED if known != before else stage])
        else:
            updates.append([id, known, RELINK if known != before or stage & RELINK else DONE])
    run(
        tx,
        "UNWIND $rows AS r MATCH (d:Document {id: r[0]}) SET d._known = r[1], d._stage = r[2]",
        rows=updates,
    )
    if changes:
        mark_changed(tx, {change.part for change in changes})
    return changes


def _texts(store: Store, ids: list[str]) -> list[str]:
    query = "UNWIND $ids AS id MATCH (d:Document {id: id}) RETURN collect(d.text) AS texts"
    return store.read(query, ids=ids)[0]["texts"]


def _ids(store: Store, *stages: int) -> list[str]:
    query = "MATCH (d:Document) WHERE d._stage IN $stages RETURN collect(d.id) AS ids"
    return store.read(query, stages=stages)[0]["ids"]


def _in_batches(store: Store, change: str, ids: list[str]) -> None:
    write_documents(store, f"UNWIND $rows AS id MATCH (d:Document {{id: id}}) WHERE {change}", ids)
