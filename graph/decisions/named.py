"""Reads the automatic entities that decisions name, and nothing else of a large graph."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import pyarrow as pa

from graph.cache.digests import parts_naming, read_facts
from graph.cache.groups import among, rows
from graph.cache.parts import Part, read_columns
from graph.db.store import Store
from graph.decisions.record import Decision, Use
from graph.decisions.replay import Automatic, Grouped, named_keys
from graph.identity.joins import Key
from graph.model.documents import Value
from graph.model.types import entity_key
from graph.write.properties import Spelling

_GROUPED = ("type", "name", "key", "documents", "id", "entity_type", "entity_name")


def select_named(
    store: Store,
    parts: Sequence[Part],
    grouping: pa.Table,
    decisions: Sequence[Decision],
    also: Collection[Key] = (),
) -> Automatic:
    """The automatic entities that the decisions name or that have these keys, with their facts."""
    keys = named_keys(decisions) | set(also)
    near = rows(among(grouping, "key", {key for _, key in keys}), "type", "key", "id")
    named = among(grouping, "id", {id for type, key, id in near if (type, key) in keys})
    spellings = {
        (type, name): Grouped((type, key), *rest)
        for type, name, key, *rest in rows(named, *_GROUPED)
    }
    if not spellings:
        return Automatic({})
    by_documents = [d for d in decisions if d.kind == "split" and d.documents and not d.withdrawn]
    divided = named_keys(by_documents)
    uses = find_uses(store, parts, {s for s, one in spellings.items() if one.key in divided})
    listed = {id for one in by_documents for id in one.documents}
    placed = {use for use in uses if use.document in listed}
    return Automatic(spellings, placed, _facts(store, parts, spellings, uses))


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


def _facts(
    store: Store, parts: Sequence[Part], spellings: Mapping[Spelling, Grouped], uses: set[Use]
) -> list[tuple[Use, str, Value]]:
    """Parts hold facts by key. Where a key may be divided, the documents say whose each is."""
    by_key: dict[Key, list[Spelling]] = defaultdict(list)
    for spelling, one in spellings.items():
        by_key[one.key].append(spelling)
    columns = ("type", "key", "attribute", "value")
    wanted = {key for _, key in by_key}
    stated = set(rows(among(read_facts(store, parts), "key", wanted), *columns))
    divided = {spellings[use.spelling].key for use in uses} & {row[:2] for row in stated}
    facts = [
        (Use(spelling), attribute, json.loads(value))
        for type, key, attribute, value in stated
        if (type, key) not in divided
        for spelling in by_key.get((type, key), ())
    ]
    if ids := {use.document for use in uses if spellings[use.spelling].key in divided}:
        query = """
        UNWIND $ids AS id MATCH (d:Document {id: id}) WHERE d._facts IS NOT NULL
        RETURN collect([id, d._facts]) AS rows
        """
        for id, raw in store.read(query, ids=list(ids))[0]["rows"]:
            for type, name, attribute, value, _ in json.loads(raw):
                if (type, entity_key(type, name)) in divided:
                    facts.append((Use((type, name), id), attribute, value))
    return facts
