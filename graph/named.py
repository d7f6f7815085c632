"""Saved maps and inquiries, each kept by name as JSON."""

from typing import Literal

from graph.sets import name_key, save_named
from graph.store import Store

Label = Literal["ClewMap", "ClewInquiry", "ClewSubstrate"]


def list_names(store: Store, label: Label) -> list[str]:
    rows = store.read(f"MATCH (n:{label}) RETURN n.name AS name ORDER BY n.id")
    return [row["name"] for row in rows]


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
