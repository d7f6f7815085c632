"""Saved projection maps, each kept by name as JSON."""

from graph.sets import name_key, save_named
from graph.store import Store


def list_maps(store: Store) -> list[str]:
    return [
        row["name"] for row in store.read("MATCH (m:ClewMap) RETURN m.name AS name ORDER BY m.id")
    ]


def read_map(store: Store, name: str) -> tuple[str, str] | None:
    """Its name as it was saved, and its text."""
    query = "MATCH (m:ClewMap {id: $id}) RETURN m.name AS name, m.text AS text"
    rows = store.read(query, id=name_key(name))
    return (rows[0]["name"], rows[0]["text"]) if rows else None


def save_map(store: Store, name: str, text: str, *, replace: bool = False) -> None:
    save_named(store, "ClewMap", name, {"text": text}, replace)


def delete_map(store: Store, name: str) -> None:
    store.write("MATCH (m:ClewMap {id: $id}) DETACH DELETE m", id=name_key(name))
