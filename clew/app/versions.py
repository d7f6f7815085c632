"""Which version of a saved layout, map or inquiry this tab has, and whose the saved ones are."""

import streamlit as st

from graph.db.store import Store
from graph.model.people import current_person
from graph.saved.library import Label, list_names, name_key, read_authors, read_text
from graph.saved.sets import SCOPED, rename_in_scope


def note_version(store: Store, label: Label, name: str) -> None:
    """Call it just before opening, and after saving."""
    found = read_text(store, label, name)
    st.session_state[_key(store, label, name)] = found[1] if found else ""


def seen_version(store: Store, label: Label, name: str) -> str:
    """Empty if it came from an address, as after a reload."""
    return st.session_state.get(_key(store, label, name), "")


def follow_set(store: Store, old: str, new: str) -> None:
    """Renaming a set rewrites the work saved in its scope, but makes no new version of it."""
    for label in SCOPED:
        for name in list_names(store, label):
            if seen := seen_version(store, label, name):
                st.session_state[_key(store, label, name)] = rename_in_scope(seen, old, new)


def bylines(store: Store, label: str) -> dict[str, str]:
    """By name, words to put after those that someone else saved."""
    own = ("", current_person().name)
    authors = read_authors(store, label).items()
    return {name: f" · {who}, {when[:10]}" for name, (who, when) in authors if who not in own}


def _key(store: Store, label: Label, name: str) -> str:
    return f"version {label} {name_key(name)} {store.folder}"
