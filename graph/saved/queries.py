"""Saved queries, each kept by name as its Cypher."""

from graph.db.store import Store
from graph.model.errors import RefusedError
from graph.saved.library import delete_text, list_texts, save_text


def list_queries(store: Store) -> dict[str, str]:
    """The text of each saved query, by name."""
    return list_texts(store, "SavedQuery")


def save_query(store: Store, name: str, text: str, *, replace: bool = False) -> None:
    if not text.strip():
        raise RefusedError("There is no query to save. Write one first.")
    save_text(store, "SavedQuery", name, text, replace=replace)


def delete_query(store: Store, name: str) -> None:
    delete_text(store, "SavedQuery", name)
