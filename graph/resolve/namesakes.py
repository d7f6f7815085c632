"""Reads what documents say about a name that several may bear, and gives each use its bearer."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from graph.cache.digests import parts_naming
from graph.cache.groups import among, rows
from graph.cache.parts import Part, read_columns_of
from graph.db.batches import by_size
from graph.db.store import Store
from graph.decisions.record import Use
from graph.identity.namesakes import (
    Context,
    Namesake,
    Statement,
    code,
    describe,
    find_bearers,
    place,
    read_profile,
    undecided,
)
from graph.model.traits import BORN, birth_after
from graph.write.properties import Spelling

_CONTACTS = ("Email", "Phone", "Account")
_COMPANY = ("Person", "Organization", "Party", "LegalEntity", "Address", *_CONTACTS)
_MENTIONED = ["document", "passage", "type", "name", "key", "end"]
_CROWD = 40  # names, beyond which only those of the same passage are companions
_HUB = 20  # A name in more documents than this, and than one in this many, is everyone's companion.
_NUMBERS = re.compile(r"(?:\b[A-Z]{1,3}[ -])?\b\w*\d\w*(?:[ ./-]\d\w*){0,4}")
_MIN_CODE = 6
_PROSE = """
UNWIND $ids AS id MATCH (d:Document {id: id}) WHERE d._sketch IS NOT NULL OR d._stage >= 0
RETURN collect(id) AS ids
"""
_TEXTS = "UNWIND $ids AS id MATCH (d:Document {id: id}) RETURN collect([id, d.text]) AS rows"


class _Mention(NamedTuple):
    passage: int
    type: str
    name: str
    key: str
    end: int


def divide(
    store: Store,
    parts: Sequence[Part],
    grouping: pa.Table,
    families: Mapping[str, Collection[Use]],
    stated: Mapping[Use, list[Statement]],
) -> dict[Use, Namesake]:
    """`families` has all the uses of some automatic entities. Those that are one are left out.

    A spelling that is all one bearer's records is listed once, with no document. Any other has
    the undecided uses there, and an entry for each document that is decided.
    """
    unsure = {use for uses in families.values() for use in uses if not stated.get(use)}
    mentions = _read_mentions(store, parts, unsure)
    texts = _read_prose(store, mentions)
    statements = dict(stated) | _births(unsure, mentions, texts)
    divided, open_uses = [], set[Use]()
    for family, uses in families.items():
        profiles = {use: read_profile(*use.spelling, statements.get(use, ())) for use in uses}
        if len(bearers := find_bearers(profiles)) > 1:
            divided.append((family, profiles, bearers))
            if sum(len(one.records) for one in bearers) < len(uses):
                open_uses.update(uses)
    mentions |= _read_mentions(store, parts, {u for u in open_uses if u.document not in mentions})
    contexts = dict(_contexts(store, grouping, open_uses, mentions, texts))
    homes: dict[Use, Namesake] = {}
    for family, profiles, bearers in divided:
        named = {one: describe(family, one, statements) for one in bearers}
        records = {use: named[one] for one in bearers for use in one.records}
        owners: dict[Spelling, set[Namesake | None]] = defaultdict(set)
        for use in profiles:
            owners[use.spelling].add(records.get(use))
        nobody = undecided(family)
        for spelling, found in owners.items():
            homes[Use(spelling)] = (len(found) == 1 and found.pop()) or nobody
        placed = place(bearers, profiles, contexts)
        homes |= {use: named[placed[use]] for use in placed if homes[Use(use.spelling)] is nobody}
    return homes


def _read_mentions(
    store: Store, parts: Sequence[Part], uses: Collection[Use]
) -> dict[str, list[_Mention]]:
    """Of these uses' documents."""
    wanted = pa.array({use.document for use in uses}, pa.string())
    found = defaultdict(list)
    for part in parts_naming(store, parts, {use.spelling[1] for use in uses}):
        documents, mentions = read_columns_of(store, part, documents=["id"], mentions=_MENTIONED)
        mentions = mentions.filter(pc.is_in(documents["id"], wanted).take(mentions["document"]))
        mentions = mentions.append_column("id", documents["id"].take(mentions["document"]))
        for id, *mention in rows(mentions, "id", *_MENTIONED[1:]):
            found[id].append(_Mention(*mention))
    return dict(found)


def _read_prose(store: Store, ids: Collection[str]) -> dict[str, str]:
    prose = store.read(_PROSE, ids=list(ids))[0]["ids"] if ids else []
    batches = (store.read(_TEXTS, ids=batch)[0]["rows"] for batch in by_size(store, prose))
    return {id: text for batch in batches for id, text in batch}


def _births(
    uses: Collection[Use], mentions: Mapping[str, list[_Mention]], texts: Mapping[str, str]
) -> dict[Use, list[Statement]]:
    found: dict[Use, list[Statement]] = defaultdict(list)
    for id, text in texts.items():
        for one in mentions[id]:
            use = Use((one.type, one.name), id)
            if use in uses and one.end > 0 and (birth := birth_after(text, one.end)):
                found[use].append((BORN, birth, False))
    return found


def _contexts(
    store: Store,
    grouping: pa.Table,
    uses: Collection[Use],
    mentions: Mapping[str, list[_Mention]],
    texts: Mapping[str, str],
) -> Iterator[tuple[Use, Context]]:
    if not uses:
        return
    by_document = defaultdict(list)
    for use in uses:
        by_document[use.document].append(use)
    named = among(grouping, "name", {one.name for id in by_document for one in mentions[id]})
    total = store.read("MATCH (d:Document) RETURN count(d) AS n")[0]["n"]
    entities = {
        (type, name): id
        for type, name, id, documents in rows(named, "type", "name", "id", "documents")
        if type in _COMPANY and documents <= max(_HUB, total / _HUB)
    }
    for id, own in by_document.items():
        everyone: set[str] = set()
        company, passages = defaultdict(set), defaultdict(set)
        for one in mentions[id]:
            passages[one.type, one.name].add(one.passage)
            if entity := entities.get((one.type, one.name)):
                everyone.add(entity)
                company[one.passage].add(entity)
        codes, days = set[str](), set[str]()
        if id in texts:
            codes = {
                *_codes(texts[id]),
                *(code(m.name) for m in mentions[id] if m.type in _CONTACTS),
            }
            days = {one.key for one in mentions[id] if one.type == "Date" and len(one.key) == 10}
        for use in own:
            near = everyone
            if len(near) > _CROWD:
                near = set().union(*(company[passage] for passage in passages[use.spelling]))
            others = near - {entities.get(use.spelling, "")}
            yield use, Context(id in texts, codes, days, others)


def _codes(text: str) -> Iterator[str]:
    """Each run of a number's groups, since a neighbour may have been taken for one."""
    for number in _NUMBERS.findall(text):
        groups = number.split()
        for start in range(len(groups)):
            runs = (code("".join(groups[start:end])) for end in range(start + 1, len(groups) + 1))
            yield from (one for one in runs if len(one) >= _MIN_CODE)
