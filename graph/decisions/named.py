"""Reads the automatic entities that decisions name, and nothing else of a large graph."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from graph.cache.digests import parts_naming, read_facts
from graph.cache.groups import among, rows
from graph.cache.parts import Part, read_columns, read_columns_of
from graph.db.store import Store
from graph.decisions.record import Decision, Use
from graph.decisions.replay import Automatic, Grouped, named_keys
from graph.identity.joins import Fact, Key
from graph.identity.namesakes import Statement, find_contested
from graph.resolve.namesakes import divide
from graph.write.properties import Spelling

_GROUPED = ("type", "name", "key", "documents", "id", "entity_type", "entity_name")


def select_named(
    store: Store,
    parts: Sequence[Part],
    grouping: pa.Table,
    decisions: Sequence[Decision],
    also: Collection[Key] = (),
) -> Automatic:
    """The automatic entities that the decisions name or that have these keys.

    They come with their facts, and divided among their bearers where they have several.
    """
    keys = named_keys(decisions) | set(also)
    near = rows(among(grouping, "key", {key for _, key in keys}), "type", "key", "id")
    named = among(grouping, "id", {id for type, key, id in near if (type, key) in keys})
    spellings = {
        (type, name): Grouped((type, key), *rest)
        for type, name, key, *rest in rows(named, *_GROUPED)
    }
    if not spellings:
        return Automatic({})
    table = among(read_facts(store, parts), "key", {one.key[1] for one in spellings.values()})
    stated = [
        Fact((type, key), attribute, json.loads(value), identifies)
        for type, key, attribute, value, identifies in rows(table, *table.column_names)
    ]
    by_key: dict[Key, list[str]] = defaultdict(list)
    for (_, name), one in spellings.items():
        by_key[one.key].append(name)
    contested = find_contested(by_key, stated, {one.key: one.id for one in spellings.values()})
    placing = [
        one for one in decisions if _documents(one) and one.is_about_identity and not one.withdrawn
    ]
    divided = named_keys(placing) | contested
    uses = find_uses(store, parts, {s for s, one in spellings.items() if one.key in divided})
    statements = _read_statements(store, parts, spellings, uses)
    families = defaultdict(list)
    for use in uses:
        if (one := spellings[use.spelling]).key in contested:
            families[one.id].append(use)
    facts = [(use, name, value) for use, own in statements.items() for name, value, _ in own]
    facts += [
        (Use((key[0], name)), attribute, value)
        for key, attribute, value, _ in stated
        if key not in divided
        for name in by_key.get(key, ())
    ]
    listed = {id for one in placing for id in _documents(one)}
    placed = {use for use in uses if use.document in listed}
    namesakes = divide(store, parts, grouping, families, statements) if families else {}
    return Automatic(spellings, placed, facts, namesakes)


def _documents(decision: Decision) -> set[str]:
    """Those in which it takes a name for one of its bearers."""
    return {*(decision.documents if decision.is_sided else ()), *decision.within} - {""}


def find_uses(store: Store, parts: Sequence[Part], spellings: Collection[Spelling]) -> set[Use]:
    """Each document's use of each of these spellings."""
    uses = set()
    names = {name for _, name in spellings}
    for part in parts_naming(store, parts, names):
        mentions = read_columns(store, part, "mentions", "document", "type", "name")
        if len(found := among(mentions, "name", names)):
            ids = read_columns(store, part, "documents", "id")["id"].take(found["document"])
            for type, name, id in rows(found.append_column("id", ids), "type", "name", "id"):
                if (type, name) in spellings:
                    uses.add(Use((type, name), id))
    return uses


def _read_statements(
    store: Store, parts: Sequence[Part], spellings: Mapping[Spelling, Grouped], uses: set[Use]
) -> dict[Use, list[Statement]]:
    """What each document says of each of these uses."""
    # A known name may have taken the place of the spelling that a fact has.
    by_key = {(spellings[use.spelling].key, use.document): use for use in sorted(uses)}
    keys = pa.array({key for (_, key), _ in by_key}, pa.string())
    columns = ["document", "type", "name", "key", "attribute", "value", "identifies"]
    found = defaultdict(list)
    for part in parts_naming(store, parts, {use.spelling[1] for use in uses}):
        documents, facts = read_columns_of(store, part, documents=["id"], facts=columns)
        facts = facts.filter(pc.is_in(facts["key"], keys))
        facts = facts.append_column("id", documents["id"].take(facts["document"]))
        for id, type, name, key, attribute, value, identifies in rows(facts, "id", *columns[1:]):
            written = Use((type, name), id)
            if use := written if written in uses else by_key.get(((type, key), id)):
                found[use].append((attribute, json.loads(value), identifies))
    return dict(found)
