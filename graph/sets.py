"""Named sets. A set lists its members' ids, so it outlives a new load."""

from collections.abc import Iterable

from graph.model.errors import RefusedError
from graph.named import checked_name, name_key, name_taken, save_named
from graph.store import Store, Transaction, run


def list_sets(store: Store) -> dict[str, int]:
    """The size of each set, by name."""
    rows = store.read("MATCH (s:NamedSet) RETURN s.name AS name, size(s.ids) AS size ORDER BY s.id")
    return {row["name"]: row["size"] for row in rows}


def read_set(store: Store, name: str) -> tuple[str, ...] | None:
    rows = store.read("MATCH (s:NamedSet {id: $id}) RETURN s.ids AS ids", id=name_key(name))
    return tuple(rows[0]["ids"]) if rows else None


def read_sets(store: Store, *, at_most: int) -> dict[str, tuple[str, ...]]:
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

    store.transact(write)


def delete_set(store: Store, name: str) -> None:
    store.write("MATCH (s:NamedSet {id: $id}) DETACH DELETE s", id=name_key(name))
