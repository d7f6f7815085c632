"""Named sets. A set lists its members' ids, so it outlives a new load.

Its HAS relationships are derived from those ids, when it is saved and after each load or
correction. Saved maps, inquiries and findings refer to a set by its name, and follow when it is
renamed.
"""

import json
from collections.abc import Callable, Iterable
from contextlib import suppress

from graph.db.batches import in_batches
from graph.db.schema import outdate_ties
from graph.db.store import Store, Transaction, run
from graph.model.errors import RefusedError
from graph.model.wording import some
from graph.saved.library import INQUIRIES, MAPS, checked_name, name_key, name_taken, save_named

SET = "set:"  # before a set's name, where a type or a role could stand instead
DOCUMENT = "document:"  # before a document's id, among members
SCOPED = (MAPS.label, INQUIRIES.label)  # their text is JSON with a "scope"
_LISTED = 10
_WEIGHT = 200  # of one relationship
_SET = "MATCH (s:NamedSet {id: $id})"
# Cypher that leads from the node `n` to its id as a `member`, and back.
MEMBER_ID = f"CASE WHEN n:Document THEN '{DOCUMENT}' + n.id ELSE n.id END"
FIND_MEMBER = f"""
CALL (member) {{
    MATCH (n:Entity {{id: member}}) RETURN n
    UNION ALL
    MATCH (n:Document {{id: substring(member, {len(DOCUMENT)})}})
    WHERE member STARTS WITH '{DOCUMENT}' RETURN n
}}
"""
_HELD = f"{_SET}-[:HAS]->(n:Entity|Document) RETURN collect({MEMBER_ID}) AS ids"


def list_sets(store: Store) -> dict[str, int]:
    """The size of each set, by name."""
    rows = store.read("MATCH (s:NamedSet) RETURN s.name AS name, size(s.ids) AS size ORDER BY s.id")
    return {row["name"]: row["size"] for row in rows}


def read_set(store: Store, name: str) -> tuple[str, ...] | None:
    rows = store.read("MATCH (s:NamedSet {id: $id}) RETURN s.ids AS ids", id=name_key(name))
    return tuple(rows[0]["ids"]) if rows else None


def read_sets(store: Store, *, at_most: int = 2**31) -> dict[str, tuple[str, ...]]:
    """The members of each set that has no more than so many, by name. The last saved is last."""
    query = (
        "MATCH (s:NamedSet) WHERE size(s.ids) <= $most "
        "RETURN s.name AS name, s.ids AS ids ORDER BY s.saved, s.id"
    )
    return {row["name"]: tuple(row["ids"]) for row in store.read(query, most=at_most)}


def save_set(store: Store, name: str, ids: Iterable[str], *, replace: bool = False) -> None:
    members = list(dict.fromkeys(ids))
    if not members:
        raise RefusedError("The set would be empty, so it was not saved.")
    save_named(store, "NamedSet", name, {"ids": members}, replace)
    store.transact(_outdate)
    link_set(store, name, members)


def link_set(store: Store, name: str, ids: Iterable[str]) -> None:
    """Have the set's HAS lead to just these members, as far as they are entities or documents."""
    id, wanted = name_key(name), set(ids)
    held = set(store.read(_HELD, id=id)[0]["ids"])

    def change(clauses: str, members: set[str]) -> None:
        query = f"{_SET} UNWIND $members AS member {FIND_MEMBER} {clauses}"
        weighed = ((member, _WEIGHT) for member in sorted(members))
        in_batches(store, lambda tx, some: run(tx, query, id=id, members=some), weighed)

    change("MATCH (s)-[h:HAS]->(n) DELETE h", held - wanted)
    change("MERGE (s)-[:HAS]->(n)", wanted - held)


def rename_set(store: Store, name: str, new: str) -> None:
    new = checked_name(new)

    def write(tx: Transaction) -> None:
        if name_key(new) != name_key(name) and run(
            tx, "MATCH (s:NamedSet {id: $id}) RETURN 1", id=name_key(new)
        ):
            raise name_taken(new)
        query = "MATCH (s:NamedSet {id: $old}) SET s.id = $id, s.name = $name RETURN 1"
        if not run(tx, query, old=name_key(name), id=name_key(new), name=new):
            raise RefusedError(f'There is no set "{name}". Someone may have renamed or deleted it.')
        for label in SCOPED:
            _rewrite(tx, label, "text", lambda text: rename_in_scope(text, name, new))
        _rewrite(tx, "ClewFinding", "address", lambda text: _rename_in_address(text, name, new))

    store.transact(write)


def delete_set(store: Store, name: str) -> None:
    """Refuses while a saved map or inquiry needs the set."""

    def write(tx: Transaction) -> None:
        query = f"MATCH (n:{'|'.join(SCOPED)}) RETURN n.name AS name, n.text AS text ORDER BY n.id"
        users = [row["name"] for row in run(tx, query) if _in_scope(row["text"], name)]
        if users:
            raise RefusedError(
                f'Saved maps or inquiries have "{name}" as their scope. Delete them first, or save '
                f"them with another scope: {some(users, _LISTED, between=', ')}."
            )
        run(tx, "MATCH (s:NamedSet {id: $id}) DETACH DELETE s", id=name_key(name))
        _outdate(tx)

    store.transact(write)


def renamed(names: Iterable[str], old: str, new: str) -> tuple[str, ...]:
    return tuple(new if name_key(name) == name_key(old) else name for name in names)


def rename_in_scope(text: str, old: str, new: str) -> str:
    """The text of a saved map or inquiry, once the set is renamed."""
    if not _in_scope(text, old):
        return text
    held = json.loads(text)
    held["scope"]["sets"] = renamed(held["scope"]["sets"], old, new)
    return json.dumps(held)


def _outdate(tx: Transaction) -> None:
    """A set confirms the doubtful names in it, and with them their ties."""
    outdate_ties(tx, only_said=True)


def _in_scope(text: str, name: str) -> bool:
    with suppress(ValueError, TypeError, KeyError):  # it has no set, or is damaged
        return name_key(name) in map(name_key, json.loads(text)["scope"]["sets"])
    return False


def _rename_in_address(text: str, old: str, new: str) -> str:
    fields = json.loads(text)
    for field, prefix in (("scope.sets", ""), ("network.group", SET)):
        if field in fields:
            fields[field] = renamed(fields[field], prefix + old, prefix + new)
    return json.dumps(fields)


def _rewrite(tx: Transaction, label: str, key: str, change: Callable[[str], str]) -> None:
    lock = f"MATCH (n:{label}) WITH n ORDER BY n.id SET n.id = n.id RETURN n.id, n.{key}"
    held = (row.values() for row in run(tx, lock))
    rows = [[id, changed] for id, text in held if (changed := change(text)) != text]
    run(tx, f"UNWIND $rows AS row MATCH (n:{label} {{id: row[0]}}) SET n.{key} = row[1]", rows=rows)
