"""Work that is kept by name: maps, inquiries, layouts, queries and sets."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from graph.db.store import Store, Transaction, run
from graph.model.errors import RefusedError
from graph.model.people import current_person

MAX_NAME = 200  # characters


class Saved(NamedTuple):
    name: str  # as it was typed
    text: str


@dataclass(frozen=True)
class Kind:
    """All saved work of one kind. Each piece is a text, in a node with this label."""

    label: str
    noun: str  # what messages and pages call one

    def names(self, store: Store) -> list[str]:
        return list(read_authors(store, self.label))

    def texts(self, store: Store) -> dict[str, str]:
        """The text of each, by name."""
        query = f"MATCH (n:{self.label}) RETURN n.name AS name, n.text AS text ORDER BY n.id"
        return {row["name"]: row["text"] for row in store.read(query)}

    def read(self, store: Store, name: str) -> Saved | None:
        query = f"MATCH (n:{self.label} {{id: $id}}) RETURN n.name AS name, n.text AS text"
        return next((Saved(**row) for row in store.read(query, id=name_key(name))), None)

    def save(
        self, store: Store, name: str, text: str, *, replace: bool = False, was: str | None = None
    ) -> None:
        """Refuses a name that holds another text, unless told to `replace` it."""
        save_named(store, self.label, name, {"text": text}, replace, was)

    def delete(self, store: Store, name: str) -> dict[str, Any] | None:
        """Returns its properties, for `restore`."""
        query = f"""
        MATCH (n:{self.label} {{id: $id}}) WITH n, n {{.*, saved: toString(n.saved)}} AS held
        DETACH DELETE n RETURN held
        """
        return next((row["held"] for row in store.write(query, id=name_key(name))), None)

    def restore(self, store: Store, held: dict[str, Any]) -> None:
        """It keeps its author and date, and never replaces what has taken its name."""
        query = f"""
        MERGE (n:{self.label} {{id: $held.id}})
        ON CREATE SET n = $held, n.saved = datetime($held.saved) RETURN n.text AS text
        """
        if store.write(query, held=held)[0]["text"] != held["text"]:
            raise RefusedError(
                f'Another {self.noun} has since been saved as "{held["name"]}". Delete that one '
                "to restore this."
            )


MAPS = Kind("ClewMap", "map")
INQUIRIES = Kind("ClewInquiry", "inquiry")
LAYOUTS = Kind("ClewSubstrate", "layout")
QUERIES = Kind("SavedQuery", "query")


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
    rows = store.read(f"{query} ORDER BY n.id")
    return {row["name"]: (row["who"] or "", row["at"] or "") for row in rows}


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
