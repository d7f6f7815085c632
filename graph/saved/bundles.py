"""Bundles and chains that people keep in the graph. docs/schema.md gives the public schema.

A bundle lists its members as properties, and its HAS relationships are derived from those after
each load. So it outlives an entity that is removed, and finds it again when it comes back.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from graph.db.schema import retire
from graph.db.store import Store, Transaction, run
from graph.model.documents import make_id
from graph.model.errors import RefusedError
from graph.model.people import current_person
from graph.model.redaction import REMOVED
from graph.model.wording import some
from graph.read.documents import follow_redirect
from graph.resolve.entities import find_entities, split_spelling
from graph.saved.sets import DOCUMENT, FIND_MEMBER, MEMBER_ID
from graph.write.properties import Spelling

_SIDES = ("left", "right")
_IN = "\x1e"  # between a member's spelling and the document that tells it from a namesake
_NAMES = 2  # of each side, in a name that nobody gave

_LINK = f"""
UNWIND $ids AS id MATCH (b:Bundle {{id: id}})
CALL (b) {{
    MATCH (b)-[h:HAS]->(n:Entity|Document)
    WHERE h.side IS NOT NULL AND NOT {MEMBER_ID} IN b[h.side + '_ids']
    DELETE h
}}
UNWIND ['left', 'right'] AS side
UNWIND b[side + '_ids'] AS member
{FIND_MEMBER}
MERGE (b)-[:HAS {{side: side}}]->(n)
"""
_NAME_RETURNED = """
MATCH (b:Bundle) UNWIND ['left', 'right'] AS side
WITH b, b[side + '_ids'] AS ids, side + '_names' AS key WHERE $removed IN b[key]
WITH b, key, COLLECT {
    UNWIND range(0, size(ids) - 1) AS at
    OPTIONAL MATCH (e:Entity {id: ids[at]}) WHERE b[key][at] = $removed
    RETURN coalesce(e.name, b[key][at]) ORDER BY at
} AS names
SET b[key] = names
"""


@dataclass(frozen=True)
class KeptSide:
    """Some members of one domain. The three tuples run in step."""

    domain: str
    ids: tuple[str, ...]
    names: tuple[str, ...]
    types: tuple[str, ...]


@dataclass(frozen=True)
class KeptBundle:
    left: KeptSide
    right: KeptSide
    window: str = "auto"


@dataclass(frozen=True)
class Kept:
    """One bundle, or a chain of several."""

    id: str
    name: str
    bundles: tuple[KeptBundle, ...]


def keep(store: Store, bundles: Sequence[KeptBundle]) -> str:
    """Keep one bundle, or several as a chain, and return its id. Keeping it again adds nothing."""
    if not bundles or not all(bundle.left.ids and bundle.right.ids for bundle in bundles):
        raise RefusedError("A group needs a member on each side before it can be kept.")
    if not all(set(a.right.ids) & set(b.left.ids) for a, b in pairwise(bundles)):
        raise RefusedError(
            "These groups are not a chain. Select one group between each two lists, each sharing "
            "a member with the next."
        )

    def write(tx: Transaction) -> str:
        ids = [_write_bundle(tx, bundle, alone=len(bundles) == 1) for bundle in bundles]
        run(tx, _LINK, ids=ids)
        if len(ids) == 1:
            return ids[0]
        id = make_id("chain", *ids)
        run(
            tx,
            """
            MERGE (c:Chain {id: $id})
            ON CREATE SET c.name = $name, c.kept = datetime(), c.author = $author
            WITH c UNWIND range(0, size($ids) - 1) AS position
            MATCH (b:Bundle {id: $ids[position]})
            MERGE (c)-[:HAS {position: position}]->(b)
            """,
            id=id,
            ids=ids,
            author=current_person().name,
            name=_name([bundles[0].left, *(bundle.right for bundle in bundles)]),
        )
        return id

    return store.transact(write)


def list_kept(store: Store) -> list[Kept]:
    """Newest first. A bundle that is kept only as part of a chain is not listed by itself."""
    rows = store.read(
        """
        CALL () {
            MATCH (n:Bundle {alone: true}) RETURN n, [properties(n)] AS bundles
            UNION ALL
            MATCH (n:Chain)-[h:HAS]->(b:Bundle) WHERE b.left_ids IS NOT NULL
            WITH n, b ORDER BY h.position RETURN n, collect(properties(b)) AS bundles
        }
        RETURN n.id AS id, n.name AS name, bundles ORDER BY n.kept DESC, id
        """
    )
    return [Kept(row["id"], row["name"], tuple(map(_read, row["bundles"]))) for row in rows]


def kept_labels(store: Store) -> list[str]:
    """Which of Bundle, Chain and NamedSet have a member in the graph."""
    tests = (
        f"EXISTS {{ (:{label})-[:HAS]->() }} AS {label}"
        for label in ("Bundle", "Chain", "NamedSet")
    )
    return [label for label, has in store.read(f"RETURN {', '.join(tests)}")[0].items() if has]


def rename_kept(store: Store, id: str, name: str) -> None:
    if not name.strip():
        raise RefusedError("A kept group or chain needs a name. Type one.")
    query = """
    MATCH (n:Bundle|Chain {id: $id}) WHERE n:Chain OR n.alone SET n.name = $name RETURN 1
    """
    if not store.write(query, id=id, name=name.strip()):
        raise RefusedError(f'Someone has removed that, so it was not renamed to "{name.strip()}".')


def remove_kept(store: Store, id: str) -> None:
    """A bundle stays in the graph for as long as it is kept by itself or in some chain."""

    def remove(tx: Transaction) -> None:
        run(tx, "MATCH (b:Bundle {id: $id}) SET b.alone = false", id=id)
        unlink = "CALL (n) { MATCH (n)-[h:HAS]->(:Bundle|Entity|Document) DELETE h }"
        run(tx, f"MATCH (n:Chain {{id: $id}}) {unlink} {retire('Chain')}", id=id)
        unused = "MATCH (n:Bundle {alone: false}) WHERE NOT (:Chain)-[:HAS]->(n)"
        run(tx, f"{unused} {unlink} {retire('Bundle')}")

    store.transact(remove)


def relink_kept(
    store: Store,
    entity_of: Mapping[tuple[Spelling, str], str],
    is_shared: Callable[[Spelling], bool],
) -> None:
    """Point each member at the entity that now has its spelling, or else the one with its id.

    `entity_of` is by spelling and document, which is "" unless that tells namesakes apart. A
    member that was kept before its spelling came to be shared goes where its id leads.
    """

    def current(id: str, written: str) -> str:
        if id.startswith(DOCUMENT):
            return DOCUMENT + follow_redirect(store, id.removeprefix(DOCUMENT))
        written, _, document = written.partition(_IN)
        spelling, document = split_spelling(written), document and follow_redirect(store, document)
        if not document and is_shared(spelling):
            return id if find_entities(store, [id]) else follow_redirect(store, id)
        return entity_of.get((spelling, document), entity_of.get((spelling, ""))) or id

    query = "MATCH (b:Bundle) WHERE b._left_spellings IS NOT NULL RETURN properties(b) AS b"
    rows = []
    for stored in (row["b"] for row in store.read(query)):
        row = {"id": stored["id"]}
        for side in _SIDES:
            members = zip(stored[f"{side}_ids"], stored[f"_{side}_spellings"], strict=True)
            row[f"{side}_ids"] = [current(id, s) for id, s in members]
        rows.append(row)

    def write(tx: Transaction) -> None:
        run(tx, "UNWIND $rows AS row MATCH (b:Bundle {id: row.id}) SET b += row", rows=rows)
        run(tx, _LINK, ids=[row["id"] for row in rows])
        run(tx, _NAME_RETURNED, removed=REMOVED)

    if rows:
        store.transact(write)


def _write_bundle(tx: Transaction, bundle: KeptBundle, *, alone: bool) -> str:
    sides = (bundle.left, bundle.right)
    properties: dict[str, Any] = {"name": _name(sides), "window": bundle.window}
    properties["author"] = current_person().name
    for name, side in zip(_SIDES, sides, strict=True):
        properties[f"{name}_domain"] = side.domain
        for key in ("ids", "names", "types"):
            properties[f"{name}_{key}"] = list(getattr(side, key))
        properties[f"_{name}_spellings"] = _spellings(tx, side.ids)
    # The same members are another group if they own where they could also work.
    members = (text for side in sides for text in (side.domain, *sorted(side.ids), ""))
    found = run(
        tx,
        """
        MERGE (b:Bundle {id: $id}) ON CREATE SET b += $properties, b.kept = datetime()
        SET b.alone = $alone OR coalesce(b.alone, false)
        RETURN b.id AS id
        """,
        id=make_id("bundle", *members, *[bundle.window] * bundle.window.startswith("tie:")),
        properties=properties,
        alone=alone,
    )
    return str(found[0]["id"])


def _spellings(tx: Transaction, ids: Sequence[str]) -> list[str]:
    """A spelling of each entity, its name if that is one. Empty for what is not an entity."""
    query = """
    UNWIND $ids AS id MATCH (e:Entity {id: id})
    RETURN id, head([s IN e._spellings WHERE s ENDS WITH e.name] + e._spellings) AS spelling,
           coalesce(e._within, '[]') AS within
    """
    found = {}
    for row in run(tx, query, ids=list(ids)):
        own = list(split_spelling(spelling := row["spelling"] or ""))
        apart = (_IN + use[2] for use in json.loads(row["within"]) if use[:2] == own)
        found[row["id"]] = spelling + next(apart, "")
    return [found.get(id) or "" for id in ids]


def _read(stored: Mapping[str, Any]) -> KeptBundle:
    left, right = (
        KeptSide(
            stored[f"{side}_domain"],
            *(tuple(stored[f"{side}_{key}"]) for key in ("ids", "names", "types")),
        )
        for side in _SIDES
    )
    return KeptBundle(left, right, stored["window"])


def _name(sides: Sequence[KeptSide]) -> str:
    return " – ".join(some(side.names, _NAMES) for side in sides)
