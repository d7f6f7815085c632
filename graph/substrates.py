"""Saved substrates, each kept by name as the text of its file."""

from graph.sets import name_key, save_named
from graph.store import Store


def list_substrates(store: Store) -> dict[str, str]:
    """The text of each, by name."""
    query = "MATCH (s:ClewSubstrate) RETURN s.name AS name, s.text AS text ORDER BY s.id"
    return {row["name"]: row["text"] for row in store.read(query)}


def read_substrate(store: Store, name: str) -> str | None:
    rows = store.read("MATCH (s:ClewSubstrate {id: $id}) RETURN s.text AS text", id=name_key(name))
    return rows[0]["text"] if rows else None


def save_substrate(
    store: Store, name: str, text: str, *, replace: bool = False, was: str | None = None
) -> None:
    """Refuses a name that holds another substrate, unless told to `replace` it."""
    save_named(store, "ClewSubstrate", name, {"text": text}, replace, was)


def delete_substrate(store: Store, name: str) -> None:
    store.write("MATCH (s:ClewSubstrate {id: $id}) DETACH DELETE s", id=name_key(name))
