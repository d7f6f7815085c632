"""The map from spellings to entities as the graph has it, cached as one table per stamp."""

import json
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from graph.cache.parts import save_table
from graph.db.store import Store
from graph.decisions.record import Use
from graph.identity.resolution import Entity
from graph.resolve.entities import StoredEntity, read_entities, split_spelling
from graph.write.properties import Spelling

# `document` is "" but where one document's use of a spelling is a namesake's. `id` is "" for
# what is hidden. `name` ends in the `detail` that tells namesakes apart, who share a `family`.
_COLUMNS = ("spelling", "document", "id", "name", "type", "family", "detail")
SCHEMA = pa.schema(dict.fromkeys(_COLUMNS, pa.string()))


def read_assignments(store: Store, stamp: str) -> pa.Table:
    with suppress(OSError, pa.ArrowException):
        return pq.ParquetFile(store.folder / "cache" / _file(stamp)).read()
    table = tabulate(read_entities(store), read_hidden(store))
    keep_assignments(store, stamp, table)
    return table


def keep_assignments(store: Store, stamp: str, table: pa.Table) -> None:
    save_table(table, store.folder / "cache" / _file(stamp), replaces="entities-*.parquet")


def tabulate(entities: Iterable[Entity | StoredEntity], hidden: Collection[Use]) -> pa.Table:
    rows = [("\x1f".join(use.spelling), use.document, "", "", "", "", "") for use in hidden]
    rows += [
        ("\x1f".join(spelling), document, one.id, label(one), one.type, one.family, one.detail)
        for one in entities
        for spelling, document in uses_of(one)
    ]
    return pa.table(list(zip(*rows, strict=True)) or [()] * len(SCHEMA), schema=SCHEMA)


def label(entity: Entity | StoredEntity) -> str:
    """The name by which every list shows it."""
    return f"{entity.name} ({entity.detail})" if entity.detail else entity.name


def patch(
    table: pa.Table,
    spellings: Iterable[Spelling],
    entities: Iterable[Entity],
    hidden: Collection[Use],
) -> pa.Table:
    """The table, with the rows of these spellings replaced."""
    rest = table.filter(pc.invert(_spelt(table, spellings)))
    return pa.concat_tables([rest, tabulate(entities, hidden)])


def uses_of(entity: Entity | StoredEntity) -> Iterator[Use]:
    apart = {(type, name) for type, name, _ in entity.within}
    yield from (Use(spelling) for spelling in entity.spellings if spelling not in apart)
    yield from (Use((type, name), document) for type, name, document in entity.within)


def look_up(table: pa.Table, spellings: Iterable[Spelling]) -> dict[Use, str]:
    """The entity's id for each use of these spellings."""
    found = table.filter(_spelt(table, spellings)).to_pydict()
    rows = zip(found["spelling"], found["document"], found["id"], strict=True)
    return {Use(split_spelling(spelling), document): id for spelling, document, id in rows}


def read_hidden(store: Store) -> set[Use]:
    found = store.read("MATCH (n:ClewHidden {id: 'hidden'}) RETURN n.uses AS uses")
    listed = json.loads(found[0]["uses"]) if found else ()
    return {Use((type, name), document) for (type, name), document in listed}


def write_hidden(store: Store, hidden: Collection[Use]) -> None:
    query = "MERGE (n:ClewHidden {id: 'hidden'}) SET n.uses = $uses"
    store.write(query, uses=json.dumps(sorted(hidden)))


def _spelt(table: pa.Table, spellings: Iterable[Spelling]) -> pa.ChunkedArray:
    return pc.is_in(table["spelling"], pa.array(list(map("\x1f".join, spellings)), pa.string()))


def _file(stamp: str) -> str:
    return f"entities-{stamp}-v3.parquet"
