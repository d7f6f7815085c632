"""Named sets and saved queries. A set lists its members' ids, so it outlives a new load."""

from collections.abc import Iterable

from graph.model.errors import RefusedError
from graph.model.people import current_person
from graph.store import Store, Transaction, run

MAX_NAME = 200  # characters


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
    new = _checked(new)

    def write(tx: Transaction) -> None:
        if name_key(new) != name_key(name) and run(
            tx, "MATCH (s:NamedSet {id: $id}) RETURN 1", id=name_key(new)
        ):
            raise _taken(new)
        query = "MATCH (s:NamedSet {id: $old}) SET s.id = $id, s.name = $name RETURN 1"
        if not run(tx, query, old=name_key(name), id=name_key(new), name=new):
            raise RefusedError(f'There is no set "{name}". Someone may have renamed or deleted it.')

    store.transact(write)


def delete_set(store: Store, name: str) -> None:
    store.write("MATCH (s:NamedSet {id: $id}) DETACH DELETE s", id=name_key(name))


def list_queries(store: Store) -> dict[str, str]:
    """The text of each saved query, by name."""
    rows = store.read("MATCH (q:SavedQuery) RETURN q.name AS name, q.text AS text ORDER BY q.id")
    return {row["name"]: row["text"] for row in rows}


def save_query(store: Store, name: str, text: str, *, replace: bool = False) -> None:
    if not text.strip():
        raise RefusedError("There is no query to save. Write one first.")
    save_named(store, "SavedQuery", name, {"text": text}, replace)


def delete_query(store: Store, name: str) -> None:
    store.write("MATCH (q:SavedQuery {id: $id}) DETACH DELETE q", id=name_key(name))


def save_named(
    store: Store,
    label: str,
    name: str,
    content: dict[str, object],
    replace: bool,
    was: str | None = None,
) -> None:
    """`was` is the text that the writer opened, and all that they may replace. If it is empty,
    they do not know what they opened, and may replace only their own work."""
    name, author = _checked(name), current_person().name

    def write(tx: Transaction) -> None:
        # Lock first: of two who take a free name at once, the second must see the first's work.
        lock = f"MERGE (n:{label} {{id: $id}}) SET n.saved = datetime() RETURN n {{.*}} AS held"
        held = run(tx, lock, id=name_key(name))[0]["held"]
        if "name" in held and not content.items() <= held.items():
            if not replace:
                raise _taken(name)
            other = held.get("author", author)
            if was is not None and (held["text"] != was if was else other != author):
                raise RefusedError(
                    f'"{name}" holds a version by {other} that you have not opened. Yours is still '
                    "on the page: save it under another name."
                )
        query = f"MATCH (n:{label} {{id: $id}}) SET n += $all"
        run(tx, query, id=name_key(name), all={"name": name, "author": author, **content})

    store.transact(write)


def read_authors(store: Store, label: str) -> dict[str, tuple[str, str]]:
    """By name: who saved each last, if that is known, and when."""
    query = f"MATCH (n:{label}) RETURN n.name AS name, n.author AS who, toString(n.saved) AS at"
    return {row["name"]: (row["who"] or "", row["at"] or "") for row in store.read(query)}


def name_key(name: str) -> str:
    return " ".join(name.split()).casefold()


def _checked(name: str) -> str:
    name = " ".join(name.split())
    if not 0 < len(name) <= MAX_NAME:
        raise RefusedError(f"Give it a name of 1 to {MAX_NAME} characters.")
    return name


def _taken(name: str) -> RefusedError:
    return RefusedError(f'The name "{name}" is taken. Choose another, or delete that one first.')
