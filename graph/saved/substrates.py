"""Saved substrates, each kept by name as the text of its file."""

from graph.db.store import Store
from graph.saved.library import delete_text, list_texts, read_text, save_text


def list_substrates(store: Store) -> dict[str, str]:
    """The text of each, by name."""
    return list_texts(store, "ClewSubstrate")


def read_substrate(store: Store, name: str) -> str | None:
    found = read_text(store, "ClewSubstrate", name)
    return found[1] if found else None


def save_substrate(
    store: Store, name: str, text: str, *, replace: bool = False, was: str | None = None
) -> None:
    """Refuses a name that holds another substrate, unless told to `replace` it."""
    save_text(store, "ClewSubstrate", name, text, replace=replace, was=was)


def delete_substrate(store: Store, name: str) -> None:
    delete_text(store, "ClewSubstrate", name)
