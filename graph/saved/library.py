"""Work that is kept by name: maps, inquiries, substrates, queries and sets."""

from typing import Literal

from graph.db.store import Store, Transaction, run
from graph.model.errors import RefusedError
from graph.model.people import current_person

MAX_NAME = 200  # characters

# Those that hold a text.
Label = Literal["ClewMap", "ClewInquiry", "ClewSubstrate", "SavedQuery", "ClewReport"]


def list_names(store: Store, label: Label) -> list[str]:
    rows = store.read(f"MATCH (n:{label}) RETURN n.name AS name ORDER BY n.id")
    return [row["name"] for row in rows]


def list_texts(store: Store, label: Label) -> dict[str, str]:
    """The text of each, by name."""
    rows = store.read(f"MATCH (n:{label}) RETURN n.name AS name, n.text AS text ORDER BY n.id")
    return {row["name"]: row["text"] for row in rows}


def read_text(store: Store, label: Label, name: str) -> tuple[str, str] | None:
    """Its name as it was saved, and its text."""
    query = f"MATCH (n:{label} {{id: $id}}) RETURN n.name AS name, n.text AS text"
    rows = store.read(query, id=name_key(name))
    return (rows[0]["name"], rows[0]["text"]) if rows else None


def save_text(
    store: Store,
    label: Label,
    name: str,
    text: str,
    *,
    replace: bool = False,
    was: str | None = None,
) -> None:
    save_named(store, label, name, {"text": text}, replace, was)


def delete_text(store: Store, label: Label, name: str) -> None:
    store.write(f"MATCH (n:{label} {{id: $id}}) DETACH DELETE n", id=name_key(name))


def save_named(
    store: Store,
    label: str,
    name: str,
    content: dict[str, object],
    replace: bool,
    was: str | None = None,
) -> None:
    """`was` is the text that the writer opened, and all that they may replace. If it is empty,
    they do not know what they opened, and may replace only their own work. If what they opened
    has been deleted, it stays so."""
    name, author = checked_name(name), current_person().name

    def write(tx: Transaction) -> None:
        # Lock first: of two who take a free name at once, the second must see the first's work.
        lock = f"MERGE (n:{label} {{id: $id}}) SET n.saved = datetime() RETURN n {{.*}} AS held"
        held = run(tx, lock, id=name_key(name))[0]["held"]
        if "name" not in held and replace and was is not None:
            raise name_gone(name)
        if "name" in held and not content.items() <= held.items():
            if not replace:
                raise name_taken(name)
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


def checked_name(name: str) -> str:
    name = " ".join(name.split())
    if not 0 < len(name) <= MAX_NAME:
        raise RefusedError(f"Give it a name of 1 to {MAX_NAME} characters.")
    return name


def name_gone(name: str) -> RefusedError:
    return RefusedError(
        f'Someone has deleted or renamed "{name}". Yours is still on the page: type a name to '
        "save it."
    )


def name_taken(name: str) -> RefusedError:
    return RefusedError(f'The name "{name}" is taken. Choose another, or delete that one first.')
