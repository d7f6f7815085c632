"""The automatic entities, kept as a cached table so that a correction need not work them out."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from graph.cache.digests import count_spellings, read_facts
from graph.cache.parts import Part, save_table
from graph.db.store import Store
from graph.identity.joins import Fact, Key, join_keys
from graph.identity.resolution import Entity, build_entities
from graph.model.documents import make_id
from graph.model.types import KEY_VERSION
from graph.write.properties import Spelling

# A row for each spelling. An entity is a function of the first five columns of its head's rows.
_GIVEN = ("type", "name", "key", "documents", "head")
_COLUMNS = (*_GIVEN, "id", "entity_type", "entity_name")
_SCHEMA = pa.schema({c: pa.int64() if c == "documents" else pa.string() for c in _COLUMNS})


class Gathered(NamedTuple):
    spellings: dict[Key, dict[str, int]]  # how many documents use each
    facts: set[Fact]
    heads: dict[Key, Key]
    counted: pa.Table  # the `_GIVEN` columns


def gather(store: Store, parts: Sequence[Part]) -> Gathered:
    """Count every spelling, and join the keys."""
    table, stated = count_spellings(store, parts), read_facts(store, parts)
    facts = {
        Fact((type, key), attribute, json.loads(value), identifies)
        for type, key, attribute, value, identifies in rows(stated, *stated.column_names)
    }
    spellings: dict[Key, dict[str, int]] = defaultdict(dict)
    keys = list(rows(table, "type", "key"))
    for key, (name, count) in zip(keys, rows(table, "name", "documents"), strict=True):
        spellings[key][name] = count
    vouched = set(rows(table.filter(table["vouched"]), "type", "key"))
    heads = join_keys(spellings, facts, spellings.keys() - vouched)
    joined = pa.array(["\x1f".join(heads.get(key, key)) for key in keys], pa.string())
    return Gathered(spellings, facts, heads, table.append_column("head", joined).select(_GIVEN))


def group(store: Store, parts: Sequence[Part], found: Gathered) -> tuple[list[Entity], pa.Table]:
    """All the automatic entities, and their table, which is kept."""
    entities = build_entities(found.spellings, found.facts, found.heads)
    return entities, _keep(store, parts, _with_entities(found.counted, entities))


def regroup(
    store: Store, parts: Sequence[Part], before: pa.Table
) -> tuple[pa.Table, dict[Spelling, str]]:
    """The table after mentions changed but no facts, building only the entities that differ.

    Also returns the key of each spelling of those, before or after.
    """
    found = gather(store, parts)
    sides = (before, found.counted)
    old, new = (_digest(side) for side in sides)
    differing = (pc.invert(pc.is_in(old, new)), pc.invert(pc.is_in(new, old)))
    heads = {
        head
        for side, mask in zip(sides, differing, strict=True)
        for head in side["head"].filter(mask).to_pylist()
    }
    gone, come = (among(side, "head", heads) for side in sides)
    spellings = {key: found.spellings[key] for key in rows(come, "type", "key")}
    rebuilt = _with_entities(come, build_entities(spellings, (), found.heads))
    rest = before.filter(pc.invert(pc.is_in(before["head"], gone["head"])))
    keys = {row[:2]: row[2] for side in (gone, come) for row in rows(side, "type", "name", "key")}
    return _keep(store, parts, pa.concat_tables([rest, rebuilt])), keys


def read_grouping(store: Store, parts: Sequence[Part]) -> pa.Table | None:
    with suppress(OSError, pa.ArrowException):
        return pq.ParquetFile(_path(store, parts)).read()
    return None


def among(table: pa.Table, column: str, values: Collection[str]) -> pa.Table:
    return table.filter(pc.is_in(table[column], pa.array(list(values), pa.string())))


def rows(table: pa.Table, *columns: str) -> Iterator[tuple[Any, ...]]:
    return zip(*(table[column].to_pylist() for column in columns), strict=True)


def _digest(table: pa.Table) -> pa.ChunkedArray:
    return pc.binary_join_element_wise(*(table[c].cast(pa.string()) for c in _GIVEN), "\x1e")


def _with_entities(counted: pa.Table, entities: Sequence[Entity]) -> pa.Table:
    owner = {spelling: entity for entity in entities for spelling in entity.spellings}
    own = [owner[spelling] for spelling in rows(counted, "type", "name")]
    described = ([getattr(entity, field) for entity in own] for field in ("id", "type", "name"))
    return pa.table([*counted.columns, *described], schema=_SCHEMA)


def _keep(store: Store, parts: Sequence[Part], table: pa.Table) -> pa.Table:
    save_table(table, _path(store, parts), replaces="grouping-*.parquet")
    return table


def _path(store: Store, parts: Sequence[Part]) -> Path:
    name = make_id(repr(parts), *_COLUMNS, str(KEY_VERSION))
    return store.folder / "cache" / f"grouping-{name}.parquet"
